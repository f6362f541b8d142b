//! Conditions on `mu`, or on several named parameters.

use super::frame::Frame;
use super::logic::{Logic, Operand};
use super::scalar::{Scalar, overflow, type_error};
use super::{Elaborator, Evaluated};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Budget, Cmp, Exhausted, Rational, ValueSet};
use crate::base::polyhedra::Region;
use crate::base::source::Span;
use crate::language::model::Claim;
use crate::language::syntax::ast::ExprId;

/// The truth of a comparison in which one side is `inf`.
fn with_infinity(left: Operand, op: Cmp, right: Operand) -> Option<bool> {
    let [left, right] = [left, right].map(|operand| operand.value == Scalar::Infinity);
    (left || right).then(|| op.accepts(left.cmp(&right)))
}

struct OnMu;

impl Logic for OnMu {
    type Formula = ValueSet;

    fn constant(truth: bool) -> ValueSet {
        ValueSet::all_if(truth)
    }

    fn compare(
        &mut self,
        elaborator: &mut Elaborator,
        _: &Frame,
        left: Operand,
        op: Cmp,
        right: Operand,
    ) -> Evaluated<ValueSet> {
        if let Some(foreign) =
            [left, right].iter().find(|side| side.value.as_linear().is_none() && side.value != Scalar::Infinity)
        {
            let label = format!("this is {}", foreign.value.describe());
            return Err(elaborator.report(type_error(
                "a weight or an answer speaks only of `mu`",
                foreign.span,
                label,
            )));
        }
        let (Some((a, b)), Some((c, d))) = (left.value.as_linear(), right.value.as_linear()) else {
            return Ok(ValueSet::all_if(with_infinity(left, op, right) == Some(true)));
        };
        if a == c {
            return Ok(ValueSet::all_if(op.accepts(b.cmp(&d))));
        }
        let root = || -> Option<Rational> { d.checked_sub(b)?.checked_div(a.checked_sub(c)?) };
        let root = root().ok_or_else(|| elaborator.report(overflow(left.span.to(right.span))))?;
        Ok(ValueSet::compared_to(if a > c { op } else { op.mirrored() }, root))
    }

    fn join(
        &mut self,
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

struct OnParameters(Budget);

fn within_limit(elaborator: &mut Elaborator, region: Result<Region, Exhausted>, span: Span) -> Evaluated<Region> {
    elaborator.spend(100, span)?;
    region.map_err(|_| elaborator.halt(Diagnostic::polyhedra("this condition").at(span, "")))
}

impl Logic for OnParameters {
    type Formula = Region;

    fn constant(truth: bool) -> Region {
        Region::all_if(truth)
    }

    fn compare(
        &mut self,
        elaborator: &mut Elaborator,
        frame: &Frame,
        left: Operand,
        op: Cmp,
        right: Operand,
    ) -> Evaluated<Region> {
        if let Some(truth) = with_infinity(left, op, right) {
            return Ok(Region::all_if(truth));
        }
        let span = left.span.to(right.span);
        let [left, right] = [left, right].map(|operand| elaborator.as_affine(frame, operand.value, operand.span));
        let difference = left?.minus(&right?).ok_or_else(|| elaborator.report(overflow(span)))?;
        within_limit(
            elaborator,
            Region::comparing(&difference.coefficients, difference.constant, op, &mut self.0),
            span,
        )
    }

    fn join(
        &mut self,
        elaborator: &mut Elaborator,
        all: bool,
        left: Region,
        right: Region,
        span: Span,
    ) -> Evaluated<Region> {
        let joined = if all { left.intersection(&right, &mut self.0) } else { left.union(&right, &mut self.0) };
        within_limit(elaborator, joined, span)
    }
}

impl Elaborator<'_> {
    pub(super) fn predicate(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<Claim> {
        if frame.parameters > 1 {
            self.condition(frame, &mut OnParameters(Budget::new(limits::POLYHEDRA_WORK)), id, false).map(Claim::Region)
        } else {
            self.condition(frame, &mut OnMu, id, false).map(Claim::Set)
        }
    }
}
