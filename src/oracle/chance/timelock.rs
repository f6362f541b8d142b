//! Whether a run can get to a state in which time cannot pass for ever, and no step is possible now or later.

use std::collections::VecDeque;

use super::automaton::{Place, Step};
use crate::base::number::{Budget, Exhausted, Rational};
use crate::language::model::ClockSet;
use crate::oracle::zone::{Delay, Federation};

/// What an input allows.
#[derive(Clone, Debug)]
pub struct Door {
    pub place: usize,
    /// Before its resets.
    pub assumed: Federation,
    pub resets: ClockSet,
}

impl Door {
    /// The values that it allows, and with which a run then has one of these.
    pub fn leading_to(&self, values: &Federation, budget: &mut Budget) -> Result<Federation, Exhausted> {
        values.before_reset(self.resets, budget)?.intersection(&self.assumed, budget)
    }

    /// One of the values that it allows, after its resets.
    pub fn sample(&self, allowed: &Federation) -> Result<Vec<Rational>, Exhausted> {
        let mut values = allowed.sample().ok_or(Exhausted::Numbers)?;
        for clock in self.resets.iter() {
            values[clock] = Rational::ZERO;
        }
        Ok(values)
    }
}

pub struct Timelock {
    pub input: usize,
    /// The clocks as the run enters.
    pub entry: Vec<Rational>,
    /// The locations of the unfolding that it visits. It is stuck in the last.
    pub path: Vec<usize>,
    /// Clock values with which there is no way on from there.
    pub stuck: Vec<Rational>,
}

/// Values with which a run arrives, and can go on to a timelock.
struct Doomed {
    place: usize,
    values: Federation,
    /// Where it goes next.
    next: Option<usize>,
}

/// The values with which a run can be stuck in a place, and those with which it arrives there to end so.
fn stuck(place: &Place, steps: &[&Step], budget: &mut Budget) -> Result<[Federation; 2], Exhausted> {
    let mut enabled = Federation::default();
    for step in steps {
        enabled.add(step.enabled.clone(), budget)?;
    }
    // Strict time asks for a delay only of a run that has just arrived.
    let any = if place.delay == Delay::Zero { Delay::Zero } else { Delay::Any };
    let at_once = place.invariant.without(&enabled.before_delay(place.delay, budget)?, budget)?;
    let later = place.invariant.without(&enabled.before_delay(any, budget)?, budget)?;
    let mut arriving = later.before_delay(any, budget)?;
    arriving.add(at_once.clone(), budget)?;
    Ok([if later.is_empty() { at_once } else { later }, arriving])
}

/// `is_open` says whether an output is connected.
pub fn find(
    places: &[Place],
    doors: &[Door],
    is_open: impl Fn(usize) -> bool,
    budget: &mut Budget,
) -> Result<Option<Timelock>, Exhausted> {
    let is_usable = |step: &&Step| places[step.through].exit.is_none_or(&is_open);
    let mut incoming = vec![Vec::new(); places.len()];
    let mut ends = vec![Federation::default(); places.len()];
    let mut pending = VecDeque::new();
    for (index, place) in places.iter().enumerate() {
        let steps = Vec::from_iter(place.steps.iter().filter(is_usable));
        for step in &steps {
            for outcome in &step.outcomes {
                incoming[outcome.target].push((index, &step.enabled, outcome.resets));
            }
        }
        if place.exit.is_none() && !place.is_endless {
            let [end, values] = stuck(place, &steps, budget)?;
            ends[index] = end;
            pending.push_back(Doomed { place: index, values, next: None });
        }
    }
    let mut known = vec![Federation::default(); places.len()];
    let mut found: Vec<Doomed> = Vec::new();
    while let Some(doomed) = pending.pop_front() {
        if doomed.values.without(&known[doomed.place], budget)?.is_empty() {
            continue;
        }
        for (input, door) in doors.iter().enumerate().filter(|(_, door)| door.place == doomed.place) {
            let allowed = door.leading_to(&doomed.values, budget)?;
            if !allowed.is_empty() {
                let path = std::iter::successors(Some(&doomed), |doomed| doomed.next.map(|next| &found[next]));
                let path = Vec::from_iter(path.map(|doomed| doomed.place));
                let stuck = ends[path[path.len() - 1]].sample().ok_or(Exhausted::Numbers)?;
                return Ok(Some(Timelock { input, entry: door.sample(&allowed)?, path, stuck }));
            }
        }
        for (source, enabled, resets) in &incoming[doomed.place] {
            let taken = doomed.values.before_reset(*resets, budget)?.intersection(enabled, budget)?;
            let values = taken.before_delay(places[*source].delay, budget)?;
            pending.push_back(Doomed { place: *source, values, next: Some(found.len()) });
        }
        known[doomed.place].add(doomed.values.clone(), budget)?;
        found.push(doomed);
    }
    Ok(None)
}
