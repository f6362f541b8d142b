//! The engine's questions. Each goes to the fast search if that takes the network, and else to the plain one.

use super::error::SearchError;
use super::fast::{Goal, IsGoal, IsGoalWithZone, Search};
use super::plain::Plain;
use super::prepared::Engine;
use super::run::{Run, Verdict};
use crate::base::number::Rational;
use crate::engine::zone::Dbm;
use crate::language::model::Property;

impl Engine<'_> {
    fn fast(&self, mu: Rational) -> Option<Search<'_>> {
        self.fast.as_ref()?.search(&self.semantics, &self.bounds, mu, self.resources.budget())
    }

    fn plain(&self, mu: Rational) -> Plain<'_> {
        Plain { engine: self, mu }
    }

    pub fn check(&self, property: Property, mu: Option<Rational>) -> Result<Verdict, SearchError> {
        let mu = mu.unwrap_or(Rational::ZERO);
        let run = self.fast(mu).map_or_else(|| self.plain(mu).check(property), |fast| fast.check(property))?;
        Ok(Verdict { accepts: run.is_some(), run })
    }

    /// A run to a discrete state that `is_goal`. The network has no `mu`.
    pub fn find(&self, is_goal: &mut IsGoal) -> Result<Option<Run>, SearchError> {
        match self.fast(Rational::ZERO) {
            Some(fast) => fast.explore(&mut Goal::Discrete(is_goal)),
            None => self.plain(Rational::ZERO).explore(&mut |state, _| is_goal(state)),
        }
    }

    /// Likewise, but it sees zones too. Together they simulate all states, and hold only such as are simulated by one.
    pub fn explore(&self, is_goal: &mut IsGoalWithZone) -> Result<Option<Run>, SearchError> {
        match self.fast(Rational::ZERO) {
            Some(fast) => fast.explore(&mut Goal::WithZone(is_goal)),
            None => self.plain(Rational::ZERO).explore(&mut |state, entries| {
                is_goal(state, Dbm::from_entries(self.semantics.network.clocks.len(), entries))
            }),
        }
    }

    /// Every discrete state that a run gets to. The network has no `mu`.
    pub fn reachable_states(&self) -> Result<Vec<Vec<i32>>, SearchError> {
        let plainly = || self.plain(Rational::ZERO).reachable_states();
        self.fast(Rational::ZERO).map_or_else(plainly, |fast| fast.reachable_states())
    }

    /// The nodes of the whole zone graph, which a search without subsumption stores.
    pub fn zone_graph_size(&self) -> Result<usize, SearchError> {
        self.plain(Rational::ZERO).zone_graph_size()
    }
}
