//! The states from which a divergent run visits accepting locations for ever.
//!
//! Under strict time, an infinite path has a divergent run exactly when it has a run at all and every clock that it
//! keeps bounding from above is also reset again and again (Herbreteau, Srivathsan and Walukiewicz, "Efficient
//! Emptiness Check for Timed Büchi Automata"). So no clock has to count time, and the work does not depend on how
//! much of it must pass.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Automaton;
use super::backward::States;
use crate::language::model::ClockSet;
use crate::oracle::zone::{Budget, Exhausted, first_outside};

impl Automaton<'_> {
    fn bounded_by(&self, edge: usize) -> ClockSet {
        let atoms = self.tests(&self.edges[edge]).into_iter().flatten();
        atoms.filter(|atom| atom.op.bounds_above()).map(|atom| atom.clock).collect()
    }

    /// The edges of each strongly connected part of `edges` that has an accepting location, in increasing order.
    fn accepting_components(&self, edges: impl Iterator<Item = usize> + Clone) -> Vec<Vec<usize>> {
        let ends = |edge: usize| (self.edges[edge].source, self.edges[edge].target);
        let graph: DiGraphMap<usize, (), FxBuildHasher> = edges.clone().map(ends).collect();
        let mut components = kosaraju_scc(&graph);
        components.retain(|members| members.iter().any(|location| self.locations[*location].accepting));
        let numbered = components.iter().enumerate();
        let number: FxHashMap<usize, usize> =
            numbered.flat_map(|(index, members)| members.iter().map(move |location| (*location, index))).collect();
        let mut inside = vec![Vec::new(); components.len()];
        for edge in edges {
            let (source, target) = ends(edge);
            if let Some(index) = number.get(&source).filter(|index| number.get(&target) == Some(index)) {
                inside[*index].push(edge);
            }
        }
        inside.retain(|edges| !edges.is_empty());
        inside
    }

    /// The clocks that some accepting cycle of `edges` bounds and never resets: those that can make a run Zeno.
    fn blocking_clocks(&self, edges: &[usize]) -> ClockSet {
        let bounded = edges.iter().fold(ClockSet::EMPTY, |all, edge| all.union(self.bounded_by(*edge)));
        let blocks = |clock: &usize| {
            let keeping = edges.iter().copied().filter(|edge| !self.edges[*edge].resets.contains(*clock));
            self.accepting_components(keeping).iter().flatten().any(|edge| self.bounded_by(*edge).contains(*clock))
        };
        bounded.iter().filter(blocks).collect()
    }

    /// The edges of each accepting component in which a run may be Zeno, with the clocks that hold time back there.
    pub fn zeno_risks(&self) -> Vec<(Vec<usize>, ClockSet)> {
        let components = self.accepting_components(0..self.edges.len()).into_iter();
        let with_clocks = components.map(|edges| (self.blocking_clocks(&edges), edges));
        with_clocks.filter(|(clocks, _)| !clocks.is_empty()).map(|(clocks, edges)| (edges, clocks)).collect()
    }

    pub fn accepting_for_ever(&self, budget: &mut Budget) -> Result<States, Exhausted> {
        let mut winning = States::default();
        let mut pending = self.accepting_components(0..self.edges.len());
        let mut seen = FxHashSet::default();
        while let Some(edges) = pending.pop() {
            budget.spend(40 * edges.len() * (self.clocks + 1))?;
            let blocking = self.blocking_clocks(&edges);
            let reset = edges.iter().fold(ClockSet::EMPTY, |all, edge| all.union(self.edges[*edge].resets));
            // Either all blocking clocks are reset for ever, or one of them is never bounded again.
            let abandoned: Vec<ClockSet> = if blocking.without(reset).is_empty() {
                let cycling = self.cycling(&edges, blocking, budget)?;
                for location in self.sources(&edges) {
                    for zone in cycling.at(location).iter() {
                        winning.insert(location, zone.clone(), budget)?;
                    }
                }
                blocking.iter().map(ClockSet::only).collect()
            } else {
                vec![blocking.without(reset)]
            };
            for clocks in abandoned {
                let free = edges.iter().copied().filter(|edge| self.bounded_by(*edge).intersection(clocks).is_empty());
                pending.extend(self.accepting_components(free).into_iter().filter(|edges| seen.insert(edges.clone())));
            }
        }
        winning.saturate(self, |_| true, budget)
    }

    fn sources(&self, edges: &[usize]) -> Vec<usize> {
        // Edges are ordered by their source.
        let mut sources: Vec<usize> = edges.iter().map(|edge| self.edges[*edge].source).collect();
        sources.dedup();
        sources
    }

    /// The states that can stay on `edges` for ever, accepting and resetting each of `clocks` again and again.
    /// A greatest fixed point: each round keeps the states that can meet one more duty and remain.
    fn cycling(&self, edges: &[usize], clocks: ClockSet, budget: &mut Budget) -> Result<States, Exhausted> {
        let locations = self.sources(edges);
        let duties: Vec<Option<usize>> = std::iter::once(None).chain(clocks.iter().map(Some)).collect();
        let mut remaining = States::all_at(self, &locations, budget)?;
        let mut unchanged = 0;
        for duty in duties.iter().cycle() {
            budget.spend(10 * edges.len())?;
            let mut next = States::default();
            for edge in edges.iter().map(|edge| &self.edges[*edge]) {
                if duty.map_or(self.locations[edge.target].accepting, |clock| edge.resets.contains(clock)) {
                    next.insert_before(self, edge, remaining.at(edge.target), budget)?;
                }
            }
            let next = next.saturate(self, |edge| edges.binary_search(&edge).is_ok(), budget)?;
            if includes(&next, &remaining, &locations, budget)? {
                unchanged += 1;
            } else {
                (remaining, unchanged) = (next, 0);
            }
            if unchanged == duties.len() {
                break;
            }
        }
        Ok(remaining)
    }
}

fn includes(outer: &States, inner: &States, locations: &[usize], budget: &mut Budget) -> Result<bool, Exhausted> {
    for &location in locations {
        for zone in inner.at(location) {
            if first_outside(zone, outer.at(location), budget)?.is_some() {
                return Ok(false);
            }
        }
    }
    Ok(true)
}
