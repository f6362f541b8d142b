//! `E<>` and `A[]`: a trace to a state in which a formula holds.

use super::legs::{end_in, legs_of};
use super::states::{MU, holding, needed_location, observed, satisfying};
use super::trace::{Ending, Trace, timed};
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::quest::{Focus, Quest};
use crate::engine::resources::Resources;
use crate::engine::run::Run;
use crate::network::{Formula, Network};

/// For each of the further goals, its trace or that it has none, if the search has settled that on its way.
pub type Settled = Vec<Option<Option<Trace>>>;

/// The `further` goals are terms, and so must the first be if there are any.
pub fn reaches(
    network: &Network,
    goal: &Formula,
    further: &[&Formula],
    resources: &Resources,
) -> Result<(Option<Trace>, Settled), SearchError> {
    let goals = Vec::from_iter([goal].into_iter().chain(further.iter().copied()).cloned());
    let network = observed(network, goals.iter().flat_map(Formula::tests).cloned(), needed_location(goal));
    let engine = Engine::with(&network, resources)?;
    if goal.has_deadlock() && is_ruled_out(&engine, goal)? {
        return Ok((None, Vec::new()));
    }
    let engine = if goal.has_deadlock() { engine.up_to_bisimulation() } else { engine };
    let semantics = &engine.semantics;
    let focus = match goal.as_term() {
        Some(_) => Focus::States,
        None if needs_deadlock(goal) => Focus::StuckZones,
        None => Focus::Zones,
    };
    let quest = Quest { goals, ..Quest::new(goal.clone(), focus) };
    // A further goal that has no value somewhere is left to a search of its own.
    let mut is_faulty = vec![false; quest.goals.len()];
    let found = engine.search(&quest, &mut |place, state, zone| {
        let Some(term) = quest.goals[place].as_term() else {
            return Ok(!holding(semantics, goal, state, zone)?.is_empty());
        };
        let value = semantics.evaluator(MU).term(term, state);
        is_faulty[place] |= value.is_err();
        Ok(if place == 0 { value? } else { value.unwrap_or(1) } != 0)
    })?;
    let trace = |goal: &Formula, run: &Run| {
        let mut legs = legs_of(run);
        end_in(semantics, &mut legs, &|state, zone| satisfying(semantics, goal, state, zone))?;
        timed(semantics, legs, Ending::Reached)
    };
    let settled =
        found.runs.iter().zip(&quest.goals).zip(is_faulty).skip(1).map(|((run, goal), is_faulty)| match run {
            _ if is_faulty => None,
            Some(run) => trace(goal, run).ok().map(Some),
            None => found.is_complete.then_some(None),
        });
    let settled = settled.collect();
    Ok((found.first().map(|run| trace(goal, &run)).transpose()?, settled))
}

/// Whether it holds only in a deadlock.
fn needs_deadlock(formula: &Formula) -> bool {
    match formula {
        Formula::Test(_) => false,
        Formula::Deadlock(holds) => *holds,
        Formula::All(parts) => parts.iter().any(needs_deadlock),
        Formula::Any(parts) => parts.iter().all(needs_deadlock),
    }
}

/// Whether the goal fails in each discrete state that is reached, for all clock values within its invariants. That
/// needs only the quick search, while the zones that tell a deadlock may be far more.
fn is_ruled_out(engine: &Engine, goal: &Formula) -> Result<bool, SearchError> {
    let quest = Quest::new(goal.clone(), if needs_deadlock(goal) { Focus::StuckStates } else { Focus::States });
    // An error may be that of a step which no run takes.
    let may_hold = &mut |_, state: &[i32], _| {
        Ok(!holding(&engine.semantics, goal, state, None).is_ok_and(|parts| parts.is_empty()))
    };
    match engine.search(&quest, may_hold) {
        Err(fault) if fault.is_out_of_room => Err(fault),
        found => Ok(found.is_ok_and(|found| found.is_complete)),
    }
}
