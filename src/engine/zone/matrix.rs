//! Zones as difference bound matrices (Bengtsson and Yi, "Timed Automata: Semantics, Algorithms and Tools").
//!
//! A matrix over `n` clocks has `n + 1` rows. Entry `(i, j)` bounds `x_i - x_j` from above, where `x_0` is always 0
//! and clock `c` is `x_(c+1)`. An entry is twice its bound, plus one for `<=`, so tighter means smaller. A matrix is
//! always canonical: no entry can be tightened through another.

use crate::base::ASSERTS;
use crate::base::number::Cmp;
use crate::network::Clocks;

pub(super) const UNBOUNDED: i64 = i64::MAX;
pub(super) const ZERO: i64 = 1;
/// Below this size, the sums along a path through all clocks stay within 64 bits.
const LARGEST: u64 = 1 << 60;

pub(super) fn plus(a: i64, b: i64) -> i64 {
    if a == UNBOUNDED || b == UNBOUNDED { UNBOUNDED } else { a + b - ((a | b) & 1) }
}

/// Whether one zone's entries allow all that another's do.
pub fn includes(outer: &[i64], inner: &[i64]) -> bool {
    outer.iter().zip(inner).all(|(outer, inner)| outer >= inner)
}

/// Whether each value of `inner` is simulated by one of `outer`, under these [bounds](Dbm::extrapolate). This is the
/// test of Herbreteau, Srivathsan and Walukiewicz, "Better Abstractions for Timed Automata".
pub fn simulates(outer: &[i64], inner: &[i64], bounds: &[[i64; 2]]) -> bool {
    let size = bounds.len() + 1;
    let bound = |clock: usize, side: usize| clock.checked_sub(1).map_or(0, |clock| bounds[clock][side]);
    (0..size).filter(|x| inner[*x] >= ZERO - 2 * bound(*x, 1)).all(|x| {
        let is_missed = |y: usize| {
            outer[y * size + x] < inner[y * size + x] && plus(outer[y * size + x], -2 * bound(y, 0)) < inner[x]
        };
        !(0..size).any(is_missed)
    })
}

/// An upper bound on a difference of two clocks.
#[derive(Clone, Copy)]
pub struct Limit {
    pub value: i64,
    pub is_strict: bool,
}

/// An operation that returns `false` found the zone empty, and leaves the matrix meaningless.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Dbm {
    pub(super) size: usize,
    pub(super) entries: Vec<i64>,
}

impl Dbm {
    /// The point where all clocks are 0.
    pub fn zero(clocks: usize) -> Dbm {
        Dbm { size: clocks + 1, entries: vec![ZERO; (clocks + 1) * (clocks + 1)] }
    }

    /// All values.
    pub fn universe(clocks: usize) -> Dbm {
        let size = clocks + 1;
        let entry = |at: usize| if at < size || at / size == at % size { ZERO } else { UNBOUNDED };
        Dbm { size, entries: (0..size * size).map(entry).collect() }
    }

    pub fn from_entries(clocks: usize, entries: &[i64]) -> Dbm {
        let mut zone = Dbm::zero(clocks);
        zone.load(entries);
        zone
    }

    /// From the rows of a closed matrix, which belong to these columns. The other clocks may have any value.
    pub fn from_part(clocks: usize, columns: &[u32], entry: impl Fn(usize, usize) -> Option<i64>) -> Dbm {
        let mut zone = Dbm::universe(clocks);
        for (row, column) in columns.iter().enumerate() {
            let own = &mut zone.entries[*column as usize * zone.size..][..zone.size];
            own.fill(entry(row, 0).unwrap_or(UNBOUNDED));
            for column in columns.iter().map(|column| *column as usize) {
                own[column] = entry(row, column).unwrap_or(UNBOUNDED);
            }
        }
        zone
    }

    pub fn entries(&self) -> &[i64] {
        &self.entries
    }

    pub fn load(&mut self, entries: &[i64]) {
        self.entries.copy_from_slice(entries);
    }

    /// Whether more operations are sure not to overflow. Extrapolation keeps this true.
    pub fn is_in_range(&self) -> bool {
        self.entries.iter().all(|entry| *entry == UNBOUNDED || entry.unsigned_abs() < LARGEST)
    }

