//! JANI's expressions. Constants are exact fractions, and whatever has a variable is an integer, a truth or a clock.

use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::ast::{DIGITS, cannot_read};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::{Budget, Cmp, Fraction, decimal};
use crate::base::source::abridged;
use crate::format::reader::Read;
use crate::network::{Arithmetic, Formula, Network, Term, Test};

#[derive(Clone)]
pub enum Value {
    Number(Fraction),
    Integer(Term),
    Truth(Formula),
    /// A clock, perhaps less another.
    Clock(usize, Option<usize>),
}

pub fn wrong(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Type, message.into())
}

pub fn unknown(what: &str, name: &str) -> Diagnostic {
    Diagnostic::new(Code::Name, format!("there is no {what} `{name}`"))
}

impl Value {
    pub fn number(self) -> Read<Fraction> {
        match self {
            Value::Number(number) => Ok(number),
            Value::Truth(_) => Err(wrong("a truth stands where a number must")),
            Value::Integer(_) | Value::Clock(..) => Err(cannot_read("a variable where ttac needs a constant")),
        }
    }

    pub fn whole(self) -> Read<i64> {
        let number = self.number()?;
        if !number.is_int() {
            return Err(cannot_read("a fraction where ttac needs an integer"));
        }
        i32::try_from(number.numerator()).map(i64::from).map_err(|_| Diagnostic::limit("an integer", 32, "bits"))
    }

    pub fn integer(self) -> Read<Term> {
        match self {
            Value::Integer(term) => Ok(term),
            Value::Clock(..) => Err(cannot_read("arithmetic on clocks, other than the difference of two,")),
            constant => constant.whole().map(Term::Constant),
        }
    }

    pub fn truth(self) -> Read<Formula> {
        if let Value::Truth(formula) = self { Ok(formula) } else { Err(wrong("a number stands where a truth must")) }
    }

    /// A truth without clocks.
    pub fn condition(self) -> Read<Term> {
        self.truth()?.as_term().cloned().ok_or_else(|| cannot_read("a test of a clock in this place"))
    }

    pub fn of_condition(term: Term) -> Value {
        Value::Truth(Formula::of(term))
    }

    /// Names and `min` copy their terms, so a short text may stand for a huge one.
    pub fn within_limits(self) -> Read<Value> {
        if let Value::Number(number) = &self {
            Budget::new(limits::CHANCE_WORK).pay_for(number).map_err(|_| too_long())?;
        }
        if self.size() > limits::JANI_TERM {
            return Err(Diagnostic::limit("an expression", limits::JANI_TERM, "parts"));
        }
        Ok(self)
    }

    fn size(&self) -> usize {
        let mut size = 0;
        match self {
            Value::Integer(term) => term.walk(&mut |_| size += 1),
            Value::Truth(formula) => formula.tests().iter().for_each(|test| test.term().walk(&mut |_| size += 1)),
            Value::Number(_) | Value::Clock(..) => {}
        }
        size
    }
}

/// What each name stands for. The error is for whoever uses the name.
pub type Names = FxHashMap<String, Read<Value>>;

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub network: &'a Network,
    /// The first that has a name counts.
    pub names: &'a [&'a Names],
}

