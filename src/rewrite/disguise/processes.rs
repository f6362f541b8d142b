//! Disguises that add a process, and synchronise with it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewriter;
use crate::network::{Edge, Location, Statement, SyncPart, Test, Urgency};

/// A process with `count` locations, of which the first is initial.
fn add_process(rewriter: &mut Rewriter, name: &str, count: usize) -> usize {
    let process = rewriter.network.add_process(name);
    for index in 0..count {
        rewriter.network.processes[process].add_location("at", Location { initial: index == 0, ..Location::default() });
    }
    process
}

/// Gives `process` an edge that it takes only together with another, and returns its share in that.
fn offer(rewriter: &mut Rewriter, process: usize, edge: Edge, weak: bool) -> SyncPart {
    let event = rewriter.network.add_event("offer");
    rewriter.network.processes[process].edges.push(Edge { event, ..edge });
    SyncPart { process, event, weak }
}

/// Hands a clock to a timer process, which makes its tests and resets in step with each edge that had them. The clock
/// must be in no invariant, copy or `if`, so that the order of the two updates does not matter.
pub fn delegate(rewriter: &mut Rewriter) {
    const MOST_KINDS: usize = 200;
    let Some(own) = rewriter.clock() else { return };
    let reads = |test: &Test| matches!(test, Test::Clock { clock, .. } if *clock == own);
    let sets =
        |statement: &Statement| matches!(statement, Statement::SetClock { clock, from: None, .. } if *clock == own);
    let network = &*rewriter.network;
    if network.processes[0].locations.iter().any(|location| network[location.invariant].iter().any(reads))
        || network.updates.iter().flatten().any(|statement| !sets(statement) && statement.uses_clock(own))
        || network.conditions.iter().flatten().filter(|test| reads(test)).count() > MOST_KINDS
    {
        return;
    }
    let timer = add_process(rewriter, "Timer", 1);
    let mut offers = FxHashMap::default();
    for index in 0..rewriter.main().edges.len() {
        let edge = rewriter.main().edges[index];
        let (tests, other_tests): (Vec<_>, _) = rewriter.network[edge.guard].iter().cloned().partition(reads);
        let (statements, others): (Vec<_>, _) = rewriter.network[edge.update].iter().cloned().partition(sets);
        if (tests.is_empty() && statements.is_empty()) || !rewriter.is_taken_alone(&edge) {
            continue;
        }
        let share = *offers.entry((tests, statements)).or_insert_with_key(|(tests, statements)| {
            let guard = rewriter.network.add_condition(tests.clone());
            let update = rewriter.network.add_update(statements.clone());
            offer(rewriter, timer, Edge { guard, update, ..Edge::default() }, false)
        });
        let guard = rewriter.network.add_condition(other_tests);
        let update = rewriter.network.add_update(others);
        rewriter.main().edges[index] = Edge { guard, update, event: rewriter.joined(0, edge.event, share), ..edge };
    }
}

/// Gives each location a colour, and adds a partner whose location is always that colour, since each edge that changes
/// it is taken together. Edges to a trap need the partner to be somewhere else.
pub fn partner(rewriter: &mut Rewriter) {
    const DECOYS: usize = 4;
    let count = rewriter.random.between(2, 3) as usize;
    let locations = rewriter.main().locations.len();
    let initial: Vec<bool> = rewriter.main().locations.iter().map(|location| location.initial).collect();
    let colours: Vec<usize> = initial
        .iter()
        .zip(rewriter.apart())
        .map(|(is, apart)| if *is || !apart { 0 } else { rewriter.random.below(count) })
        .collect();
    let partner = add_process(rewriter, "Partner", count);
    let mut offers = FxHashMap::default();
    let mut event = |rewriter: &mut Rewriter, old: u32, from: usize, to: usize| {
        let step = Edge { source: from as u32, target: to as u32, ..Edge::default() };
        let share = *offers.entry((from, to)).or_insert_with(|| offer(rewriter, partner, step, false));
        rewriter.joined(0, old, share)
    };
    for index in 0..rewriter.main().edges.len() {
        let edge = rewriter.main().edges[index];
        let from = colours[edge.source as usize];
        let to = colours[edge.target as usize];
        if from != to || (rewriter.random.chance(30) && rewriter.is_taken_alone(&edge)) {
            rewriter.main().edges[index].event = event(rewriter, edge.event, from, to);
        }
    }
    let target = rewriter.trap(0, "partner");
    for at in rewriter.a_few_locations(locations, DECOYS) {
        let to = rewriter.random.below(count);
        let event = event(rewriter, 0, (colours[at] + 1) % count, to);
        rewriter.main().edges.push(Edge { source: at as u32, target, event, ..Edge::default() });
    }
}

