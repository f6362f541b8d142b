//! Disguises that add a process, and synchronise with it.

use rustc_hash::FxHashMap;

use super::Stage;
use crate::flat::{Edge, Location, Statement, SyncPart, Test, Urgency};

/// A process with `count` locations, of which the first is initial.
fn add_process(stage: &mut Stage, name: &str, count: usize) -> usize {
    let process = stage.network.add_process(name);
    for index in 0..count {
        stage.network.processes[process].add_location("at", Location { initial: index == 0, ..Location::default() });
    }
    process
}

/// Gives `process` an edge that it takes only together with another, and returns its share in that.
fn offer(stage: &mut Stage, process: usize, edge: Edge, weak: bool) -> SyncPart {
    let event = stage.network.add_event("offer");
    stage.network.processes[process].edges.push(Edge { event, ..edge });
    SyncPart { process, event, weak }
}

/// Hands a clock to a timer process, which makes its tests and resets in step with each edge that had them. The clock
/// must be in no invariant, copy or `if`, so that the order of the two updates does not matter.
pub fn delegate(stage: &mut Stage) {
    const MOST_KINDS: usize = 200;
    let Some(own) = stage.clock() else { return };
    let reads = |test: &Test| matches!(test, Test::Clock { clock, .. } if *clock == own);
    let sets =
        |statement: &Statement| matches!(statement, Statement::SetClock { clock, from: None, .. } if *clock == own);
    let network = &*stage.network;
    if network.processes[0].locations.iter().any(|location| network[location.invariant].iter().any(reads))
        || network.updates.iter().flatten().any(|statement| !sets(statement) && statement.uses_clock(own))
        || network.conditions.iter().flatten().filter(|test| reads(test)).count() > MOST_KINDS
    {
        return;
    }
    let (timer, mut offers) = (add_process(stage, "Timer", 1), FxHashMap::default());
    for index in 0..stage.main().edges.len() {
        let edge = stage.main().edges[index];
        let (tests, other_tests): (Vec<_>, _) = stage.network[edge.guard].iter().cloned().partition(reads);
        let (statements, others): (Vec<_>, _) = stage.network[edge.update].iter().cloned().partition(sets);
        if tests.is_empty() && statements.is_empty() {
            continue;
        }
        let share = *offers.entry((tests, statements)).or_insert_with_key(|(tests, statements)| {
            let (guard, update) =
                (stage.network.add_condition(tests.clone()), stage.network.add_update(statements.clone()));
            offer(stage, timer, Edge { guard, update, ..Edge::default() }, false)
        });
        let (guard, update) = (stage.network.add_condition(other_tests), stage.network.add_update(others));
        stage.main().edges[index] = Edge { guard, update, event: stage.joined(0, edge.event, share), ..edge };
    }
}

/// Gives each location a colour, and adds a partner whose location is always that colour, since each edge that changes
/// it is taken together. Edges to a trap need the partner to be somewhere else.
pub fn partner(stage: &mut Stage) {
    const DECOYS: usize = 4;
    let (count, locations) = (stage.random.between(2, 3) as usize, stage.main().locations.len());
    let initial: Vec<bool> = stage.main().locations.iter().map(|location| location.initial).collect();
    let colours: Vec<usize> = initial.iter().map(|is| if *is { 0 } else { stage.random.below(count) }).collect();
    let (partner, mut offers) = (add_process(stage, "Partner", count), FxHashMap::default());
    let mut event = |stage: &mut Stage, old: u32, from: usize, to: usize| {
        let step = Edge { source: from as u32, target: to as u32, ..Edge::default() };
        let share = *offers.entry((from, to)).or_insert_with(|| offer(stage, partner, step, false));
        stage.joined(0, old, share)
    };
    for index in 0..stage.main().edges.len() {
        let edge = stage.main().edges[index];
        let (from, to) = (colours[edge.source as usize], colours[edge.target as usize]);
        if from != to || stage.random.chance(30) {
            stage.main().edges[index].event = event(stage, edge.event, from, to);
        }
    }
    let target = stage.trap(0, "partner");
    for at in stage.a_few(locations, DECOYS) {
        let to = stage.random.below(count);
        let event = event(stage, 0, (colours[at] + 1) % count, to);
        stage.main().edges.push(Edge { source: at as u32, target, event, ..Edge::default() });
    }
}

/// Moves some locations to a second process. One of the two holds the token and the other is idle. On an edge between
/// the parts, the holder goes idle just as the other arrives at the target.
pub fn token(stage: &mut Stage) {
    const MOST: usize = 16;
    let mut owner = vec![0; stage.main().locations.len()];
    let second = stage.network.add_process("Second");
    for at in stage.a_few(owner.len(), MOST) {
        owner[at] = if stage.main().locations[at].initial { 0 } else { second };
    }
    let as_second =
        |part: &SyncPart| SyncPart { process: if part.process == 0 { second } else { part.process }, ..*part };
    let twins: Vec<Vec<SyncPart>> =
        stage.network.syncs.iter().map(|sync| sync.iter().map(as_second).collect()).collect();
    stage.network.syncs.extend(twins);
    stage.network.processes[second].locations = stage.main().locations.clone();
    let idle = owner.len() as u32;
    for process in [0, second] {
        stage.network.processes[process]
            .add_location("idle", Location { initial: process == second, ..Location::default() });
    }
    let mut arrivals = FxHashMap::default();
    for mut edge in std::mem::take(&mut stage.main().edges) {
        let (from, to) = (owner[edge.source as usize], owner[edge.target as usize]);
        if from != to {
            let arrival = Edge { source: idle, target: edge.target, ..Edge::default() };
            let share = *arrivals.entry(edge.target).or_insert_with(|| offer(stage, to, arrival, false));
            edge = Edge { target: idle, event: stage.joined(from, edge.event, share), ..edge };
        }
        stage.network.processes[from].edges.push(edge);
    }
    for process in [0, second] {
        let kept: Vec<u32> =
            (0..=idle).filter(|at| owner.get(*at as usize).is_none_or(|own| *own == process)).collect();
        stage.network.processes[process].keep_locations(&kept);
    }
}

/// Adds a weakly synchronised observer, which blocks no edge whether or not it can take part. It starts in an urgent
/// location, and leaves it with a new first step, in which it can take part and so must.
pub fn observer(stage: &mut Stage) {
    let observer = add_process(stage, "Observer", 3);
    stage.network.processes[observer].locations[0].urgency = Urgency::Urgent;
    let mut offers = FxHashMap::default();
    let mut event = |stage: &mut Stage, old: u32, (source, target): (u32, u32)| {
        let step = Edge { source, target, ..Edge::default() };
        let share = *offers.entry(source).or_insert_with(|| offer(stage, observer, step, true));
        stage.joined(0, old, share)
    };
    for (index, edge) in stage.some_edges() {
        let step = *stage.random.pick(&[(0, 1), (1, 2), (2, 1)]);
        stage.main().edges[index].event = event(stage, edge.event, step);
    }
    let first = Edge { event: event(stage, 0, (0, 1)), ..Edge::default() };
    stage.main().start_from("observed", Location { urgency: Urgency::Urgent, ..Location::default() }, first);
}