impl Scope<'_> {
    pub fn value(self, json: &Json) -> Read<Value> {
        let value = match json {
            Json::Bool(truth) => Value::of_condition(Term::Constant((*truth).into())),
            Json::String(name) => {
                self.names.iter().find_map(|names| names.get(name)).ok_or_else(|| unknown("variable", name))?.clone()?
            }
            _ => match (json[DIGITS].as_str(), json["op"].as_str()) {
                (Some(digits), _) => Value::Number(decimal(digits).ok_or_else(too_long)?),
                (_, Some(op)) => self.operation(op, json)?,
                _ => return Err(cannot_read(&format!("the expression {}", abridged(&json.to_string(), 60)))),
            },
        };
        value.within_limits()
    }

    fn operation(self, op: &str, json: &Json) -> Read<Value> {
        let operand = |key: &str| self.value(json.get(key).ok_or_else(|| wrong(format!("`{op}` lacks its `{key}`")))?);
        let truths = || Ok::<_, Diagnostic>([operand("left")?.truth()?, operand("right")?.truth()?]);
        let comparison = |op| compare(operand("left")?, op, operand("right")?);
        match op {
            "¬" => Ok(Value::Truth(operand("exp")?.truth()?.negated())),
            "∧" => Ok(Value::Truth(Formula::all(truths()?.into()))),
            "∨" => Ok(Value::Truth(Formula::any(truths()?.into()))),
            "⇒" => {
                truths().map(|[premise, conclusion]| Value::Truth(Formula::any(vec![premise.negated(), conclusion])))
            }
            "=" => comparison(Cmp::Eq),
            "≠" => comparison(Cmp::Ne),
            "<" => comparison(Cmp::Lt),
            "≤" => comparison(Cmp::Le),
            ">" => comparison(Cmp::Gt),
            "≥" => comparison(Cmp::Ge),
            "ite" => choose(operand("if")?.condition()?, operand("then")?, operand("else")?),
            "min" | "max" => {
                let (left, right) = (operand("left")?, operand("right")?);
                let takes_left = compare(left.clone(), if op == "min" { Cmp::Le } else { Cmp::Ge }, right.clone())?;
                choose(takes_left.condition()?, left, right)
            }
            "floor" | "ceil" | "trc" => match operand("exp")? {
                Value::Number(number) if op == "floor" => Ok(Value::Number(number.floor().into())),
                Value::Number(number) if op == "ceil" => Ok(Value::Number(number.ceil().into())),
                Value::Number(number) => Ok(Value::Number(number.trunc().into())),
                other => other.integer().map(Value::Integer),
            },
            "+" => calculate(operand("left")?, Arithmetic::Add, operand("right")?),
            "-" => calculate(operand("left")?, Arithmetic::Subtract, operand("right")?),
            "*" => calculate(operand("left")?, Arithmetic::Multiply, operand("right")?),
            "/" => match (operand("left")?.number()?, operand("right")?.number()?) {
                (_, divisor) if divisor.is_zero() => Err(wrong("a division by zero")),
                (dividend, divisor) => Ok(Value::Number(dividend / divisor)),
            },
            "%" => self.remainder(operand("left")?.integer()?, operand("right")?.integer()?),
            "pow" => self.power(&operand("left")?.number()?, operand("right")?),
            _ => Err(cannot_read(&format!("the operator `{op}`"))),
        }
    }

    fn remainder(self, left: Term, right: Term) -> Read<Value> {
        // Tools differ on its sign.
        if self.network.range(&left).min < 0 || self.network.range(&right).min <= 0 {
            return Err(cannot_read("`%` on what may be negative, or by what may be 0,"));
        }
        let term = left.calculate(Arithmetic::Remainder, right);
        Ok(self.network.constant_value(&term).map_or(Value::Integer(term), |value| Value::Number(value.into())))
    }

    /// A variable exponent makes a table.
    fn power(self, base: &Fraction, exponent: Value) -> Read<Value> {
        let exponent = exponent.integer()?;
        let range = self.network.range(&exponent);
        if range.min < 0 || range.max > 64 {
            return Err(cannot_read("`pow` with an exponent that may be outside 0 to 64"));
        }
        let to_the = |power: i64| Value::Number(base.pow(power as _));
        (range.min..range.max).rev().try_fold(to_the(range.max), |higher, power| {
            choose(exponent.clone().compare(Cmp::Eq, Term::Constant(power)), to_the(power), higher)
        })
    }
}

fn too_long() -> Diagnostic {
    Diagnostic::limit("a number", limits::DIGITS, "digits")
}

