//! The clauses of a location, edge or connection.

use super::frame::Frame;
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, Symbol};
use crate::language::model::{Action, ChannelKind, ClockSet, Guard, Literal, Resets, Side};
use crate::language::syntax::ast::{Clause, ClauseKeyword, ClauseValue, Name};

#[derive(Default)]
pub struct Clauses {
    /// `assume`, `guarantee` or `when`: no statement takes two of them.
    pub guard: Option<Guard>,
    pub invariant: Option<Guard>,
    pub resets: Resets,
    /// `rate` or `cost`.
    pub price: Option<(u64, Span)>,
    pub label: Option<Symbol>,
    pub action: Option<Box<Action>>,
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
                let hint = if owner == "a branch point" {
                    "no run stays there, so put the clause on an edge or a location behind it".to_owned()
                } else if list.is_empty() {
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
            (_, ClauseValue::Action(name, side)) => {
                let done = self.action(frame, name, *side, clause.span, found);
                frame.keep(done);
            }
            (_, ClauseValue::Updates(all)) => {
                for assignment in all {
                    let assignment =
                        assignment.as_ref().ok_or(Poisoned).and_then(|written| self.assignment(frame, written));
                    found.action.get_or_insert_default().updates.extend(frame.keep(assignment));
                }
                frame.integers.clear();
            }
            (_, ClauseValue::Names(names)) => {
                let clocks = names.iter().filter_map(|name| {
                    let clock = self.clock(frame, name);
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
            (ClauseKeyword::Chance, ClauseValue::Expr(id)) => {
                let span = self.ast(frame.module)[*id].span;
                let chance = self.term(frame, *id).and_then(|term| self.natural(term, span, "a chance"));
                found.action.get_or_insert_default().chance = frame.keep(chance);
            }
            (ClauseKeyword::Invariant, ClauseValue::Expr(id)) => {
                let invariant = self.guard(frame, *id);
                let literals = || invariant.formula.iter().flat_map(|formula| formula.alternatives.iter().flatten());
                let on_clocks = literals().filter_map(Literal::on_clock).map(|(_, op)| op);
                let has_lower_bound =
                    invariant.dnf.atoms().map(|atom| atom.op).chain(on_clocks).any(|op| op.bounds_below());
                if invariant.alternative_count() != 1 || has_lower_bound {
                    let diagnostic =
                        type_error("an invariant must be a conjunction of upper bounds", invariant.span, "");
                    frame.fail(self.report(diagnostic.hint(
                        "keep `<` and `<=` here, and test a lower bound on each edge and input that leads here",
                    )));
                }
                found.invariant = Some(invariant);
            }
            (ClauseKeyword::Assume, ClauseValue::Expr(id)) => found.guard = Some(self.guard_on_clocks(frame, *id)),
            (_, ClauseValue::Expr(id)) => found.guard = Some(self.guard(frame, *id)),
        }
    }

    /// `on name`, with its `!` or `?`.
    fn action(
        &mut self,
        frame: &mut Frame,
        name: &Name,
        side: Option<Side>,
        span: Span,
        found: &mut Clauses,
    ) -> Evaluated<()> {
        let symbol = self.indexed(frame, name)?.symbol;
        let channel = frame.channels.get(&symbol).copied();
        let text = self.name(symbol);
        let declared = channel.map(|channel| frame.structure.channels[channel]);
        let fault = match (declared, side) {
            (None, None) => {
                found.label = Some(symbol);
                return Ok(());
            }
            (None, Some(_)) if frame.may_have_lost(name) => return Err(Poisoned),
            (None, Some(_)) => Diagnostic::new(Code::Name, format!("there is no channel `{text}`"))
                .at(name.span, "unknown")
                .hint(format!("declare it in a basic tile: `chan {text};` or `broadcast {text};`"))
                .suggest(text, frame.channels.keys().map(|known| self.name(*known))),
            (Some(own), Some(_)) if own.kind == ChannelKind::Joint => {
                type_error(format!("`{text}` has no sender and no receiver"), span, "")
                    .at(own.name.span, "it is a `sync`")
                    .hint(format!("write `on {text}`"))
            }
            (Some(own), None) if own.kind != ChannelKind::Joint => {
                type_error(format!("an edge must send or receive on `{text}`"), span, "")
                    .at(own.name.span, "it is a channel")
                    .hint(format!("write `on {text}!` or `on {text}?`"))
            }
            (Some(_), _) => {
                let action = found.action.get_or_insert_default();
                (action.channel, action.side) = (channel, side);
                return Ok(());
            }
        };
        Err(self.report(fault))
    }

    fn clock(&mut self, frame: &mut Frame, name: &Name) -> Evaluated<usize> {
        self.spend(1, name.span)?;
        match self.element(frame, name.base, &name.indices, name.span)? {
            Scalar::Clock(clock) => Ok(clock),
            other => {
                let label = format!("this is {}", other.describe());
                let diagnostic = type_error("only a clock can be reset", name.span, label);
                Err(self.report(match other {
                    Scalar::Integer(_) | Scalar::Array(_) => {
                        diagnostic.hint("set a variable in braces after the edge, as in `{ n = 0; }`")
                    }
                    _ => diagnostic,
                }))
            }
        }
    }
}
