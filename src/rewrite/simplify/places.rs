//! Integers that hold the locations of processes, so that another process can test those.

use rustc_hash::FxHashMap;

use crate::network::{Edge, Network, Term, Variable};

#[derive(Default)]
pub struct Places(FxHashMap<usize, Variable>);

impl Places {
    /// The process must have one initial location.
    pub fn of(&mut self, network: &mut Network, process: usize) -> Variable {
        let declare = || {
            let own = &network.processes[process];
            let name = format!("at_{}", own.name);
            let count = own.locations.len();
            let first = own.initial_locations().next();
            network.add_int(&name, 0, count as i64, first.unwrap_or(0).into())
        };
        self.0.entry(process).or_insert_with(declare).clone()
    }

    /// Makes each edge of those processes set its integer. No edge may be added afterwards.
    pub fn keep_up(self, network: &mut Network) {
        for process in 0..network.processes.len() {
            let Some(place) = self.0.get(&process) else { continue };
            for index in 0..network.processes[process].edges.len() {
                let Edge { source, target, update, .. } = network.processes[process].edges[index];
                if source != target {
                    network.processes[process].edges[index].update =
                        network.then(update, [place.set(Term::Constant(target.into()))]);
                }
            }
        }
    }
}
