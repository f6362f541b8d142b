//! How far a state is from the goal, by its locations alone. This says what to look at first, and changes no answer.

use std::collections::VecDeque;

use crate::network::{Network, Process};
use crate::question::Goal;

/// For each process and location, the fewest edges to a label of the goal. Empty for a process that has none.
pub struct Distances(Vec<Vec<u32>>);

impl Distances {
    pub fn of(network: &Network, goal: &Goal) -> Distances {
        Distances(network.processes.iter().map(|process| to_goal(process, goal)).collect())
    }

    pub fn has_label(&self, process: u32) -> bool {
        !self.0[process as usize].is_empty()
    }

    pub fn at(&self, state: &[i32]) -> u32 {
        self.0
            .iter()
            .zip(state)
            .filter_map(|(costs, at)| costs.get(*at as usize))
            .fold(0, |sum, part| sum.saturating_add(*part))
    }
}

fn to_goal(process: &Process, goal: &Goal) -> Vec<u32> {
    let carries = |at: &usize| goal.touches(&process.locations[*at]);
    let mut waiting = VecDeque::from_iter((0..process.locations.len()).filter(carries).map(|at| (at, 0)));
    if waiting.is_empty() {
        return Vec::new();
    }
    let mut distances = vec![u32::MAX; process.locations.len()];
    let incoming = process.edges_by(|edge| edge.target);
    while let Some((at, distance)) = waiting.pop_front() {
        if distance < distances[at] {
            distances[at] = distance;
            waiting
                .extend(incoming[at].iter().map(|edge| (process.edges[*edge as usize].source as usize, distance + 1)));
        }
    }
    distances
}
