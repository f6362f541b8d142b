//! Breadth-first reachability, which skips a state when a stored one contains it.

use super::graph::{Candidate, Graph, NodeId};
use super::subsumption::Maximal;
use crate::engine::error::SearchError;
use crate::engine::run::Run;

/// Says whether a state, with the entries of its zone, is what is looked for.
pub type Goal<'a> = dyn FnMut(&[i32], &[i64]) -> Result<bool, SearchError> + 'a;

struct Search<'a, 'g> {
    maximal: Maximal,
    /// For each node, whether a later one contains it.
    replaced: Vec<bool>,
    goal: &'a mut Goal<'g>,
}

impl Search<'_, '_> {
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
        (self.goal)(graph.state(node), graph.zone(node))
    }
}

pub fn search(graph: &mut Graph, goal: &mut Goal) -> Result<Option<Run>, SearchError> {
    let mut search = Search { maximal: Maximal::default(), replaced: Vec::new(), goal };
    let mut found = graph.initial(|graph: &mut Graph, candidate: &Candidate| search.add(graph, candidate))?;
    // Nodes are numbered as they are found, so their numbers are the queue.
    let mut next = 0;
    while !found && next < graph.len() {
        found = !search.replaced[next]
            && graph
                .successors(next as NodeId, |graph: &mut Graph, candidate: &Candidate| search.add(graph, candidate))
                .map_err(|fault| SearchError {
                    run: fault.run.or_else(|| graph.run_to(next as NodeId, &[]).ok().map(Box::new)),
                    ..fault
                })?;
        next += 1;
    }
    found.then(|| graph.run_to(graph.len() as NodeId - 1, &[])).transpose()
}
