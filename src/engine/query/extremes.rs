//! `sup` and `inf`. A search is exact for a clock only up to its largest bound, so that is doubled
//! until the answer is below it.

use super::growth::grows_for_ever;
use super::states::{MU, holding, needed_location, observed, waits_for_ever};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::quest::{Focus, Quest};
use crate::engine::resources::Resources;
use crate::network::{Formula, Network, Test};
use crate::question::{Extreme, Quantity};

/// The states that the first search for a cycle may store. Each further one may store four times as many.
const FIRST_STATES: u64 = 20_000;

/// The quest for all states in which the condition holds, to read there what the `test` does.
pub fn measuring(condition: &Formula, test: Test) -> Quest {
    let is_discrete = condition.as_term().is_some() && test.clocks().is_empty();
    Quest {
        watched: vec![Formula::Test(test)],
        ..Quest::new(condition.clone(), if is_discrete { Focus::States } else { Focus::Zones })
    }
}

pub fn extreme(
    network: &Network,
    is_sup: bool,
    condition: &Formula,
    quantity: &Quantity,
    resources: &Resources,
) -> Result<Extreme, SearchError> {
    let mut ceiling = 2 * network.max_constant() as i64 + 1;
    let mut is_bounded = !is_sup;
    let mut states = FIRST_STATES;
    loop {
        // Only larger values matter to a `sup`, and only smaller ones to an `inf`.
        let test = quantity.test(ceiling).with_comparison(if is_sup { Cmp::Ge } else { Cmp::Le });
        let tests = condition.tests().into_iter().chain([&test]).cloned();
        let watched = observed(network, tests, needed_location(condition));
        let engine = Engine::with(&watched, resources)?;
        let engine = if condition.has_deadlock() { engine.up_to_bisimulation() } else { engine };
        let (found, is_sure) = search(&engine, is_sup, (condition, test), quantity, ceiling)?;
        let (Quantity::Clock(clock), Extreme::Unbounded, false) = (quantity, found, is_sure) else { return Ok(found) };
        // A bound that is near is found long before the whole zone graph is.
        if !is_bounded {
            match grows_for_ever(network, condition, *clock, resources, states)? {
                Some(true) => return Ok(found),
                Some(false) => is_bounded = true,
                None => states = states.saturating_mul(4),
            }
        }
        if ceiling as u64 > limits::CONSTANT / 2 {
            return Err(Diagnostic::limit("this clock", limits::CONSTANT, "time units").into());
        }
        ceiling *= 2;
    }
}

/// A clock's value that is not below the `ceiling` counts as unbounded. It also says whether a run waits for ever.
fn search(
    engine: &Engine,
    is_sup: bool,
    (condition, test): (&Formula, Test),
    quantity: &Quantity,
    ceiling: i64,
) -> Result<(Extreme, bool), SearchError> {
    let semantics = &engine.semantics;
    let mut best = Extreme::Nowhere;
    let merit = |extreme: &Extreme| match *extreme {
        Extreme::Nowhere => (i128::MIN, false),
        Extreme::At { value, is_attained } => (if is_sup { value.into() } else { -i128::from(value) }, is_attained),
        Extreme::Unbounded => (if is_sup { i128::MAX } else { i128::MIN }, true),
    };
    let mut waits = false;
    let quest = measuring(condition, test);
    engine.search(&quest, &mut |_, state, zone| {
        let mut note = |end: Option<(i64, bool)>| {
            let own = end.map_or(Extreme::Unbounded, |(value, is_attained)| Extreme::At { value, is_attained });
            best = std::cmp::max_by_key(best, own, merit);
        };
        let evaluator = semantics.evaluator(MU);
        match (quantity, condition.as_term()) {
            (Quantity::Integer(term), Some(condition)) if evaluator.term(condition, state)? != 0 => {
                note(Some((evaluator.term(term, state)?, true)));
            }
            (Quantity::Integer(_), Some(_)) => {}
            (Quantity::Integer(term), None) => {
                if !holding(semantics, condition, state, zone)?.is_empty() {
                    note(Some((evaluator.term(term, state)?, true)));
                }
            }
            (Quantity::Clock(clock), _) => {
                for zone in holding(semantics, condition, state, zone)? {
                    let end = zone.end(*clock, is_sup);
                    note(end.filter(|(value, _)| *value < ceiling));
                    waits |= end.is_none() && waits_for_ever(semantics, condition, state, zone)?;
                }
            }
        }
        Ok(is_sup && best == Extreme::Unbounded)
    })?;
    Ok((best, waits))
}
