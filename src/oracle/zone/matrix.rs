//! A matrix of bounds in `mu`. It is canonical for the values that a [`Probe`] keeps.

use super::Delay;
use smallvec::{SmallVec, smallvec};

use super::entry::{Entry, Probe};
use super::{Budget, Exhausted};
use crate::base::ASSERTS;
use crate::base::number::Interval;
use crate::language::model::{Atom, ClockSet};

/// An operation that returns `None` found the zone empty, and leaves the matrix meaningless.
#[derive(Debug, PartialEq, Eq)]
pub struct Matrix {
    size: usize,
    entries: SmallVec<[Entry; 9]>,
}

impl Clone for Matrix {
    /// The derived one copies entry by entry.
    fn clone(&self) -> Matrix {
        Matrix { size: self.size, entries: SmallVec::from_slice(&self.entries) }
    }
}

impl Matrix {
    /// All values of `clocks` clocks.
    pub fn universe(clocks: usize) -> Matrix {
        let size = clocks + 1;
        let mut matrix = Matrix { size, entries: smallvec![Entry::UNBOUNDED; size * size] };
        for i in 0..size {
            matrix.set(0, i, Entry::ZERO);
            matrix.set(i, i, Entry::ZERO);
        }
        matrix
    }

    /// The number of rows.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub fn cells(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn ranges(&self) -> impl Iterator<Item = [i64; 2]> {
        self.entries.iter().map(|entry| entry.range())
    }

    pub(super) fn get(&self, i: usize, j: usize) -> Entry {
        self.entries[i * self.size + j]
    }

    fn set(&mut self, i: usize, j: usize, entry: Entry) {
        self.entries[i * self.size + j] = entry;
    }

    /// Pays for computing and keeping this matrix, and checks that its numbers can be added again.
    pub(super) fn account(&self, budget: &mut Budget) -> Result<(), Exhausted> {
        assert!(!ASSERTS || (0..self.size).all(|i| self.get(i, i) == Entry::ZERO), "an empty zone is kept");
        assert!(!ASSERTS || (0..self.size).all(|i| self.get(0, i).is_bounded()), "a clock has no lower bound");
        budget.spend(self.cells() * (self.size + 8))?;
        if self.entries.iter().all(|entry| entry.is_safe_to_add()) { Ok(()) } else { Err(Exhausted::Numbers) }
    }

    pub(super) fn constrain(&mut self, i: usize, j: usize, bound: Entry, probe: &mut Probe) -> Option<()> {
        if !probe.tighter(bound, self.get(i, j)) {
            return Some(());
        }
        if probe.tighter(bound.plus(self.get(j, i)), Entry::ZERO) {
            return None;
        }
        for from in 0..self.size {
            let to_j = self.get(from, i).plus(bound);
            if !probe.tighter(to_j, self.get(from, j)) {
                continue;
            }
            for to in 0..self.size {
                let through = to_j.plus(self.get(j, to));
                if probe.tighter(through, self.get(from, to)) {
                    self.set(from, to, through);
                }
            }
        }
        Some(())
    }

    pub fn restrict(&mut self, atoms: &[Atom], probe: &mut Probe) -> Option<()> {
        for atom in atoms {
            let bound = Entry::upper(atom.bound, atom.op.is_strict());
            if atom.op.bounds_above() {
                self.constrain(atom.clock + 1, 0, bound, probe)?;
            }
            if atom.op.bounds_below() {
                self.constrain(0, atom.clock + 1, bound.negated(), probe)?;
            }
        }
        Some(())
    }

    pub fn intersect(&mut self, other: &Matrix, probe: &mut Probe) -> Option<()> {
        (0..self.cells()).try_for_each(|at| self.constrain(at / self.size, at % self.size, other.entries[at], probe))
    }

    /// The values that a reset of `clocks` takes into this zone.
    pub fn before_reset(&mut self, clocks: ClockSet, probe: &mut Probe) -> Option<()> {
        for x in clocks.iter().map(|clock| clock + 1) {
            self.constrain(x, 0, Entry::ZERO, probe)?;
            for other in (0..x).chain(x + 1..self.size) {
                self.set(x, other, Entry::UNBOUNDED);
                self.set(other, x, self.get(other, 0));
            }
        }
        Some(())
    }

    /// The values that such a delay takes into this zone.
    pub fn before_delay(&mut self, delay: Delay, probe: &mut Probe) -> Option<()> {
        if delay == Delay::Zero {
            return Some(());
        }
        for x in 1..self.size {
            let mut lowest = Entry::ZERO;
            for other in 1..self.size {
                if probe.tighter(self.get(other, x), lowest) {
                    lowest = self.get(other, x);
                }
            }
            self.set(0, x, lowest);
        }
        for x in 1..self.size {
            if delay == Delay::Positive && self.get(x, 0).is_bounded() {
                self.constrain(x, 0, self.get(x, 0).with_strictness(true), probe)?;
            }
        }
        Some(())
    }

    /// Adds the values that a delay takes this zone to.
    pub(super) fn let_time_pass(&mut self) {
        for x in 1..self.size {
            self.set(x, 0, Entry::UNBOUNDED);
        }
    }

    /// The part of `domain` on which this zone contains `other`.
    pub fn covers_on(&self, other: &Matrix, mut domain: Interval) -> Option<Interval> {
        for (mine, theirs) in self.entries.iter().zip(&other.entries).filter(|(mine, theirs)| mine != theirs) {
            domain = mine.covers_on(*theirs, domain);
            if domain.is_empty() {
                return None;
            }
        }
        (!domain.is_empty()).then_some(domain)
    }

    /// Disjoint zones that make up this one without `other`.
    pub(super) fn without(&self, other: &Matrix, probe: &mut Probe) -> Vec<Matrix> {
        if self.clone().intersect(other, probe).is_none() {
            return vec![self.clone()];
        }
        let mut inside = self.clone();
        let mut parts = Vec::new();
        for (i, j) in (0..self.cells()).map(|at| (at / self.size, at % self.size)) {
            let bound = other.get(i, j);
            if probe.tighter(bound, inside.get(i, j)) {
                let mut outside = inside.clone();
                parts.extend(outside.constrain(j, i, bound.complement(), probe).map(|()| outside));
                inside.constrain(i, j, bound, probe);
            }
        }
        parts
    }
}
