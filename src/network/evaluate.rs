//! Conditions and updates, run on a state's integers and on any representation of its clocks.
//!
//! A discrete state is each process's location, and then each integer.

use std::cell::Cell;

use smallvec::SmallVec;

use super::automata::Network;
use super::term::{Arithmetic, Clock, Statement, Term, Test, Variable};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::{Cmp, Rational};

/// The error says why a run cannot go on.
pub type Evaluated<T> = Result<T, Box<Diagnostic>>;

/// The largest clock bound that tChecker holds.
pub const TCHECKER_BOUND: u64 = (1 << 30) - 2;

fn abort(message: String) -> Box<Diagnostic> {
    Diagnostic::new(Code::Type, message).note("a run gets here, and tChecker aborts too").into()
}

fn too_large() -> Box<Diagnostic> {
    Diagnostic::limit("a number met in the search", 64, "bits").into()
}

pub fn overflow(what: &str) -> Box<Diagnostic> {
    Diagnostic::new(Code::Limit, format!("{what} overflows tChecker's 32 bits"))
        .note("a run gets here, so any verdict would be a guess")
        .into()
}

/// A zone, or one value for each clock.
pub trait Clocks {
    /// Keeps the values with `clock - other op bound`, or `clock op bound`, and says whether there are any.
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool;
    /// `clock = value`, or `clock = value + from`. `None` on overflow.
    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()>;
}

impl Clocks for Vec<Rational> {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let difference = self[clock].checked_sub(other.map_or(Rational::ZERO, |other| self[other]));
        difference.is_some_and(|difference| op.accepts(difference.cmp(&Rational::whole(bound))))
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        self[clock] = from.map_or(Rational::ZERO, |from| self[from]).checked_add(Rational::whole(value))?;
        Some(())
    }
}

/// Clocks that pass every test.
pub struct IgnoredClocks;

impl Clocks for IgnoredClocks {
    fn meet(&mut self, _: usize, _: Option<usize>, _: Cmp, _: i64) -> bool {
        true
    }

    fn assign(&mut self, _: usize, _: Option<usize>, _: i64) -> Option<()> {
        Some(())
    }
}

/// The locals in scope, each with its values, the newest last.
#[derive(Default)]
struct Frame {
    locals: Vec<(usize, SmallVec<[i32; 2]>)>,
    /// Rounds of loops and cells of locals so far, also in the calls that have ended.
    work: Cell<usize>,
}

impl Network {
    /// Where each integer starts in a state, and last the state's length.
    pub fn offsets(&self) -> Vec<usize> {
        let mut offsets = vec![self.processes.len()];
        for int in &self.ints {
            offsets.push(offsets[offsets.len() - 1] + int.size);
        }
        offsets
    }

    /// The state with these locations, and the initial value of each integer.
    pub fn starting_at(&self, locations: impl IntoIterator<Item = u32>) -> Vec<i32> {
        let ints = self.ints.iter().flat_map(|int| int.initial_values().map(|value| value as i32));
        locations.into_iter().map(|location| location as i32).chain(ints).collect()
    }

    pub(super) fn starts_within_invariants(&self) -> bool {
        let state = self.starting_at(self.processes.iter().flat_map(|process| process.initial_locations().next()));
        let evaluator = Evaluator { network: self, offsets: &self.offsets(), mu: Rational::ZERO };
        let mut clocks = vec![Rational::ZERO; self.clocks.len()];
        let mut invariants =
            self.processes.iter().zip(&state).map(|(process, at)| &self[process.locations[*at as usize].invariant]);
        invariants.all(|invariant| evaluator.passes(invariant, &state, &mut clocks).unwrap_or(false))
    }

    /// The value of a term that has no variable and no `mu`, if it has one.
    pub fn constant_value(&self, term: &Term) -> Option<i64> {
        let varies =
            term.contains(&|own| matches!(own, Term::Variable(_) | Term::Mu(_) | Term::At { .. } | Term::Unbounded));
        (!varies).then(|| Evaluator { network: self, offsets: &[], mu: Rational::ZERO }.term(term, &[]).ok()).flatten()
    }
}

#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    pub network: &'a Network,
    /// The network's [offsets](Network::offsets).
    pub offsets: &'a [usize],
    /// Time is stretched by its denominator.
    pub mu: Rational,
}

