//! Strict time: a positive delay before every step, but for weak time and urgent locations.
//!
//! The paper adds a clock `z`, resets it on every edge and tests `z > 0`. Here it is added only where needed:
//! - Where no upper bound lies ahead of any clock, a zero delay can be stretched, so nothing is tested. That does not
//!   hold where waiting has a price.
//! - Where every way in resets some clock, that clock serves as `z`.
//!
//! In a tile with several processes, the edge that leads a step tests and resets `z`. A counter says whether another
//! process is in an urgent location.

use rustc_hash::{FxHashMap, FxHashSet};

use super::View;
use crate::base::number::Cmp;
use crate::language::model::{Atom, Bound, ClockSet};
use crate::network::{ConditionId, Edge, Location, Network, Process, Statement, Test, UpdateId, Urgency, Variable};
use crate::oracle::weight::{ClockUse, live_clocks};

/// Adds tests and resets, and makes each new condition and update once.
#[derive(Default)]
struct Enforcer {
    own_clock: Option<usize>,
    guards: FxHashMap<(ConditionId, usize), ConditionId>,
    updates: FxHashMap<UpdateId, UpdateId>,
}

impl Enforcer {
    fn own_clock(&mut self, network: &mut Network) -> usize {
        *self.own_clock.get_or_insert_with(|| network.add_clock("z"))
    }

    fn test(&mut self, network: &mut Network, edge: &mut Edge, clock: usize) {
        edge.guard = *self
            .guards
            .entry((edge.guard, clock))
            .or_insert_with(|| network.and(edge.guard, [Test::clock(clock, Cmp::Gt, 0)]));
    }

    fn reset(&mut self, network: &mut Network, edge: &mut Edge) {
        let clock = self.own_clock(network);
        edge.update =
            *self.updates.entry(edge.update).or_insert_with(|| network.then(edge.update, [Statement::reset(clock)]));
    }
}

/// Which zero delays are ruled out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Those that can change whether some run accepts.
    Verdict,
    /// All, since one may lead into a timelock, where the worst scheduler would go.
    Chances,
}

pub fn enforce(network: &mut Network, view: &View, scope: Scope) {
    let mut enforcer = Enforcer::default();
    let mut processes = std::mem::take(&mut network.processes);
    let bounded_in = |process: &Process| {
        process.conditions().map(|condition| view.bounded(condition)).fold(ClockSet::EMPTY, ClockSet::union)
    };
    let bounded_by_others = processes[1..].iter().map(bounded_in).fold(ClockSet::EMPTY, ClockSet::union);
    let is_any_bounded = processes.len() > 1 && !bounded_by_others.union(bounded_in(&processes[0])).is_empty();
    where_main_runs_alone(
        network,
        &mut processes[0],
        view,
        (scope == Scope::Verdict).then_some(bounded_by_others),
        &mut enforcer,
    );
    let has_rate = processes.len() > 1
        && processes.iter().flat_map(|process| &process.locations).any(|location| location.rate > 0);
    if is_any_bounded || has_rate || (scope == Scope::Chances && processes.len() > 1) {
        where_several_run(network, &mut processes, &mut enforcer);
    }
    network.processes = processes;
}

/// For a network of one process. An observer sees a zero delay even where it changes no verdict.
pub fn enforce_everywhere(network: &mut Network) {
    let mut enforcer = Enforcer::default();
    let mut main = std::mem::take(&mut network.processes[0]);
    for edge in &mut main.edges {
        let source = &main.locations[edge.source as usize];
        if !source.has_weak_time && source.urgency == Urgency::Normal {
            let clock = enforcer.own_clock(network);
            enforcer.test(network, edge, clock);
        }
        enforcer.reset(network, edge);
    }
    network.processes[0] = main;
}

