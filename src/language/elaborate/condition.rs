//! Conditions: guards on clocks, and predicates on `mu`. One walk serves both, with negations pushed to the leaves.

use super::frame::Frame;
use super::scalar::{Scalar, overflow, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Cmp, Rational, ValueSet};
use crate::base::source::Span;
use crate::language::model::{Bound, ClockSet, Dnf, Guard};
use crate::language::syntax::ast::{ExprId, ExprKind, Relation};

/// One side of a comparison.
#[derive(Clone, Copy)]
struct Operand {
    value: Scalar,
    span: Span,
}

trait Logic {
    type Formula;

    fn constant(truth: bool) -> Self::Formula;

    /// Notes an operand, even if its comparison turns out to have no value.
    fn see(&mut self, _operand: Operand) {}

    fn compare(
        &mut self,
        elaborator: &mut Elaborator,
        left: Operand,
        op: Cmp,
        right: Operand,
    ) -> Evaluated<Self::Formula>;

    fn join(
        elaborator: &mut Elaborator,
        all: bool,
        left: Self::Formula,
        right: Self::Formula,
        span: Span,
    ) -> Evaluated<Self::Formula>;
}

#[derive(Default)]
struct OnClocks {
    mentions: ClockSet,
    max_constant: u64,
    mu_use: Option<Span>,
}

impl Logic for OnClocks {
    type Formula = Dnf;

    fn constant(truth: bool) -> Dnf {
        Dnf::constant(truth)
    }

    fn see(&mut self, operand: Operand) {
        match operand.value {
            Scalar::Clock(clock) => self.mentions = self.mentions.union(ClockSet::only(clock)),
            Scalar::Linear { .. } => self.mu_use = self.mu_use.or(Some(operand.span)),
            _ => {}
        }
    }

    fn compare(&mut self, elaborator: &mut Elaborator, left: Operand, op: Cmp, right: Operand) -> Evaluated<Dnf> {
        let span = left.span.to(right.span);
        let (clock, op, Operand { value: bound, span: bound_span }) = match (left.value, right.value) {
            (Scalar::Number(a), Scalar::Number(b)) => return Ok(Dnf::constant(op.accepts(a.cmp(&b)))),
            (Scalar::Clock(_), Scalar::Clock(_)) | (Scalar::Linear { .. }, Scalar::Number(_)) => (None, op, right),
            (Scalar::Clock(clock), _) => (Some(clock), op, right),
            (_, Scalar::Clock(clock)) => (Some(clock), op.mirrored(), left),
            _ => (None, op, right),
        };
        let Some(clock) = clock else {
            let label = format!("this compares {} with {}", left.value.describe(), right.value.describe());
            let diagnostic = type_error("a guard compares one clock with a bound", span, label);
            return Err(elaborator.report(diagnostic.hint("a bound is a natural number or `mu`, as in `x < 2`")));
        };
        if bound == Scalar::MU {
            return Ok(Dnf::comparison(clock, op, Bound::Mu));
        }
        let constant = elaborator.natural(bound, bound_span, "a clock bound other than `mu`")?;
        self.max_constant = self.max_constant.max(constant);
        Ok(Dnf::comparison(clock, op, Bound::Constant(constant)))
    }

    fn join(elaborator: &mut Elaborator, all: bool, left: Dnf, right: Dnf, span: Span) -> Evaluated<Dnf> {
        let (m, n) = (left.0.len(), right.0.len());
        let too_wide = |elaborator: &mut Elaborator| {
            let limit = Diagnostic::limit("the normal form of this guard", limits::DISJUNCTS, "alternatives");
            elaborator.halt(limit.at(span, "").hint("test it in steps, on several edges"))
        };
        if all && m * n > 64 * limits::DISJUNCTS {
            return Err(too_wide(elaborator));
        }
        let atoms = if all { left.atoms().count() * n + right.atoms().count() * m } else { m + n };
        elaborator.spend(atoms as u64, span)?;
        let joined = if all { left.and(&right) } else { left.or(right) };
        if joined.0.len() > limits::DISJUNCTS { Err(too_wide(elaborator)) } else { Ok(joined) }
    }
}

