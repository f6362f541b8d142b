//! The states from which a divergent run visits accepting locations for ever.
//!
//! An infinite path has a divergent run exactly when it has a run with positive delays again and again, and every clock
//! that it keeps bounding from above is also reset again and again (Herbreteau, Srivathsan and Walukiewicz, "Efficient
//! Emptiness Check for Timed Büchi Automata"). So no clock has to count time, and the work does not depend on how
//! much of it must pass.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Automaton, StateSet};
use crate::language::model::ClockSet;
use crate::oracle::zone::{Budget, Delay, Exhausted};

/// What a run must do again and again.
#[derive(Clone, Copy)]
enum Duty {
    Accept,
    Reset(usize),
    /// Let time pass, which under strict time each step does.
    Wait,
}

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
        with_clocks
            .filter(|(clocks, edges)| !clocks.is_empty() || self.may_not_wait(edges))
            .map(|(clocks, edges)| (edges, clocks))
            .collect()
    }

    fn may_not_wait(&self, edges: &[usize]) -> bool {
        edges.iter().any(|edge| self.locations[self.edges[*edge].source].delay != Delay::Positive)
    }

    pub fn accepting_for_ever<S: StateSet>(&self, budget: &mut Budget) -> Result<S, Exhausted> {
        let mut winning = S::default();
        let mut pending = self.accepting_components(0..self.edges.len());
        let mut seen = FxHashSet::default();
        while let Some(edges) = pending.pop() {
            budget.spend(40 * edges.len() * (self.clocks + 1))?;
            let blocking = self.blocking_clocks(&edges);
            let reset = edges.iter().fold(ClockSet::EMPTY, |all, edge| all.union(self.edges[*edge].resets));
            // Either all blocking clocks are reset for ever, or one of them is never bounded again.
            let abandoned: Vec<ClockSet> = if blocking.without(reset).is_empty() {
                let cycling: S = self.cycling(&edges, blocking, budget)?;
                for location in self.sources(&edges) {
                    winning.absorb(&cycling, location, budget)?;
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
    fn cycling<S: StateSet>(&self, edges: &[usize], clocks: ClockSet, budget: &mut Budget) -> Result<S, Exhausted> {
        let locations = self.sources(edges);
        let wait = self.may_not_wait(edges).then_some(Duty::Wait);
        let duties: Vec<Duty> =
            std::iter::once(Duty::Accept).chain(clocks.iter().map(Duty::Reset)).chain(wait).collect();
        let mut remaining = S::all_at(self, &locations, budget)?;
        let mut unchanged = 0;
        for duty in duties.iter().cycle() {
            budget.spend(10 * edges.len())?;
            let mut next = S::default();
            for edge in edges.iter().map(|edge| &self.edges[*edge]) {
                let usual = self.locations[edge.source].delay;
                let delay = match *duty {
                    Duty::Accept => self.locations[edge.target].accepting.then_some(usual),
                    Duty::Reset(clock) => edge.resets.contains(clock).then_some(usual),
                    Duty::Wait => (usual != Delay::Zero).then_some(Delay::Positive),
                };
                if let Some(delay) = delay {
                    next.insert_before(self, edge, delay, &remaining, budget)?;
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

fn includes<S: StateSet>(outer: &S, inner: &S, locations: &[usize], budget: &mut Budget) -> Result<bool, Exhausted> {
    for &location in locations {
        if !outer.includes(inner, location, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
