//! Conditions on `chance`. They calculate with fractions of any size, since answers have such.

use super::frame::Frame;
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Budget, Chances, Cmp, Exhausted, Fraction, decimal};
use crate::base::source::{Span, Symbol};
use crate::language::syntax::ast::{Arithmetic, ExprId, ExprKind};

/// `slope * chance + offset`
#[derive(Clone)]
struct Line {
    slope: Fraction,
    offset: Fraction,
}

impl Line {
    fn level(offset: Fraction) -> Line {
        Line { slope: Fraction::ZERO, offset }
    }

    fn times(&self, factor: &Fraction) -> Line {
        Line { slope: &self.slope * factor, offset: &self.offset * factor }
    }

    fn minus(&self, other: &Line) -> Line {
        Line { slope: &self.slope - &other.slope, offset: &self.offset - &other.offset }
    }

    /// `None` if the result is no line.
    fn apply(&self, op: Arithmetic, other: &Line) -> Option<Line> {
        let divides = other.slope.is_zero() && !other.offset.is_zero();
        match op {
            Arithmetic::Add => Some(self.minus(&other.times(&Fraction::NEG_ONE))),
            Arithmetic::Subtract => Some(self.minus(other)),
            Arithmetic::Multiply if self.slope.is_zero() => Some(other.times(&self.offset)),
            Arithmetic::Multiply if other.slope.is_zero() => Some(self.times(&other.offset)),
            Arithmetic::Divide if divides => Some(self.times(&(Fraction::ONE / &other.offset))),
            Arithmetic::Remainder if divides && self.slope.is_zero() => {
                Some(self.minus(&other.times(&(&self.offset / &other.offset).floor().into())))
            }
            _ => None,
        }
    }
}

enum Condition {
    /// Against 0.
    Compare(Line, Cmp),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    fn holds_at(&self, chance: &Fraction) -> bool {
        match self {
            Condition::Compare(line, op) => op.accepts((&line.slope * chance + &line.offset).cmp(&Fraction::ZERO)),
            Condition::Not(inner) => !inner.holds_at(chance),
            Condition::All(parts) => parts.iter().all(|part| part.holds_at(chance)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds_at(chance)),
        }
    }

    /// The values at which its truth may change.
    fn roots(&self) -> Vec<Fraction> {
        match self {
            Condition::Compare(line, _) => Vec::from_iter((!line.slope.is_zero()).then(|| -&line.offset / &line.slope)),
            Condition::Not(inner) => inner.roots(),
            Condition::All(parts) | Condition::Any(parts) => parts.iter().flat_map(Condition::roots).collect(),
        }
    }
}

impl Elaborator<'_> {
    /// The word is not reserved, so a declaration hides it.
    pub(super) fn is_the_chance(&self, frame: &Frame, name: Symbol) -> bool {
        self.name(name) == "chance"
            && !frame.locals.contains_key(&name)
            && !frame.members.contains_key(&name)
            && !self.scopes[frame.module].constants.contains_key(&name)
    }

    pub(super) fn mentions_the_chance(&self, frame: &Frame, span: Span) -> bool {
        self.ast(frame.module).mentions_in(span).iter().any(|name| self.is_the_chance(frame, name.symbol))
    }

    /// The values from 0 to 1 that a condition allows. `None` if they are no closed interval.
    pub(super) fn chances(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<Option<Chances>> {
        let condition = self.on_the_chance(frame, id)?;
        let mut ends = condition.roots();
        self.spend(8 * (ends.len() as u64).pow(2), self.ast(frame.module)[id].span)?;
        ends.retain(|end| Fraction::ZERO < *end && *end < Fraction::ONE);
        ends.extend([Fraction::ZERO, Fraction::ONE]);
        ends.sort();
        ends.dedup();
        let Some(first) = ends.iter().position(|end| condition.holds_at(end)) else { return Ok(None) };
        let last = ends.iter().rposition(|end| condition.holds_at(end)).unwrap_or(first);
        let middles = ends.windows(2).map(|pair| (&pair[0] + &pair[1]) / Fraction::from(2));
        let is_closed = ends[first..last].iter().all(|end| condition.holds_at(end))
            && middles.enumerate().all(|(place, middle)| condition.holds_at(&middle) == (first..last).contains(&place));
        Ok(is_closed.then(|| Chances { min: ends[first].clone(), max: ends[last].clone() }))
    }

    fn on_the_chance(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<Condition> {
        let expr = &self.ast(frame.module)[id];
        let mut each =
            |parts: &[ExprId]| parts.iter().map(|part| self.on_the_chance(frame, *part)).collect::<Evaluated<_>>();
        match &expr.kind {
            ExprKind::Bool(true) => Ok(Condition::All(Vec::new())),
            ExprKind::Bool(false) => Ok(Condition::Any(Vec::new())),
            ExprKind::And(parts) => each(parts).map(Condition::All),
            ExprKind::Or(parts) => each(parts).map(Condition::Any),
            ExprKind::Not(inner) => Ok(Condition::Not(Box::new(self.on_the_chance(frame, *inner)?))),
            ExprKind::Comparison(first, rest) => {
                let mut left = self.line(frame, *first)?;
                let mut links = Vec::new();
                for (relation, operand) in rest {
                    let right = self.line(frame, *operand)?;
                    links.push(Condition::Compare(left.minus(&right), self.operator(frame, *relation)?));
                    left = right;
                }
                Ok(Condition::All(links))
            }
            _ => {
                self.line(frame, id)?;
                let diagnostic = type_error("expected a condition on `chance`", expr.span, "this is a number");
                Err(self.report(diagnostic.hint("compare it, as in `chance == 1/2`")))
            }
        }
    }

    fn line(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<Line> {
        let expr = &self.ast(frame.module)[id];
        let too_long = || Diagnostic::chances(Exhausted::Numbers, "this calculation").at(expr.span, "");
        match &expr.kind {
            ExprKind::Name(name) if self.is_the_chance(frame, *name) => {
                Ok(Line { slope: Fraction::ONE, offset: Fraction::ZERO })
            }
            ExprKind::LongNumber(text) => {
                self.spend(self.name(*text).len() as u64, expr.span)?;
                decimal(self.name(*text)).map(Line::level).ok_or_else(|| self.report(too_long()))
            }
            ExprKind::Negate(inner) => Ok(self.line(frame, *inner)?.times(&Fraction::NEG_ONE)),
            ExprKind::Arithmetic(first, rest) => {
                let budget = &mut Budget::new(limits::CHANCE_WORK / 100);
                let mut total = self.line(frame, *first)?;
                for (op, operand) in rest {
                    total = total.apply(*op, &self.line(frame, *operand)?).ok_or_else(|| {
                        self.report(type_error("this divides by zero, or is not linear in `chance`", expr.span, ""))
                    })?;
                    budget
                        .pay_for(&total.slope)
                        .and(budget.pay_for(&total.offset))
                        .map_err(|_| self.report(too_long()))?;
                }
                Ok(total)
            }
            _ => match self.term(frame, id)? {
                Scalar::Number(number) => Ok(Line::level(number.into())),
                other => {
                    let label = format!("this is {}", other.describe());
                    Err(self.report(type_error("a condition on `chance` speaks of nothing else", expr.span, label)))
                }
            },
        }
    }
}
