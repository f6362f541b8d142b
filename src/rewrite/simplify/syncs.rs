//! Rewrites that do without a feature of synchronisation, for formats that lack it. Each keeps every run.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::number::Cmp;
use crate::network::{ConditionId, Edge, Location, Network, Statement, SyncPart, Term, Test, UpdateId, Urgency};

fn is_committed(location: &Location) -> bool {
    location.urgency == Urgency::Committed
}

/// A process of one location, for edges that only test or set what others share.
pub(super) fn add_helper(network: &mut Network, name: &str) -> usize {
    let helper = network.add_process(name);
    network.processes[helper].add_location("at", Location { initial: true, ..Location::default() });
    helper
}

/// Gives a part a new event, on copies of those of its edges that `copy` returns.
fn variant(network: &mut Network, part: SyncPart, copy: impl Fn(&Location, Edge) -> Option<Edge>) -> Option<SyncPart> {
    let process = &network.processes[part.process];
    let own = process.edges.iter().filter(|edge| edge.event == part.event);
    let copies: Vec<Edge> = own.filter_map(|edge| copy(&process.locations[edge.source as usize], *edge)).collect();
    if copies.is_empty() {
        return None;
    }
    let event = network.add_event(&network.events[part.event as usize].clone());
    network.processes[part.process].edges.extend(copies.into_iter().map(|edge| Edge { event, ..edge }));
    Some(SyncPart { event, weak: false, ..part })
}

/// Makes committed locations urgent, and counts them. A step needs the count to be 0, or an edge that leaves one.
pub fn without_committed_locations(network: &mut Network) {
    let processes = || network.processes.iter();
    if !processes().flat_map(|process| &process.locations).any(is_committed) {
        return;
    }
    if network.processes.len() > 1 {
        network.merge_initial_locations();
        count_committed_locations(network);
    }
    let locations = network.processes.iter_mut().flat_map(|process| &mut process.locations);
    for location in locations.filter(|location| is_committed(location)) {
        location.urgency = Urgency::Urgent;
    }
}

fn count_committed_locations(network: &mut Network) {
    let initial = network
        .processes
        .iter()
        .flat_map(|process| &process.locations)
        .filter(|location| location.initial && is_committed(location));
    let count = network.add_int("committed", 0, network.processes.len() as i64, initial.count() as i64);
    let synchronised = network.synchronised();
    let mut processes = std::mem::take(&mut network.processes);
    let mut guards = FxHashMap::default();
    let mut updates = FxHashMap::default();
    for (index, process) in processes.iter_mut().enumerate() {
        for at in 0..process.edges.len() {
            let mut edge = process.edges[at];
            let change = process.change(&process.edges[at], is_committed);
            if change != 0 {
                edge.update = *updates
                    .entry((edge.update, change))
                    .or_insert_with(|| network.then(edge.update, count.add(change)));
            }
            if !synchronised.contains(&(index, edge.event)) && !is_committed(&process.locations[edge.source as usize]) {
                edge.guard =
                    *guards.entry(edge.guard).or_insert_with(|| network.and(edge.guard, [count.is(Cmp::Eq, 0)]));
            }
            process.edges[at] = edge;
        }
    }
    network.processes = processes;
    if network.syncs.is_empty() {
        return;
    }
    let helper = add_helper(network, "Turn");
    let event = network.add_event("free");
    let guard = network.add_condition(vec![count.is(Cmp::Eq, 0)]);
    network.processes[helper].edges.push(Edge { event, guard, ..Edge::default() });
    let mut variants = FxHashMap::default();
    for sync in std::mem::take(&mut network.syncs) {
        for (place, part) in sync.iter().enumerate() {
            let committed = *variants
                .entry(*part)
                .or_insert_with(|| variant(network, *part, |source, edge| is_committed(source).then_some(edge)));
            network
                .syncs
                .extend(committed.map(|committed| [&sync[..place], &[committed], &sync[place + 1..]].concat()));
        }
        network.syncs.push([&sync[..], &[SyncPart { process: helper, event, weak: false }]].concat());
    }
}

