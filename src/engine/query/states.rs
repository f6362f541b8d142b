//! Where in a zone a formula holds.

use crate::base::number::{Cmp, Rational};
use crate::engine::departures::without;
use crate::engine::error::SearchError;
use crate::engine::semantics::Semantics;
use crate::engine::zone::Dbm;
use crate::network::{Edge, Formula, Location, Network, Term, Test};

/// An Uppaal model has no `mu`.
pub const MU: Rational = Rational::ZERO;

/// The network with one more process, whose only edge has these tests and is never enabled. A search then keeps all
/// that they could tell apart.
pub fn observed<'a>(network: &Network, tests: impl IntoIterator<Item = &'a Test>) -> Network {
    let mut network = network.clone();
    let both_ways = tests.into_iter().map(|test| test.clone().with_comparison(Cmp::Eq));
    let guard = network.add_condition([Test::Int(Term::Constant(0))].into_iter().chain(both_ways).collect());
    let event = network.free_event();
    let observer = network.add_process("Observer");
    network.processes[observer].locations.push(Location { initial: true, ..Location::default() });
    network.processes[observer].edges.push(Edge { guard, event, ..Edge::default() });
    network
}

/// Zones that make up the part of `zone` in which the formula holds.
pub fn satisfying(
    semantics: &Semantics,
    formula: &Formula,
    state: &[i32],
    zone: &Dbm,
) -> Result<Vec<Dbm>, SearchError> {
    match formula {
        Formula::Test(test) => {
            let mut part = zone.clone();
            Ok(Vec::from_iter(
                semantics.evaluator(MU).passes(std::slice::from_ref(test), state, &mut part)?.then_some(part),
            ))
        }
        Formula::Deadlock(true) => stuck(semantics, state, zone),
        Formula::Deadlock(false) => Ok(without(vec![zone.clone()], &stuck(semantics, state, zone)?)),
        Formula::All(parts) => parts.iter().try_fold(vec![zone.clone()], |zones, part| {
            Ok(zones
                .iter()
                .map(|zone| satisfying(semantics, part, state, zone))
                .collect::<Result<Vec<_>, _>>()?
                .concat())
        }),
        Formula::Any(parts) => {
            let mut found = Vec::new();
            let mut rest = vec![zone.clone()];
            for part in parts {
                for zone in std::mem::take(&mut rest) {
                    let own = satisfying(semantics, part, state, &zone)?;
                    rest.extend(without(vec![zone], &own));
                    found.extend(own);
                }
            }
            Ok(found)
        }
    }
}

/// The part of a zone from which no step can be taken, now or after any delay.
pub fn stuck(semantics: &Semantics, state: &[i32], zone: &Dbm) -> Result<Vec<Dbm>, SearchError> {
    let mut later = zone.clone();
    let may_delay = semantics.may_delay(state);
    if may_delay {
        later.elapse();
        semantics.settle(MU, state, &mut later)?;
    }
    let before = |rest: Vec<Dbm>, mut enabled: Dbm| {
        if may_delay {
            enabled.rewind();
        }
        without(rest, &[enabled])
    };
    let mut moves = Vec::new();
    let mut rest = vec![zone.clone()];
    semantics.moves(state, &mut moves)?;
    if semantics.network.has_priorities() {
        return Ok(semantics.departures(state, &later, &moves)?.into_iter().map(|(_, part)| part).fold(rest, before));
    }
    for step in &moves {
        if !rest.is_empty()
            && let Some(enabled) = semantics.enabling(state, &later, step)?
        {
            rest = before(rest, enabled);
        }
    }
    Ok(rest)
}
