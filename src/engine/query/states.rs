//! Where in a zone a formula holds.

use crate::base::number::{Cmp, Rational};
use crate::engine::departures::{gathered, without};
use crate::engine::error::SearchError;
use crate::engine::semantics::Semantics;
use crate::engine::zone::Dbm;
use crate::network::{Edge, Formula, Location, Network, Term, Test};

/// An Uppaal model has no `mu`.
pub const MU: Rational = Rational::ZERO;

/// The network with one more process, whose only edge has these tests and is never enabled. A search then keeps all
/// that could make one of them pass. If they matter only while a process is `at` a location, that one gets the tests of
/// clocks.
pub fn observed(network: &Network, tests: impl IntoIterator<Item = Test>, at: Option<(u32, u32)>) -> Network {
    let mut network = network.clone();
    let (there, anywhere): (Vec<_>, Vec<_>) =
        tests.into_iter().partition(|test| at.is_some() && !test.clocks().is_empty());
    let observer = network.add_process("Observer");
    network.processes[observer].locations.push(Location { initial: true, ..Location::default() });
    let event = network.add_event("observe");
    let places = [Some(((observer as u32, 0), anywhere)), at.filter(|_| !there.is_empty()).map(|at| (at, there))];
    for ((process, location), tests) in places.into_iter().flatten() {
        let guard = network.add_condition([Test::Int(Term::Constant(0))].into_iter().chain(tests).collect());
        let edge = Edge { source: location, target: location, guard, event, ..Edge::default() };
        network.processes[process as usize].edges.push(edge);
    }
    network
}

/// With these, a search also keeps all that could make one of the tests fail.
pub fn both_ways<'a>(tests: impl IntoIterator<Item = &'a Test>) -> impl Iterator<Item = Test> {
    tests.into_iter().map(|test| test.clone().with_comparison(Cmp::Eq))
}

/// A process and a location, if the formula fails at once unless the one is at the other.
pub fn needed_location(formula: &Formula) -> Option<(u32, u32)> {
    fn of_term(term: &Term) -> Option<(u32, u32)> {
        match term {
            Term::At { process, location } => Some((*process, *location)),
            Term::All(parts) => of_term(parts.first()?),
            _ => None,
        }
    }
    match formula {
        Formula::All(parts) => needed_location(parts.first()?),
        _ => of_term(formula.as_term()?),
    }
}

/// The parts of a zone that a search shows in which the formula holds.
pub fn holding(
    semantics: &Semantics,
    formula: &Formula,
    state: &[i32],
    zone: Option<Dbm>,
) -> Result<Vec<Dbm>, SearchError> {
    let mut zone = zone.unwrap_or_else(|| Dbm::universe(semantics.network.clocks.len()));
    if semantics.settle(MU, state, &mut zone)? { satisfying(semantics, formula, state, &zone) } else { Ok(Vec::new()) }
}

/// Whether each value of a zone can wait for ever, while the condition goes on holding.
pub fn waits_for_ever(
    semantics: &Semantics,
    condition: &Formula,
    state: &[i32],
    mut zone: Dbm,
) -> Result<bool, SearchError> {
    zone.elapse();
    let mut allowed = zone.clone();
    Ok(semantics.may_delay(state)
        && semantics.settle(MU, state, &mut allowed)?
        && allowed == zone
        && satisfying(semantics, &condition.clone().negated(), state, &zone)?.is_empty())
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
        Formula::Deadlock(false) => without(vec![zone.clone()], &stuck(semantics, state, zone)?),
        Formula::All(parts) => parts.iter().try_fold(vec![zone.clone()], |zones, part| {
            gathered(zones.iter().map(|zone| satisfying(semantics, part, state, zone)))
        }),
        Formula::Any(parts) => {
            let mut found = Vec::new();
            let mut rest = vec![zone.clone()];
            for part in parts {
                rest = gathered(rest.into_iter().map(|zone| {
                    let own = satisfying(semantics, part, state, &zone)?;
                    let others = without(vec![zone], &own);
                    found = gathered([std::mem::take(&mut found), own].into_iter().map(Ok))?;
                    others
                }))?;
            }
            Ok(found)
        }
    }
}

/// The zone with all that a delay leads to.
pub fn later(semantics: &Semantics, state: &[i32], zone: &Dbm) -> Result<Dbm, SearchError> {
    let mut later = zone.clone();
    if semantics.may_delay(state) {
        later.elapse();
        semantics.settle(MU, state, &mut later)?;
    }
    Ok(later)
}

/// The part of a zone from which no step can be taken, now or after any delay.
pub fn stuck(semantics: &Semantics, state: &[i32], zone: &Dbm) -> Result<Vec<Dbm>, SearchError> {
    let later = later(semantics, state, zone)?;
    let may_delay = semantics.may_delay(state);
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
        return semantics.departures(state, &later, &moves)?.into_iter().map(|(_, part)| part).try_fold(rest, before);
    }
    for step in &moves {
        if !rest.is_empty()
            && let Some(enabled) = semantics.enabling(state, &later, step)?
        {
            rest = before(rest, enabled)?;
        }
    }
    Ok(rest)
}