/// Moves some locations to a second process. One of the two holds the token and the other is idle. On an edge between
/// the parts, the holder goes idle just as the other arrives at the target.
pub fn token(rewriter: &mut Rewriter) {
    const MOST: usize = 16;
    let mut owner = vec![0; rewriter.main().locations.len()];
    let second = rewriter.network.add_process("Second");
    let apart = rewriter.apart();
    for at in rewriter.a_few(owner.len(), MOST) {
        owner[at] = if rewriter.main().locations[at].initial || !apart[at] { 0 } else { second };
    }
    let as_second =
        |part: &SyncPart| SyncPart { process: if part.process == 0 { second } else { part.process }, ..*part };
    let events: FxHashSet<u32> = rewriter.network.processes[0]
        .edges
        .iter()
        .filter(|edge| rewriter.is_taken_alone(edge))
        .map(|edge| edge.event)
        .collect();
    let is_moved = |sync: &&Vec<SyncPart>| sync.iter().any(|part| part.process == 0 && events.contains(&part.event));
    let twins: Vec<Vec<SyncPart>> =
        rewriter.network.syncs.iter().filter(is_moved).map(|sync| sync.iter().map(as_second).collect()).collect();
    rewriter.network.syncs.extend(twins);
    rewriter.network.processes[second].locations = rewriter.main().locations.clone();
    let idle = owner.len() as u32;
    for process in [0, second] {
        rewriter.network.processes[process]
            .add_location("idle", Location { initial: process == second, ..Location::default() });
    }
    let mut arrivals = FxHashMap::default();
    for mut edge in std::mem::take(&mut rewriter.main().edges) {
        let from = owner[edge.source as usize];
        let to = owner[edge.target as usize];
        if from != to {
            let arrival = Edge { source: idle, target: edge.target, ..Edge::default() };
            let share = *arrivals.entry(edge.target).or_insert_with(|| offer(rewriter, to, arrival, false));
            edge = Edge { target: idle, event: rewriter.joined(from, edge.event, share), ..edge };
        }
        rewriter.network.processes[from].edges.push(edge);
    }
    for process in [0, second] {
        let kept: Vec<u32> =
            (0..=idle).filter(|at| owner.get(*at as usize).is_none_or(|owning| *owning == process)).collect();
        rewriter.network.processes[process].keep_locations(&kept);
    }
}

/// Adds a weakly synchronised observer, which blocks no edge whether or not it can take part. It starts in an urgent
/// location, and leaves it with a new first step, in which it can take part and so must.
pub fn observer(rewriter: &mut Rewriter) {
    let observer = add_process(rewriter, "Observer", 3);
    rewriter.network.processes[observer].locations[0].urgency = Urgency::Urgent;
    let mut offers = FxHashMap::default();
    let mut event = |rewriter: &mut Rewriter, old: u32, (source, target): (u32, u32)| {
        let step = Edge { source, target, ..Edge::default() };
        let share = *offers.entry(source).or_insert_with(|| offer(rewriter, observer, step, true));
        rewriter.joined(0, old, share)
    };
    for (index, edge) in rewriter.some_edges() {
        let step = *rewriter.random.pick(&[(0, 1), (1, 2), (2, 1)]);
        rewriter.main().edges[index].event = event(rewriter, edge.event, step);
    }
    let first = Edge { event: event(rewriter, 0, (0, 1)), ..Edge::default() };
    rewriter.main().start_from("observed", Location { urgency: Urgency::Urgent, ..Location::default() }, first);
}
