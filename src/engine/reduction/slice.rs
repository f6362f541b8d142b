//! Leaves out what cannot affect a quest. Processes, edges and variables keep their numbers, so a run of what is left
//! is a run of the whole. Nothing is left out that might abort, and nothing where priorities tie all together.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::access::{Access, Place, Places, is_never_passed};
use super::safety::{Prover, safe_processes};
use crate::engine::quest::{Quest, Reliance, discrete_part};
use crate::engine::resources::Technique;
use crate::network::{ConditionId, Network, Statement, Term, Test, UpdateId, Urgency};

/// Returns what it has done.
pub fn slice(network: &mut Network, quest: &Quest) -> Vec<Technique> {
    if network.has_priorities() {
        return Vec::new();
    }
    let is_safe = safe_processes(network);
    let places = Places::of(network);
    let needed = needed(network, quest, &places, &is_safe);
    let mut used = Vec::new();
    used.extend(leave_out(network, &places, &needed).then_some(Technique::Slicing));
    if quest.reliance == Reliance::Nothing && !is_safe.contains(&false) {
        used.extend(close_dead_ends(network, quest).then_some(Technique::DeadEnds));
    }
    used
}

/// The global that a statement sets, if that is all that it can do.
fn only_effect(statement: &Statement, network: &Network, places: &Places) -> Option<Place> {
    let Statement::SetInt { variable, .. } = statement else { return None };
    Prover::new(network).run(std::slice::from_ref(statement)).then(|| places.of_variable(variable))
}

/// Adds what the statements read. What only flows into a global is needed with that one.
fn note_reads(
    statements: &[Statement],
    network: &Network,
    places: &Places,
    needs: &mut [BTreeSet<Place>],
    read: &mut BTreeSet<Place>,
) {
    for statement in statements {
        match (only_effect(statement, network, places), statement) {
            (_, Statement::If { condition, .. } | Statement::While { condition, .. }) => {
                places.read_by(condition, read)
            }
            (Some(place), _) => needs[place].extend(places.of_update(std::slice::from_ref(statement)).read),
            (None, _) => read.extend(places.of_update(std::slice::from_ref(statement)).all()),
        }
        for block in statement.blocks() {
            note_reads(block, network, places, needs, read);
        }
    }
}

/// For each place, whether it matters. A process does if it can stop time, abort, join a needed step or set a needed
/// place. Any other may as well stay where it starts.
fn needed(network: &Network, quest: &Quest, places: &Places, is_safe: &[bool]) -> Vec<bool> {
    let mut needs = vec![BTreeSet::new(); places.count()];
    let mut pending = Vec::from_iter(places.of_tests(quest.tests()).read);
    let updates = Vec::from_iter(network.updates.iter().map(|statements| {
        let mut access = Access { read: BTreeSet::new(), ..places.of_update(statements) };
        note_reads(statements, network, places, &mut needs, &mut access.read);
        access
    }));
    for (index, process) in network.processes.iter().enumerate() {
        let conditions = BTreeSet::from_iter(process.conditions().map(|condition| condition.0 as usize));
        needs[index].extend(places.of_tests(conditions.into_iter().flat_map(|id| &network.conditions[id])).read);
        for update in BTreeSet::from_iter(process.edges.iter().map(|edge| edge.update.0 as usize)) {
            needs[index].extend(&updates[update].read);
            for place in &updates[update].set {
                needs[*place].insert(index);
            }
        }
        let mut locations = process.locations.iter();
        let stops_time = locations.any(|location| location.urgency != Urgency::Normal || location.invariant.0 != 0);
        let observes = process.edges.iter().any(|edge| is_never_passed(&network[edge.guard]));
        pending.extend(
            (stops_time || observes || !is_safe[index] || quest.reliance != Reliance::Nothing).then_some(index),
        );
    }
    for sync in &network.syncs {
        for (part, next) in sync.iter().zip(sync.iter().cycle().skip(1)) {
            needs[part.process].insert(next.process);
        }
    }
    let urgent =
        BTreeSet::from_iter(network.channels.iter().filter(|channel| channel.is_urgent).map(|channel| channel.send));
    pending.extend(network.syncs.iter().filter(|sync| urgent.contains(&sync[0].event)).map(|sync| sync[0].process));
    let mut is_needed = vec![false; places.count()];
    while let Some(place) = pending.pop() {
        if !std::mem::replace(&mut is_needed[place], true) {
            pending.extend(&needs[place]);
        }
    }
    is_needed
}

