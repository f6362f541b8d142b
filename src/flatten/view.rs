//! A flattening as the symbolic analyses see it.

use crate::base::number::Cmp;
use crate::language::model::{Atom, Bound, ClockSet};
use crate::network::{ACCEPTING, ConditionId, Network, Statement, Term, Test, UpdateId};
use crate::oracle::weight::{Automaton, Edge, Location};
use crate::oracle::zone::Delay;

/// The tables of a flattening as atoms and sets. It leaves the integers out, so it allows more than the network does.
pub struct View {
    atoms: Vec<Vec<Atom>>,
    resets: Vec<ClockSet>,
}

impl View {
    pub fn of(network: &Network) -> View {
        let atom = |test: &Test| {
            let Test::Clock { clock, op, bound } = test else { return None };
            let (op, bound) = match bound {
                Term::Constant(value) => (*op, Bound::Constant(*value as u64)),
                Term::Mu(_) => (*op, Bound::Mu),
                _ if op.bounds_above() => (Cmp::Le, Bound::Constant(network.range(bound).max.max(0) as u64)),
                _ => return None,
            };
            Some(Atom { clock: clock.id, op, bound })
        };
        let reset = |statement: &Statement| {
            if let Statement::SetClock { clock, .. } = statement { Some(clock.id) } else { None }
        };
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

    /// The clocks that a condition bounds from above.
    pub fn bounded(&self, condition: ConditionId) -> ClockSet {
        self.atoms(condition).iter().filter(|atom| atom.op.bounds_above()).map(|atom| atom.clock).collect()
    }

    /// The part of the main process that can be reached from `entries`.
    pub fn automaton(&self, network: &Network, entries: &[usize]) -> Automaton<'_> {
        let process = &network.processes[0];
        let locations = process.locations.iter().map(|location| Location {
            invariant: self.atoms(location.invariant),
            rate: location.rate,
            accepting: location.carries(ACCEPTING),
            delay: Delay::at(location.urgency, location.has_weak_time),
            meaning: None,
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
