//! A flattening as the symbolic analyses see it.

use super::{ConditionId, Network, Statement, Term, Test, UpdateId};
use crate::language::model::{Atom, Bound, ClockSet};
use crate::oracle::weight::{Automaton, Edge, Location};

/// The tables of a flattening as atoms and sets. It has no integers, and sets clocks only to 0.
pub struct View {
    atoms: Vec<Vec<Atom>>,
    resets: Vec<ClockSet>,
}

impl View {
    pub fn of(network: &Network) -> View {
        let atom = |test: &Test| match *test {
            Test::Clock { clock, op, bound: Term::Constant(value) } => {
                Some(Atom { clock, op, bound: Bound::Constant(value as u64) })
            }
            Test::Clock { clock, op, bound: Term::Mu } => Some(Atom { clock, op, bound: Bound::Mu }),
            _ => None,
        };
        let reset =
            |statement: &Statement| if let Statement::SetClock { clock, .. } = statement { Some(*clock) } else { None };
        View {
            atoms: network.conditions.iter().map(|tests| tests.iter().filter_map(atom).collect()).collect(),
            resets: network.updates.iter().map(|statements| statements.iter().filter_map(reset).collect()).collect(),
        }
    }

    pub fn atoms(&self, condition: ConditionId) -> &[Atom] {
        &self.atoms[condition.0 as usize]
    }

    pub fn resets(&self, update: UpdateId) -> ClockSet {
        self.resets[update.0 as usize]
    }

    /// The part of the flattening that can be reached from `entries`.
    pub fn automaton(&self, network: &Network, entries: &[usize]) -> Automaton<'_> {
        let process = &network.processes[0];
        let locations = process.locations.iter().map(|location| Location {
            invariant: self.atoms(location.invariant),
            rate: location.rate,
            accepting: network.is_goal(location),
        });
        let edges = process.edges.iter().map(|edge| Edge {
            source: edge.source as usize,
            target: edge.target as usize,
            guard: self.atoms(edge.guard),
            resets: self.resets(edge.update),
            cost: edge.cost,
        });
        Automaton::new(network.clocks.len(), locations.collect(), edges.collect(), entries)
    }
}
