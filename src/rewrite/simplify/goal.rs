//! A query's goal as a label, which is how most checkers are asked.

use super::places::Places;
use super::syncs::add_helper;
use crate::base::number::Cmp;
use crate::network::{ACCEPTING, ConditionId, Edge, Formula, Location, Network, Term, Test, Urgency};
use crate::question::Goal;

/// The locations of which a condition asks for any one.
pub fn any_location(term: &Term) -> Option<Vec<(u32, u32)>> {
    match term {
        Term::Constant(0) => Some(Vec::new()),
        Term::At { process, location } => Some(vec![(*process, *location)]),
        Term::Not(inner) => match &**inner {
            Term::All(parts) => Some(
                parts.iter().map(|part| any_location(&part.clone().negated())).collect::<Option<Vec<_>>>()?.concat(),
            ),
            Term::Not(inner) => any_location(inner),
            _ => None,
        },
        _ => None,
    }
}

/// Labels the locations that a goal names. For any other goal, an observer moves to the label where one of its
/// `alternatives` holds.
pub fn label_goal(network: &mut Network, goal: &Formula, alternatives: Vec<Vec<Test>>) {
    if let Some(locations) = goal.as_term().and_then(any_location).filter(|all| !all.is_empty()) {
        for (process, location) in locations {
            network.processes[process as usize].locations[location as usize].labels.push(ACCEPTING);
        }
        return;
    }
    let guards = as_guards(network, alternatives);
    let observer = add_helper(network, "Observer");
    let event = network.free_event();
    for (index, process) in network.processes.iter_mut().enumerate() {
        // The observer cannot move while a process is committed, so there that process looks for itself.
        let is_looking = |location: &Location| index == observer || location.urgency == Urgency::Committed;
        let sources = (0..).zip(&process.locations).filter(|(_, location)| is_looking(location));
        let sources = Vec::from_iter(sources.map(|(source, _)| source));
        if index != observer && (sources.is_empty() || guards.is_empty()) {
            continue;
        }
        let urgency = process.locations[sources[0] as usize].urgency;
        let target = process.add_location("goal", Location { urgency, ..Goal::accepting().location() });
        for source in sources {
            process.edges.extend(guards.iter().map(|guard| Edge {
                source,
                target,
                event,
                guard: *guard,
                ..Edge::default()
            }));
        }
    }
}

/// A guard cannot ask where a process is, so that is kept in an integer.
fn as_guards(network: &mut Network, mut alternatives: Vec<Vec<Test>>) -> Vec<ConditionId> {
    let mut places = Places::default();
    for term in alternatives.iter_mut().flatten().flat_map(Test::terms_mut) {
        term.walk_mut(&mut |part| {
            if let Term::At { process, location } = *part {
                *part = places.of(network, process as usize).read().compare(Cmp::Eq, Term::Constant(location.into()));
            }
        });
    }
    places.keep_up(network);
    alternatives.into_iter().map(|tests| network.add_condition(tests)).collect()
}
