//! What a game needs of zones beyond a search: their common parts, and steps that are taken backwards.

use super::matrix::{Dbm, Limit, UNBOUNDED, ZERO, includes, plus};

/// `x_i - x_j` is within a limit.
#[derive(Clone, Copy)]
pub struct Difference {
    pub i: usize,
    pub j: usize,
    pub limit: Limit,
}

impl Difference {
    pub fn negated(self) -> Difference {
        Difference { i: self.j, j: self.i, limit: Limit { value: -self.limit.value, is_strict: !self.limit.is_strict } }
    }
}

/// What a row is after a step: one of before, plus a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Source {
    pub row: usize,
    pub offset: i64,
}

impl Source {
    /// For each row over so many clocks, itself.
    pub fn unchanged(clocks: usize) -> Vec<Source> {
        (0..=clocks).map(|row| Source { row, offset: 0 }).collect()
    }
}

impl Dbm {
    pub fn includes(&self, other: &Dbm) -> bool {
        includes(&self.entries, &other.entries)
    }

    /// Keeps the values that pass all these tests.
    pub fn impose_all(&mut self, tests: &[Difference]) -> bool {
        tests.iter().all(|Difference { i, j, limit }| self.impose(*i, *j, *limit))
    }

    /// Its bounds.
    pub fn differences(&self) -> impl Iterator<Item = Difference> {
        let places = (0..self.size).flat_map(|i| (0..self.size).map(move |j| (i, j)));
        places.filter(|(i, j)| i != j).filter_map(|(i, j)| Some(Difference { i, j, limit: self.limit(i, j)? }))
    }

    /// A quick test. Where it says no, they may still have no value in common.
    pub fn is_apart_from(&self, other: &Dbm) -> bool {
        let size = self.size;
        (0..size).any(|i| (0..size).any(|j| plus(self.entries[i * size + j], other.entries[j * size + i]) < ZERO))
    }

    /// Whether there are values between the two, so that their union is not convex. This too is a quick test.
    pub fn is_far_from(&self, other: &Dbm) -> bool {
        let size = self.size;
        let has_gap = |ours: i64, theirs: i64| plus(ours, theirs) < ZERO - i64::from((ours | theirs) & 1 == 1);
        (0..size).any(|i| (0..size).any(|j| has_gap(self.entries[i * size + j], other.entries[j * size + i])))
    }

    pub fn intersection(&self, other: &Dbm) -> Option<Dbm> {
        if self.is_apart_from(other) {
            return None;
        }
        let mut both = self.clone();
        let size = self.size;
        (0..size).all(|i| (0..size).all(|j| both.tighten(i, j, other.entries[i * size + j]))).then_some(both)
    }

    /// Becomes the smallest zone that holds both.
    pub fn join(&mut self, other: &Dbm) {
        for (entry, theirs) in self.entries.iter_mut().zip(&other.entries) {
            *entry = (*entry).max(*theirs);
        }
    }

    /// Its values after a step that gives each row this source.
    pub fn after(&self, sources: &[Source]) -> Dbm {
        let entry = |left: &Source, right: &Source| {
            plus(self.entries[left.row * self.size + right.row], 2 * (left.offset - right.offset) + 1)
        };
        let entries = sources.iter().flat_map(|left| sources.iter().map(move |right| entry(left, right)));
        Dbm { size: self.size, entries: entries.collect() }
    }

    /// Its values that such a step takes into the `target`.
    pub fn before(&self, sources: &[Source], target: &Dbm) -> Option<Dbm> {
        let mut part = self.clone();
        for (left, row) in sources.iter().zip(target.entries.chunks_exact(self.size)) {
            for (right, bound) in sources.iter().zip(row) {
                if !part.tighten(left.row, right.row, plus(*bound, 2 * (right.offset - left.offset) + 1)) {
                    return None;
                }
            }
        }
        Some(part)
    }

    /// Extra_M of Behrmann, Bouyer, Larsen and Pelánek, by each clock's largest bound ahead, or -1 where it has none.
    /// Unlike [`Self::extrapolate`], it keeps two clocks equal for ever, as those of two like networks are.
    pub fn widen(&mut self, largest: &[i64]) {
        for clock in (0..largest.len()).filter(|clock| largest[*clock] < 0) {
            self.forget(clock);
        }
        let bound = |row: usize| row.checked_sub(1).map_or(0, |clock| largest[clock].max(0));
        let mut changed = false;
        for (i, row) in self.entries.chunks_exact_mut(self.size).enumerate() {
            for (j, entry) in row.iter_mut().enumerate().filter(|(j, entry)| *j != i && **entry != UNBOUNDED) {
                let wider = if *entry > 2 * bound(i) + 1 { UNBOUNDED } else { (*entry).max(-2 * bound(j)) };
                changed |= std::mem::replace(entry, wider) != wider;
            }
        }
        if changed {
            self.close();
        }
    }
}
