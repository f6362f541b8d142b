//! For each location and clock, the largest lower and upper bound that the clock may meet before it is set again.
//!
//! Each process is analysed alone, which is safe: another process that sets a clock only makes a bound needless. A copy
//! reads its source against every bound that its target has anywhere. `mu` is kept apart from the constants, so one
//! analysis serves all its values.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::differences::{Constraint, Differences};
use super::error::SearchError;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Rational;
use crate::network::{Network, Process, Statement, Term, Test};

/// The bound of a clock that is read, but never against a number that tells its values apart.
const ONLY_READ: i64 = -1;
const UNREAD: i64 = -2;

/// The largest constant, and whether `mu` is among the bounds too.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Largest {
    constant: i64,
    mu: bool,
}

impl Largest {
    const NONE: Largest = Largest { constant: UNREAD, mu: false };

    fn join(self, other: Largest) -> Largest {
        Largest { constant: self.constant.max(other.constant), mu: self.mu || other.mu }
    }
}

/// A bound that a clock meets.
#[derive(Clone, Copy)]
struct Reading {
    clock: usize,
    /// 0 for a lower bound, 1 for an upper one.
    side: usize,
    largest: Largest,
}

pub struct Bounds(Vec<Table>);

/// One process's bounds.
struct Table {
    /// Those that it reads.
    clocks: Vec<usize>,
    /// A row for each location, with both sides of each of those clocks.
    rows: Vec<Largest>,
}

fn readings(tests: &[Test], network: &Network, of_difference: i64) -> SmallVec<[Reading; 4]> {
    let mut readings = SmallVec::new();
    for test in tests {
        if let Test::Diagonal { left, right, .. } = test {
            // This only says that they are read. How far they matter depends on all assignments.
            let clocks = left.candidates().chain(right.candidates());
            let largest = Largest { constant: of_difference, mu: false };
            readings.extend(clocks.flat_map(|clock| [0, 1].map(|side| Reading { clock, side, largest })));
        }
        let Test::Clock { clock, op, bound } = test else { continue };
        let largest = match bound {
            Term::Mu(_) => Largest { mu: true, ..Largest::NONE },
            _ => Largest { constant: network.range(bound).max.max(ONLY_READ), mu: false },
        };
        let sides = [op.bounds_below(), op.bounds_above()].into_iter().enumerate();
        for (side, _) in sides.filter(|(_, bounded)| *bounded) {
            readings.extend(clock.candidates().map(|clock| Reading { clock, side, largest }));
        }
    }
    readings
}

/// Appends each copy as its target and its source.
fn find_copies(statements: &[Statement], copies: &mut Vec<(usize, usize)>) {
    for statement in statements {
        statement.walk(&mut |statement| {
            if let Statement::SetClock { clock, from: Some(from), .. } = statement {
                copies.extend(clock.candidates().flat_map(|clock| from.candidates().map(move |from| (clock, from))));
            }
        });
    }
}

fn surely_sets(statements: &[Statement], clock: usize) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::SetClock { clock: set, .. } => *set == clock,
        Statement::If { then, otherwise, .. } => surely_sets(then, clock) && surely_sets(otherwise, clock),
        _ => false,
    })
}

/// What each update reads through its copies.
fn copy_readings<'a>(network: &Network, tested: impl Iterator<Item = &'a Reading>) -> Vec<Vec<Reading>> {
    let mut anywhere = vec![[Largest::NONE; 2]; network.clocks.len()];
    for Reading { clock, side, largest } in tested {
        anywhere[*clock][*side] = anywhere[*clock][*side].join(*largest);
    }
    let mut copies = vec![Vec::new(); network.updates.len()];
    for (update, found) in network.updates.iter().zip(&mut copies) {
        find_copies(update, found);
    }
    let pairs = copies.concat();
    for _ in 0..network.clocks.len() {
        for (target, source) in &pairs {
            anywhere[*source] = [0, 1].map(|side| anywhere[*source][side].join(anywhere[*target][side]));
        }
    }
    let read = |(target, source): &(usize, usize)| {
        [0, 1].map(|side| Reading { clock: *source, side, largest: anywhere[*target][side] })
    };
    copies.iter().map(|copies| copies.iter().flat_map(read).collect()).collect()
}

impl Bounds {
    /// A clock in a difference has the bounds 0, or larger ones.
    pub fn of(network: &Network) -> Result<Bounds, SearchError> {
        Bounds::find(network, 0, &[])
    }

