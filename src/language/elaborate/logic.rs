//! The walk over a condition, with negations pushed to the leaves. Each kind of condition is a [`Logic`].

use smallvec::SmallVec;

use super::frame::Frame;
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::number::{Cmp, Rational};
use crate::base::source::Span;
use crate::language::syntax::ast::{ExprId, ExprKind, Relation};

type Parts<T> = SmallVec<[T; 2]>;

/// One side of a comparison.
#[derive(Clone, Copy)]
pub struct Operand {
    pub value: Scalar,
    pub span: Span,
}

pub trait Logic {
    type Formula;

    fn constant(truth: bool) -> Self::Formula;

    /// Notes an operand, even if its comparison turns out to have no value.
    fn see(&mut self, _frame: &Frame, _operand: Operand) {}

    fn compare(
        &mut self,
        elaborator: &mut Elaborator,
        frame: &Frame,
        left: Operand,
        op: Cmp,
        right: Operand,
    ) -> Evaluated<Self::Formula>;

    fn join(
        &mut self,
        elaborator: &mut Elaborator,
        all: bool,
        left: Self::Formula,
        right: Self::Formula,
        span: Span,
    ) -> Evaluated<Self::Formula>;
}

impl Elaborator<'_> {
    pub(super) fn condition<L: Logic>(
        &mut self,
        frame: &mut Frame,
        logic: &mut L,
        id: ExprId,
        negated: bool,
    ) -> Evaluated<L::Formula> {
        let expr = &self.ast(frame.module)[id];
        self.spend(1, expr.span)?;
        let (all, parts) = match &expr.kind {
            ExprKind::Bool(truth) => return Ok(L::constant(*truth != negated)),
            ExprKind::Not(inner) => return self.condition(frame, logic, *inner, !negated),
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                let parts = operands.iter().map(|operand| self.condition(frame, logic, *operand, negated));
                (matches!(expr.kind, ExprKind::And(_)) != negated, parts.collect())
            }
            ExprKind::Comparison(first, rest) => (!negated, self.comparisons(frame, logic, *first, rest, negated)),
            ExprKind::At(names) => {
                let [is_there, one] = [self.place(frame, names, expr.span)?, Scalar::Number(Rational::ONE)]
                    .map(|value| Operand { value, span: expr.span });
                return logic.compare(self, frame, is_there, if negated { Cmp::Ne } else { Cmp::Eq }, one);
            }
            _ => {
                let label = format!("this is {}", self.term(frame, id)?.describe());
                return Err(self.report(type_error("expected a condition", expr.span, label)));
            }
        };
        let mut parts = Parts::into_iter(parts).collect::<Evaluated<Parts<_>>>()?;
        // Joining in pairs keeps a long disjunction from being copied once for each member.
        while parts.len() > 1 {
            let mut pending = std::mem::take(&mut parts).into_iter();
            while let Some(left) = pending.next() {
                parts.push(match pending.next() {
                    Some(right) => logic.join(self, all, left, right, expr.span)?,
                    None => left,
                });
            }
        }
        parts.pop().ok_or(Poisoned)
    }

    fn comparisons<L: Logic>(
        &mut self,
        frame: &mut Frame,
        logic: &mut L,
        first: ExprId,
        rest: &[(Relation, ExprId)],
        negated: bool,
    ) -> Parts<Evaluated<L::Formula>> {
        let mut left = self.operand(frame, logic, first);
        let links = rest.iter().map(|(relation, id)| {
            let op = self.operator(frame, *relation).map(|op| if negated { op.negated() } else { op });
            let right = self.operand(frame, logic, *id);
            let left = std::mem::replace(&mut left, right);
            logic.compare(self, frame, left?, op?, right?)
        });
        links.collect()
    }

    fn operand(&mut self, frame: &mut Frame, logic: &mut impl Logic, id: ExprId) -> Evaluated<Operand> {
        let operand = Operand { value: self.term(frame, id)?, span: self.ast(frame.module)[id].span };
        logic.see(frame, operand);
        Ok(operand)
    }

    pub(super) fn operator(&mut self, frame: &mut Frame, relation: Relation) -> Evaluated<Cmp> {
        match relation {
            Relation::Literal(op) => Ok(op),
            Relation::Parameter(name) if self.is_the_chance(frame, name.symbol) => {
                let diagnostic = type_error("an edge with a `chance` has no guard and no cost", name.span, "");
                Err(self.report(diagnostic.hint("put those on the edge that leads to the branch point")))
            }
            Relation::Parameter(name) => match self.lookup(frame, name.symbol, name.span)? {
                Scalar::Operator(op) => Ok(op),
                other => {
                    let label = format!("this is {}", other.describe());
                    let diagnostic = type_error("expected a comparison operator", name.span, label);
                    Err(self.report(diagnostic.hint("only a `cmp` parameter can stand between two values")))
                }
            },
        }
    }
}