fn calculate(left: Value, op: Arithmetic, right: Value) -> Read<Value> {
    Ok(match (left, op, right) {
        (Value::Number(left), Arithmetic::Add, Value::Number(right)) => Value::Number(left + right),
        (Value::Number(left), Arithmetic::Subtract, Value::Number(right)) => Value::Number(left - right),
        (Value::Number(left), Arithmetic::Multiply, Value::Number(right)) => Value::Number(left * right),
        (Value::Clock(left, None), Arithmetic::Subtract, Value::Clock(right, None)) => Value::Clock(left, Some(right)),
        (left, _, right) => Value::Integer(left.integer()?.calculate(op, right.integer()?)),
    })
}

fn compare(left: Value, op: Cmp, right: Value) -> Read<Value> {
    let of_clocks = |test| Value::Truth(Formula::of_test(test));
    Ok(match (left, right) {
        (Value::Number(left), Value::Number(right)) => {
            Value::of_condition(Term::Constant(op.accepts(left.cmp(&right)).into()))
        }
        (Value::Clock(left, None), Value::Clock(right, None)) => {
            compare(Value::Clock(left, Some(right)), op, Value::Number(Fraction::ZERO))?
        }
        (Value::Clock(clock, None), bound) => {
            of_clocks(Test::Clock { clock: clock.into(), op, bound: bound.integer()? })
        }
        (Value::Clock(left, Some(right)), bound) => {
            of_clocks(Test::Diagonal { left: left.into(), right: right.into(), op, bound: bound.integer()? })
        }
        (bound, clock @ Value::Clock(..)) => compare(clock, op.mirrored(), bound)?,
        (left @ Value::Truth(_), right) if matches!(op, Cmp::Eq | Cmp::Ne) => {
            Value::of_condition(left.condition()?.compare(op, right.condition()?))
        }
        (left, right) => Value::of_condition(left.integer()?.compare(op, right.integer()?)),
    })
}

pub fn choose(condition: Term, then: Value, otherwise: Value) -> Read<Value> {
    Ok(match (condition, then) {
        (Term::Constant(0), _) => otherwise,
        (Term::Constant(_), then) => then,
        (condition, Value::Truth(then)) => Value::Truth(Formula::any(vec![
            Formula::all(vec![Formula::of(condition.clone()), then]),
            Formula::all(vec![Formula::of(condition.negated()), otherwise.truth()?]),
        ])),
        (condition, then) => Value::Integer(Term::choice(condition, then.integer()?, otherwise.integer()?)),
    })
}

/// The tests of an invariant, which must be one zone wherever the integers are.
pub fn conjuncts(formula: &Formula, premises: &[Term]) -> Read<Vec<Test>> {
    let premise = || Term::all(premises.to_vec());
    match formula {
        Formula::Test(test) if premises.is_empty() => Ok(vec![test.clone()]),
        Formula::Test(Test::Int(term)) => Ok(vec![Test::Int(Term::any(vec![premise().negated(), term.clone()]))]),
        Formula::Test(test) => {
            let mut test = test.clone();
            if let Test::Clock { bound, .. } | Test::Diagonal { bound, .. } = &mut test {
                *bound = Term::choice(premise(), bound.clone(), Term::Unbounded);
            }
            Ok(vec![test])
        }
        Formula::All(parts) => {
            Ok(parts.iter().map(|part| conjuncts(part, premises)).collect::<Read<Vec<_>>>()?.concat())
        }
        Formula::Any(parts) if parts.iter().filter(|part| part.as_term().is_none()).count() == 1 => {
            let others = parts.iter().filter_map(Formula::as_term).map(|term| term.clone().negated());
            let premises = Vec::from_iter(premises.iter().cloned().chain(others));
            let mut timed = parts.iter().filter(|part| part.as_term().is_none());
            timed.next().map_or(Ok(Vec::new()), |part| conjuncts(part, &premises))
        }
        Formula::Any(_) | Formula::Deadlock(_) => Err(cannot_read("a `time-progress` that is a union of zones")),
    }
}
