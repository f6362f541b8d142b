//! Sets of states as zones in `mu`, followed backwards.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Automaton, Edge, StateSet};
use crate::base::number::{Interval, ValueSet};
use crate::language::model::ClockSet;
use crate::oracle::zone::{Budget, Delay, Envelope, Exhausted, Zone, first_outside};

/// Zones at one location. The last `fresh` of them have not been followed backwards yet.
#[derive(Default)]
struct Stored {
    zones: Vec<Zone>,
    fresh: usize,
    envelope: Envelope,
}

#[derive(Default)]
pub struct States {
    stored: FxHashMap<usize, Stored>,
    waiting: VecDeque<usize>,
}

impl States {
    pub fn at(&self, location: usize) -> &[Zone] {
        self.stored.get(&location).map_or(&[], |stored| &stored.zones)
    }

    /// Adds a zone for the values of `mu` at which no known zone contains it, and drops the zones that it contains.
    pub fn insert(&mut self, location: usize, zone: Zone, budget: &mut Budget) -> Result<(), Exhausted> {
        let stored = self.stored.entry(location).or_default();
        let apart = stored.envelope.apart(&zone.matrix, stored.zones.len(), |index| Some(&stored.zones[index].matrix));
        budget.spend((stored.zones.len() - apart) * zone.matrix.cells())?;
        let mut new: SmallVec<[Interval; 2]> = smallvec![zone.domain];
        for covered in stored.zones[apart..].iter().filter_map(|known| known.covers(&zone)) {
            new = new.iter().flat_map(|part| part.without(&covered)).collect();
        }
        if !new.is_empty() && stored.fresh == 0 {
            self.waiting.push_back(location);
        }
        for mut part in new.into_iter().map(|domain| zone.restricted_to(domain)) {
            let first_fresh = stored.zones.len() - stored.fresh;
            let mut index = apart;
            let covered = stored.zones.extract_if(apart.., |known| {
                let is_fresh = index >= first_fresh;
                index += 1;
                let adjacent = known.domain.high == part.domain.low || part.domain.high == known.domain.low;
                if is_fresh && adjacent && known.matrix == part.matrix {
                    part.domain = Interval {
                        low: part.domain.low.min(known.domain.low),
                        high: part.domain.high.max(known.domain.high),
                    };
                }
                let kept = part.covers(known) != Some(known.domain);
                stored.fresh -= usize::from(is_fresh && !kept);
                !kept
            });
            covered.for_each(drop);
            stored.zones.push(part);
            stored.envelope.grow();
            stored.fresh += 1;
        }
        Ok(())
    }

    fn insert_before_zones(
        &mut self,
        automaton: &Automaton,
        edge: &Edge,
        delay: Delay,
        after: &[Zone],
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let [guard, invariant] = automaton.tests(edge);
        let mut before = Vec::new();
        for zone in after {
            zone.map(budget, &mut before, |matrix, probe| {
                matrix.before_reset(edge.resets, probe)?;
                matrix.restrict(guard, probe)?;
                matrix.restrict(invariant, probe)?;
                matrix.before_delay(delay, probe)
            })?;
        }
        before.into_iter().try_for_each(|zone| self.insert(edge.source, zone, budget))
    }

    /// The values of `mu` for which the set holds one of these locations with all clocks at 0.
    pub fn values_from_zero(
        &self,
        automaton: &Automaton,
        locations: &[usize],
        budget: &mut Budget,
    ) -> Result<ValueSet, Exhausted> {
        let all: ClockSet = (0..automaton.clocks).collect();
        let mut at_zero = Vec::new();
        for zone in locations.iter().flat_map(|location| self.at(*location)) {
            zone.map(budget, &mut at_zero, |matrix, probe| matrix.before_reset(all, probe))?;
        }
        Ok(at_zero.iter().map(|zone| zone.domain).collect())
    }
}

impl StateSet for States {
    fn all_at(automaton: &Automaton, locations: &[usize], budget: &mut Budget) -> Result<States, Exhausted> {
        let mut states = States::default();
        let mut zones = Vec::new();
        for &location in locations {
            let invariant = automaton.locations[location].invariant;
            Zone { domain: automaton.domain, ..Zone::universe(automaton.clocks) }.map(
                budget,
                &mut zones,
                |matrix, probe| matrix.restrict(invariant, probe),
            )?;
            for zone in zones.drain(..) {
                states.insert(location, zone, budget)?;
            }
        }
        Ok(states)
    }

    fn insert_before(
        &mut self,
        automaton: &Automaton,
        edge: &Edge,
        delay: Delay,
        after: &States,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        self.insert_before_zones(automaton, edge, delay, after.at(edge.target), budget)
    }

    fn absorb(&mut self, other: &States, location: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        other.at(location).iter().try_for_each(|zone| self.insert(location, zone.clone(), budget))
    }

    fn saturate(
        mut self,
        automaton: &Automaton,
        usable: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<States, Exhausted> {
        while let Some(location) = self.waiting.pop_front() {
            let Some(stored) = self.stored.get_mut(&location) else { continue };
            let fresh = stored.zones[stored.zones.len() - std::mem::take(&mut stored.fresh)..].to_vec();
            for edge in
                automaton.incoming[location].iter().filter(|edge| usable(**edge)).map(|edge| &automaton.edges[*edge])
            {
                self.insert_before_zones(automaton, edge, automaton.locations[edge.source].delay, &fresh, budget)?;
            }
        }
        Ok(self)
    }

    fn includes(&self, other: &States, location: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
        for zone in other.at(location) {
            if first_outside(zone, self.at(location), budget)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
