//! Clocks that note what is done to them, in terms of their values before.

use super::game::{Difference, Source};
use super::matrix::Limit;
use crate::base::number::Cmp;
use crate::network::Clocks;

#[derive(Clone)]
pub struct Recorder {
    pub tests: Vec<Difference>,
    pub sources: Vec<Source>,
}

impl Recorder {
    pub fn new(clocks: usize) -> Recorder {
        Recorder { tests: Vec::new(), sources: Source::unchanged(clocks) }
    }
}

impl Clocks for Recorder {
    fn meet(&mut self, clock: usize, other: Option<usize>, op: Cmp, bound: i64) -> bool {
        let left = self.sources[clock + 1];
        let right = self.sources[other.map_or(0, |other| other + 1)];
        let value = bound - left.offset + right.offset;
        if left.row == right.row {
            return op.accepts(0.cmp(&value));
        }
        let is_strict = op.is_strict();
        let above = Difference { i: left.row, j: right.row, limit: Limit { value, is_strict } };
        let below = Difference { i: right.row, j: left.row, limit: Limit { value: -value, is_strict } };
        self.tests.extend(op.bounds_above().then_some(above).into_iter().chain(op.bounds_below().then_some(below)));
        true
    }

    fn assign(&mut self, clock: usize, from: Option<usize>, value: i64) -> Option<()> {
        let Source { row, offset } = self.sources[from.map_or(0, |from| from + 1)];
        self.sources[clock + 1] = Source { row, offset: offset.checked_add(value).filter(|sum| *sum < 1 << 55)? };
        Some(())
    }
}
