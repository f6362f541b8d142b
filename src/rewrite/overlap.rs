//! Bounds and assignments that overlap in one step. A checker must combine them, and not keep only one.

use rustc_hash::FxHashSet;

use crate::network::{Clock, Network, Process, Statement, SyncPart, Term, Test};

/// A clock, and whether it is bounded from above.
type Side = (usize, bool);

fn sides(test: &Test) -> Vec<Side> {
    let Test::Clock { clock, op, .. } = test else { return Vec::new() };
    [op.bounds_below().then_some((clock.id, false)), op.bounds_above().then_some((clock.id, true))]
        .into_iter()
        .flatten()
        .collect()
}

/// Notes the sides that a test bounds, and says whether all are new.
fn is_first(test: &Test, seen: &mut FxHashSet<Side>) -> bool {
    let own = sides(test);
    let is_new = own.iter().all(|side| !seen.contains(side));
    seen.extend(own);
    is_new
}

fn invariant_sides(network: &Network, process: &Process) -> FxHashSet<Side> {
    process.locations.iter().flat_map(|location| &network[location.invariant]).flat_map(sides).collect()
}

pub fn has_repeated_bounds(network: &Network) -> bool {
    let repeats = |tests: &[Test]| {
        let mut seen = FxHashSet::default();
        tests.len() > 1 && !tests.iter().all(|test| is_first(test, &mut seen))
    };
    let mut seen = FxHashSet::default();
    network.processes.iter().flat_map(Process::conditions).any(|condition| repeats(&network[condition]))
        || !network.processes.iter().flat_map(|process| invariant_sides(network, process)).all(|side| seen.insert(side))
}

/// Keeps only the first bound on each side.
pub fn drop_repeated_bounds(network: &mut Network) {
    network.unshare();
    let mut earlier = FxHashSet::default();
    for process in network.processes.clone() {
        for (index, condition) in process.conditions().enumerate() {
            let mut seen = if index < process.locations.len() { earlier.clone() } else { FxHashSet::default() };
            network.conditions[condition.0 as usize].retain(|test| is_first(test, &mut seen));
        }
        earlier.extend(invariant_sides(network, &process));
    }
}

fn note_writes(statement: &Statement, written: &mut FxHashSet<usize>) {
    statement.walk(&mut |part| {
        if let Statement::SetInt { variable, .. } = part
            && !variable.is_local
        {
            written.insert(variable.id);
        }
    });
}

/// Whether a statement neither reads nor writes what was written. It notes its own writes.
fn is_independent(statement: &Statement, written: &mut FxHashSet<usize>) -> bool {
    let is_written = |term: &Term| matches!(term, Term::Variable(own) if !own.is_local && written.contains(&own.id));
    let reads = !written.is_empty() && statement.terms().iter().any(|term| term.contains(&is_written));
    let mut own = FxHashSet::default();
    note_writes(statement, &mut own);
    let writes_again = !own.is_disjoint(written);
    written.extend(own);
    !reads && !writes_again
}

fn statements_of(network: &Network, part: SyncPart) -> impl Iterator<Item = &Statement> {
    let edges = network.processes[part.process].edges.iter().filter(move |edge| edge.event == part.event);
    edges.flat_map(|edge| &network[edge.update])
}

/// The parts of a `sync` that touch an integer which an earlier part sets.
fn dependent_parts(network: &Network) -> Vec<SyncPart> {
    let mut dependent = Vec::new();
    for sync in &network.syncs {
        let mut earlier = FxHashSet::default();
        for part in sync {
            let mut own = FxHashSet::default();
            let mut depends = false;
            for statement in statements_of(network, *part) {
                depends |= !is_independent(statement, &mut earlier.clone());
                note_writes(statement, &mut own);
            }
            dependent.extend(depends.then_some(*part));
            earlier.extend(own);
        }
    }
    dependent
}

pub fn has_dependent_updates(network: &Network) -> bool {
    let depends = |statements: &[Statement]| {
        let mut written = FxHashSet::default();
        !statements.iter().all(|statement| is_independent(statement, &mut written))
    };
    !network.ints.is_empty()
        && (network.processes.iter().flat_map(|process| &process.edges).any(|edge| depends(&network[edge.update]))
            || !dependent_parts(network).is_empty())
}

/// Drops the statements that depend on an earlier one.
pub fn drop_dependent_updates(network: &mut Network) {
    network.unshare();
    for part in dependent_parts(network) {
        for edge in network.processes[part.process].edges.iter().filter(|edge| edge.event == part.event) {
            network.updates[edge.update.0 as usize].retain(|statement| matches!(statement, Statement::SetClock { .. }));
        }
    }
    for statements in &mut network.updates {
        let mut written = FxHashSet::default();
        statements.retain(|statement| is_independent(statement, &mut written));
    }
}

/// The clocks that some statements may set, and those that they may copy.
#[derive(Clone, Default)]
struct ClockUses {
    set: FxHashSet<usize>,
    copied: FxHashSet<usize>,
}

impl ClockUses {
    /// Notes an assignment to a clock, unless it reads or sets a clock that the step sets or reads elsewhere.
    /// Says whether it was noted.
    fn admit(&mut self, statement: &Statement) -> bool {
        let Statement::SetClock { clock, from, .. } = statement else { return true };
        let sources = from.iter().flat_map(Clock::candidates);
        let clashes = clock.candidates().any(|target| self.set.contains(&target) || self.copied.contains(&target))
            || sources.clone().any(|source| self.set.contains(&source) || clock.candidates().contains(&source));
        if !clashes {
            self.set.extend(clock.candidates());
            self.copied.extend(sources);
        }
        !clashes
    }

    /// Drops the assignments that it does not admit, at any depth. Says whether there were any.
    fn sift(&mut self, block: &mut Vec<Statement>) -> bool {
        let mut has_dropped = false;
        block.retain_mut(|statement| {
            for inner in statement.blocks_mut() {
                has_dropped |= self.sift(inner);
            }
            let is_kept = self.admit(statement);
            has_dropped |= !is_kept;
            is_kept
        });
        has_dropped
    }
}

/// The updates without the assignments to clocks that depend on another of their step, if there are such.
fn without_dependent_clocks(network: &Network) -> Option<Vec<Vec<Statement>>> {
    let mut updates = network.updates.clone();
    let mut has_dropped = false;
    for edge in network.processes.iter().flat_map(|process| &process.edges) {
        has_dropped |= ClockUses::default().sift(&mut updates[edge.update.0 as usize]);
    }
    for sync in &network.syncs {
        let mut earlier = ClockUses::default();
        for part in sync {
            let before = earlier.clone();
            for edge in network.processes[part.process].edges.iter().filter(|edge| edge.event == part.event) {
                let mut uses = before.clone();
                has_dropped |= uses.sift(&mut updates[edge.update.0 as usize]);
                earlier.set.extend(uses.set);
                earlier.copied.extend(uses.copied);
            }
        }
    }
    has_dropped.then_some(updates)
}

pub fn has_dependent_clocks(network: &Network) -> bool {
    without_dependent_clocks(network).is_some()
}

pub fn drop_dependent_clocks(network: &mut Network) {
    network.unshare();
    if let Some(updates) = without_dependent_clocks(network) {
        network.updates = updates;
    }
}
