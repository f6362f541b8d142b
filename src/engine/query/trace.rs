//! Concrete delays for a symbolic path. Each test of a clock bounds the difference of two moments, and the earliest
//! moments that fit are the longest paths in the graph of those bounds.

use super::legs::{Leg, Waiting, end_in, legs_of, no_run};
use crate::base::number::{Cmp, Rational};
use crate::engine::error::SearchError;
use crate::engine::run::{Move, Run};
use crate::engine::semantics::Semantics;
use crate::network::{Clocks, Network};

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
    /// The clocks that were set at this moment.
    set: Vec<usize>,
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
        if !self.set.contains(&clock) {
            self.set.push(clock);
        }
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
        /// It gives up on a long path whose bounds settle slowly.
        const MOST_WORK: usize = 500_000_000;
        let mut times = vec![(0_i128, 0_i64); self.now + 1];
        for _ in 0..=times.len().min(MOST_WORK / (self.gaps.len() + 1)) {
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
    let origins = vec![(0, 0); semantics.network.clocks.len()];
    let mut timeline = Timeline { now: 0, origins, gaps: Vec::new(), set: Vec::new() };
    let mut state = start.clone();
    let mut arrivals = Vec::new();
    for leg in legs {
        if !(leg.wait(semantics, &state, &mut timeline)? && leg.take(semantics, &mut state, &mut timeline)?) {
            return Err(no_run());
        }
        let resets = Vec::from_iter(timeline.set.drain(..).map(|clock| (clock, timeline.origins[clock])));
        arrivals.push((state.clone(), resets));
    }
    let times = timeline.earliest().ok_or_else(no_run)?;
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
    let clocks = timeline.origins.iter().map(|origin| value(last, *origin)).collect::<Result<_, _>>()?;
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
