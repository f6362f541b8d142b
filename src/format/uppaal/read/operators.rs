//! Binary operators and assignments, on numbers, clocks, and whole arrays and structs.

use super::ast::{Binary, Expr};
use super::lowering::{Lowering, Scope, Timed, Value, mismatch};
use super::places::{Place, Shape};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Arithmetic, Formula, Statement, Term, Test};

fn is_compound(place: &Place) -> bool {
    matches!(place.shape, Shape::Array { .. } | Shape::Struct(_))
}

impl Lowering {
    pub fn apply(&mut self, left: Value, op: Binary, right: Value, span: Span) -> Read<Value> {
        if left.as_timed().is_some() || right.as_timed().is_some() {
            return self.on_clocks(left, op, right, span);
        } else if let (Value::Place(one), Binary::Compare(op @ (Cmp::Eq | Cmp::Ne)), Value::Place(other)) =
            (&left, op, &right)
            && is_compound(one)
        {
            let mut equalities = Vec::new();
            for [one, other] in self.side_by_side(one.clone(), other.clone(), span)? {
                equalities.push(
                    self.as_number(Value::Place(one), span)?.compare(op, self.as_number(Value::Place(other), span)?),
                );
            }
            return Ok(Value::Number(if op == Cmp::Eq { Term::all(equalities) } else { Term::any(equalities) }));
        }
        let left = self.as_number(left, span)?;
        let right = self.as_number(right, span)?;
        let term = match (op, left, right) {
            (Binary::Arithmetic(op), term, Term::Constant(0)) if op.is_sum() => term,
            (Binary::Arithmetic(Arithmetic::Add), Term::Constant(0), term) => term,
            // A long row stays flat. It is no constant, or it would have been folded.
            (Binary::Arithmetic(op), Term::Arithmetic(first, mut rest), right) if rest[0].0.is_sum() == op.is_sum() => {
                rest.push((op, right));
                return Ok(Value::Number(Term::Arithmetic(first, rest)));
            }
            (Binary::Arithmetic(op), left, right) => left.calculate(op, right),
            (Binary::Compare(op), left, right) => left.compare(op, right),
            (Binary::Bits(op), left, right) => Term::Bits(op, Box::new([left, right])),
            (Binary::Select(op), left, right) => {
                self.spend_on(&left, span).and(self.spend_on(&right, span))?;
                Term::choice(self.fold(left.clone().compare(op, right.clone())), left, right)
            }
            (Binary::Power, Term::Constant(base), Term::Constant(exponent)) => {
                let power =
                    u32::try_from(exponent).ok().and_then(|exponent| i32::try_from(base).ok()?.checked_pow(exponent));
                Term::Constant(power.ok_or_else(|| mismatch("this power is no number of 32 bits", span))?.into())
            }
            (Binary::Power, ..) => return Err(unsupported("`**` on a variable", span)),
            (Binary::Xor, left, right) => left.into_condition().compare(Cmp::Ne, right.into_condition()),
            (Binary::And | Binary::Or | Binary::Imply, ..) => {
                return Err(mismatch("this operator does not assign", span));
            }
        };
        Ok(Value::Number(self.fold(term)))
    }

    /// Pays for a copy of a term.
    pub fn spend_on(&mut self, term: &Term, span: Span) -> Read<()> {
        let mut size = 0;
        term.walk(&mut |_| size += 1);
        self.spend(size, span)
    }

    fn on_clocks(&mut self, left: Value, op: Binary, right: Value, span: Span) -> Read<Value> {
        let mut timed = |value: Value| {
            value
                .as_timed()
                .map_or_else(|| self.as_number(value, span).map(|offset| Timed { plus: None, minus: None, offset }), Ok)
        };
        let left = timed(left)?;
        let mut right = timed(right)?;
        if op != Binary::ADD {
            std::mem::swap(&mut right.plus, &mut right.minus);
        }
        if !matches!(op, Binary::ADD | Binary::SUBTRACT | Binary::Compare(_))
            || (left.plus.is_some() && right.plus.is_some())
            || (left.minus.is_some() && right.minus.is_some())
        {
            return Err(unsupported("arithmetic on clocks, other than a difference of two,", span));
        }
        let plus = left.plus.or(right.plus);
        let minus = left.minus.or(right.minus);
        let mut calculate = |one: Term, op: Binary, other: Term| {
            self.apply(Value::Number(one), op, Value::Number(other), span).and_then(|value| self.as_number(value, span))
        };
        let test = match (op, plus, minus) {
            (Binary::Compare(op), Some(clock), None) => {
                Test::Clock { clock, op, bound: calculate(right.offset, Binary::SUBTRACT, left.offset)? }
            }
            (Binary::Compare(op), None, Some(clock)) => {
                Test::Clock { clock, op: op.mirrored(), bound: calculate(left.offset, Binary::SUBTRACT, right.offset)? }
            }
            (Binary::Compare(op), Some(plus), Some(minus)) => Test::Diagonal {
                left: plus,
                right: minus,
                op,
                bound: calculate(right.offset, Binary::SUBTRACT, left.offset)?,
            },
            (_, plus, minus) => {
                return Ok(Value::Timed(Timed { plus, minus, offset: calculate(left.offset, op, right.offset)? }));
            }
        };
        Ok(Value::Formula(Formula::of_test(test)))
    }

