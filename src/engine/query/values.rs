//! `bounds`: all the values that a quantity takes where a condition holds.

use std::collections::BTreeSet;

use super::extremes::{extreme, measuring};
use super::states::{MU, both_ways, holding, observed, waits_for_ever};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::resources::Resources;
use crate::network::{Formula, Network};
use crate::question::{Extreme, Quantity, Stretch, Values};

pub fn values(
    network: &Network,
    condition: &Formula,
    quantity: &Quantity,
    resources: &Resources,
) -> Result<Values, SearchError> {
    let search = |ceiling: i64| stretches(network, condition, quantity, ceiling, resources);
    if let Quantity::Integer(_) = quantity {
        return search(0).map(Values::of_integer);
    }
    match extreme(network, true, condition, quantity, resources)? {
        Extreme::Nowhere => Ok(Values::default()),
        Extreme::At { value, .. } => search(value + 1).map(Values::of_clock),
        Extreme::Unbounded => {
            // What lies above the ceiling is known only if one run waits through all of it.
            let usual = 2 * network.max_constant() as i64 + 1;
            for ceiling in [usual, 8 * usual] {
                let found = search(ceiling)?;
                if found.iter().any(|stretch| stretch.high == Stretch::UNBOUNDED) {
                    return Ok(Values::of_clock(found));
                }
            }
            let message = "this clock grows for ever through a cycle, so its values may have no end of gaps";
            Err(Diagnostic::new(Code::Unsupported, message).into())
        }
    }
}

/// A search is exact for a clock up to the `ceiling`, so its values end there, unless a run waits for ever.
fn stretches(
    network: &Network,
    condition: &Formula,
    quantity: &Quantity,
    ceiling: i64,
    resources: &Resources,
) -> Result<BTreeSet<Stretch>, SearchError> {
    let test = quantity.test(ceiling);
    let watched = observed(network, both_ways(condition.tests().into_iter().chain([&test])), None);
    let engine = Engine::with(&watched, resources)?;
    let semantics = &engine.semantics;
    let mut found = BTreeSet::new();
    engine.search(&measuring(condition, test), &mut |_, state, zone| {
        for zone in holding(semantics, condition, state, zone)? {
            let clock = match quantity {
                Quantity::Clock(clock) => *clock,
                Quantity::Integer(term) => {
                    let halves = 2 * semantics.evaluator(MU).term(term, state)?;
                    found.insert(Stretch { low: halves, high: halves });
                    continue;
                }
            };
            let low = zone.end(clock, false).map_or(0, |(value, is_attained)| 2 * value + i64::from(!is_attained));
            let high = zone.end(clock, true).map(|(value, is_attained)| 2 * value - i64::from(!is_attained));
            let high = match high {
                None if waits_for_ever(semantics, condition, state, zone)? => Stretch::UNBOUNDED,
                _ => high.unwrap_or(i64::MAX).min(2 * ceiling),
            };
            found.extend((low <= 2 * ceiling).then_some(Stretch { low, high }));
        }
        Ok(false)
    })?;
    Ok(found)
}
