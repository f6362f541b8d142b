//! Binary operators, on numbers, clocks, and whole arrays and structs.

use super::ast::Binary;
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::Place;
use super::value::{Timed, Value};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Arithmetic, Clock, Formula, Term, Test};

impl Lowering {
    pub fn apply(&mut self, left: Value, op: Binary, right: Value, span: Span) -> Read<Value> {
        let is_split = |value: &Value| matches!(value, Value::Either(_)) && !value.is_integer() && !value.is_real();
        match (left, right) {
            (left, right) if is_split(&left) => self.on_each(left, span, &mut Vec::new(), &mut |lowering, left, _| {
                lowering.spend(right.size(), span)?;
                lowering.apply(left, op, right.clone(), span)
            }),
            (left, right) if is_split(&right) => {
                self.on_each(right, span, &mut Vec::new(), &mut |lowering, right, _| {
                    lowering.spend(left.size(), span)?;
                    lowering.apply(left.clone(), op, right, span)
                })
            }
            (Value::Rate(clock), rate) | (rate, Value::Rate(clock)) => Ok(self.rate(&clock, &rate, span)),
            (left, right) if left.as_timed().is_some() || right.as_timed().is_some() => {
                self.on_clocks(left, op, right, span)
            }
            (left, right) if left.is_real() || right.is_real() => Ok(self.on_reals(&left, op, &right, span)),
            (Value::Place(one), Value::Place(other)) if one.shape.is_compound() => {
                self.on_compounds(one, op, other, span)
            }
            (left, right) => self.on_integers(left, op, right, span),
        }
    }

    /// `x' == rate`, which only says how the clock runs.
    fn rate(&mut self, clock: &Clock, rate: &Value, span: Span) -> Value {
        if self.real(rate) != Some(1.0) {
            self.left_out.loosen(clock, &unsupported("a clock's rate, or a stopwatch,", span));
            self.left_out.note("clocks with a rate, which nothing tests");
        }
        Value::Number(Term::Constant(1))
    }

    fn on_compounds(&mut self, one: Place, op: Binary, other: Place, span: Span) -> Read<Value> {
        let join = match op {
            Binary::Compare(Cmp::Eq) => Term::all,
            Binary::Compare(Cmp::Ne) => Term::any,
            _ => return Err(mismatch("expected a number, found an array or a struct", span)),
        };
        let mut parts = Vec::new();
        for [one, other] in self.side_by_side(one, other, span)? {
            let part = self.apply(Value::Place(one), op, Value::Place(other), span)?;
            parts.push(self.as_number(part, span)?);
        }
        Ok(Value::Number(join(parts)))
    }

    fn on_integers(&mut self, left: Value, op: Binary, right: Value, span: Span) -> Read<Value> {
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
                self.spend(left.size() + right.size(), span)?;
                Term::choice(self.fold(left.clone().compare(op, right.clone())), left, right)
            }
            (Binary::Xor, left, right) => left.into_condition().compare(Cmp::Ne, right.into_condition()),
            (Binary::And | Binary::Or | Binary::Imply, ..) => {
                return Err(mismatch("this operator does not assign", span));
            }
        };
        Ok(Value::Number(self.fold(term)))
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
            let why = unsupported("arithmetic on clocks, other than a difference of two,", span);
            return Ok(Value::Number(self.unknown(why)));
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

    pub fn side_by_side(&mut self, one: Place, other: Place, span: Span) -> Read<Vec<[Place; 2]>> {
        if !one.shape.fits(&other.shape) {
            return Err(mismatch("these have different types", span));
        }
        let scalars: usize = one.shape.fields().iter().map(|field| field.size).sum();
        self.spend(scalars.saturating_mul(one.index.size() + other.index.size()), span)?;
        Ok(one.scalars().into_iter().zip(other.scalars()).map(Into::into).collect())
    }
}
