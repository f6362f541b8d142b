//! Branch points in a `.tck` text, which is how a network with chances is saved and reduced. They are our own addition,
//! so a file must ask for them: `system:S{probabilistic:}`.

use crate::network::{ConditionId, Network, Process};

pub const SWITCH: &str = "probabilistic";

/// The rule on branch points that a network breaks.
pub fn broken_rule(network: &Network) -> Option<&'static str> {
    let synchronised = network.synchronised();
    network.processes.iter().enumerate().find_map(|(index, process)| {
        let leaving = process.edges_by(|edge| edge.source);
        let mut branches = process.locations.iter().zip(&leaving).filter(|(location, _)| location.is_branch());
        let mut tosses = process.edges.iter().filter(|edge| edge.chance > 0);
        let none = ConditionId::default();
        if process.edges.iter().any(|edge| process.locations[edge.source as usize].is_branch() != (edge.chance > 0)) {
            Some("each edge out of a branch point has a positive `chance`, and no other has one")
        } else if tosses.any(|edge| edge.guard != none || synchronised.contains(&(index, edge.event))) {
            Some("an edge out of a branch point has no guard, and is in no `sync`")
        } else if branches
            .any(|(at, edges)| edges.is_empty() || at.initial || at.invariant != none || !at.labels.is_empty())
        {
            Some("a branch point has an edge, and no other attribute")
        } else {
            has_cycle_of_tosses(process).then_some("branch points form no cycle")
        }
    })
}

/// Takes away the tosses whose target has none left, until none can go.
fn has_cycle_of_tosses(process: &Process) -> bool {
    let entering = process.edges_by(|edge| edge.target);
    let mut left = vec![0_usize; process.locations.len()];
    for edge in process.edges.iter().filter(|edge| edge.chance > 0) {
        left[edge.source as usize] += 1;
    }
    let mut free = Vec::from_iter((0..left.len()).filter(|location| left[*location] == 0));
    while let Some(location) = free.pop() {
        for edge in entering[location].iter().map(|edge| &process.edges[*edge as usize]).filter(|edge| edge.chance > 0)
        {
            left[edge.source as usize] -= 1;
            free.extend((left[edge.source as usize] == 0).then_some(edge.source as usize));
        }
    }
    left.iter().any(|count| *count > 0)
}