/// Makes weak parts strong, or only those that have guards. A process that cannot take part then stays where it is.
pub fn without_weak_parts(network: &mut Network, only_guarded: bool) {
    let edges_of = |network: &Network, part: &SyncPart| -> Vec<Edge> {
        network.processes[part.process].edges.iter().filter(|edge| edge.event == part.event).copied().collect()
    };
    let is_guarded = |edge: &Edge| edge.guard != ConditionId::default();
    let mut weak: Vec<SyncPart> = network.syncs.iter().flatten().copied().filter(|part| part.weak).collect();
    weak.sort();
    weak.dedup();
    weak.retain(|part| !only_guarded || edges_of(network, part).iter().any(is_guarded));
    // Staying in a committed location must not count as a step of that process.
    if weak.iter().any(|part| network.processes[part.process].locations.iter().any(is_committed)) {
        without_committed_locations(network);
    }
    let mut strong = FxHashMap::default();
    for part in weak {
        let mut refusals: Vec<Option<Vec<Test>>> =
            vec![Some(Vec::new()); network.processes[part.process].locations.len()];
        for edge in edges_of(network, &part) {
            let own = &mut refusals[edge.source as usize];
            *own = own.take().zip(negation(&network[edge.guard])).map(|(known, test)| [known, vec![test]].concat());
        }
        let hearing = variant(network, part, |_, edge| Some(edge));
        let event = hearing.map_or_else(|| network.add_event("deaf"), |hearing| hearing.event);
        for (at, tests) in (0..).zip(refusals) {
            if let Some(guard) = tests.map(|tests| network.add_condition(tests)) {
                network.processes[part.process].edges.push(Edge {
                    source: at,
                    target: at,
                    event,
                    guard,
                    ..Edge::default()
                });
            }
        }
        strong.insert(part, SyncPart { event, weak: false, ..part });
    }
    replace_parts(network, |part| strong.get(&part).copied().unwrap_or(part));
}

/// Also drops the edges whose event is then in no `sync`, since they would go alone.
fn replace_parts(network: &mut Network, replace: impl Fn(SyncPart) -> SyncPart) {
    let before = network.synchronised();
    for part in network.syncs.iter_mut().flatten() {
        *part = replace(*part);
    }
    drop_orphans(network, &before);
}

pub(super) fn drop_orphans(network: &mut Network, before: &FxHashSet<(usize, u32)>) {
    let after = network.synchronised();
    for (index, process) in network.processes.iter_mut().enumerate() {
        process.edges.retain(|edge| !before.contains(&(index, edge.event)) || after.contains(&(index, edge.event)));
    }
}

/// The test that holds where a guard on integers fails. `None` if it never does.
fn negation(guard: &[Test]) -> Option<Test> {
    // Where a guard has a clock, the reader has added a loop for each way not to hear.
    if guard.iter().any(|test| !test.clocks().is_empty()) {
        return None;
    }
    let terms: Vec<Term> = guard.iter().map(|test| test.term().clone()).collect();
    let negated = match &terms[..] {
        [] => return None,
        [Term::Compare(left, op, right)] => Term::Compare(left.clone(), op.negated(), right.clone()),
        // tChecker does not negate a conjunction.
        _ => Term::choice(Term::All(terms), Term::Constant(1), Term::Constant(0)).compare(Cmp::Eq, Term::Constant(0)),
    };
    Some(Test::Int(negated))
}

/// For a format that runs the updates of a step in the order of the processes. A new first process runs a sender's
/// update where an earlier receiver has one too.
pub fn senders_first(network: &mut Network) {
    let sets_integer = |network: &Network, update: UpdateId| {
        network[update].iter().any(|statement| !matches!(statement, Statement::SetClock { .. }))
    };
    let updates = |network: &Network, part: SyncPart| {
        let mut all: Vec<UpdateId> = network.processes[part.process]
            .edges
            .iter()
            .filter(|edge| edge.event == part.event)
            .map(|edge| edge.update)
            .collect();
        all.sort_by_key(|update| update.0);
        all.dedup();
        all
    };
    let writes = |network: &Network, part: &SyncPart| {
        updates(network, *part).into_iter().any(|update| sets_integer(network, update))
    };
    let before = network.synchronised();
    let mut relay = None;
    let mut variants = FxHashMap::default();
    for sync in std::mem::take(&mut network.syncs) {
        let sender = sync[0];
        if !writes(network, &sender) || !sync.iter().any(|part| part.process < sender.process && writes(network, part))
        {
            network.syncs.push(sync);
            continue;
        }
        let relay = *relay.get_or_insert_with(|| add_helper(network, "Sender"));
        for update in updates(network, sender) {
            let pair = *variants.entry((sender, update)).or_insert_with(|| {
                let silent = variant(network, sender, |_, edge| {
                    (edge.update == update).then_some(Edge { update: UpdateId::default(), ..edge })
                })?;
                network.processes[relay].edges.push(Edge { event: silent.event, update, ..Edge::default() });
                Some([SyncPart { process: relay, ..silent }, silent])
            });
            network.syncs.extend(pair.map(|pair| [&pair[..], &sync[1..]].concat()));
        }
    }
    drop_orphans(network, &before);
    if relay.is_some() {
        let count = network.processes.len();
        network.reorder_processes(&Vec::from_iter((0..count).map(|index| (index + 1) % count)));
    }
}
