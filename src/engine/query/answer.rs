//! Chooses the search for each kind of query.

use super::extremes::extreme;
use super::legs::{end_in, legs_of};
use super::liveness::Search;
use super::states::{MU, observed, satisfying};
use super::trace::{Ending, Trace, timed};
use super::values::values;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::resources::Resources;
use crate::engine::zone::Dbm;
use crate::network::{Formula, Network, Term};
use crate::question::{Answer, Query};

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
        Query::Possibly(goal) => (reaches(network, goal, resources)?, true),
        Query::Invariantly(formula) => (reaches(network, &formula.clone().negated(), resources)?, false),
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
    Ok((Answer::Truth(trace.is_some() == shows_truth), trace.map(|trace| without_observer(trace, network))))
}

fn without_observer(mut trace: Trace, network: &Network) -> Trace {
    for state in trace.steps.iter_mut().map(|step| &mut step.state).chain([&mut trace.start]) {
        state.remove(network.processes.len());
    }
    trace
}

fn reaches(network: &Network, goal: &Formula, resources: &Resources) -> Result<Option<Trace>, SearchError> {
    let network = observed(network, goal.tests());
    let engine = Engine::with(&network, resources)?;
    if goal.has_deadlock() && is_ruled_out(&engine, goal) {
        return Ok(None);
    }
    let engine = if goal.has_deadlock() { engine.up_to_bisimulation() } else { engine };
    let semantics = &engine.semantics;
    let run = match goal.as_term() {
        Some(term) => engine.find(&mut |state| Ok(semantics.evaluator(MU).term(term, state)? != 0))?,
        None => engine.explore(&mut |state, mut zone| {
            Ok(semantics.settle(MU, state, &mut zone)? && !satisfying(semantics, goal, state, &zone)?.is_empty())
        })?,
    };
    let Some(mut legs) = run.as_ref().map(legs_of) else { return Ok(None) };
    end_in(semantics, &mut legs, &|state, zone| satisfying(semantics, goal, state, zone))?;
    timed(semantics, legs, Ending::Reached).map(Some)
}

/// Whether the goal fails in each discrete state that is reached, for all clock values within its invariants. That
/// needs only the quick search, while the zones that tell a deadlock may be far more.
fn is_ruled_out(engine: &Engine, goal: &Formula) -> bool {
    let semantics = &engine.semantics;
    let found = engine.find(&mut |state| {
        let mut zone = Dbm::universe(semantics.network.clocks.len());
        Ok(semantics.settle(MU, state, &mut zone)? && !satisfying(semantics, goal, state, &zone)?.is_empty())
    });
    // An error may be that of a step which no run takes.
    matches!(found, Ok(None))
}

/// A maximal path on which the formula always holds: from the start, or from some state in which the `cause` holds.
fn always(
    network: &Network,
    cause: Option<&Formula>,
    formula: &Formula,
    resources: &Resources,
) -> Result<Option<Trace>, SearchError> {
    let tests = Vec::from_iter(cause.into_iter().chain([formula]).flat_map(Formula::tests));
    let network = observed(network, tests.iter().copied());
    let engine = Engine::with(&network, resources)?.up_to_bisimulation();
    let mut search = Search::new(&engine, formula, tests);
    let mut path = None;
    let stem = match cause {
        Some(cause) => engine.explore(&mut |state, zone| {
            path = search.from(state, zone, cause)?;
            Ok(path.is_some())
        }),
        None => {
            let start = engine.semantics.initial_states()?.next().unwrap_or_default();
            search
                .from(&start, Dbm::zero(network.clocks.len()), &Formula::of(Term::Constant(1)))
                .map(|found| path = found)
                .map(|()| None)
        }
    };
    // Only a search in breadth knows a short way to a step that aborts.
    let stem = stem.map_err(|fault| match fault.edge.and_then(|_| engine.find(&mut |_| Ok(false)).err()) {
        Some(traced) if traced.edge.is_some() => traced,
        _ => SearchError { run: None, ..fault },
    })?;
    path.map(|path| search.trace(stem.as_ref().map(legs_of).unwrap_or_default(), path)).transpose()
}
