//! What a document declares and where, from its syntax alone.

use lsp_types::Url;

use super::documents::Documents;
use super::position::path_of;
use crate::base::diagnostic::Diagnostics;
use crate::base::source::{SourceFile, Span, Symbol};
use crate::language::elaborate::{Loaded, Module, load};
use crate::language::syntax::ast::{Block, Ident, Item, StatementKind, TileBody};
use crate::language::syntax::token::{Token, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Tile,
    Model,
    Constant,
    Parameter,
    Clock,
    Variable,
    Channel,
    Process,
    Port,
    Location,
    Instance,
}

#[derive(Clone)]
pub struct Declaration {
    pub name: Ident,
    pub sort: Sort,
    pub span: Span,
    /// The tile that an instance or an alias stands for.
    pub tile: Option<Symbol>,
    pub members: Vec<Declaration>,
}

fn declaration(name: Ident, sort: Sort, span: Span) -> Declaration {
    Declaration { name, sort, span, tile: None, members: Vec::new() }
}

fn members(block: &Block) -> Vec<Declaration> {
    use crate::language::syntax::ast::Role;
    let mut all = Vec::new();
    block.walk(&mut |statement| {
        let member = |name, sort| declaration(name, sort, statement.span);
        match &statement.kind {
            StatementKind::Clocks(clocks) => all.extend(clocks.iter().map(|clock| member(clock.base, Sort::Clock))),
            StatementKind::Variable(variable) => all.push(member(variable.name, Sort::Variable)),
            StatementKind::Channels(_, names) => all.extend(names.iter().map(|name| member(name.base, Sort::Channel))),
            StatementKind::Process(process) => all.push(member(process.name.base, Sort::Process)),
            StatementKind::Const(constant) => all.push(member(constant.name, Sort::Constant)),
            StatementKind::For(repeat) => all.push(member(repeat.variable, Sort::Constant)),
            StatementKind::Export(export) => all.push(member(export.name.base, Sort::Port)),
            StatementKind::Let(own) => {
                all.push(Declaration { tile: Some(own.call.tile.symbol), ..member(own.name.base, Sort::Instance) })
            }
            StatementKind::Location(own) if matches!(own.role, Role::In | Role::Out) => {
                all.push(member(own.name.base, Sort::Port))
            }
            StatementKind::Location(own) => all.push(member(own.name.base, Sort::Location)),
            _ => {}
        }
    });
    all
}

pub fn declarations(module: &Module) -> Vec<Declaration> {
    let item = |item: &Item| match item {
        Item::Const(constant) => Some(declaration(constant.name, Sort::Constant, constant.span)),
        Item::Model(model) => {
            let parameters = model.parameters.iter().map(|name| declaration(*name, Sort::Parameter, name.span));
            Some(Declaration {
                members: parameters.chain(members(&model.body)).collect(),
                ..declaration(model.name, Sort::Model, model.span)
            })
        }
        Item::Tile(tile) => {
            let mut own = declaration(tile.name, Sort::Tile, tile.span);
            own.members =
                tile.params.iter().map(|param| declaration(param.name, Sort::Parameter, param.name.span)).collect();
            match &tile.body {
                TileBody::Block(block) => own.members.extend(members(block)),
                TileBody::Alias(call) => own.tile = Some(call.tile.symbol),
            }
            Some(own)
        }
        _ => None,
    };
    module.ast.items.iter().filter_map(item).collect()
}

pub struct Outline {
    pub loaded: Loaded,
    /// The document's own text ends here. What follows closes a half-written item.
    pub length: usize,
    pub own: Vec<Declaration>,
    /// Those of the other files, the standard library last.
    pub others: Vec<Declaration>,
}

impl Outline {
    pub fn of(uri: &Url, documents: &Documents) -> Option<Outline> {
        let text = &documents.0.get(uri)?.text;
        let count = |wanted| tokens(text).filter(|(token, _)| *token == wanted).count();
        let unclosed = count(Token::OpenBrace).saturating_sub(count(Token::CloseBrace));
        let loaded =
            load(&path_of(uri), format!("{text}\n{}", "}".repeat(unclosed)), documents, &mut Diagnostics::default());
        let (own, others) = loaded.modules.split_last().filter(|(module, _)| !module.source.built_in)?;
        let (own, others) = (
            declarations(own),
            others.iter().rev().flat_map(declarations).filter(|declaration| declaration.sort != Sort::Model).collect(),
        );
        Some(Outline { loaded, length: text.len(), own, others })
    }

