//! Declares each file's top-level names, and its imports.

use super::frame::Frame;
use super::scope::{Constant, Definition, Scope};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, Symbol};
use crate::language::syntax::ast::{Ident, Item};

impl Elaborator<'_> {
    pub(super) fn declared_twice(&mut self, name: Ident, first: Span) -> Poisoned {
        let message = format!("`{}` is declared twice", self.name(name.symbol));
        let diagnostic = Diagnostic::new(Code::Name, message).at(name.span, "again here").at(first, "first here");
        self.report(diagnostic.hint("rename or remove one of them"))
    }

    pub(super) fn declare_module(&mut self, module: usize) {
        let file = self.ast(module);
        self.scopes.push(Scope { damaged: file.damaged, ..Scope::default() });
        let mut everything_from_std = None;
        for item in &file.items {
            match item {
                Item::UseStd { library, .. } if self.name(library.symbol) != "std" => {
                    self.scopes[module].damaged = true;
                    let message = format!("there is no library `{}`", self.name(library.symbol));
                    let hint = "write `use std::...;`, or `use \"file.tta\";` for a file";
                    self.report(Diagnostic::new(Code::Import, message).at(library.span, "").hint(hint));
                }
                Item::UseStd { library, names: None } => everything_from_std = Some(library.span),
                Item::UseStd { names: Some(names), .. } => {
                    for name in names.iter() {
                        self.import_std(module, *name);
                    }
                }
                Item::UseFile(span) => self.import_file(module, *span),
                Item::Tile(tile) => {
                    self.definitions.push(Definition {
                        module,
                        tile,
                        contains_itself: false,
                        tiles: Default::default(),
                    });
                    self.bind_tile(module, tile.name, self.definitions.len() - 1);
                }
                Item::Const(_) | Item::Model(_) => {}
            }
        }
        if let Some(span) = everything_from_std {
            for (name, definition) in self.standard_tiles().collect::<Vec<_>>() {
                self.scopes[module].tiles.entry(name).or_insert((definition, span));
            }
        }
        for item in &file.items {
            if let Item::Const(constant) = item {
                let value = self.term(&mut Frame::new(module), constant.value);
                let known_from = Some(file[constant.value].span.end);
                self.bind_constant(module, constant.name, Constant { value, declared: constant.name.span, known_from });
            }
        }
    }

    fn standard_tiles(&self) -> impl Iterator<Item = (Symbol, usize)> {
        let built_in = self.definitions.iter().take_while(|definition| self.modules[definition.module].source.built_in);
        built_in.enumerate().map(|(index, definition)| (definition.tile.name.symbol, index))
    }

    fn standard_tile(&self, name: Symbol) -> Option<usize> {
        self.standard_tiles().find(|(known, _)| *known == name).map(|(_, definition)| definition)
    }

    fn import_std(&mut self, module: usize, name: Ident) {
        if let Some(definition) = self.standard_tile(name.symbol) {
            return self.bind_tile(module, name, definition);
        }
        self.scopes[module].failed.insert(name.symbol);
        let wrong = self.name(name.symbol);
        let diagnostic = Diagnostic::new(Code::Import, format!("the standard library has no `{wrong}`"))
            .at(name.span, "")
            .suggest(wrong, self.standard_tiles().map(|(known, _)| self.name(known)));
        self.report(diagnostic);
    }

    fn import_file(&mut self, module: usize, span: Span) {
        let Some(&imported) = self.modules[module].imports.get(&span) else {
            self.scopes[module].damaged = true;
            return;
        };
        self.scopes[module].damaged |= self.ast(imported).damaged;
        if self.spend(self.ast(imported).items.len() as u64, span).is_err() {
            return;
        }
        for item in &self.ast(imported).items {
            match item {
                Item::Tile(tile) => {
                    let (definition, _) = self.scopes[imported].tiles[&tile.name.symbol];
                    self.bind_tile(module, Ident { span, ..tile.name }, definition);
                }
                Item::Const(constant) => {
                    let known = Constant { known_from: None, ..self.scopes[imported].constants[&constant.name.symbol] };
                    self.bind_constant(module, Ident { span, ..constant.name }, known);
                }
                _ => {}
            }
        }
    }

    fn bind_tile(&mut self, module: usize, name: Ident, definition: usize) {
        let (known, first) = *self.scopes[module].tiles.entry(name.symbol).or_insert((definition, name.span));
        if known != definition {
            self.declared_twice(name, first);
        }
    }

    fn bind_constant(&mut self, module: usize, name: Ident, constant: Constant) {
        let first = self.scopes[module].constants.entry(name.symbol).or_insert(constant).declared;
        if first != constant.declared {
            self.declared_twice(name, first);
        }
    }

    /// The definition that a tile's name stands for. `others` are further names to suggest.
    pub(super) fn definition(&mut self, frame: &Frame, name: Ident, others: &[Symbol]) -> Evaluated<usize> {
        let scope = &self.scopes[frame.module];
        if let Some((definition, _)) = scope.tiles.get(&name.symbol) {
            return Ok(*definition);
        }
        if scope.may_have_lost(name.symbol) {
            return Err(Poisoned);
        }
        let wrong = self.name(name.symbol);
        let noun = if others.is_empty() { "tile" } else { "tile or instance" };
        let diagnostic = Diagnostic::new(Code::Name, format!("there is no {noun} `{wrong}`")).at(name.span, "unknown");
        let diagnostic = match self.standard_tile(name.symbol) {
            Some(_) => diagnostic.hint(format!("add `use std::{wrong};`")),
            None => diagnostic.suggest(wrong, scope.tiles.keys().chain(others).map(|known| self.name(*known))),
        };
        Err(self.report(diagnostic))
    }
}