    /// Just those that a simulation needs beside these differences.
    pub fn beside(network: &Network, differences: &Differences) -> Result<Bounds, SearchError> {
        let seed = |(location, Constraint { plus, minus, entry }): &(u32, Constraint)| {
            let (column, side, constant) = if *plus == 0 { (minus, 0, -(entry >> 1)) } else { (plus, 1, entry >> 1) };
            let largest = Largest { constant: constant.max(ONLY_READ), mu: false };
            (Reading { clock: *column as usize - 1, side, largest }, *location)
        };
        let mut seeds: Vec<Vec<_>> = differences.bounds.iter().map(|own| own.iter().map(seed).collect()).collect();
        // A test that another process's copy has brought about may name a clock that nothing else reads there.
        for (own, tests) in seeds.iter_mut().zip(&differences.tests) {
            for (location, tests) in (0..).zip(tests) {
                let columns = BTreeSet::from_iter(tests.iter().flat_map(|test| [test.plus, test.minus]));
                let largest = Largest { constant: ONLY_READ, mu: false };
                let read = |column: u32| (Reading { clock: column as usize - 1, side: 0, largest }, location);
                own.extend(columns.into_iter().map(read));
            }
        }
        Bounds::find(network, ONLY_READ, &seeds)
    }

    /// `more` has further readings for each process, with their locations.
    fn find(network: &Network, of_difference: i64, more: &[Vec<(Reading, u32)>]) -> Result<Bounds, SearchError> {
        let mut cells = 0;
        let conditions = Vec::from_iter(network.conditions.iter().map(|tests| readings(tests, network, of_difference)));
        let tested = conditions.iter().flatten().chain(more.iter().flatten().map(|(reading, _)| reading));
        let updates = copy_readings(network, tested);
        let table = |(index, process): (usize, &Process)| {
            let invariants = (0..)
                .zip(&process.locations)
                .map(|(at, location)| (at, &conditions[location.invariant.0 as usize][..]));
            let edges = process.edges.iter().flat_map(|edge| {
                [&conditions[edge.guard.0 as usize][..], &updates[edge.update.0 as usize]]
                    .map(|read| (edge.source, read))
            });
            let mut seeds = more.get(index).cloned().unwrap_or_default();
            for (location, read) in invariants.chain(edges) {
                seeds.extend(read.iter().map(|reading| (*reading, location)));
            }
            seeds.sort_unstable_by_key(|(seed, _)| (seed.clock, Reverse(seed.largest.constant)));
            let clocks = Vec::from_iter(seeds.chunk_by(|a, b| a.0.clock == b.0.clock).map(|chunk| chunk[0].0.clock));
            cells += process.locations.len() * clocks.len();
            if cells > limits::CLOCK_BOUNDS {
                return Err(Diagnostic::limit("the network", limits::CLOCK_BOUNDS, "locations times clocks").into());
            }
            Ok(spread(network, process, clocks, &seeds))
        };
        network.processes.iter().enumerate().map(table).collect::<Result<_, _>>().map(Bounds)
    }

    /// Raises each lower bound and its upper one to the larger of them.
    pub fn equalise(&mut self) {
        for sides in self.0.iter_mut().flat_map(|table| table.rows.chunks_exact_mut(2)) {
            sides.fill(sides[0].join(sides[1]));
        }
    }

    /// Fills `bounds` for a discrete state, with time stretched by the denominator of `mu`.
    pub fn at(&self, state: &[i32], mu: Rational, bounds: &mut [[i64; 2]]) {
        bounds.fill([-1; 2]);
        for (process, at) in state[..self.0.len()].iter().enumerate() {
            for (clock, own) in self.of_location(process, *at as usize, mu) {
                bounds[clock] = [0, 1].map(|side| own[side].max(bounds[clock][side]));
            }
        }
    }

    /// The bounds of the clocks that one process reads from one of its locations on, or -1.
    pub fn of_location(&self, process: usize, at: usize, mu: Rational) -> impl Iterator<Item = (usize, [i64; 2])> {
        let Table { clocks, rows } = &self.0[process];
        // A larger bound is refused when it is met.
        let stretched = move |largest: Largest| {
            let constant = largest.constant.saturating_mul(mu.denominator());
            constant.max(if largest.mu { mu.numerator() } else { ONLY_READ }).min(limits::CONSTANT as i64)
        };
        let sides = rows[2 * at * clocks.len()..].chunks_exact(2);
        let read = clocks.iter().zip(sides).filter(|(_, sides)| **sides != [Largest::NONE; 2]);
        read.map(move |(clock, sides)| (*clock, [stretched(sides[0]), stretched(sides[1])]))
    }
}

/// Carries each reading backwards until its clock is set. Largest first, so each location changes at most twice.
fn spread(network: &Network, process: &Process, clocks: Vec<usize>, seeds: &[(Reading, u32)]) -> Table {
    let width = 2 * clocks.len();
    let incoming = process.edges_by(|edge| edge.target);
    let mut table = vec![Largest::NONE; process.locations.len() * width];
    let mut pending = Vec::new();
    for &(Reading { clock, side, largest }, location) in seeds {
        let column = 2 * clocks.partition_point(|other| *other < clock) + side;
        pending.push(location);
        while let Some(location) = pending.pop() {
            let known = &mut table[location as usize * width + column];
            if std::mem::replace(known, known.join(largest)) != *known {
                let edges = incoming[location as usize].iter().map(|edge| &process.edges[*edge as usize]);
                let keeping = edges.filter(|edge| !surely_sets(&network[edge.update], clock));
                pending.extend(keeping.map(|edge| edge.source));
            }
        }
    }
    Table { clocks, rows: table }
}
