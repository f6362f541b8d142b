//! What the analyses run on: one automaton, whose guards are conjunctions.

use crate::base::number::{Interval, LinearTerm};
use crate::oracle::zone::Delay;
use smallvec::SmallVec;

use crate::language::model::{Atom, BasicTile, ClockSet};

#[derive(Clone, Copy, Debug, Default)]
pub struct Location<'a> {
    pub invariant: &'a [Atom],
    pub rate: u64,
    pub accepting: bool,
    pub delay: Delay,
    /// What `mu` stands for here and on the edges that leave, where that is not the only parameter.
    pub meaning: Option<&'a LinearTerm>,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge<'a> {
    pub source: usize,
    pub target: usize,
    pub guard: &'a [Atom],
    pub resets: ClockSet,
    pub cost: u64,
}

pub struct Automaton<'a> {
    /// How many parameters the meanings of `mu` speak of.
    pub parameters: usize,
    /// The values of `mu` that a search for sets of them looks at.
    pub domain: Interval,
    pub clocks: usize,
    pub locations: Vec<Location<'a>>,
    pub edges: Vec<Edge<'a>>,
    /// For each location, the edges into it.
    pub incoming: Vec<SmallVec<[usize; 2]>>,
}

impl<'a> Automaton<'a> {
    /// Drops the edges that no path from `entries` meets, since a backward search would wander into them.
    pub fn new(
        clocks: usize,
        locations: Vec<Location<'a>>,
        mut edges: Vec<Edge<'a>>,
        entries: &[usize],
    ) -> Automaton<'a> {
        edges.sort_by_key(|edge| edge.source);
        let mut met = vec![false; locations.len()];
        let mut pending = entries.to_vec();
        while let Some(location) = pending.pop() {
            if !std::mem::replace(&mut met[location], true) {
                let leaving = edges[edges.partition_point(|edge| edge.source < location)..].iter();
                pending.extend(leaving.take_while(|edge| edge.source == location).map(|edge| edge.target));
            }
        }
        edges.retain(|edge| met[edge.source]);
        let mut incoming = vec![SmallVec::new(); locations.len()];
        for (index, edge) in edges.iter().enumerate() {
            incoming[edge.target].push(index);
        }
        Automaton { parameters: 0, domain: Interval::ALL, clocks, locations, edges, incoming }
    }

    /// A tile that is its own unfolding, with one more location for each output: the outside, reached
    /// through the guarantee.
    pub fn of_tile(tile: &'a BasicTile) -> Automaton<'a> {
        let inside = tile.locations.iter().map(|location| Location {
            invariant: location.invariant.conjunction(),
            rate: location.rate,
            accepting: location.accepting,
            delay: Delay::at(location.urgency, tile.has_weak_time()),
            meaning: None,
        });
        let locations = inside.chain(tile.outputs.iter().map(|_| Location::default())).collect();
        let inner = tile
            .edges
            .iter()
            .map(|edge| (edge.source, edge.target as usize, &edge.guard, edge.resets.clocks, edge.cost));
        let exits = tile.outputs.iter().enumerate();
        let exits =
            exits.map(|(index, port)| (port.location, tile.locations.len() + index, &port.guard, ClockSet::EMPTY, 0));
        let edges = inner.chain(exits).flat_map(|(source, target, guard, resets, cost)| {
            guard.dnf.0.iter().map(move |guard| Edge { source: source as usize, target, guard, resets, cost })
        });
        let entries: Vec<usize> = tile.inputs.iter().map(|port| port.location as usize).collect();
        Automaton::new(tile.clocks.len(), locations, edges.collect(), &entries)
    }

    pub fn accepting(&self) -> Vec<usize> {
        (0..self.locations.len()).filter(|location| self.locations[*location].accepting).collect()
    }

    /// What must hold to take an edge: its guard, and its source's invariant.
    pub fn tests(&self, edge: &Edge<'a>) -> [&'a [Atom]; 2] {
        [edge.guard, self.locations[edge.source].invariant]
    }
}
