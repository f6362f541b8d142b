//! Concrete delays for a symbolic path. Each test of a clock bounds the difference of two moments, and the earliest
//! moments that fit are the longest paths in the graph of those bounds.

use super::states::MU;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{Cmp, Rational};
use crate::engine::error::SearchError;
use crate::engine::run::{Move, Run};
use crate::engine::semantics::Semantics;
use crate::engine::zone::Dbm;
use crate::network::{Clocks, Network};

/// The arguments of [`Clocks::meet`].
pub type Constraint = (usize, Option<usize>, Cmp, i64);

/// A delay, and then perhaps a step.
#[derive(Clone, Default)]
pub struct Leg {
    /// What holds after the delay.
    pub waited: Vec<Constraint>,
    pub step: Option<Move>,
    /// What holds just after the step.
    pub arrived: Vec<Constraint>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The last state is the one that was asked for.
    Reached,
    Deadlock,
    WaitsForEver,
    /// The steps from this one on repeat for ever, perhaps with other delays.
    Cycle(usize),
}

#[derive(Debug)]
pub struct TimedStep {
    pub delay: Rational,
    /// Empty for a last delay.
    pub edges: Move,
    /// The discrete state after it.
    pub state: Vec<i32>,
}

#[derive(Debug)]
pub struct Trace {
    pub start: Vec<i32>,
    pub steps: Vec<TimedStep>,
    pub ending: Ending,
}

trait Waiting: Clocks {
    /// Lets any time pass, or none.
    fn wait(&mut self, may_delay: bool);
}

impl Waiting for Dbm {
    fn wait(&mut self, may_delay: bool) {
        if may_delay {
            self.elapse();
        }
    }
}

/// A moment is at least `least` after another, or more than that.
struct Gap {
    from: usize,
    to: usize,
    least: i128,
    is_strict: bool,
}

struct Timeline {
    now: usize,
    /// For each clock, a moment and the value that it had then.
    origins: Vec<(usize, i128)>,
    gaps: Vec<Gap>,
}

impl Clocks for Timeline {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let ((from, plus), (to, minus)) =
            (self.origins[clock], other.map_or((self.now, 0), |other| self.origins[other]));
        let least = i128::from(bound) - plus + minus;
        let is_strict = op.is_strict();
        self.gaps.extend(op.bounds_below().then_some(Gap { from, to, least, is_strict }));
        self.gaps.extend(op.bounds_above().then_some(Gap { from: to, to: from, least: -least, is_strict }));
        true
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let (moment, then) = from.map_or((self.now, 0), |from| self.origins[from]);
        self.origins[clock] = (moment, then + i128::from(value));
        Some(())
    }
}

impl Waiting for Timeline {
    fn wait(&mut self, may_delay: bool) {
        let from = self.now;
        let to = self.now + 1;
        self.gaps.push(Gap { from, to, least: 0, is_strict: false });
        self.gaps.extend((!may_delay).then_some(Gap { from: to, to: from, least: 0, is_strict: false }));
        self.now = to;
    }
}

impl Timeline {
    /// A time is a whole part and a number of small steps, which together stay below 1.
    fn earliest(&self) -> Option<Vec<Rational>> {
        let mut times = vec![(0_i128, 0_i64); self.now + 1];
        for _ in 0..=times.len() {
            let mut has_changed = false;
            for Gap { from, to, least, is_strict } in self.gaps.iter().chain(self.gaps.iter().rev()) {
                let needed = (times[*from].0 + least, times[*from].1 + i64::from(*is_strict));
                has_changed |= needed > times[*to];
                times[*to] = times[*to].max(needed);
            }
            if !has_changed {
                let parts = times.iter().map(|time| time.1).max()? + 1;
                return times
                    .iter()
                    .map(|(whole, small)| {
                        Rational::whole((*whole).try_into().ok()?).checked_add(Rational::new(*small, parts)?)
                    })
                    .collect();
            }
        }
        None
    }
}

fn no_run() -> SearchError {
    Diagnostic::new(Code::Limit, "no delays were found for the path of this answer").into()
}

/// Returns the first state, and the one after each leg.
fn follow(semantics: &Semantics, legs: &[Leg], clocks: &mut impl Waiting) -> Result<Vec<Vec<i32>>, SearchError> {
    let mut state = semantics.initial_states()?.next().ok_or_else(no_run)?;
    let mut states = vec![state.clone()];
    for Leg { waited, step, arrived } in legs {
        clocks.wait(semantics.may_delay(&state));
        let is_taken = semantics.settle(MU, &state, clocks)?
            && waited.iter().all(|(clock, other, op, bound)| clocks.meet(*clock, *other, *op, *bound))
            && step.as_ref().map_or(Ok(true), |step| semantics.fire(MU, &mut state, clocks, step))?
            && arrived.iter().all(|(clock, other, op, bound)| clocks.meet(*clock, *other, *op, *bound));
        states.push(is_taken.then(|| state.clone()).ok_or_else(no_run)?);
    }
    Ok(states)
}

pub fn legs_of(run: &Run) -> Vec<Leg> {
    run.steps.iter().map(|step| Leg { step: Some(step.clone()), ..Leg::default() }).collect()
}

/// Adds a last delay into one of the zones that `wanted` finds among the values that the legs can end with.
pub fn end_in(
    semantics: &Semantics,
    legs: &mut Vec<Leg>,
    wanted: impl FnOnce(&[i32], &Dbm) -> Result<Vec<Dbm>, SearchError>,
) -> Result<(), SearchError> {
    legs.push(Leg::default());
    let mut zone = Dbm::zero(semantics.network.clocks.len());
    let last = legs.len() - 1;
    let state = follow(semantics, legs, &mut zone)?.pop().unwrap_or_default();
    legs[last].waited = wanted(&state, &zone)?.first().ok_or_else(no_run)?.constraints().collect();
    Ok(())
}

/// A cycle in `ending` counts legs, and in the result steps.
pub fn timed(semantics: &Semantics, legs: &[Leg], mut ending: Ending) -> Result<Trace, SearchError> {
    let mut timeline = Timeline { now: 0, origins: vec![(0, 0); semantics.network.clocks.len()], gaps: Vec::new() };
    let states = follow(semantics, legs, &mut timeline)?;
    let times = timeline.earliest().ok_or_else(no_run)?;
    let mut steps = Vec::new();
    let mut last = Rational::ZERO;
    for (index, leg) in legs.iter().enumerate() {
        let delay = times[index + 1].checked_sub(last).ok_or_else(no_run)?;
        if leg.step.is_some()
            || (index + 1 == legs.len() && delay != Rational::ZERO && !matches!(ending, Ending::Cycle(_)))
        {
            steps.push(TimedStep {
                delay,
                edges: leg.step.clone().unwrap_or_default(),
                state: states[index + 1].clone(),
            });
            last = times[index + 1];
        }
    }
    if let Ending::Cycle(first) = &mut ending {
        *first = legs[..*first].iter().filter(|leg| leg.step.is_some()).count();
    }
    Ok(Trace { start: states[0].clone(), steps, ending })
}

/// The way to the state in which a search of this network was aborted.
pub fn trace_of_abort(network: &Network, fault: &SearchError) -> Option<Trace> {
    timed(&Semantics::new(network), &legs_of(fault.run.as_ref()?), Ending::Reached).ok()
}
