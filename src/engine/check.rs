//! The engine's questions. Each goes to the fast search if that takes the network, and else to the plain one.

use super::cost::least_cost;
use super::error::SearchError;
use super::fast::{IsGoal, IsGoalWithZone, Search, Wanted};
use super::game::{Solved, is_consistent};
use super::plain::Plain;
use super::prepared::Engine;
use super::resources::Resources;
use super::run::Run;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{Cost, Rational};
use crate::engine::query::Trace;
use crate::engine::zone::Dbm;
use crate::network::Network;
use crate::question::{Acceptance, Answer, LeastCost, Problem, Query, Question};

/// An answer, with what shows it.
#[derive(Debug)]
pub struct Found {
    pub answer: Answer,
    /// An accepting run, if there is one.
    pub run: Option<Run>,
    /// A query's witness or counterexample, if it has one.
    pub trace: Option<Trace>,
}

impl Found {
    pub fn bare(answer: Answer) -> Found {
        Found { answer, run: None, trace: None }
    }
}

/// Answers one question about a network that has no parameters.
pub fn answer(problem: &Problem, resources: &Resources) -> Result<Found, SearchError> {
    Engine::with(&problem.network, resources)?.answer(&problem.question)
}

/// Each query prepares an engine of its own.
pub fn answer_query(network: &Network, query: &Query, resources: &Resources) -> Result<Found, SearchError> {
    let (answer, trace) = super::query::answer(network, query, resources)?;
    Ok(Found { trace, ..Found::bare(answer) })
}

impl Engine<'_> {
    fn fast(&self, mu: Rational) -> Option<Search<'_>> {
        self.fast.as_ref()?.search(&self.semantics, &self.bounds, mu, self.resources.budget())
    }

    fn plain(&self, mu: Rational) -> Plain<'_> {
        Plain { engine: self, mu }
    }

    pub fn answer(&self, question: &Question) -> Result<Found, SearchError> {
        match question {
            Question::Acceptance(acceptance) => self.check(acceptance, Rational::ZERO),
            Question::Query(query) => answer_query(self.semantics.network, query, &self.resources),
            Question::Cost(LeastCost(acceptance)) => {
                // Where no run gets to the goal, zones without costs tell that much sooner.
                let is_reached = self.check(acceptance, Rational::ZERO)?.run.is_some();
                let cost = if is_reached { least_cost(self, &acceptance.goal)? } else { Cost::Infinite };
                Ok(Found::bare(Answer::Cost(cost)))
            }
            Question::Pair(pair) => {
                let both = self.semantics.network.beside(&pair.second);
                Ok(Found::bare(Answer::Truth(Solved::play(&both, pair, &self.resources)?.holds)))
            }
            Question::Consistency(question) => {
                Ok(Found::bare(Answer::Truth(is_consistent(self.semantics.network, question, &self.resources)?)))
            }
            Question::Chance(question) => Ok(Found::bare(super::chance::answer(self, question)?)),
            Question::Parameters(_) => {
                Err(Diagnostic::new(Code::Unsupported, "the engine takes one value of each parameter at a time").into())
            }
        }
    }

    /// Looks for an accepting run, with this value of `mu`.
    pub fn check(&self, acceptance: &Acceptance, mu: Rational) -> Result<Found, SearchError> {
        if acceptance.goal.is_apart && acceptance.goal.labels.len() > 64 {
            return Err(Diagnostic::limit("the goal", 64, "labels that may be apart").into());
        }
        let run = match self.fast(mu) {
            Some(fast) => fast.check(acceptance)?,
            None => self.plain(mu).check(acceptance)?,
        };
        Ok(Found { answer: Answer::Truth(run.is_some()), run, trace: None })
    }

    /// A run to a discrete state that `is_goal`. The network has no `mu`.
    pub fn find(&self, is_goal: &mut IsGoal) -> Result<Option<Run>, SearchError> {
        match self.fast(Rational::ZERO) {
            Some(fast) => fast.explore(&mut Wanted::Discrete(is_goal)),
            None => self.plain(Rational::ZERO).explore(&mut |state, _| is_goal(state)),
        }
    }

    /// A run to a state and a zone that `is_goal`. Together the zones that it sees simulate all states, and hold only
    /// such as are simulated by one.
    pub fn explore(&self, is_goal: &mut IsGoalWithZone) -> Result<Option<Run>, SearchError> {
        match self.fast(Rational::ZERO) {
            Some(fast) => fast.explore(&mut Wanted::WithZone(is_goal)),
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
