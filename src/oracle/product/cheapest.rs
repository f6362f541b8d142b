//! Distances for costs, by Dijkstra's algorithm.

use std::collections::BTreeMap;

use super::semiring::{MinPlus, Semiring};
use super::transitions::{State, Transitions};
use crate::base::number::Cost;

/// As [`distances`](super::distance::distances), but it looks at each transition once.
pub fn least_costs(graph: &Transitions, weights: &[Cost], sources: &[State]) -> Vec<Cost> {
    let mut least = vec![Cost::Infinite; graph.state_count()];
    // Unlike the costs, this fits into the cache.
    let mut is_settled = vec![false; graph.state_count()];
    let mut waiting = BTreeMap::from([(MinPlus.one(), sources.to_vec())]);
    while let Some((cost, mut states)) = waiting.pop_first().filter(|(cost, _)| *cost != Cost::Infinite) {
        // In this order the graph is read from front to back.
        states.sort_unstable();
        for state in states {
            if std::mem::replace(&mut is_settled[state as usize], true) {
                continue;
            }
            least[state as usize] = cost;
            for transition in graph.leaving(state).iter().filter(|transition| !is_settled[transition.target as usize]) {
                let sum = MinPlus.times(&cost, &weights[transition.weight as usize]);
                waiting.entry(sum).or_default().push(transition.target);
            }
        }
    }
    least
}
