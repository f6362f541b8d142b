//! Integers that no process can read before it sets them. A search gives those one value, and so meets fewer states.

use crate::network::{Network, Process, Statement, Term, Terms};

/// Only this many integers are followed, each as a bit.
const FOLLOWED: usize = 64;

pub struct DeadIntegers {
    /// For each followed integer, its place in a state and the value that it has while it is dead.
    slots: Vec<(usize, i32)>,
    /// For each process and location, those that it may read before it sets them.
    live: Vec<Vec<u64>>,
}

/// What an update does to the followed integers.
#[derive(Clone, Copy, Default)]
struct Use {
    read_first: u64,
    set: u64,
}

impl DeadIntegers {
    /// `None` if it would change nothing.
    pub fn of(network: &Network) -> Option<DeadIntegers> {
        let followed = Vec::from_iter((0..network.ints.len()).filter(|id| network.ints[*id].size == 1).take(FOLLOWED));
        if followed.is_empty() {
            return None;
        }
        let bit = |id: usize| followed.binary_search(&id).map_or(0, |place| 1_u64 << place);
        let reads = |terms: Terms| {
            let mut read = 0;
            for term in terms {
                term.walk(&mut |term| match term {
                    Term::Variable(variable) if !variable.is_local => read |= bit(variable.id),
                    _ => {}
                });
            }
            read
        };
        let conditions =
            network.conditions.iter().map(|tests| tests.iter().fold(0, |all, test| all | reads(test.terms())));
        let conditions = Vec::from_iter(conditions);
        let after = |before: Use, statement: &Statement| Use {
            read_first: before.read_first | (reads(statement.terms()) & !before.set),
            set: match statement {
                Statement::SetInt { variable, .. } if !variable.is_local => before.set | bit(variable.id),
                _ => before.set,
            },
        };
        let updates = Vec::from_iter(network.updates.iter().map(|update| update.iter().fold(Use::default(), after)));
        let live = Vec::from_iter(network.processes.iter().map(|process| live_in(process, &conditions, &updates)));

        let always_live = live.iter().fold(0, |all, masks| all | masks.iter().fold(u64::MAX, |all, masks| all & masks));
        let offsets = network.offsets();
        let slots = followed.iter().map(|id| (offsets[*id], network.ints[*id].initial_values().sum::<i64>() as i32));
        ((always_live.count_ones() as usize) < followed.len()).then(|| DeadIntegers { slots: slots.collect(), live })
    }

    #[inline]
    pub fn forget(&self, state: &mut [i32]) {
        let live = self.live.iter().zip(&*state).fold(0, |all, (masks, at)| all | masks[*at as usize]);
        let mut dead = !live & (u64::MAX >> (FOLLOWED - self.slots.len()));
        while dead != 0 {
            let (slot, value) = self.slots[dead.trailing_zeros() as usize];
            state[slot] = value;
            dead &= dead - 1;
        }
    }
}

fn live_in(process: &Process, conditions: &[u64], updates: &[Use]) -> Vec<u64> {
    let mut live = Vec::from_iter(process.locations.iter().map(|location| conditions[location.invariant.0 as usize]));
    for edge in &process.edges {
        live[edge.source as usize] |= conditions[edge.guard.0 as usize] | updates[edge.update.0 as usize].read_first;
    }
    let incoming = process.edges_by(|edge| edge.target);
    let mut pending = Vec::from_iter(0..live.len());
    while let Some(target) = pending.pop() {
        for edge in incoming[target].iter().map(|edge| &process.edges[*edge as usize]) {
            let gained = live[target] & !updates[edge.update.0 as usize].set & !live[edge.source as usize];
            if gained != 0 {
                live[edge.source as usize] |= gained;
                pending.push(edge.source as usize);
            }
        }
    }
    live
}
