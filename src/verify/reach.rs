//! Breadth-first reachability, which skips a state when a stored one contains it.

use super::error::SearchError;
use super::graph::{Candidate, Graph, NodeId};
use super::run::Run;
use super::subsumption::Maximal;

#[derive(Default)]
struct Search {
    maximal: Maximal,
    /// For each node, whether a later one contains it.
    replaced: Vec<bool>,
    /// Whether it goes on past each goal.
    is_exhaustive: bool,
}

impl Search {
    /// Whether the state is new and a goal.
    fn add(&mut self, graph: &mut Graph, candidate: &Candidate) -> Result<bool, SearchError> {
        let hasty = self.maximal.is_hasty(candidate.discrete);
        if self.maximal.covers(graph, candidate.discrete, candidate.zone.entries())
            || (hasty && graph.find(candidate).is_some())
        {
            return Ok(false);
        }
        let node = if hasty { graph.intern(candidate) } else { graph.push(candidate) }?;
        self.replaced.push(false);
        self.maximal.insert(graph, node, |old| self.replaced[old as usize] = true);
        Ok(!self.is_exhaustive && graph.is_goal(node))
    }
}

pub fn search(graph: &mut Graph, is_exhaustive: bool) -> Result<Option<Run>, SearchError> {
    let mut search = Search { is_exhaustive, ..Search::default() };
    let mut found = graph.initial(|graph: &mut Graph, candidate: &Candidate| search.add(graph, candidate))?;
    // Nodes are numbered as they are found, so their numbers are the queue.
    let mut next = 0;
    while !found && next < graph.len() {
        found = !search.replaced[next]
            && graph
                .successors(next as NodeId, |graph: &mut Graph, candidate: &Candidate| search.add(graph, candidate))?;
        next += 1;
    }
    found.then(|| graph.run_to(graph.len() as NodeId - 1, &[])).transpose()
}