    pub fn module(&self) -> &Module {
        &self.loaded.modules[self.loaded.modules.len() - 1]
    }

    pub fn file(&self) -> &SourceFile {
        &self.module().source
    }

    /// A span of the document, without what was added to close it.
    pub fn clipped(&self, span: Span) -> Span {
        let end = self.file().span(0..self.length).end;
        Span::new(span.start.min(end), span.end.min(end))
    }

    pub fn item_at(&self, at: u32) -> Option<&Declaration> {
        self.own.iter().find(|item| item.span.touches(at))
    }

    pub fn global(&self, name: Symbol) -> Option<&Declaration> {
        let all = || self.own.iter().chain(&self.others).filter(|declaration| declaration.name.symbol == name);
        all().find(|declaration| declaration.sort != Sort::Model).or_else(|| all().next())
    }

    /// What a name means at this place.
    pub fn lookup(&self, name: Symbol, at: u32) -> Option<&Declaration> {
        let members = self.item_at(at).map_or(&[][..], |item| &item.members);
        let process_at = |at: u32| {
            members
                .iter()
                .find(|member| member.sort == Sort::Process && member.span.touches(at))
                .map(|process| process.span)
        };
        // A loop's variable is declared again in each loop, and a location's name may return in each process.
        let here = process_at(at);
        let named = members.iter().filter(|member| member.name.symbol == name);
        named
            .min_by_key(|member| (process_at(member.span.start) != here, !member.span.touches(at)))
            .or_else(|| self.global(name))
    }

    /// The ports of what stands before the dot that ends at or before `offset`, if a dot does.
    pub fn ports_before(&self, offset: usize) -> Option<Vec<&Declaration>> {
        let file = self.file();
        let mut before =
            file.text[..offset].trim_end().strip_suffix('.').filter(|rest| !rest.ends_with('.'))?.trim_end();
        while let Some(indexed) = before.strip_suffix(']') {
            before = indexed[..indexed.rfind('[')?].trim_end();
        }
        let line = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
        let name = tokens(line).last().and_then(|(_, range)| self.loaded.names.find(&line[range]));
        let first = name.and_then(|name| self.lookup(name, file.span(offset..offset).start));
        let tile = std::iter::successors(first, |declaration| self.global(declaration.tile?))
            .take(crate::base::limits::TILE_DEPTH)
            .last();
        Some(tile.into_iter().flat_map(|tile| &tile.members).filter(|member| member.sort == Sort::Port).collect())
    }

    /// The name under the cursor, and its declaration.
    pub fn definition(&self, offset: usize) -> Option<(Ident, &Declaration)> {
        let at = self.file().span(offset..offset).start;
        let name = *self.module().ast.mentions.iter().find(|mention| mention.span.touches(at))?;
        Some((name, self.resolve(name)?))
    }

    /// The declaration of a name in the document.
    pub fn resolve(&self, name: Ident) -> Option<&Declaration> {
        match self.ports_before(self.file().range(name.span).start) {
            Some(ports) => ports.into_iter().find(|port| port.name.symbol == name.symbol),
            None => self
                .own
                .iter()
                .find(|item| item.name.span == name.span)
                .or_else(|| self.lookup(name.symbol, name.span.start)),
        }
    }

    /// A declaration's first line, and the `///` comment above it.
    pub fn describe(&self, declaration: &Declaration) -> (String, String) {
        let file = self.loaded.sources.file_of(declaration.span);
        let range = file.range(declaration.span);
        let header = file.text[range.clone()].split(['{', '\n']).next().unwrap_or_default().trim().to_owned();
        let above = file.text[..file.line_range(file.line_of(range.start)).start].lines().rev();
        let mut comment: Vec<&str> = above.map_while(|line| line.trim().strip_prefix("///")).map(str::trim).collect();
        comment.reverse();
        (header, comment.join("\n"))
    }
}