/// Without the clocks that are `bounded_by_others`, it takes every location for hurried.
fn where_main_runs_alone(
    network: &mut Network,
    main: &mut Process,
    view: &View,
    bounded_by_others: Option<ClockSet>,
    enforcer: &mut Enforcer,
) {
    let hurried = bounded_by_others.map(|clocks| bounded_ahead(main, view, clocks));
    let mut fresh: Vec<ClockSet> = vec![(0..network.clocks.len()).collect(); main.locations.len()];
    for edge in &main.edges {
        fresh[edge.target as usize] = fresh[edge.target as usize].intersection(view.resets(edge.update));
    }
    let mut needs_own_clock = vec![false; main.locations.len()];
    let matters = |at: u32| {
        hurried.as_ref().is_none_or(|hurried| !hurried[at as usize].is_empty()) || main.locations[at as usize].rate > 0
    };
    for edge in main.edges.iter_mut().filter(|edge| matters(edge.source)) {
        let source = &main.locations[edge.source as usize];
        let fresh = fresh[edge.source as usize];
        let must_wait = !source.has_weak_time && !source.is_shared && source.urgency == Urgency::Normal;
        if !must_wait || view.atoms(edge.guard).iter().any(|atom| fresh.contains(atom.clock) && excludes_zero(atom)) {
            continue;
        }
        needs_own_clock[edge.source as usize] = fresh.is_empty();
        let clock = fresh.iter().next().unwrap_or_else(|| enforcer.own_clock(network));
        enforcer.test(network, edge, clock);
    }
    for edge in main.edges.iter_mut().filter(|edge| needs_own_clock[edge.target as usize]) {
        enforcer.reset(network, edge);
    }
}

fn is_strict_and_shared(location: &Location) -> bool {
    location.is_shared && !location.has_weak_time
}

fn is_urgent(location: &Location) -> bool {
    is_strict_and_shared(location) && location.urgency != Urgency::Normal
}

fn where_several_run(network: &mut Network, processes: &mut [Process], enforcer: &mut Enforcer) {
    let followers: FxHashSet<(usize, u32)> = network.followers();
    let has_urgent = processes.iter().flat_map(|process| &process.locations).any(is_urgent);
    let urgent: Option<Variable> = has_urgent.then(|| network.add_int("urgent", 0, processes.len() as i64, 0));
    for (index, process) in processes.iter_mut().enumerate() {
        let mut edges = Vec::new();
        for mut edge in std::mem::take(&mut process.edges) {
            let [source, target] = [edge.source, edge.target].map(|at| &process.locations[at as usize]);
            let leads = !followers.contains(&(index, edge.event));
            if let Some(count) = urgent.as_ref().and_then(|urgent| urgent.add(process.change(&edge, is_urgent))) {
                edge.update = network.then(edge.update, [count]);
            }
            if leads && is_strict_and_shared(target) {
                enforcer.reset(network, &mut edge);
            }
            if leads && is_strict_and_shared(source) && source.urgency == Urgency::Normal {
                edges.extend(
                    urgent
                        .as_ref()
                        .map(|urgent| Edge { guard: network.and(edge.guard, [urgent.is(Cmp::Gt, 0)]), ..edge }),
                );
                let clock = enforcer.own_clock(network);
                enforcer.test(network, &mut edge, clock);
            }
            edges.push(edge);
        }
        process.edges = edges;
    }
}

fn excludes_zero(atom: &Atom) -> bool {
    atom.op == Cmp::Gt || (atom.op.bounds_below() && matches!(atom.bound, Bound::Constant(1..)))
}

/// For each location, the clocks that may meet an upper bound before they are reset.
fn bounded_ahead(main: &Process, view: &View, bounded_by_others: ClockSet) -> Vec<ClockSet> {
    let here = |location: &Location| {
        view.bounded(location.invariant).union(if location.is_shared { bounded_by_others } else { ClockSet::EMPTY })
    };
    let edges = main.edges.iter().map(|edge| ClockUse {
        source: edge.source,
        target: edge.target,
        reads: view.bounded(edge.guard),
        resets: view.resets(edge.update),
    });
    live_clocks(main.locations.iter().map(here).collect(), edges)
}
