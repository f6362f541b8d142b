//! Zones in local time, as in the paper that [`super::local_time`] names. Their variables are moments: first that of
//! each clock's last reset, then each process's present. Only their differences mean anything.

use super::replay::{Leg, MU, Replayer, printed_zone};
use crate::base::number::Cmp;
use crate::engine::zone::Dbm;
use crate::engine::{Move, Semantics};
use crate::format::certificate::Node;
use crate::network::{Clocks, Urgency};

pub struct LocalTime<'a> {
    semantics: &'a Semantics<'a>,
    /// For each clock, the variable that is its process's present.
    presents: Vec<usize>,
}

/// A zone as guards and updates see it.
struct LocalClocks<'a> {
    zone: &'a mut Dbm,
    presents: &'a [usize],
}

impl Clocks for LocalClocks<'_> {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        self.zone.meet(other.unwrap_or(self.presents[clock]), Some(clock), op, bound)
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        self.zone.assign(clock, Some(from.unwrap_or(self.presents[clock])), value.checked_neg()?)
    }
}

impl<'a> LocalTime<'a> {
    pub fn new(semantics: &'a Semantics<'a>) -> LocalTime<'a> {
        let clocks = semantics.network.clocks.len();
        let mut presents = vec![clocks; clocks];
        for (process, own) in semantics.network.possessions().iter().enumerate() {
            for clock in &own.clocks {
                presents[*clock] += process;
            }
        }
        LocalTime { semantics, presents }
    }

    fn present(&self, process: usize) -> usize {
        self.presents.len() + process
    }

    pub fn variables(&self) -> usize {
        self.present(self.semantics.network.processes.len())
    }

    /// Whether two zones allow the same differences. The first row of a matrix has none.
    pub fn are_alike(&self, first: &Dbm, second: &Dbm) -> bool {
        first.entries()[self.variables() + 1..] == second.entries()[self.variables() + 1..]
    }

    fn settled(&self, state: &[i32], mut zone: Dbm) -> Option<Dbm> {
        let mut clocks = LocalClocks { zone: &mut zone, presents: &self.presents };
        self.semantics.settle(MU, state, &mut clocks).ok()?.then_some(zone)
    }

    /// Before any delay. `None` if an invariant forbids it.
    pub fn start(&self, state: &[i32]) -> Option<Dbm> {
        let mut zone = Dbm::zero(self.variables());
        zone.elapse();
        self.settled(state, zone)
    }

    /// A zone once each process has let its own time pass.
    pub fn waited(&self, state: &[i32], zone: Dbm) -> Option<Dbm> {
        let mut zone = self.settled(state, zone)?;
        for (process, location) in self.semantics.locations(state).enumerate() {
            if location.urgency == Urgency::Normal {
                zone.elapse_one(self.present(process));
            }
        }
        self.settled(state, zone)
    }

    /// Keeps the values at which these processes agree on the time, and says whether there are any.
    fn synchronise(&self, zone: &mut Dbm, mut processes: impl Iterator<Item = usize>) -> bool {
        processes.next().is_none_or(|first| {
            processes.all(|other| zone.constrain(self.present(first), Some(self.present(other)), Cmp::Eq, 0))
        })
    }

    /// Where a move leads, before any delay.
    pub fn fired(&self, state: &[i32], mut zone: Dbm, step: &Move) -> Option<(Vec<i32>, Dbm)> {
        let mut next = state.to_vec();
        let fires = self.semantics.admits(MU, state, step).ok()?
            && self.synchronise(&mut zone, step.iter().map(|edge| edge.process as usize))
            && (self.semantics)
                .fire(MU, &mut next, &mut LocalClocks { zone: &mut zone, presents: &self.presents }, step)
                .ok()?;
        fires.then_some((next, zone))
    }

    /// The clocks' values at the moments on which all processes agree. `None` if there is no such moment.
    pub fn global(&self, zone: &Dbm) -> Option<Dbm> {
        let mut zone = zone.clone();
        let clocks = self.presents.len();
        let size = self.variables() + 1;
        if !self.synchronise(&mut zone, 0..self.semantics.network.processes.len()) {
            return None;
        }
        // A clock is the present less its reset, so rows and columns change places.
        let places = || [clocks].into_iter().chain(0..clocks).map(|variable| variable + 1);
        let entries = zone.entries();
        let turned: Vec<i64> =
            places().flat_map(|row| places().map(move |column| entries[column * size + row])).collect();
        Some(Dbm::from_entries(clocks, &turned))
    }

    /// Each zone that a path prints must be the one with which it arrives.
    pub fn check_path(&self, replayer: &Replayer, start: &Node, legs: &[Leg]) -> Result<(), String> {
        let printed = |node: &Node| printed_zone(self.variables(), node);
        let mut zone = printed(start)?;
        if !self.start(&start.state).is_some_and(|right| self.are_alike(&right, &zone)) {
            return Err("the first node's zone is not that of the start".to_owned());
        }
        for leg in legs {
            let waited = self.waited(&leg.from.state, std::mem::replace(&mut zone, printed(leg.to)?));
            let reached = |step: &Move| Some(self.fired(&leg.from.state, waited.clone()?, step)?.1);
            if !replayer.moves(*leg)?.iter().filter_map(reached).any(|right| self.are_alike(&right, &zone)) {
                return Err(leg.fault("does not lead to the zone that is printed"));
            }
        }
        Ok(())
    }
}
