//! What the grammar's actions call: interning, the vector of expressions, and recovery from errors.

use std::cell::Cell;

use lalrpop_util::{ErrorRecovery, ParseError};

use super::ast::{
    Assignment, Clause, ClauseKeyword, ClauseValue, Expr, ExprId, ExprKind, File, Ident, Item, Name, Relation,
    StatementKind,
};
use super::errors;
use super::token::Token;
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::limits;
use crate::base::source::{Names, SourceFile, Span};

type GrammarError = ParseError<u32, Token, Span>;

pub struct Builder<'a> {
    source: &'a SourceFile,
    names: &'a mut Names,
    diagnostics: &'a mut Diagnostics,
    /// Tells the lexer to end the parse, once no more errors can be shown.
    give_up: &'a Cell<bool>,
    file: File,
    /// The height of each expression's tree.
    depths: Vec<u16>,
    failures: Vec<GrammarError>,
}

impl<'a> Builder<'a> {
    pub fn new(
        source: &'a SourceFile,
        names: &'a mut Names,
        diagnostics: &'a mut Diagnostics,
        give_up: &'a Cell<bool>,
    ) -> Builder<'a> {
        Builder { source, names, diagnostics, give_up, file: File::default(), depths: Vec::new(), failures: Vec::new() }
    }

    pub fn joined<T>(first: T, mut rest: Vec<T>) -> Box<[T]> {
        rest.insert(0, first);
        rest.into()
    }

    fn text(&self, span: Span) -> &'a str {
        &self.source.text[self.source.range(span)]
    }

    pub fn ident(&mut self, span: Span) -> Ident {
        let ident = Ident { symbol: self.names.intern(self.text(span)), span };
        self.file.mentions.push(ident);
        ident
    }

    /// `mu` as the name of a parameter, however it is spelt.
    pub fn mu(&mut self, span: Span) -> Ident {
        Ident { symbol: self.names.intern("mu"), span }
    }

    pub fn updates(all: Vec<Option<Assignment>>, span: Span) -> Clause {
        Clause { keyword: ClauseKeyword::Updates, value: ClauseValue::Updates(all.into()), span }
    }

    /// The statement `time word;`.
    pub fn time(&mut self, word: Ident) -> StatementKind {
        self.file.mentions.pop_if(|last| last.span == word.span);
        if self.text(word.span) == "weak" {
            return StatementKind::WeakTime;
        }
        let diagnostic = Diagnostic::new(Code::Syntax, format!("expected `weak`, found `{}`", self.text(word.span)));
        self.diagnostics
            .push(diagnostic.at(word.span, "unexpected").hint("time is strict unless a tile says `time weak;`"));
        StatementKind::Error
    }

    pub fn number(&mut self, span: Span) -> ExprKind {
        let text = self.text(span);
        text.parse().map_or_else(|_| ExprKind::LongNumber(self.names.intern(text)), ExprKind::Number)
    }

    pub fn at(&mut self, process: Name, location: Name) -> ExprKind {
        let place = self.file.places.partition_point(|start| *start < process.span.start);
        self.file.places.insert(place, process.span.start);
        ExprKind::At(Box::new([process, location]))
    }

    pub fn expr(&mut self, mut kind: ExprKind, span: Span) -> ExprId {
        let depth_of = |id: &ExprId| self.depths[id.0 as usize];
        let below = match &kind {
            ExprKind::Negate(inner) | ExprKind::Not(inner) => Some(depth_of(inner)),
            ExprKind::Call(call) => call.args.iter().map(depth_of).max(),
            ExprKind::Indexed(name) => name.indices.iter().map(depth_of).max(),
            ExprKind::At(names) => names.iter().flat_map(|name| &name.indices).map(depth_of).max(),
            ExprKind::And(all) | ExprKind::Or(all) => all.iter().map(depth_of).max(),
            ExprKind::Arithmetic(first, rest) => rest.iter().map(|(_, id)| id).chain([first]).map(depth_of).max(),
            ExprKind::Comparison(first, rest) => rest.iter().map(|(_, id)| id).chain([first]).map(depth_of).max(),
            _ => None,
        };
        let depth = below.map_or(0, |below| below.saturating_add(1));
        if usize::from(depth) == limits::NESTING + 1 {
            self.diagnostics.push(too_deep(span));
        }
        if usize::from(depth) > limits::NESTING || self.reports_spelt_operator(&kind) {
            kind = ExprKind::Error;
        }
        self.depths.push(depth);
        self.file.exprs.push(Expr { kind, span });
        ExprId(self.file.exprs.len() as u32 - 1)
    }

    /// `x < 1 and y > 2` parses, with `and` as a `cmp` parameter. Unless one has that name, say what was meant.
    fn reports_spelt_operator(&mut self, kind: &ExprKind) -> bool {
        let ExprKind::Comparison(_, rest) = kind else { return false };
        let mistake = rest.iter().find_map(|(relation, _)| {
            let Relation::Parameter(word) = relation else { return None };
            let diagnostic = errors::misspelt_word(&self.names[word.symbol], word.span)?;
            let is_parameter = |mention: &Ident| {
                let after = &self.source.text[self.source.range(mention.span).end..];
                mention.symbol == word.symbol && after.trim_start().starts_with(':')
            };
            (self.diagnostics.is_full() || !self.file.mentions.iter().rev().any(is_parameter)).then_some(diagnostic)
        });
        mistake.map(|diagnostic| self.diagnostics.push(diagnostic)).is_some()
    }

    pub fn parenthesised(&mut self, inner: ExprId, span: Span) -> ExprId {
        self.file.exprs[inner.0 as usize].span = span;
        inner
    }

    /// Records a statement that did not parse.
    pub fn recover(&mut self, recovery: ErrorRecovery<u32, Token, Span>) {
        self.failures.push(recovery.error);
        self.give_up.set(self.failures.len() > limits::DIAGNOSTICS);
    }

    /// Records an item that did not parse.
    pub fn damage(&mut self, recovery: ErrorRecovery<u32, Token, Span>) {
        self.file.damaged = true;
        self.recover(recovery);
    }

    pub fn finish(mut self, items: Result<Vec<Item>, GrammarError>) -> File {
        match items {
            Ok(items) => self.file.items = items,
            Err(failure) => {
                self.file.damaged = true;
                self.failures.push(failure);
            }
        }
        let mut found = Vec::new();
        let only_failure = self.failures.len() == 1;
        for failure in self.failures {
            match failure {
                ParseError::UnrecognizedToken { token: (start, _, end), expected } => {
                    found.push((Span::new(start, end), expected));
                }
                // After another error, an early end is most likely its echo.
                ParseError::UnrecognizedEof { location, expected } if only_failure => {
                    found.push((Span::new(location, location), expected));
                }
                ParseError::User { error } if !self.give_up.get() => self.diagnostics.push(too_deep(error)),
                ParseError::ExtraToken { token: (start, _, end) } => found.push((Span::new(start, end), Vec::new())),
                ParseError::InvalidToken { location } => {
                    let span = Span::new(location, location);
                    self.diagnostics.push(Diagnostic::new(Code::Syntax, "unreadable text").at(span, ""));
                }
                _ => {}
            }
        }
        errors::report(self.source, found, self.diagnostics);
        self.file
    }
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::limit("the nesting", limits::NESTING, "levels").at(span, "too deep").hint("name a part with `const`")
}
