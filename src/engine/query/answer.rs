//! Chooses the search for each kind of query.

use super::extremes::extreme;
use super::liveness::always;
use super::reachability::reaches;
use super::trace::Trace;
use super::values::values;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::engine::error::SearchError;
use crate::engine::resources::{Resources, Technique};
use crate::network::{Formula, Network};
use crate::question::{Answer, Query};

/// The queries of one network, in turn. A search for a discrete state also looks for those that later queries ask
/// about, so one pass over all states answers them all.
pub struct Session<'a> {
    network: &'a Network,
    queries: &'a [&'a Query],
    /// For each query, its trace or that it has none, once a search for another has settled that.
    settled: Vec<Option<Option<Trace>>>,
    /// After a pass has failed, each query gets a search of its own.
    shares_passes: bool,
}

/// The term that a query asks a run to make true, and whether the query then holds.
fn discrete_goal(query: &Query) -> Option<(Formula, bool)> {
    match query {
        Query::Possibly(goal) => goal.as_term().map(|_| (goal.clone(), true)),
        Query::Invariantly(formula) => formula.as_term().map(|_| (formula.clone().negated(), false)),
        _ => None,
    }
}

impl<'a> Session<'a> {
    pub fn new(network: &'a Network, queries: &'a [&'a Query]) -> Session<'a> {
        let settled = queries.iter().map(|_| None).collect();
        Session { network, queries, settled, shares_passes: !network.priorities.is_default_open }
    }

    /// That of the query at this place.
    pub fn answer(&mut self, place: usize, resources: &Resources) -> Result<(Answer, Option<Trace>), SearchError> {
        let Some((goal, shows_truth)) = discrete_goal(self.queries[place]) else {
            return answer(self.network, self.queries[place], resources);
        };
        let trace = match self.settled[place].take() {
            Some(trace) => {
                resources.note([Technique::SharedPass]);
                trace
            }
            None if self.shares_passes => {
                self.pass(place, &goal, resources).inspect_err(|_| self.shares_passes = false)?
            }
            None => return answer(self.network, self.queries[place], resources),
        };
        Ok(verdict(self.network, trace, shows_truth))
    }

    fn pass(&mut self, place: usize, goal: &Formula, resources: &Resources) -> Result<Option<Trace>, SearchError> {
        let open = (place + 1..self.queries.len()).filter(|later| self.settled[*later].is_none());
        let further = Vec::from_iter(open.filter_map(|later| Some((later, discrete_goal(self.queries[later])?.0))));
        let (trace, settled) =
            reaches(self.network, goal, &Vec::from_iter(further.iter().map(|(_, goal)| goal)), resources)?;
        for ((later, _), found) in further.iter().zip(settled) {
            self.settled[*later] = found;
        }
        Ok(trace)
    }
}

/// With a witness or a counterexample, where the answer has one.
pub fn answer(network: &Network, query: &Query, resources: &Resources) -> Result<(Answer, Option<Trace>), SearchError> {
    let found = as_it_stands(network, query, resources)?;
    if network.priorities.is_default_open {
        let mut other = network.clone();
        other.priorities.default -= 1;
        if as_it_stands(&other, query, resources)?.0 != found.0 {
            let message = "the answer turns on the priority of `default`, which Uppaal's manual leaves open";
            return Err(Diagnostic::new(Code::Unsupported, message).hint("list `default` in `chan priority`").into());
        }
    }
    Ok(found)
}

fn as_it_stands(
    network: &Network,
    query: &Query,
    resources: &Resources,
) -> Result<(Answer, Option<Trace>), SearchError> {
    let (trace, shows_truth) = match query {
        Query::Possibly(goal) => (reaches(network, goal, &[], resources)?.0, true),
        Query::Invariantly(formula) => (reaches(network, &formula.clone().negated(), &[], resources)?.0, false),
        Query::PotentiallyAlways(formula) => (always(network, None, formula, resources)?, true),
        Query::Eventually(formula) => (always(network, None, &formula.clone().negated(), resources)?, false),
        Query::LeadsTo(cause, effect) => (always(network, Some(cause), &effect.clone().negated(), resources)?, false),
        Query::Extremes { is_sup, condition, quantities } => {
            let each = quantities.iter().map(|quantity| extreme(network, *is_sup, condition, quantity, resources));
            return Ok((Answer::Extremes(each.collect::<Result<_, _>>()?), None));
        }
        Query::Bounds { condition, quantities } => {
            let each = quantities.iter().map(|quantity| values(network, condition, quantity, resources));
            return Ok((Answer::Values(each.collect::<Result<_, _>>()?), None));
        }
    };
    Ok(verdict(network, trace, shows_truth))
}

fn verdict(network: &Network, trace: Option<Trace>, shows_truth: bool) -> (Answer, Option<Trace>) {
    (Answer::Truth(trace.is_some() == shows_truth), trace.map(|trace| without_observer(trace, network)))
}

fn without_observer(mut trace: Trace, network: &Network) -> Trace {
    for state in trace.steps.iter_mut().map(|step| &mut step.state).chain([&mut trace.start]) {
        state.remove(network.processes.len());
    }
    trace
}
