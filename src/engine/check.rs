//! The engine's questions. Each goes to the fast search if that takes the network, and else to the plain one.

use super::cost::least_cost;
use super::error::SearchError;
use super::game::{Solved, is_consistent};
use super::plain::Plain;
use super::prepared::Engine;
use super::quest::{Findings, Focus, Quest, Visitor};
use super::resources::{Resources, Technique};
use super::run::Run;
use super::strategy::Strategy;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{Cost, Rational};
use crate::engine::query::Trace;
use crate::engine::zone::Dbm;
use crate::language::model::Property;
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
    /// `None` if the fast search does not take the network.
    fn fast<T>(
        &self,
        mu: Rational,
        search: impl FnOnce(Strategy) -> Option<Result<T, SearchError>>,
    ) -> Option<Result<T, SearchError>> {
        search(Strategy::new(self, mu)).filter(|found| !found.as_ref().is_err_and(|fault| fault.is_too_narrow))
    }

    fn plain(&self, mu: Rational) -> Plain<'_> {
        self.resources.note([Technique::PlainSearch]);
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
        let quest = Quest::labels(self.semantics.network, &acceptance.goal);
        let found = self.fast(mu, |strategy| match acceptance.property {
            Property::Reach => strategy.search(&quest, &mut |_, _, _| Ok(true)).map(|found| found.map(Findings::first)),
            Property::Buchi => strategy.cycle(&acceptance.goal, &quest),
        });
        let run = found.unwrap_or_else(|| self.plain(mu).check(acceptance))?;
        Ok(Found { answer: Answer::Truth(run.is_some()), run, trace: None })
    }

    /// The network has no `mu`.
    pub(super) fn search(&self, quest: &Quest, visit: &mut Visitor) -> Result<Findings, SearchError> {
        self.fast(Rational::ZERO, |strategy| strategy.search(quest, visit)).unwrap_or_else(|| {
            let clocks = self.semantics.network.clocks.len();
            let zone = |entries: &[i64]| quest.focus.has_zones().then(|| Dbm::from_entries(clocks, entries));
            let run = self.plain(Rational::ZERO).explore(&mut |state, entries| visit(0, state, zone(entries)))?;
            Ok(Findings { is_complete: run.is_none(), runs: vec![run] })
        })
    }

    /// Fails if a run aborts. The network has no `mu`.
    pub fn run_everywhere(&self) -> Result<(), SearchError> {
        self.search(&Quest::everything(Focus::States), &mut |_, _, _| Ok(false)).map(|_| ())
    }

    /// A run to a state and a zone that `is_goal`, among [all](Focus::Zones).
    pub fn explore(
        &self,
        is_goal: &mut impl FnMut(&[i32], Dbm) -> Result<bool, SearchError>,
    ) -> Result<Option<Run>, SearchError> {
        let visit = &mut |_, state: &[i32], zone: Option<Dbm>| zone.map_or(Ok(false), |zone| is_goal(state, zone));
        self.search(&Quest::everything(Focus::Zones), visit).map(Findings::first)
    }

    /// Every discrete state that a run gets to. The network has no `mu`.
    pub fn reachable_states(&self) -> Result<Vec<Vec<i32>>, SearchError> {
        self.fast(Rational::ZERO, |strategy| strategy.reachable_states())
            .unwrap_or_else(|| self.plain(Rational::ZERO).reachable_states())
    }

    /// The nodes of the whole zone graph, which a search without subsumption stores.
    pub fn zone_graph_size(&self) -> Result<usize, SearchError> {
        Plain { engine: self, mu: Rational::ZERO }.zone_graph_size()
    }
}
