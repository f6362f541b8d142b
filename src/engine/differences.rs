//! For each location, the tests of differences that lie ahead of it, as they read there.
//!
//! One value simulates another if it does so by the [bounds](super::bounds), and passes each of these tests that the
//! other passes (Gastin, Mukherjee and Srivathsan, "Fast Algorithms for Handling Diagonal Constraints in Timed
//! Automata"). The proof needs the tests to be closed under all steps. So each is carried back through the updates of
//! its process, one statement at a time, and through whatever another process may do meanwhile. Where one of its clocks
//! is set to a number, it becomes a bound of the other.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::possible::Possible;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::network::{Network, Process, Statement, Test};

/// Each place that the plain search cuts at can be tested in four ways.
const MOST_TESTS: usize = 4 * limits::DIAGONALS;

/// A bound on `plus - minus`. These are columns of a zone: 0 is the constant, and the clocks follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint {
    pub plus: u32,
    pub minus: u32,
    /// Twice the bound, plus one for `<=`.
    pub entry: i64,
}

impl Constraint {
    /// What `clock - other op bound` says from above, and from below.
    #[inline]
    pub fn of_test(clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> [Option<Constraint>; 2] {
        let (plus, minus) = (clock as u32 + 1, other.map_or(0, |other| other as u32 + 1));
        let closed = i64::from(!op.is_strict());
        [
            op.bounds_above().then_some(Constraint { plus, minus, entry: closed + 2 * bound }),
            op.bounds_below().then_some(Constraint { plus: minus, minus: plus, entry: closed - 2 * bound }),
        ]
    }

    pub fn negated(self) -> Constraint {
        Constraint { plus: self.minus, minus: self.plus, entry: 1 - self.entry }
    }

    pub fn is_difference(self) -> bool {
        self.plus != 0 && self.minus != 0
    }
}

type Constraints = BTreeSet<Constraint>;

pub struct Differences {
    /// For each process and location.
    pub tests: Vec<Vec<Vec<Constraint>>>,
    /// For each process, the bounds of single clocks that they ask for at a location.
    pub bounds: Vec<Vec<(u32, Constraint)>>,
    /// The largest magnitude among them all.
    pub constant: i64,
}

struct Analysis<'a> {
    network: &'a Network,
    possible: Possible<'a>,
    /// Each assignment to a clock, with its process.
    assignments: Vec<(usize, &'a Statement)>,
    distinct: FxHashSet<Constraint>,
    size: usize,
}

impl Differences {
    /// `None` if there are too many, as when a loop keeps adding to a clock. The network has no `mu`.
    pub fn of(network: &Network) -> Option<Differences> {
        let mut assignments = Vec::new();
        for (index, process) in network.processes.iter().enumerate() {
            let updates = BTreeSet::from_iter(process.edges.iter().map(|edge| edge.update.0 as usize));
            let mut own = FxHashSet::default();
            for statement in updates.into_iter().flat_map(|update| &network.updates[update]) {
                statement.walk(&mut |inner| own.extend(matches!(inner, Statement::SetClock { .. }).then_some(inner)));
            }
            assignments.extend(own.into_iter().map(|statement| (index, statement)));
        }
        let possible = Possible::new(network);
        let mut analysis = Analysis { network, possible, assignments, distinct: FxHashSet::default(), size: 0 };
        let mut found = Differences { tests: Vec::new(), bounds: Vec::new(), constant: 0 };
        for (index, process) in network.processes.iter().enumerate() {
            let mut tests = vec![Vec::new(); process.locations.len()];
            let mut bounds = Vec::new();
            for (location, constraint) in analysis.of_process(index, process)? {
                found.constant = found.constant.max((constraint.entry >> 1).abs());
                if constraint.is_difference() {
                    tests[location as usize].push(constraint);
                } else {
                    bounds.push((location, constraint));
                }
            }
            found.tests.push(tests);
            found.bounds.push(bounds);
        }
        Some(found)
    }

    /// Makes the two values pass the same tests.
    pub fn equalise(&mut self) {
        for tests in self.tests.iter_mut().flatten() {
            *tests = Vec::from_iter(Constraints::from_iter(tests.iter().flat_map(|test| [*test, test.negated()])));
        }
    }

