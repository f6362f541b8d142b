//! What a search finds.

use crate::network::{EdgeId, Network};
use smallvec::SmallVec;

/// The edges that are taken together, in the order of their `sync`.
pub type Move = SmallVec<[EdgeId; 2]>;

/// A path through a network.
#[derive(Clone, Debug)]
pub struct Run {
    /// Each process's first location.
    pub start: Vec<u32>,
    pub steps: Vec<Move>,
    /// The steps from this one on repeat for ever.
    pub cycle_start: Option<usize>,
}

impl Run {
    /// `state` is the first.
    pub fn new(network: &Network, state: &[i32], steps: Vec<Move>, cycle_start: Option<usize>) -> Run {
        Run { start: state[..network.processes.len()].iter().map(|at| *at as u32).collect(), steps, cycle_start }
    }

    /// The locations before each step, and after the last.
    pub fn locations(&self, network: &Network) -> Vec<Vec<u32>> {
        let mut current = self.start.clone();
        let later = self.steps.iter().map(|step| {
            for EdgeId { process, edge } in step {
                current[*process as usize] = network.processes[*process as usize].edges[*edge as usize].target;
            }
            current.clone()
        });
        std::iter::once(self.start.clone()).chain(later).collect()
    }
}
