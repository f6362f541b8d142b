//! Strict time: a positive delay before every edge.
//!
//! The paper adds a clock `z`, resets it on every edge and tests `z > 0`. Here it is added only where needed:
//! - Where no upper bound lies ahead of any clock, a zero delay can be stretched, so nothing is tested.
//! - Where every way in resets some clock, that clock serves as `z`.

use rustc_hash::FxHashMap;

use super::{ConditionId, Network, Process, Statement, Test, View};
use crate::base::number::Cmp;
use crate::language::model::{Atom, Bound, ClockSet};
use crate::oracle::weight::{ClockUse, live_clocks};

pub fn enforce(network: &mut Network, view: &View) {
    let mut process = std::mem::take(&mut network.processes[0]);
    let hurried = bounded_ahead(&process, view);
    let mut fresh: Vec<ClockSet> = vec![(0..network.clocks.len()).collect(); process.locations.len()];
    for edge in &process.edges {
        fresh[edge.target as usize] = fresh[edge.target as usize].intersection(view.resets(edge.update));
    }
    let mut needs_own_clock = vec![false; process.locations.len()];
    let (mut own_clock, mut guards, mut updates) = (None, FxHashMap::default(), FxHashMap::default());
    for edge in process.edges.iter_mut().filter(|edge| !hurried[edge.source as usize].is_empty()) {
        let (fresh, atoms) = (fresh[edge.source as usize], view.atoms(edge.guard));
        if atoms.iter().any(|atom| fresh.contains(atom.clock) && excludes_zero(atom)) {
            continue;
        }
        needs_own_clock[edge.source as usize] = fresh.is_empty();
        let clock = fresh.iter().next().unwrap_or_else(|| *own_clock.get_or_insert_with(|| network.add_clock("z")));
        edge.guard = *guards
            .entry((edge.guard, clock))
            .or_insert_with(|| network.and(edge.guard, [Test::clock(clock, Cmp::Gt, 0)]));
    }
    if let Some(clock) = own_clock {
        for edge in process.edges.iter_mut().filter(|edge| needs_own_clock[edge.target as usize]) {
            edge.update =
                *updates.entry(edge.update).or_insert_with(|| network.then(edge.update, [Statement::reset(clock)]));
        }
    }
    network.processes[0] = process;
}

fn excludes_zero(atom: &Atom) -> bool {
    atom.op == Cmp::Gt || (atom.op.bounds_below() && matches!(atom.bound, Bound::Constant(1..)))
}

/// For each location, the clocks that may meet an upper bound before they are reset.
fn bounded_ahead(process: &Process, view: &View) -> Vec<ClockSet> {
    let bounded = |condition: ConditionId| -> ClockSet {
        view.atoms(condition).iter().filter(|atom| atom.op.bounds_above()).map(|atom| atom.clock).collect()
    };
    let here = process.locations.iter().map(|location| bounded(location.invariant)).collect();
    let edges = process.edges.iter().map(|edge| ClockUse {
        source: edge.source,
        target: edge.target,
        reads: bounded(edge.guard),
        resets: view.resets(edge.update),
    });
    live_clocks(here, edges)
}