    pub fn at(&self, state: &[i32]) -> impl Iterator<Item = &Constraint> {
        self.tests.iter().zip(state).flat_map(|(tests, at)| &tests[*at as usize])
    }
}

impl Analysis<'_> {
    fn of_process(&mut self, index: usize, process: &Process) -> Option<BTreeSet<(u32, Constraint)>> {
        let network = self.network;
        let invariants = (0..).zip(&process.locations).map(|(at, location)| (at, location.invariant));
        let mut pending = Vec::new();
        for (location, condition) in invariants.chain(process.edges.iter().map(|edge| (edge.source, edge.guard))) {
            for test in &network[condition] {
                pending.extend(self.of_test(test)?.into_iter().map(|constraint| (location, constraint)));
            }
            self.size = Some(self.size + 1).filter(|size| size + pending.len() <= limits::CLOCK_BOUNDS / 8)?;
        }
        let incoming = process.edges_by(|edge| edge.target);
        let mut found = BTreeSet::new();
        while let Some((location, test)) = pending.pop() {
            if !found.insert((location, test)) || !test.is_difference() {
                continue;
            }
            self.distinct.insert(test);
            self.size += 1;
            if self.distinct.len() > MOST_TESTS || self.size > limits::CLOCK_BOUNDS / 8 {
                return None;
            }
            for edge in incoming[location as usize].iter().map(|edge| &process.edges[*edge as usize]) {
                let before = self.before_all(&network[edge.update], Constraints::from([test]))?;
                pending.extend(before.into_iter().map(|earlier| (edge.source, earlier)));
            }
            for place in 0..self.assignments.len() {
                let (owner, statement) = self.assignments[place];
                if owner != index {
                    let before = self.before(statement, Constraints::from([test]))?;
                    pending.extend(
                        before.into_iter().filter(|earlier| *earlier != test).map(|earlier| (location, earlier)),
                    );
                }
            }
        }
        Some(found)
    }

    fn of_test(&mut self, test: &Test) -> Option<Vec<Constraint>> {
        let Test::Diagonal { left, right, op, bound } = test else { return Some(Vec::new()) };
        let values = self.possible.values(bound)?;
        let mut all = Vec::new();
        for (left, right) in left.candidates().flat_map(|left| right.candidates().map(move |right| (left, right))) {
            for value in values.iter().filter(|_| left != right) {
                if value.unsigned_abs() > limits::CONSTANT || all.len() > MOST_TESTS {
                    return None;
                }
                all.extend(Constraint::of_test(left, Some(right), *op, *value).into_iter().flatten());
            }
        }
        Some(all)
    }

    fn before_all(&mut self, statements: &[Statement], after: Constraints) -> Option<Constraints> {
        statements.iter().rev().try_fold(after, |after, statement| self.before(statement, after))
    }

    /// What the tests may be before a statement.
    fn before(&mut self, statement: &Statement, mut after: Constraints) -> Option<Constraints> {
        let before = match statement {
            Statement::SetClock { clock, from, value } => {
                let columns = |ids: std::ops::Range<usize>| ids.start as u32 + 1..ids.end as u32 + 1;
                let (set, sources) =
                    (columns(clock.candidates()), from.as_ref().map_or(0..1, |from| columns(from.candidates())));
                let hit = Vec::from_iter(
                    after.iter().copied().filter(|test| set.contains(&test.plus) || set.contains(&test.minus)),
                );
                for test in hit.iter().filter(|_| clock.size == 1) {
                    after.remove(test);
                }
                for test in hit {
                    // Of the bounds of one clock, only the largest counts.
                    let is_bound = from.is_none() || !test.is_difference();
                    let largest = || BTreeSet::from([0, self.network.range(value).max]);
                    let values = if is_bound { largest() } else { self.possible.values(value)? };
                    for (source, value) in
                        sources.clone().flat_map(|source| values.range(0..).map(move |value| (source, *value)))
                    {
                        let shift = value.checked_mul(2)?;
                        let as_plus = Constraint { plus: source, entry: test.entry.checked_sub(shift)?, ..test };
                        let as_minus = Constraint { minus: source, entry: test.entry.checked_add(shift)?, ..test };
                        let earlier = [
                            set.contains(&test.plus).then_some(as_plus),
                            set.contains(&test.minus).then_some(as_minus),
                        ];
                        after.extend(earlier.into_iter().flatten().filter(|earlier| earlier.plus != earlier.minus));
                    }
                }
                after
            }
            Statement::If { then, otherwise, .. } => {
                &self.before_all(then, after.clone())? | &self.before_all(otherwise, after)?
            }
            Statement::While { body, .. } => {
                let mut new = after.clone();
                while !new.is_empty() && after.len() <= MOST_TESTS {
                    new = &self.before_all(body, new)? - &after;
                    after.extend(&new);
                }
                after
            }
            Statement::SetInt { .. } | Statement::Local { .. } => after,
        };
        let is_in_range = |test: &Constraint| test.entry.unsigned_abs() <= 2 * limits::CONSTANT;
        (before.len() <= MOST_TESTS && before.iter().all(is_in_range)).then_some(before)
    }
}