    /// The largest magnitude of a bound.
    pub fn magnitude(&self) -> u64 {
        self.entries
            .iter()
            .filter(|entry| **entry != UNBOUNDED)
            .map(|entry| (entry >> 1).unsigned_abs())
            .max()
            .unwrap_or(0)
    }

    pub(super) fn tighten(&mut self, i: usize, j: usize, bound: i64) -> bool {
        let size = self.size;
        let entries = &mut self.entries[..];
        if bound >= entries[i * size + j] {
            return true;
        }
        if plus(bound, entries[j * size + i]) < ZERO {
            return false;
        }
        for from in 0..size {
            let to_j = plus(entries[from * size + i], bound);
            if to_j < entries[from * size + j] {
                for to in 0..size {
                    entries[from * size + to] = entries[from * size + to].min(plus(to_j, entries[j * size + to]));
                }
            }
        }
        self.assert_canonical();
        true
    }

    /// The bound on `x_i - x_j`, if there is one.
    pub fn limit(&self, i: usize, j: usize) -> Option<Limit> {
        let entry = self.entries[i * self.size + j];
        (entry != UNBOUNDED).then_some(Limit { value: entry >> 1, is_strict: entry & 1 == 0 })
    }

    /// Keeps the values in which `x_i - x_j` is within a bound.
    pub fn impose(&mut self, i: usize, j: usize, limit: Limit) -> bool {
        self.tighten(i, j, 2 * limit.value + i64::from(!limit.is_strict))
    }

    /// Lets a clock have any value.
    pub fn forget(&mut self, clock: usize) {
        let x = clock + 1;
        for other in (0..self.size).filter(|other| *other != x) {
            self.entries[x * self.size + other] = UNBOUNDED;
            self.entries[other * self.size + x] = self.entries[other * self.size];
        }
        self.assert_canonical();
    }

    /// Only in debug builds. It takes cubic time, so large zones are spared.
    fn assert_canonical(&self) {
        const MOST_ROWS: usize = 6;
        if ASSERTS && self.size <= MOST_ROWS && self.is_in_range() {
            let mut closed = self.clone();
            closed.close();
            assert_eq!(*self, closed, "a zone is not canonical");
        }
    }

    /// Keeps the values with `clock - other op value`, or `clock op value`. `op` is not `!=`.
    pub fn constrain(&mut self, clock: usize, other: Option<usize>, op: Cmp, value: i64) -> bool {
        let i = clock + 1;
        let j = other.map_or(0, |other| other + 1);
        let closed = i64::from(!op.is_strict());
        (!op.bounds_above() || self.tighten(i, j, 2 * value + closed))
            && (!op.bounds_below() || self.tighten(j, i, closed - 2 * value))
    }

    /// Whether all its values pass that test.
    pub fn implies(&self, clock: usize, other: Option<usize>, op: Cmp, value: i64) -> bool {
        let i = clock + 1;
        let j = other.map_or(0, |other| other + 1);
        let closed = i64::from(!op.is_strict());
        (!op.bounds_above() || self.entries[i * self.size + j] <= 2 * value + closed)
            && (!op.bounds_below() || self.entries[j * self.size + i] <= closed - 2 * value)
    }

    /// `clock = value`, or `clock = value + from`.
    pub fn set(&mut self, clock: usize, from: Option<usize>, value: i64) {
        let size = self.size;
        let x = clock + 1;
        let y = from.map_or(0, |from| from + 1);
        for other in (0..size).filter(|other| *other != x) {
            self.entries[x * size + other] = plus(self.entries[y * size + other], 2 * value + 1);
            self.entries[other * size + x] = plus(self.entries[other * size + y], 1 - 2 * value);
        }
        self.assert_canonical();
    }

    /// Lets any delay pass, zero too.
    pub fn elapse(&mut self) {
        for entry in self.entries.iter_mut().step_by(self.size).skip(1) {
            *entry = UNBOUNDED;
        }
    }

    /// Lets one clock grow, while the others stand still.
    pub fn elapse_one(&mut self, clock: usize) {
        let row = &mut self.entries[(clock + 1) * self.size..][..self.size];
        row.fill(UNBOUNDED);
        row[clock + 1] = ZERO;
    }

