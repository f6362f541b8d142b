//! Queries, as they are written, to questions about the network.

use super::ast::{Dialect, Expr, PathQuantifier, QueryTree, Survey, Text};
use super::lowering::Lowering;
use super::parse::parse;
use super::token::Start;
use super::value::{Scope, Timed};
use crate::format::reader::{QueryText, Read, unsupported};
use crate::network::{Formula, Term};
use crate::question::{Quantity, Query};

/// What kind of query this is, if it is outside the symbolic core.
fn foreign_kind(formula: &str) -> Option<&'static str> {
    let tight = formula.replace(' ', "");
    let first_word = formula.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or_default();
    match first_word {
        "Pr" | "Pmax" | "simulate" => Some("a statistical query"),
        "E" if tight.starts_with("E[") && !tight.starts_with("E[]") => Some("a statistical query"),
        "control" | "control_t" | "strategy" | "minE" | "maxE" | "minPr" | "maxPr" | "saveStrategy"
        | "loadStrategy" => Some("a query about a game"),
        _ if tight.contains("control:") || formula.contains(" under ") => Some("a query about a game"),
        "sat" if tight.starts_with("sat:") => Some("a query about a scenario"),
        _ if ["E<>", "A[]", "E[]", "A<>", "-->"]
            .iter()
            .map(|operator| tight.matches(operator).count())
            .sum::<usize>()
            > 1 =>
        {
            Some("a query inside a query")
        }
        _ => None,
    }
}

impl Lowering {
    /// `scope` has the globals and the processes.
    pub fn query(&mut self, text: &QueryText, scope: Scope) -> Read<Query> {
        if let Some(kind) = foreign_kind(&text.formula) {
            return Err(unsupported(kind, text.span));
        }
        self.start_query();
        let Text::Query(tree) = parse(&text.text, text.span.start, Start::Query, Dialect::New)? else {
            return Err(unsupported("this", text.span));
        };
        let query = self.question(&tree, scope)?;
        query.tests().iter().try_for_each(|test| self.left_out.must_know(test))?;
        if query.is_liveness() && query.formulas().into_iter().any(Formula::has_deadlock) {
            return Err(unsupported("`deadlock` in `A<>`, `E[]` or `-->`", text.span));
        }
        Ok(query)
    }

    fn question(&mut self, tree: &QueryTree, scope: Scope) -> Read<Query> {
        Ok(match tree {
            QueryTree::Path(quantifier, formula) => {
                let make = match quantifier {
                    PathQuantifier::Possibly => Query::Possibly,
                    PathQuantifier::Invariantly => Query::Invariantly,
                    PathQuantifier::PotentiallyAlways => Query::PotentiallyAlways,
                    PathQuantifier::Eventually => Query::Eventually,
                };
                make(self.property(formula, scope)?)
            }
            QueryTree::LeadsTo(cause, effect) => {
                Query::LeadsTo(self.property(cause, scope)?, self.property(effect, scope)?)
            }
            QueryTree::Survey { kind, condition, values } => {
                let condition =
                    condition.as_ref().map_or(Ok(Formula::of(Term::Constant(1))), |expr| self.property(expr, scope))?;
                let quantities = values.iter().map(|value| self.quantity(value, scope)).collect::<Read<_>>()?;
                if condition.has_deadlock() {
                    return Err(unsupported("`deadlock` in `sup`, `inf` or `bounds`", values[0].span));
                }
                match kind {
                    Survey::Bounds => Query::Bounds { condition, quantities },
                    _ => Query::Extremes { is_sup: *kind == Survey::Sup, condition, quantities },
                }
            }
        })
    }

    /// Of one state. It may call a function that tests a clock.
    fn property(&mut self, expr: &Expr, scope: Scope) -> Read<Formula> {
        let mut cases = self.in_each_case(|lowering| lowering.formula(expr, scope))?;
        if cases.len() == 1 {
            return Ok(cases.remove(0).1);
        }
        let in_case = |(assumed, formula): (Vec<_>, _)| {
            Formula::All(assumed.into_iter().map(Formula::Test).chain([formula]).collect())
        };
        Ok(Formula::Any(cases.into_iter().map(in_case).collect()))
    }

    fn quantity(&mut self, expr: &Expr, scope: Scope) -> Read<Quantity> {
        let value = self.value(expr, scope, &mut Vec::new())?;
        match value.as_timed() {
            None if value.is_real() => Err(unsupported("the values of a `double`", expr.span)),
            None => self.as_number(value, expr.span).map(Quantity::Integer),
            Some(Timed { plus: Some(clock), minus: None, offset: Term::Constant(0) }) if clock.index.is_none() => {
                Ok(Quantity::Clock(clock.id))
            }
            Some(_) => Err(unsupported("the values of an expression on clocks", expr.span)),
        }
    }
}
