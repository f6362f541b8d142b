//! Least costs: priced zones followed backwards from the goal, cheapest first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Automaton;
use crate::base::number::Cost;
use crate::oracle::zone::{Budget, Envelope, Exhausted, PricedZone};

#[derive(Default)]
struct Search {
    /// Each zone with its location. `None` once a better one has been found.
    found: Vec<Option<(usize, PricedZone)>>,
    at_location: FxHashMap<usize, (Vec<usize>, Envelope)>,
    waiting: BinaryHeap<Reverse<(Cost, usize)>>,
}

impl Search {
    fn insert(&mut self, location: usize, zone: PricedZone, budget: &mut Budget) -> Result<(), Exhausted> {
        let (here, envelope) = self.at_location.entry(location).or_default();
        let apart = envelope.apart(&zone.matrix, here.len(), |index| Some(&self.found[here[index]].as_ref()?.1.matrix));
        for (_, known) in here[apart..].iter().filter_map(|index| self.found[*index].as_ref()) {
            if known.dominates(&zone, budget)? {
                return Ok(());
            }
        }
        for index in &here[apart..] {
            if self.found[*index].as_ref().map_or(Ok(false), |(_, known)| zone.dominates(known, budget))? {
                self.found[*index] = None;
            }
        }
        here.extract_if(apart.., |index| self.found[*index].is_none()).for_each(drop);
        envelope.grow();
        here.push(self.found.len());
        self.waiting.push(Reverse((zone.least_cost(budget)?, self.found.len())));
        self.found.push(Some((location, zone)));
        Ok(())
    }
}

impl Automaton<'_> {
    /// The least cost of entering one of `goals` from each of `entries`: a location, and the values of the clocks.
    pub fn least_costs(
        &self,
        goals: &[usize],
        entries: &[(usize, Vec<u64>)],
        budget: &mut Budget,
    ) -> Result<Vec<Cost>, Exhausted> {
        let mut search = Search::default();
        for &goal in goals {
            if let Some(zone) = PricedZone::goal(self.clocks, self.locations[goal].invariant) {
                search.insert(goal, zone, budget)?;
            }
        }
        let mut best = vec![Cost::Infinite; entries.len()];
        while let Some(Reverse((least, index))) = search.waiting.pop() {
            budget.spend(100 + entries.len())?;
            if best.iter().all(|cost| *cost <= least) {
                break;
            }
            let Some((location, zone)) = search.found[index].clone() else { continue };
            for ((_, values), best) in entries.iter().zip(&mut best).filter(|((at, _), _)| *at == location) {
                *best = zone.cost_at(values)?.min(*best);
            }
            for edge in self.incoming[location].iter().map(|edge| &self.edges[*edge]) {
                budget.spend((self.clocks + 4).pow(2))?;
                let Some(at_edge) = zone.before_edge(self.tests(edge), edge.resets, edge.cost)? else { continue };
                let source = &self.locations[edge.source];
                for before in at_edge.before_delay(source.delay, source.rate, budget)? {
                    search.insert(edge.source, before, budget)?;
                }
            }
        }
        Ok(best)
    }
}
