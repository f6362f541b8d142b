//! `double`s, and the built-in functions. A constant one is worked out, and any other is unknown.

use super::ast::{Binary, Expr};
use super::built_in::{BuiltIn, Yields};
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::Store;
use super::value::{Scope, Value};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Arithmetic, BitOperator, Statement, Term};

fn as_integer(real: f64) -> Option<i64> {
    (real.fract() == 0.0 && real.abs() <= f64::from(i32::MAX)).then_some(real as i64)
}

fn calculate(left: f64, op: Binary, right: f64) -> Option<Value> {
    let compare = |op: Cmp| left.partial_cmp(&right).map_or(op == Cmp::Ne, |order| op.accepts(order));
    Some(Value::Real(match op {
        Binary::Compare(op) => return Some(Value::Number(Term::Constant(compare(op).into()))),
        Binary::Select(op) if compare(op) => left,
        Binary::Select(_) => right,
        Binary::Arithmetic(Arithmetic::Add) => left + right,
        Binary::Arithmetic(Arithmetic::Subtract) => left - right,
        Binary::Arithmetic(Arithmetic::Multiply) => left * right,
        Binary::Arithmetic(Arithmetic::Divide) => left / right,
        Binary::Bits(BitOperator::Power) => left.powf(right),
        _ => return None,
    }))
}

impl Lowering {
    /// `None` unless it is a constant.
    pub fn real(&self, value: &Value) -> Option<f64> {
        match value {
            Value::Real(real) => Some(*real),
            Value::Number(Term::Constant(number)) => Some(*number as f64),
            Value::Place(place) if !place.shape.is_compound() => match (place.stores[0], &place.index) {
                (Store::Reals(table), Term::Constant(index)) => self.reals[table][*index as usize],
                (Store::Constant(table), Term::Constant(index)) => {
                    Some(self.tables[table].values[*index as usize] as f64)
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn unknown_real(&mut self, span: Span) -> Term {
        self.left_out.note("`double`s");
        self.unknown(unsupported("a `double` that is no constant", span))
    }

    /// A number, where a `double` is wanted.
    pub fn as_real(&mut self, value: &Value, span: Span) -> Value {
        self.real(value).map_or_else(|| Value::Number(self.unknown_real(span)), Value::Real)
    }

    /// A `double`, where a clock's bound or value is wanted.
    pub fn whole_number(&mut self, value: &Value, span: Span) -> Term {
        match self.real(value).map(as_integer) {
            Some(Some(number)) => Term::Constant(number),
            Some(None) => self.unknown(unsupported("a time that is no whole number", span)),
            None => self.unknown_real(span),
        }
    }

    pub fn on_reals(&mut self, left: &Value, op: Binary, right: &Value, span: Span) -> Value {
        let known = self.real(left).zip(self.real(right)).and_then(|(left, right)| calculate(left, op, right));
        known.unwrap_or_else(|| Value::Number(self.unknown_real(span)))
    }

    pub fn call_built_in(
        &mut self,
        name: &str,
        function: &BuiltIn,
        arguments: &[Expr],
        scope: Scope,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        if arguments.len() != function.arguments {
            return Err(mismatch(format!("`{name}` takes {} arguments", function.arguments), span));
        }
        let mut values = arguments.iter().map(|argument| self.value(argument, scope, out)).collect::<Read<Vec<_>>>()?;
        let constants = values.iter().map(|value| self.real(value)).collect::<Option<Vec<_>>>();
        match function.value.zip(constants).map(|(work_out, constants)| work_out(&constants)) {
            Some(real) if function.yields == Yields::Real => Ok(Value::Real(real)),
            Some(real) => {
                let number = as_integer(real).ok_or_else(|| mismatch("this is no number of 32 bits", span))?;
                Ok(Value::Number(Term::Constant(number)))
            }
            None if name == "abs" => {
                let term = self.as_number(values.remove(0), span)?;
                self.spend(2 * term.size(), span)?;
                let is_negative = term.clone().compare(Cmp::Lt, Term::Constant(0));
                Ok(Value::Number(Term::choice(is_negative, Term::Negate(Box::new(term.clone())), term)))
            }
            None if name.starts_with("random") => {
                self.left_out.note("random numbers");
                Ok(Value::Number(self.unknown(unsupported("a random number", span))))
            }
            None if function.value.is_none() => {
                Ok(Value::Number(self.unknown(unsupported(&format!("`{name}`"), span))))
            }
            None => Ok(Value::Number(self.unknown_real(span))),
        }
    }
}
