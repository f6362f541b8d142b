//! From which values of a zone a step can be taken.

use super::error::SearchError;
use super::run::Move;
use super::semantics::Semantics;
use super::zone::Dbm;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Cmp, Rational};
use crate::network::{Clocks, Priority};

/// The values before a step for which it passes its tests, also those after its updates.
struct Before {
    zone: Dbm,
    /// Each clock is now one of before, or 0, plus a number.
    now: Vec<(Option<usize>, i64)>,
}

impl Clocks for Before {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let (left, plus) = self.now[clock];
        let (right, minus) = other.map_or((None, 0), |other| self.now[other]);
        match (left, right, bound - plus + minus) {
            (Some(left), right, bound) => self.zone.meet(left, right, op, bound),
            (None, Some(right), bound) => self.zone.meet(right, None, op.mirrored(), -bound),
            (None, None, bound) => op.accepts(0.cmp(&bound)),
        }
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let (source, offset) = from.map_or((None, 0), |from| self.now[from]);
        self.now[clock] = (source, offset.checked_add(value).filter(|sum| *sum < 1 << 55)?);
        Some(())
    }
}

/// Each cut may double the number of zones, so they are counted as they come.
pub fn gathered(lists: impl Iterator<Item = Result<Vec<Dbm>, SearchError>>) -> Result<Vec<Dbm>, SearchError> {
    let mut all = Vec::new();
    for list in lists {
        let mut list = list?;
        if all.is_empty() {
            all = list
        } else {
            all.append(&mut list)
        }
        if all.first().is_some_and(|zone| all.len() * zone.entries().len() > limits::FEDERATION) {
            return Err(Diagnostic::limit("one state's set of zones", limits::FEDERATION, "matrix entries").into());
        }
    }
    Ok(all)
}

pub fn without(zones: Vec<Dbm>, others: &[Dbm]) -> Result<Vec<Dbm>, SearchError> {
    others.iter().try_fold(zones, |zones, other| gathered(zones.into_iter().map(|zone| Ok(zone.without(other)))))
}

/// The networks with priorities have no `mu`, and neither do those that are asked about deadlock.
impl Semantics<'_> {
    /// The part of a zone from which a move is possible, if no priority blocks it.
    pub fn enabling(&self, state: &[i32], zone: &Dbm, step: &Move) -> Result<Option<Dbm>, SearchError> {
        if !self.admits(Rational::ZERO, state, step)? {
            return Ok(None);
        }
        let now = (0..self.network.clocks.len()).map(|clock| (Some(clock), 0)).collect();
        let mut before = Before { zone: zone.clone(), now };
        Ok(self.fire(Rational::ZERO, &mut state.to_vec(), &mut before, step)?.then_some(before.zone))
    }

    pub fn priority(&self, step: &Move) -> Priority {
        self.network.priority(step.iter().map(|id| (id.process as usize, self.edge(*id))))
    }

    /// Each of the `moves` by its place, with each part of the zone from which it is taken. An update that is always
    /// blocked is never run, and so cannot abort.
    pub fn departures(&self, state: &[i32], zone: &Dbm, moves: &[Move]) -> Result<Vec<(usize, Dbm)>, SearchError> {
        let mut ranked = Vec::from_iter(moves.iter().map(|step| self.priority(step)).zip(0..moves.len()));
        ranked.sort_by_key(|(priority, _)| std::cmp::Reverse(*priority));
        let mut unblocked = vec![zone.clone()];
        let mut departures = Vec::new();
        for level in ranked.chunk_by(|one, other| one.0 == other.0) {
            let mut blocking = Vec::new();
            for ((_, place), part) in level.iter().flat_map(|step| unblocked.iter().map(move |part| (step, part))) {
                if let Some(enabled) = self.enabling(state, part, &moves[*place])? {
                    blocking.push(enabled.clone());
                    departures.push((*place, enabled));
                }
            }
            unblocked = without(unblocked, &blocking)?;
        }
        Ok(departures)
    }
}
