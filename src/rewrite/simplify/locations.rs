//! Rewrites of locations: their urgency, their invariants and the goal.

use rustc_hash::FxHashMap;

use crate::base::number::Cmp;
use crate::network::{ConditionId, Edge, Network, Statement, SyncPart, Term, Test, Tosses, Urgency};
use crate::question::Goal;
use crate::rewrite::{Used, users};

/// Right where no other process could tell that it had to wait.
pub fn committed_as_urgent(network: &mut Network) {
    let locations = network.processes.iter_mut().flat_map(|process| &mut process.locations);
    for location in locations.filter(|location| location.urgency == Urgency::Committed) {
        location.urgency = Urgency::Urgent;
    }
}

/// Gives each process with an urgent location a clock that must stay 0 there.
pub fn without_urgent_locations(network: &mut Network) {
    let mut processes = std::mem::take(&mut network.processes);
    for process in
        processes.iter_mut().filter(|process| process.locations.iter().any(|at| at.urgency == Urgency::Urgent))
    {
        let clock = network.add_clock("hurry");
        for edge in
            process.edges.iter_mut().filter(|edge| process.locations[edge.target as usize].urgency == Urgency::Urgent)
        {
            edge.update = network.then(edge.update, [Statement::reset(clock)]);
        }
        for location in process.locations.iter_mut().filter(|location| location.urgency == Urgency::Urgent) {
            (location.urgency, location.invariant) =
                (Urgency::Normal, network.and(location.invariant, [Test::clock(clock, Cmp::Le, 0)]));
        }
    }
    network.processes = processes;
}

/// Cuts off each location whose invariant is the constant false.
pub fn drop_closed_locations(network: &mut Network) {
    let is_false = |test: &Test| matches!(test, Test::Int(term) if network.constant_value(term) == Some(0));
    let is_closed: Vec<bool> = network.conditions.iter().map(|tests| tests.iter().any(is_false)).collect();
    for process in &mut network.processes {
        process.edges.retain(|edge| !is_closed[process.locations[edge.target as usize].invariant.0 as usize]);
        for location in process.locations.iter_mut().filter(|location| is_closed[location.invariant.0 as usize]) {
            (location.initial, location.invariant) = (false, ConditionId::default());
        }
    }
}

/// Lets a step be taken only where the invariant of each of its outcomes will hold. Clocks must be local, and set to
/// constants.
pub fn guard_target_invariants(network: &mut Network) {
    let mut processes = std::mem::take(&mut network.processes);
    for process in &mut processes {
        let tosses = Tosses::of(process);
        let mut edges = Vec::new();
        for edge in &process.edges {
            let outcomes = if edge.chance == 0 { tosses.outcomes(network, edge) } else { Vec::new() };
            let demands = outcomes.iter().map(|outcome| {
                before(network, &network[process.locations[outcome.target as usize].invariant], &outcome.statements)
            });
            if let Some(tests) = demands.collect::<Option<Vec<_>>>() {
                let mut guard = network[edge.guard].to_vec();
                for test in tests.into_iter().flatten() {
                    if !guard.contains(&test) {
                        guard.push(test);
                    }
                }
                edges.push(Edge { guard: network.add_condition(guard), ..*edge });
            }
        }
        process.edges = edges;
    }
    network.processes = processes;
}

/// What an invariant asks of the clocks before some statements. `None` if those break it.
fn before(network: &Network, invariant: &[Test], statements: &[Statement]) -> Option<Vec<Test>> {
    let mut tests = Vec::new();
    for test in invariant {
        let Test::Clock { clock, op, bound } = test else { continue };
        let assigned = statements.iter().rev().find_map(|statement| match statement {
            Statement::SetClock { clock: set, value, .. } if set == clock => network.constant_value(value),
            _ => None,
        });
        match assigned.zip(network.constant_value(bound)) {
            Some((value, bound)) if !op.accepts(value.cmp(&bound)) => return None,
            Some(_) => {}
            None => tests.push(test.clone()),
        }
    }
    Some(tests)
}

/// Leaves the goal's one label on one location, and returns its process and its place. That keeps reachability, if no
/// location is committed.
pub fn one_goal(network: &mut Network, goal: &Goal) -> (usize, usize) {
    let mut carriers = Vec::new();
    for (process, own) in network.processes.iter().enumerate() {
        carriers.extend(
            (0..).zip(&own.locations).filter(|(_, location)| goal.is_at(location)).map(|(at, _)| (process, at)),
        );
    }
    if let [(process, at)] = carriers[..] {
        return (process, at as usize);
    }
    let event = network.add_event("arrive");
    let mut owners: Vec<usize> = carriers.iter().map(|(process, _)| *process).collect();
    owners.dedup();
    let process =
        if owners.len() > 1 { super::syncs::add_helper(network, "Goal") } else { owners.first().copied().unwrap_or(0) };
    let target = network.processes[process].add_location("goal", goal.location());
    for (owner, source) in carriers {
        network.processes[owner].locations[source as usize].labels.clear();
        network.processes[owner].edges.push(Edge {
            source,
            target: if owner == process { target } else { source },
            event,
            ..Edge::default()
        });
    }
    if owners.len() > 1 {
        network.processes[process].edges.push(Edge { target, event, ..Edge::default() });
        network.syncs.extend(
            owners
                .iter()
                .map(|owner| [*owner, process].map(|process| SyncPart { process, event, weak: false }).to_vec()),
        );
    }
    (process, target as usize)
}

/// Resets each clock of a single process on the edges after which nothing reads it, so that it cannot grow for ever.
/// The network has no arrays or copies of clocks.
pub fn reset_dead_clocks(network: &mut Network) {
    let owners = users(network);
    let mut updates = FxHashMap::default();
    for clock in 0..network.clocks.len() {
        let Some(Some(owner)) = owners.get(&Used::Clock(clock)).copied() else { continue };
        let mut process = std::mem::take(&mut network.processes[owner]);
        let reads =
            |condition: ConditionId| network[condition].iter().flat_map(Test::clocks).any(|tested| *tested == clock);
        let sets = |network: &Network, edge: &Edge| {
            network[edge.update].iter().any(|statement| match statement {
                Statement::SetClock { clock: set, value: Term::Constant(_), .. } => *set == clock,
                _ => false,
            })
        };
        let mut pending: Vec<u32> =
            (0..).zip(&process.locations).filter(|(_, location)| reads(location.invariant)).map(|(at, _)| at).collect();
        pending.extend(process.edges.iter().filter(|edge| reads(edge.guard)).map(|edge| edge.source));
        let incoming = process.edges_by(|edge| edge.target);
        let mut is_live = vec![false; process.locations.len()];
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut is_live[at as usize], true) {
                let edges = incoming[at as usize].iter().map(|edge| &process.edges[*edge as usize]);
                pending.extend(edges.filter(|edge| !sets(network, edge)).map(|edge| edge.source));
            }
        }
        for edge in process.edges.iter_mut().filter(|edge| !is_live[edge.target as usize]) {
            if !sets(network, edge) {
                edge.update = *updates
                    .entry((edge.update, clock))
                    .or_insert_with(|| network.then(edge.update, [Statement::reset(clock)]));
            }
        }
        network.processes[owner] = process;
    }
}
