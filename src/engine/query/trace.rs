//! Concrete delays for a symbolic path.

use super::legs::{Leg, Waiting, end_in, legs_of};
use crate::base::number::Rational;
use crate::engine::error::{SearchError, no_run};
use crate::engine::moments::Moments;
use crate::engine::run::{Move, Run};
use crate::engine::semantics::Semantics;
use crate::network::Network;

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
    /// Each clock that it sets, with the value.
    pub resets: Vec<(usize, Rational)>,
}

#[derive(Debug)]
pub struct Trace {
    pub start: Vec<i32>,
    pub steps: Vec<TimedStep>,
    pub ending: Ending,
    /// Their values after the last step.
    pub clocks: Vec<Rational>,
}

impl Trace {
    /// The discrete state before each step, and after the last.
    pub fn states(&self) -> impl Iterator<Item = &[i32]> {
        std::iter::once(&self.start[..]).chain(self.steps.iter().map(|step| &step.state[..]))
    }

    pub fn last_state(&self) -> &[i32] {
        self.steps.last().map_or(&self.start, |step| &step.state)
    }
}

impl Waiting for Moments {
    fn wait(&mut self, may_delay: bool) {
        self.go(self.now, self.now + 1, may_delay);
    }
}

/// A moment, and the value that a clock had then.
type Origin = (usize, i128);

/// The trace of legs from the first initial state. A cycle in `ending` counts legs, and in the result steps.
pub fn timed(semantics: &Semantics, mut legs: Vec<Leg>, ending: Ending) -> Result<Trace, SearchError> {
    if semantics.network.has_priorities() {
        end_in(semantics, &mut legs, &|_, zone| Ok(vec![zone.clone()]))?;
    }
    timed_from(semantics, semantics.initial_states()?.next().ok_or_else(no_run)?, &legs, ending)
}

fn timed_from(semantics: &Semantics, start: Vec<i32>, legs: &[Leg], mut ending: Ending) -> Result<Trace, SearchError> {
    let mut moments = Moments::new(semantics.network.clocks.len());
    let mut state = start.clone();
    let mut arrivals = Vec::new();
    for leg in legs {
        if !(leg.wait(semantics, &state, &mut moments)? && leg.take(semantics, &mut state, &mut moments)?) {
            return Err(no_run());
        }
        let resets = Vec::from_iter(moments.set.drain(..).map(|clock| (clock, moments.origins[clock])));
        arrivals.push((state.clone(), resets));
    }
    let times = moments.earliest().ok_or_else(no_run)?;
    let value = |now: Rational, (moment, then): Origin| {
        let value = || now.checked_sub(times[moment])?.checked_add(Rational::whole(then.try_into().ok()?));
        value().ok_or_else(no_run)
    };
    let mut steps = Vec::new();
    let mut last = Rational::ZERO;
    for (index, (leg, (state, resets))) in legs.iter().zip(arrivals).enumerate() {
        let now = times[index + 1];
        let delay = now.checked_sub(last).ok_or_else(no_run)?;
        let is_last_delay = index + 1 == legs.len() && delay != Rational::ZERO && !matches!(ending, Ending::Cycle(_));
        if leg.step.is_some() || is_last_delay {
            let resets = resets.into_iter().map(|(clock, origin)| Ok((clock, value(now, origin)?)));
            let resets = resets.collect::<Result<_, SearchError>>()?;
            steps.push(TimedStep { delay, edges: leg.step.clone().unwrap_or_default(), state, resets });
            last = now;
        }
    }
    if let Ending::Cycle(first) = &mut ending {
        *first = legs[..*first].iter().filter(|leg| leg.step.is_some()).count();
    }
    let clocks = moments.origins.iter().map(|origin| value(last, *origin)).collect::<Result<_, _>>()?;
    Ok(Trace { start, steps, ending, clocks })
}

/// The delays of a run, in a network that has no `mu`. `None` if they take too long to find.
pub fn trace_of_run(network: &Network, run: &Run) -> Option<Trace> {
    let semantics = Semantics::new(network);
    let ending = run.cycle_start.map_or(Ending::Reached, Ending::Cycle);
    if network.has_priorities() {
        return timed(&semantics, legs_of(run), ending).ok();
    }
    timed_from(&semantics, network.starting_at(run.start.iter().copied()), &legs_of(run), ending).ok()
}