    /// Adds the values from which a delay leads into it.
    pub fn rewind(&mut self) {
        for x in 1..self.size {
            self.entries[x] = (1..self.size).map(|other| self.entries[other * self.size + x]).fold(ZERO, i64::min);
        }
        self.assert_canonical();
    }

    /// Disjoint zones that make up this one without `other`.
    pub fn without(&self, other: &Dbm) -> Vec<Dbm> {
        let mut inside = self.clone();
        let mut parts = Vec::new();
        for (at, bound) in other.entries.iter().enumerate() {
            let i = at / self.size;
            let j = at % self.size;
            if *bound < inside.entries[at] {
                let mut outside = inside.clone();
                if !inside.tighten(i, j, *bound) {
                    return vec![self.clone()];
                }
                parts.extend(outside.tighten(j, i, 1 - bound).then_some(outside));
            }
        }
        parts
    }

    /// Its bounds, each as the arguments of [`Self::constrain`].
    pub fn constraints(&self) -> impl Iterator<Item = (usize, Option<usize>, Cmp, i64)> {
        let bounded = self
            .entries
            .iter()
            .enumerate()
            .filter(|(at, entry)| **entry != UNBOUNDED && at / self.size != at % self.size);
        bounded.map(|(at, entry)| {
            let op = if entry & 1 == 1 { Cmp::Le } else { Cmp::Lt };
            match (at / self.size, at % self.size) {
                (0, j) => (j - 1, None, op.mirrored(), -(entry >> 1)),
                (i, j) => (i - 1, j.checked_sub(1), op, entry >> 1),
            }
        })
    }

    /// A clock's least value, or with `is_upper` its greatest, and whether the zone has that value.
    /// `None` if it has no end.
    pub fn end(&self, clock: usize, is_upper: bool) -> Option<(i64, bool)> {
        let entry = self.entries[(clock + 1) * if is_upper { self.size } else { 1 }];
        (entry != UNBOUNDED).then_some((if is_upper { entry >> 1 } else { -(entry >> 1) }, entry & 1 == 1))
    }

    /// Extra_LU+ of Behrmann, Bouyer, Larsen and Pelánek, "Lower and Upper Bounds in Zone-Based Abstractions of Timed
    /// Automata". `bounds` has each clock's largest lower and upper bound ahead, or -1 where there is none.
    pub fn extrapolate(&mut self, bounds: &[[i64; 2]]) {
        let (first_row, rows) = self.entries.split_at_mut(self.size);
        let least = |first_row: &[i64], clock: usize| -(first_row[clock + 1] >> 1);
        let mut changed = false;
        for (x, row) in rows.chunks_exact_mut(self.size).enumerate() {
            let lower = bounds[x][0];
            let beyond = least(first_row, x) > lower;
            for (j, entry) in row.iter_mut().enumerate().filter(|(j, entry)| *j != x + 1 && **entry != UNBOUNDED) {
                if beyond || *entry >> 1 > lower || (j > 0 && least(first_row, j - 1) > bounds[j - 1][1]) {
                    (*entry, changed) = (UNBOUNDED, true);
                }
            }
        }
        for (x, [_, upper]) in bounds.iter().enumerate() {
            if least(first_row, x) > *upper {
                (first_row[x + 1], changed) = ((-2 * upper).min(ZERO), true);
            }
        }
        if changed {
            self.close();
        }
    }

    pub(super) fn close(&mut self) {
        let size = self.size;
        let entries = &mut self.entries[..];
        for through in 0..size {
            for from in (0..size).filter(|from| *from != through) {
                let first = entries[from * size + through];
                if first == UNBOUNDED {
                    continue;
                }
                for to in 0..size {
                    entries[from * size + to] =
                        entries[from * size + to].min(plus(first, entries[through * size + to]));
                }
            }
        }
    }
}

impl Clocks for Dbm {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        if other == Some(clock) { op.accepts(0.cmp(&bound)) } else { self.constrain(clock, other, op, bound) }
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        self.set(clock, from, value);
        (value == 0 || self.is_in_range()).then_some(())
    }
}
