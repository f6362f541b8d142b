//! Conditions and updates, run on a state's integers and on any representation of its clocks.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::{Cmp, Rational};
use crate::network::{Arithmetic, EdgeId, Network, Statement, Term, Test, Variable};
use crate::oracle::zone::Dbm;

/// Why a search gave no verdict.
#[derive(Debug)]
pub struct SearchError {
    pub diagnostic: Box<Diagnostic>,
    /// The edge at fault, if one is.
    pub edge: Option<EdgeId>,
}

impl From<Diagnostic> for SearchError {
    fn from(diagnostic: Diagnostic) -> SearchError {
        SearchError { diagnostic: Box::new(diagnostic), edge: None }
    }
}

fn abort(message: String) -> SearchError {
    Diagnostic::new(Code::Type, message).note("a run gets here, and tChecker aborts too").into()
}

pub fn too_large() -> SearchError {
    Diagnostic::limit("a number met in the search", 64, "bits").into()
}

/// A zone, or one value for each clock.
pub trait Clocks {
    /// Keeps the values with `clock op bound`, and says whether there are any.
    fn meet(&mut self, clock: usize, op: Cmp, bound: i64) -> bool;

    /// `clock = value`, or `clock = value + from`. `None` on overflow.
    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()>;
}

impl Clocks for Dbm {
    fn meet(&mut self, clock: usize, op: Cmp, bound: i64) -> bool {
        self.constrain(clock, None, op, bound)
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        self.set(clock, from, value);
        (value == 0 || self.is_in_range()).then_some(())
    }
}

impl Clocks for Vec<Rational> {
    fn meet(&mut self, clock: usize, op: Cmp, bound: i64) -> bool {
        op.accepts(self[clock].cmp(&Rational::whole(bound)))
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        self[clock] = from.map_or(Rational::ZERO, |from| self[from]).checked_add(Rational::whole(value))?;
        Some(())
    }
}

#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    pub network: &'a Network,
    /// Where each integer variable starts in a state.
    pub offsets: &'a [usize],
    /// Time is stretched by its denominator.
    pub mu: Rational,
}

impl Evaluator<'_> {
    fn slot(&self, variable: &Variable, state: &[i32]) -> Result<usize, SearchError> {
        let declared = &self.network.ints[variable.id];
        let index = variable.index.as_ref().map_or(Ok(0), |index| self.term(index, state))?;
        match usize::try_from(index) {
            Ok(index) if index < declared.size => Ok(self.offsets[variable.id] + index),
            _ => Err(abort(format!("`{}` has no element {index}", declared.name))),
        }
    }

    pub fn term(&self, term: &Term, state: &[i32]) -> Result<i64, SearchError> {
        Ok(match term {
            Term::Constant(value) => *value,
            Term::Mu(_) => self.mu.numerator(),
            Term::Variable(variable) => state[self.slot(variable, state)?].into(),
            Term::Arithmetic(first, rest) => {
                rest.iter().try_fold(self.term(first, state)?, |left, (op, right)| {
                    match (op, self.term(right, state)?) {
                        (Arithmetic::Divide | Arithmetic::Remainder, 0) => Err(abort("division by zero".to_owned())),
                        (_, right) => op.on_integers(left, right).ok_or_else(too_large),
                    }
                })?
            }
            Term::Compare(left, op, right) => op.accepts(self.term(left, state)?.cmp(&self.term(right, state)?)).into(),
            Term::Not(inner) => (self.term(inner, state)? == 0).into(),
            Term::All(terms) => terms
                .iter()
                .try_fold(true, |all, term| Ok::<_, SearchError>(all && self.term(term, state)? != 0))?
                .into(),
            Term::Choice(parts) => self.term(&parts[if self.term(&parts[0], state)? != 0 { 1 } else { 2 }], state)?,
        })
    }

    /// A length of time, stretched.
    fn time(&self, term: &Term, state: &[i32]) -> Result<i64, SearchError> {
        let stretched = match term {
            Term::Mu(_) => Some(self.mu.numerator()),
            Term::Constant(value) => value.checked_mul(self.mu.denominator()),
            _ => self.term(term, state)?.checked_mul(self.mu.denominator()),
        };
        let too_long = || Diagnostic::limit("a scaled clock bound", limits::CONSTANT, "time units").into();
        stretched.filter(|value| value.unsigned_abs() <= limits::CONSTANT).ok_or_else(too_long)
    }

    pub fn integers_pass(&self, tests: &[Test], state: &[i32]) -> Result<bool, SearchError> {
        for test in tests {
            if let Test::Int(term) = test
                && self.term(term, state)? == 0
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn clocks_pass(&self, tests: &[Test], state: &[i32], clocks: &mut impl Clocks) -> Result<bool, SearchError> {
        for test in tests {
            if let Test::Clock { clock, op, bound } = test
                && !clocks.meet(*clock, *op, self.time(bound, state)?)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn run(
        &self,
        statements: &[Statement],
        state: &mut [i32],
        clocks: &mut impl Clocks,
    ) -> Result<(), SearchError> {
        for statement in statements {
            match statement {
                Statement::SetClock { clock, from, value } => match self.time(value, state)? {
                    value @ 0.. => clocks.assign(*clock, *from, value).ok_or_else(too_large)?,
                    value => return Err(abort(format!("`{}` is set with {value}", self.network.clocks[*clock]))),
                },
                Statement::SetInt { variable, value } => {
                    let (declared, value) = (&self.network.ints[variable.id], self.term(value, state)?);
                    let (name, min, max) = (&declared.name, declared.min, declared.max);
                    let fitting = i32::try_from(value).ok().filter(|_| (min..=max).contains(&value));
                    state[self.slot(variable, state)?] = fitting.ok_or_else(|| {
                        abort(format!("`{name}` is set to {value}, outside its range {min} to {max}"))
                    })?;
                }
                Statement::If { condition, then, otherwise } => {
                    self.run(if self.term(condition, state)? != 0 { then } else { otherwise }, state, clocks)?;
                }
            }
        }
        Ok(())
    }
}
