//! `weight` and `expect` lines.

use rustc_hash::FxHashMap;

use super::basic::compacted;
use super::frame::Frame;
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::language::model::{Claim, Declared, Direction, Exit, Kind, TileId};
use crate::language::syntax::ast::{Block, ExprId, ExprKind, StatementKind, Weight};

impl<'a> Elaborator<'a> {
    pub(super) fn claim(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<Claim> {
        let expr = &self.ast(frame.module)[id];
        if self.mentions_the_chance(frame, expr.span) {
            return self.chances(frame, id).map(|chances| Claim::Chances(chances.map(Box::new)));
        }
        if let ExprKind::Bool(_) | ExprKind::Not(_) | ExprKind::And(_) | ExprKind::Or(_) | ExprKind::Comparison(..) =
            expr.kind
        {
            return self.predicate(frame, id);
        }
        let term = self.term(frame, id)?;
        let amount = if let Scalar::Number(value) = term { value.as_whole() } else { None };
        match amount.and_then(|amount| u128::try_from(amount).ok()) {
            None if term != Scalar::Infinity => {
                let diagnostic = type_error(
                    "expected a condition on `mu`, or a cost",
                    expr.span,
                    format!("this is {}", term.describe()),
                );
                Err(self.report(diagnostic.hint("a cost is a natural number, or `inf`")))
            }
            amount => Ok(Claim::Cost(amount)),
        }
    }

    pub(super) fn declared_weights(&mut self, frame: &mut Frame, block: &'a Block, tile: TileId) -> Box<[Declared]> {
        let mut all = Vec::new();
        let mut seen: FxHashMap<(u32, Exit, Kind), Span> = FxHashMap::default();
        self.run(frame, block, &mut |this, frame, statement| {
            let StatementKind::Weight(weight) = &statement.kind else { return };
            let Ok(declared) = this.declared_weight(frame, weight, tile, statement.span) else { return };
            let key = (declared.input, declared.exit, declared.claim.kind());
            if let Some(first) = seen.insert(key, statement.span) {
                let diagnostic = Diagnostic::new(Code::Name, "this weight is declared twice");
                this.report(diagnostic.at(statement.span, "again here").at(first, "first here").hint("remove one"));
            } else {
                all.push(declared);
            }
        });
        compacted(all).into()
    }

    fn declared_weight(&mut self, frame: &mut Frame, weight: &Weight, tile: TileId, span: Span) -> Evaluated<Declared> {
        let claim = self.claim(frame, weight.value);
        let input = weight.input.as_ref().map(|name| self.indexed(frame, name)).transpose()?;
        let input = match input {
            None if self.program.port_count(tile, Direction::In) > 1 => {
                let first = self.program.port_names(tile, Direction::In).next().unwrap_or_default();
                let diagnostic =
                    Diagnostic::new(Code::Port, "a weight belongs to one input, and this tile has several")
                        .at(span, "from which input?")
                        .hint(format!("write `weight {first} -> ...`"));
                return Err(self.report(diagnostic));
            }
            _ => self.port(tile, Direction::In, input, span)?,
        };
        let exit = match &weight.output {
            Some(name) => {
                let name = self.indexed(frame, name)?;
                Exit::Output(self.port(tile, Direction::Out, Some(name), span)? as u32)
            }
            None if self.program[tile].sound && !self.program.accepts(tile) => {
                let diagnostic = Diagnostic::new(Code::Port, "this tile has no accepting location").at(span, "");
                return Err(self.report(diagnostic.hint("name one of its outputs")));
            }
            None => Exit::Accept,
        };
        Ok(Declared { input: input as u32, exit, claim: claim?, span: self.ast(frame.module)[weight.value].span })
    }
}