/// Says whether anything has changed.
fn leave_out(network: &mut Network, places: &Places, is_needed: &[bool]) -> bool {
    let mut has_changed = false;
    let mut updates = std::mem::take(&mut network.updates);
    let mut blocks = Vec::from_iter(&mut updates);
    while let Some(block) = blocks.pop() {
        let before = block.len();
        block.retain(|statement| only_effect(statement, network, places).is_none_or(|place| is_needed[place]));
        has_changed |= block.len() < before;
        blocks.extend(block.iter_mut().flat_map(Statement::blocks_mut));
    }
    network.updates = updates;
    for (process, _) in network.processes.iter_mut().zip(is_needed).filter(|(_, is_needed)| !**is_needed) {
        has_changed |= !std::mem::take(&mut process.edges).is_empty();
    }
    network.syncs.retain(|sync| is_needed[sync[0].process]);
    // Later passes go over the tables, and should not meet what no edge has any more.
    let edges = || network.processes.iter().flat_map(|process| &process.edges);
    let used = BTreeSet::from_iter(edges().map(|edge| edge.update).map(|UpdateId(id)| id as usize));
    for (_, update) in network.updates.iter_mut().enumerate().filter(|(id, _)| !used.contains(id)) {
        update.clear();
    }
    has_changed
}

/// Whether a term may be false, and whether it may be true, if only one process's location is known.
fn may_be(term: &Term, at: (u32, u32)) -> [bool; 2] {
    match term {
        Term::At { process, location } if *process == at.0 => [*location != at.1, *location == at.1],
        Term::Constant(value) => [*value == 0, *value != 0],
        Term::Not(inner) => {
            let [may_fail, may_hold] = may_be(inner, at);
            [may_hold, may_fail]
        }
        Term::All(parts) => parts
            .iter()
            .map(|part| may_be(part, at))
            .fold([false, true], |all, own| [all[0] || own[0], all[1] && own[1]]),
        _ => [true; 2],
    }
}

/// Bars each location from which its process has no path to one that a goal allows. Says whether there was any.
fn close_dead_ends(network: &mut Network, quest: &Quest) -> bool {
    /// The locations that a goal names, times its size.
    const MOST_WORK: usize = 1_000_000;
    let goal = Term::any(quest.goals.iter().map(discrete_part).collect());
    let mut named = FxHashMap::<u32, BTreeSet<u32>>::default();
    goal.walk(&mut |term| {
        if let Term::At { process, location } = term {
            named.entry(*process).or_default().insert(*location);
        }
    });
    if Prover::new(network).range(&goal).is_none()
        || named.values().map(BTreeSet::len).sum::<usize>() * goal.size() > MOST_WORK
    {
        return false;
    }
    let mut barred = None::<ConditionId>;
    for (index, named) in named {
        let process = &network.processes[index as usize];
        let allows_others = may_be(&goal, (index, u32::MAX))[1];
        let is_allowed = |at: &u32| if named.contains(at) { may_be(&goal, (index, *at))[1] } else { allows_others };
        let mut pending = Vec::from_iter((0..process.locations.len() as u32).filter(is_allowed));
        let mut has_path = vec![false; process.locations.len()];
        let incoming = process.edges_by(|edge| edge.target);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut has_path[at as usize], true) {
                pending.extend(incoming[at as usize].iter().map(|edge| process.edges[*edge as usize].source));
            }
        }
        for at in (0..has_path.len()).filter(|at| !has_path[*at]) {
            let never = *barred.get_or_insert_with(|| network.add_condition(vec![Test::Int(Term::Constant(0))]));
            network.processes[index as usize].locations[at].invariant = never;
        }
    }
    barred.is_some()
}
