//! The clauses of a location, edge or connection.

use super::frame::Frame;
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated};
use crate::base::source::{Span, Symbol};
use crate::language::model::{ClockSet, Guard, Resets};
use crate::language::syntax::ast::{Clause, ClauseKeyword, ClauseValue, Ident};

#[derive(Default)]
pub struct Clauses {
    /// `assume`, `guarantee` or `when`: no statement takes two of them.
    pub guard: Option<Guard>,
    pub invariant: Option<Guard>,
    pub resets: Resets,
    /// `rate` or `cost`.
    pub price: Option<(u64, Span)>,
    pub label: Option<Symbol>,
}

impl Clauses {
    pub fn amount(&self) -> u64 {
        self.price.map_or(0, |(amount, _)| amount)
    }
}

impl Elaborator<'_> {
    /// `owner` names the statement in messages: "an edge".
    pub(super) fn clauses(
        &mut self,
        frame: &mut Frame,
        clauses: &[Clause],
        allowed: &[ClauseKeyword],
        owner: &str,
    ) -> Clauses {
        let mut found = Clauses::default();
        for (index, clause) in clauses.iter().enumerate() {
            let keyword = clause.keyword.text();
            if !allowed.contains(&clause.keyword) {
                let list: Vec<String> = allowed.iter().map(|keyword| format!("`{}`", keyword.text())).collect();
                let hint = if list.is_empty() {
                    "give the arrow a statement of its own, between two locations or ports".to_owned()
                } else {
                    format!("it takes {}", list.join(", "))
                };
                let diagnostic = type_error(format!("{owner} takes no `{keyword}`"), clause.span, "");
                frame.fail(self.report(diagnostic.hint(hint)));
            } else if let Some(first) = clauses[..index].iter().find(|other| other.keyword == clause.keyword) {
                self.given_twice(frame, keyword, clause.span, first.span);
            } else {
                self.clause(frame, clause, &mut found);
            }
            if self.halted {
                break;
            }
        }
        found
    }

    pub(super) fn given_twice(&mut self, frame: &mut Frame, keyword: &str, again: Span, first: Span) {
        let diagnostic = type_error(format!("`{keyword}` is given twice"), again, "again here").at(first, "first here");
        frame.fail(self.report(diagnostic.hint("merge the two into one")));
    }

    fn clause(&mut self, frame: &mut Frame, clause: &Clause, found: &mut Clauses) {
        match (clause.keyword, &clause.value) {
            (ClauseKeyword::On, ClauseValue::Names(names)) => found.label = names.first().map(|name| name.symbol),
            (_, ClauseValue::Names(names)) => {
                let clocks = names.iter().filter_map(|name| {
                    let clock = self.clock(frame, *name);
                    frame.keep(clock)
                });
                found.resets = Resets { clocks: clocks.collect::<ClockSet>(), span: clause.span };
            }
            (ClauseKeyword::Rate | ClauseKeyword::Cost, ClauseValue::Expr(id)) => {
                frame.price_use = frame.price_use.or(Some(clause.span));
                let span = self.ast(frame.module)[*id].span;
                let amount = self.term(frame, *id).and_then(|term| self.natural(term, span, "a rate or cost"));
                found.price = Some((frame.keep(amount).unwrap_or(0), clause.span));
            }
            (ClauseKeyword::Invariant, ClauseValue::Expr(id)) => {
                let invariant = self.guard(frame, *id);
                if invariant.dnf.0.len() != 1 || invariant.dnf.atoms().any(|atom| atom.op.bounds_below()) {
                    let diagnostic =
                        type_error("an invariant must be a conjunction of upper bounds", invariant.span, "");
                    frame.fail(self.report(diagnostic.hint("keep `<` and `<=` here, and test the rest on the edges")));
                }
                found.invariant = Some(invariant);
            }
            (_, ClauseValue::Expr(id)) => found.guard = Some(self.guard(frame, *id)),
        }
    }

    fn clock(&mut self, frame: &Frame, name: Ident) -> Evaluated<usize> {
        self.spend(1, name.span)?;
        match self.lookup(frame, name.symbol, name.span)? {
            Scalar::Clock(clock) => Ok(clock),
            other => {
                let label = format!("this is {}", other.describe());
                Err(self.report(type_error("only a clock can be reset", name.span, label)))
            }
        }
    }
}
