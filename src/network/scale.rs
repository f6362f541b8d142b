//! Giving the parameters values. Time is stretched by their denominators, which keeps every verdict and
//! leaves whole numbers.

use num_integer::Integer;

use super::{Arithmetic, Network, Process, Statement, Term, Test};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::{Cmp, Rational, assignments};

/// A clock's bound, with time stretched. `None` if it is too large.
pub fn stretched(bound: &Term, factor: i64) -> Option<Term> {
    match bound {
        _ if factor == 1 => Some(bound.clone()),
        Term::Constant(value) => {
            value.checked_mul(factor).filter(|value| value.unsigned_abs() <= limits::CONSTANT).map(Term::Constant)
        }
        _ => Some(bound.clone().calculate(Arithmetic::Multiply, Term::Constant(factor))),
    }
}

impl Network {
    /// Returns the factor by which time is stretched. Only a flattening has parameters, and it sets clocks only to 0.
    pub fn fix_parameters(&mut self, point: &[Rational]) -> Result<i64, Diagnostic> {
        let scale = self.scaled_to(point).ok_or_else(|| {
            let values = assignments(&self.parameters, point);
            let limit = limits::grouped(limits::CONSTANT);
            Diagnostic::new(Code::Limit, format!("for {values}, a scaled clock bound passes the limit of {limit}"))
        })?;
        self.parameters.clear();
        Ok(scale)
    }

    fn scaled_to(&mut self, point: &[Rational]) -> Option<i64> {
        let values: Vec<Rational> = self.meanings.iter().map(|term| term.value_at(point)).collect::<Option<_>>()?;
        let scale = values.iter().try_fold(1_i64, |scale, value| {
            (scale / scale.gcd(&value.denominator())).checked_mul(value.denominator())
        })?;
        let whole = |meaning: u32| {
            let value = values[meaning as usize].checked_mul(Rational::whole(scale))?.numerator();
            (value.unsigned_abs() <= limits::CONSTANT).then_some(value)
        };
        for tests in &mut self.conditions {
            let mut is_false = false;
            for test in tests.iter_mut() {
                match test {
                    // An instance with a negative term is never entered.
                    Test::Clock { bound, .. } | Test::Diagonal { bound, .. } => {
                        *bound = match *bound {
                            Term::Mu(meaning) => Term::Constant(whole(meaning)?.max(0)),
                            _ => stretched(bound, scale)?,
                        }
                    }
                    Test::Int(Term::Compare(left, ..)) => {
                        is_false |= matches!(**left, Term::Mu(meaning) if values[meaning as usize] < Rational::ZERO)
                    }
                    Test::Int(_) => {}
                }
            }
            tests.retain(|test| !matches!(test, Test::Int(Term::Compare(left, ..)) if matches!(**left, Term::Mu(_))));
            if is_false {
                *tests = vec![Test::Int(Term::Constant(0).compare(Cmp::Gt, Term::Constant(0)))];
            }
        }
        Some(scale)
    }

    /// Makes each delay so many times as long. `None` if a bound gets too large.
    pub fn stretch(&mut self, factor: i64) -> Option<()> {
        let mut fits = true;
        let mut stretch = |time: &mut Term| match stretched(time, factor) {
            Some(longer) => *time = longer,
            None => fits = false,
        };
        for test in self.conditions.iter_mut().flatten() {
            let is_conditional = test.condition().is_some();
            match test {
                Test::Clock { bound: Term::Choice(parts), .. } | Test::Diagonal { bound: Term::Choice(parts), .. }
                    if is_conditional =>
                {
                    stretch(&mut parts[1])
                }
                Test::Clock { bound, .. } | Test::Diagonal { bound, .. } => stretch(bound),
                Test::Int(_) => {}
            }
        }
        self.for_each_statement(&mut |statement| {
            if let Statement::SetClock { value, .. } = statement {
                stretch(value);
            }
        });
        fits.then_some(())
    }

    /// The largest number that a clock may be compared with.
    pub fn max_constant(&self) -> u64 {
        let constant = |test: &Test| match test {
            Test::Clock { bound: Term::Constant(value), .. } => *value,
            Test::Clock { bound, .. } | Test::Diagonal { bound, .. } => self.range(bound).magnitude(),
            Test::Int(_) => 0,
        };
        let used = self.processes.iter().flat_map(Process::conditions);
        let largest: Vec<i64> =
            self.conditions.iter().map(|tests| tests.iter().map(constant).fold(0, i64::max)).collect();
        used.map(|condition| largest[condition.0 as usize] as u64).max().unwrap_or(0)
    }
}