struct OnMu;

impl Logic for OnMu {
    type Formula = ValueSet;

    fn constant(truth: bool) -> ValueSet {
        ValueSet::all_if(truth)
    }

    fn compare(&mut self, elaborator: &mut Elaborator, left: Operand, op: Cmp, right: Operand) -> Evaluated<ValueSet> {
        for Operand { value: term, span } in [left, right] {
            if matches!(term, Scalar::Clock(_) | Scalar::Operator(_)) {
                let label = format!("this is {}", term.describe());
                return Err(elaborator.report(type_error("a weight or an answer speaks only of `mu`", span, label)));
            }
        }
        let (Some((a, b)), Some((c, d))) = (left.value.as_linear(), right.value.as_linear()) else {
            return Ok(ValueSet::all_if(
                op.accepts((left.value == Scalar::Infinity).cmp(&(right.value == Scalar::Infinity))),
            ));
        };
        if a == c {
            return Ok(ValueSet::all_if(op.accepts(b.cmp(&d))));
        }
        let root = || -> Option<Rational> { d.checked_sub(b)?.checked_div(a.checked_sub(c)?) };
        let root = root().ok_or_else(|| elaborator.report(overflow(left.span.to(right.span))))?;
        Ok(ValueSet::compared_to(if a > c { op } else { op.mirrored() }, root))
    }

    fn join(
        elaborator: &mut Elaborator,
        all: bool,
        left: ValueSet,
        right: ValueSet,
        span: Span,
    ) -> Evaluated<ValueSet> {
        elaborator.spend((left.intervals().len() + right.intervals().len()) as u64, span)?;
        Ok(if all { left.intersection(&right) } else { left.union(&right) })
    }
}

impl Elaborator<'_> {
    /// A faulty guard becomes `true` and leaves the frame unsound, but still says which clocks it mentions.
    pub(super) fn guard(&mut self, frame: &mut Frame, id: ExprId) -> Guard {
        let mut logic = OnClocks::default();
        let dnf = self.condition(frame, &mut logic, id, false);
        frame.mu_use = frame.mu_use.or(logic.mu_use);
        let dnf = frame.keep(dnf).unwrap_or_else(|| Dnf::constant(true));
        Guard { dnf, mentions: logic.mentions, max_constant: logic.max_constant, span: self.ast(frame.module)[id].span }
    }

    pub(super) fn predicate(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<ValueSet> {
        self.condition(frame, &mut OnMu, id, false)
    }

    fn condition<L: Logic>(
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
            _ => {
                let label = format!("this is {}", self.term(frame, id)?.describe());
                return Err(self.report(type_error("expected a condition", expr.span, label)));
            }
        };
        let mut parts: Vec<L::Formula> = Vec::into_iter(parts).collect::<Evaluated<_>>()?;
        // Joining in pairs keeps a long disjunction from being copied once for each member.
        while parts.len() > 1 {
            let mut pending = std::mem::take(&mut parts).into_iter();
            while let Some(left) = pending.next() {
                parts.push(match pending.next() {
                    Some(right) => L::join(self, all, left, right, expr.span)?,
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
    ) -> Vec<Evaluated<L::Formula>> {
        let mut left = self.operand(frame, logic, first);
        let links = rest.iter().map(|(relation, id)| {
            let op = self.operator(frame, *relation).map(|op| if negated { op.negated() } else { op });
            let right = self.operand(frame, logic, *id);
            let left = std::mem::replace(&mut left, right);
            logic.compare(self, left?, op?, right?)
        });
        links.collect()
    }

    fn operand(&mut self, frame: &mut Frame, logic: &mut impl Logic, id: ExprId) -> Evaluated<Operand> {
        let operand = Operand { value: self.term(frame, id)?, span: self.ast(frame.module)[id].span };
        logic.see(operand);
        Ok(operand)
    }

    fn operator(&mut self, frame: &Frame, relation: Relation) -> Evaluated<Cmp> {
        match relation {
            Relation::Literal(op) => Ok(op),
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
