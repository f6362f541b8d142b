//! Chooses the searches that decide a property.

use super::graph::Candidate;
use super::graph::Graph;
use super::run::Run;
use super::{Engine, SearchError, Verdict, buchi, reach};
use crate::base::diagnostic::Code;
use crate::base::number::Rational;
use crate::language::model::Property;

/// The states that a first search for a cycle may store.
const FIRST_TRY: u64 = 200_000;

impl Engine<'_> {
    pub fn check(&self, property: Property, mu: Option<Rational>) -> Result<Verdict, SearchError> {
        let graph = || Graph::new(self, mu.unwrap_or(Rational::ZERO));
        // A cycle close at hand is found long before a search in breadth gets to its goal.
        if property == Property::Buchi {
            match buchi::search(&mut graph().with_at_most(FIRST_TRY)) {
                Err(error) if error.diagnostic.code == Code::Limit => {}
                found => return found.map(|run| Verdict { accepts: run.is_some(), run }),
            }
        }
        // Reachability may use subsumption freely, so it is the quickest way to most empty answers.
        let is_apart = property == Property::Buchi && self.semantics.network.goal_is_apart;
        let mut run = if is_apart {
            None
        } else {
            reach::search(&mut graph(), &mut |state, _| Ok(self.semantics.is_goal(state)))?
        };
        if is_apart || (run.is_some() && property == Property::Buchi) {
            run = buchi::search(&mut graph())?;
        }
        Ok(Verdict { accepts: run.is_some(), run })
    }

    /// A run to a state that `goal` wants. It sees zones that together simulate all states, and hold only such as are
    /// simulated by one. The network has no `mu`.
    pub fn explore(&self, goal: &mut reach::Goal) -> Result<Option<Run>, SearchError> {
        reach::search(&mut Graph::new(self, Rational::ZERO), goal)
    }

    /// Every discrete state that a run gets to, the nearer ones first. The network has no `mu`.
    pub fn reachable_states(&self) -> Result<Vec<Vec<i32>>, SearchError> {
        let mut graph = Graph::new(self, Rational::ZERO);
        reach::search(&mut graph, &mut |_, _| Ok(false))?;
        Ok(graph.discrete_states())
    }

    /// The nodes of the whole zone graph, which a search without subsumption stores.
    pub fn zone_graph_size(&self) -> Result<usize, SearchError> {
        let (mut graph, mut next) = (Graph::new(self, Rational::ZERO), 0);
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