    fn side_by_side(&mut self, one: Place, other: Place, span: Span) -> Read<Vec<[Place; 2]>> {
        if !one.shape.fits(&other.shape) {
            return Err(mismatch("these have different types", span));
        }
        self.spend(one.shape.fields().iter().map(|field| 2 * field.size).sum(), span)?;
        Ok(one.scalars().into_iter().zip(other.scalars()).map(Into::into).collect())
    }

    fn target(&mut self, expr: &Expr, scope: Scope, out: &mut Vec<Statement>) -> Read<Place> {
        match self.value(expr, scope, out)? {
            _ if self.is_pure => Err(mismatch("a guard, an invariant or a query may set nothing", expr.span)),
            Value::Place(place) if !place.is_const => Ok(place),
            _ => Err(mismatch("this cannot be set", expr.span)),
        }
    }

    pub fn assignment(
        &mut self,
        op: Option<Binary>,
        [target, source]: &[Expr; 2],
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let mut place = self.target(target, scope, out)?;
        let mut effects = Vec::new();
        let mut value = self.value(source, scope, &mut effects)?;
        if !effects.is_empty() {
            place.index = self.kept(place.index, out);
            out.extend(effects);
        }
        if let Some(op) = op {
            value = self.apply(Value::Place(place.clone()), op, value, source.span)?;
        }
        // `x = y = 0` gives both clocks the number.
        let result = if let (Shape::Clock, Value::Number(_)) = (&place.shape, &value) {
            value.clone()
        } else {
            Value::Place(place.clone())
        };
        self.store(place, value, source.span, out)?;
        Ok(result)
    }

    pub fn step(
        &mut self,
        target: &Expr,
        by: i64,
        gives_old: bool,
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let mut place = self.target(target, scope, out)?;
        place.index = self.kept(place.index, out);
        let now = self.as_number(Value::Place(place.clone()), target.span)?;
        let moved = |term: Term, by: i64| {
            term.calculate(if by > 0 { Arithmetic::Add } else { Arithmetic::Subtract }, Term::Constant(1))
        };
        self.store(place, Value::Number(moved(now.clone(), by)), target.span, out)?;
        Ok(Value::Number(if gives_old { moved(now, -by) } else { now }))
    }

    pub fn store(&mut self, mut place: Place, value: Value, span: Span, out: &mut Vec<Statement>) -> Read<()> {
        if is_compound(&place) {
            let Value::Place(mut source) = value else { return Err(mismatch("these have different types", span)) };
            (place.index, source.index) = (self.kept(place.index, out), self.kept(source.index, out));
            for [to, from] in self.side_by_side(place, source, span)? {
                self.store(to, Value::Place(from), span, out)?;
            }
        } else if let Some(Timed { plus: Some(clock), .. }) = Value::Place(place.clone()).as_timed() {
            out.push(match value.as_timed() {
                Some(Timed { plus: from, minus: None, offset }) => Statement::SetClock { clock, from, value: offset },
                _ => Statement::SetClock { clock, from: None, value: self.as_number(value, span)? },
            });
        } else {
            let variable = self.variable(&place).ok_or_else(|| mismatch("a channel cannot be set", span))?;
            let term = self.as_number(value, span)?;
            let is_narrowed = place.shape == Shape::Bool
                && place.shape.range().is_some_and(|range| !self.network.range(&term).is_within(range));
            let mut term = if is_narrowed { term.into_condition() } else { term };
            let declared = self.network.declared(&variable);
            if let Some(range) =
                place.shape.range().filter(|range| !range.contains(0) && (declared.min..=declared.max).contains(&0))
            {
                let checked = self.local(&declared.name.clone(), 1, range, out);
                out.push(checked.set(term));
                term = checked.read();
            }
            out.push(variable.set(term));
        }
        Ok(())
    }
}
