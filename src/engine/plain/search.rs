//! Chooses the searches that decide a property.

use super::graph::{Candidate, Graph};
use super::{buchi, reach};
use crate::base::number::Rational;
use crate::engine::distances::Distances;
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::run::Run;
use crate::language::model::Property;
use crate::question::Acceptance;

/// The states that a first search for a cycle may store.
const FIRST_TRY: u64 = 200_000;

pub struct Plain<'a> {
    pub engine: &'a Engine<'a>,
    pub mu: Rational,
}

impl Plain<'_> {
    fn graph(&self) -> Graph<'_> {
        Graph::new(self.engine, self.mu)
    }

    pub fn check(&self, acceptance: &Acceptance) -> Result<Option<Run>, SearchError> {
        let semantics = &self.engine.semantics;
        let goal = &acceptance.goal;
        let reach = || self.explore(&mut |state, _| Ok(semantics.is_goal(goal, state)));
        if acceptance.property == Property::Reach {
            return reach();
        }
        let distances = Distances::of(semantics.network, goal);
        // A cycle close at hand is found long before a search in breadth gets to its goal.
        match buchi::search(&mut self.graph().with_at_most(FIRST_TRY), goal, &distances) {
            Err(error) if error.is_out_of_room => {}
            found => return found,
        }
        // Reachability may use subsumption freely, so it is the quickest way to most empty answers.
        if !goal.is_apart && reach()?.is_none() {
            return Ok(None);
        }
        buchi::search(&mut self.graph(), goal, &distances)
    }

    pub fn explore(&self, goal: &mut reach::Goal) -> Result<Option<Run>, SearchError> {
        reach::search(&mut self.graph(), goal)
    }

    pub fn reachable_states(&self) -> Result<Vec<Vec<i32>>, SearchError> {
        let mut graph = self.graph();
        reach::search(&mut graph, &mut |_, _| Ok(false))?;
        Ok(graph.discrete_states())
    }

    /// The nodes of the whole zone graph, which a search without subsumption stores.
    pub fn zone_graph_size(&self) -> Result<usize, SearchError> {
        let mut graph = self.graph();
        let mut next = 0;
        let store = |graph: &mut Graph, candidate: &Candidate| {
            graph.find(candidate).map_or_else(|| graph.intern(candidate), Ok).map(|_| false)
        };
        graph.initial(store)?;
        while next < graph.len() {
            graph.successors(next as u32, store)?;
            next += 1;
        }
        Ok(next)
    }
}