impl Evaluator<'_> {
    fn index(&self, index: Option<&Term>, size: usize, name: &str, state: &[i32], frame: &Frame) -> Evaluated<usize> {
        let index = index.map_or(Ok(0), |index| self.value(index, state, frame))?;
        usize::try_from(index)
            .ok()
            .filter(|index| *index < size)
            .ok_or_else(|| abort(format!("`{name}` has no element {index}")))
    }

    /// Its place in the state, or its place in the frame and its index there.
    fn place(&self, variable: &Variable, state: &[i32], frame: &Frame) -> Evaluated<(Option<usize>, usize)> {
        let declared = self.network.declared(variable);
        let index = self.index(variable.index.as_deref(), declared.size, &declared.name, state, frame)?;
        if !variable.is_local {
            return Ok((None, self.offsets[variable.id] + index));
        }
        let local = frame.locals.iter().rposition(|(id, _)| *id == variable.id);
        Ok((Some(local.ok_or_else(|| abort(format!("`{}` is used outside its block", declared.name)))?), index))
    }

    fn clock(&self, clock: &Clock, state: &[i32], frame: &Frame) -> Evaluated<usize> {
        let Some(index) = clock.index.as_deref() else { return Ok(clock.id) };
        Ok(clock.id + self.index(Some(index), clock.size, self.network.clock_stem(clock.id), state, frame)?)
    }

    fn calculate(&self, left: i64, op: Arithmetic, right: i64) -> Evaluated<i64> {
        let is_division = matches!(op, Arithmetic::Divide | Arithmetic::Remainder);
        if is_division && right == 0 {
            return Err(abort("division by zero".to_owned()));
        }
        let result = op.on_integers(left, right).ok_or_else(too_large)?;
        let overflows = i32::try_from(result).is_err() || (is_division && (left, right) == (i32::MIN.into(), -1));
        if overflows && self.network.follows_tchecker {
            Err(overflow(&format!("`{left} {} {right}`", op.symbol())))
        } else if overflows && self.network.follows_uppaal {
            Err(abort(format!("`{left} {} {right}` overflows 32 bits", op.symbol())))
        } else {
            Ok(result)
        }
    }

    fn value(&self, term: &Term, state: &[i32], frame: &Frame) -> Evaluated<i64> {
        let value = |term: &Term| self.value(term, state, frame);
        Ok(match term {
            Term::Constant(value) => *value,
            Term::Mu(_) => self.mu.numerator(),
            Term::Variable(variable) => match self.place(variable, state, frame)? {
                (None, slot) => state[slot].into(),
                (Some(local), index) => frame.locals[local].1[index].into(),
            },
            Term::Arithmetic(first, rest) => {
                rest.iter().try_fold(value(first)?, |left, (op, right)| self.calculate(left, *op, value(right)?))?
            }
            Term::Negate(inner) => self.calculate(0, Arithmetic::Subtract, value(inner)?)?,
            Term::Compare(left, op, right) => op.accepts(value(left)?.cmp(&value(right)?)).into(),
            Term::Not(inner) => (value(inner)? == 0).into(),
            Term::All(terms) => {
                terms.iter().try_fold(true, |all, term| Evaluated::Ok(all && value(term)? != 0))?.into()
            }
            Term::Bits(op, parts) => {
                let [left, right] = [value(&parts[0])?, value(&parts[1])?];
                op.on_integers(left, right)
                    .ok_or_else(|| abort(format!("`{left} {} {right}` has no value in 32 bits", op.symbol())))?
            }
            Term::Checked { index, size, array } => self.index(Some(index), *size, array, state, frame)? as i64,
            Term::Call(body, result) => {
                let mut state = state.to_vec();
                let mut inner = Frame { locals: Vec::new(), work: frame.work.clone() };
                self.statements(body, &mut state, &mut IgnoredClocks, &mut inner)?;
                let result = self.value(result, &state, &inner)?;
                frame.work.set(inner.work.get());
                result
            }
            Term::At { process, location } => (state[*process as usize] == *location as i32).into(),
            Term::Unbounded => 0,
            Term::Choice(parts) => value(&parts[if value(&parts[0])? != 0 { 1 } else { 2 }])?,
        })
    }

    pub fn term(&self, term: &Term, state: &[i32]) -> Evaluated<i64> {
        self.value(term, state, &Frame::default())
    }

    /// A length of time, stretched.
    fn time(&self, term: &Term, state: &[i32], frame: &Frame) -> Evaluated<i64> {
        let stretched = match term {
            Term::Mu(_) => Some(self.mu.numerator()),
            Term::Constant(value) => value.checked_mul(self.mu.denominator()),
            _ => self.value(term, state, frame)?.checked_mul(self.mu.denominator()),
        };
        match stretched.filter(|value| value.unsigned_abs() <= limits::CONSTANT) {
            None => Err(Diagnostic::limit("a scaled clock bound", limits::CONSTANT, "time units").into()),
            Some(value) if value.unsigned_abs() > TCHECKER_BOUND && self.network.follows_tchecker => {
                Err(overflow(&format!("the clock bound {value}")))
            }
            Some(value) => Ok(value),
        }
    }

    /// Whether the tests hold for some of the clock values. It keeps those.
    pub fn passes(&self, tests: &[Test], state: &[i32], clocks: &mut impl Clocks) -> Evaluated<bool> {
        let frame = &Frame::default();
        for test in tests {
            if let Some(condition) = test.condition()
                && self.value(condition, state, frame)? == 0
            {
                continue;
            }
            let (clock, other, op, bound) = match test {
                Test::Int(term) if self.value(term, state, frame)? == 0 => return Ok(false),
                Test::Int(_) => continue,
                Test::Clock { clock, op, bound } => (clock, None, op, bound),
                Test::Diagonal { left, right, op, bound } => (left, Some(self.clock(right, state, frame)?), op, bound),
            };
            if !clocks.meet(self.clock(clock, state, frame)?, other, *op, self.time(bound, state, frame)?) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn run(&self, statements: &[Statement], state: &mut [i32], clocks: &mut impl Clocks) -> Evaluated<()> {
        self.block(statements, state, clocks, &mut Frame::default())
    }

    /// How many statements the loops of an edge run in this state, until the edge is done, off or at fault.
    pub fn loop_work(&self, guard: &[Test], update: &[Statement], state: &mut [i32]) -> usize {
        let frame = &mut Frame::default();
        let passes = |test: &Test| {
            self.value(test.term(), state, frame).is_ok_and(|value| value != 0 || !test.clocks().is_empty())
        };
        if guard.iter().all(passes) {
            self.block(update, state, &mut IgnoredClocks, frame).ok();
        }
        frame.work.get()
    }

    fn block(
        &self,
        statements: &[Statement],
        state: &mut [i32],
        clocks: &mut impl Clocks,
        frame: &mut Frame,
    ) -> Evaluated<()> {
        let outer = frame.locals.len();
        self.statements(statements, state, clocks, frame)?;
        frame.locals.truncate(outer);
        Ok(())
    }

    /// Leaves their locals in scope.
    fn statements(
        &self,
        statements: &[Statement],
        state: &mut [i32],
        clocks: &mut impl Clocks,
        frame: &mut Frame,
    ) -> Evaluated<()> {
        for statement in statements {
            match statement {
                Statement::SetClock { clock, from, value } => {
                    let from = from.as_ref().map(|from| self.clock(from, state, frame)).transpose()?;
                    match (self.clock(clock, state, frame)?, self.time(value, state, frame)?) {
                        (clock, value @ 0..) => clocks.assign(clock, from, value).ok_or_else(too_large)?,
                        (clock, value) => {
                            return Err(abort(format!("`{}` is set with {value}", self.network.clocks[clock])));
                        }
                    }
                }
                Statement::SetInt { variable, value } => self.set(variable, value, state, frame)?,
                Statement::If { condition, then, otherwise } => {
                    self.block(
                        if self.value(condition, state, frame)? != 0 { then } else { otherwise },
                        state,
                        clocks,
                        frame,
                    )?;
                }
                Statement::While { condition, body } => {
                    while self.value(condition, state, frame)? != 0 {
                        frame.spend(1 + body.len())?;
                        self.block(body, state, clocks, frame)?;
                    }
                }
                Statement::Local { id, value } => {
                    let size = self.network.locals[*id].size;
                    let value = value.as_ref().map_or(Ok(0), |value| self.value(value, state, frame))?;
                    frame.spend(size / 16)?;
                    frame.locals.push((*id, SmallVec::from_elem(i32::try_from(value).map_err(|_| too_large())?, size)));
                }
            }
        }
        Ok(())
    }

    fn set(&self, variable: &Variable, value: &Term, state: &mut [i32], frame: &mut Frame) -> Evaluated<()> {
        let declared = self.network.declared(variable);
        let value = self.value(value, state, frame)?;
        let name = &declared.name;
        let min = declared.min;
        let max = declared.max;
        let fitting = if (min..=max).contains(&value) { i32::try_from(value).ok() } else { None };
        let value =
            fitting.ok_or_else(|| abort(format!("`{name}` is set to {value}, outside its range {min} to {max}")))?;
        match self.place(variable, state, frame)? {
            (None, slot) => state[slot] = value,
            (Some(local), index) => frame.locals[local].1[index] = value,
        }
        Ok(())
    }
}

impl Frame {
    fn spend(&self, work: usize) -> Evaluated<()> {
        self.work.set(self.work.get() + work);
        if self.work.get() > limits::LOOP_WORK {
            Err(Diagnostic::limit("this guard or update", limits::LOOP_WORK, "statements run in loops").into())
        } else {
            Ok(())
        }
    }
}
