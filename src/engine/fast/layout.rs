//! Which clocks a discrete state still reads, and against what bounds.

use super::bound::{Block, Bound, LANES};
use crate::base::ASSERTS;

/// The entries for a column that has a row, and no bound.
const ONLY_READ: i64 = -1;

/// Column 0 is the constant 0. The clocks follow, and then the other timelines of a search in local time.
pub struct Layout<B> {
    /// By column, the entry `<= bound` for the largest lower bound ahead. Without one, the bound is -1. It is `LEAST`
    /// if the clock has no row.
    pub lower: Vec<Block<B>>,
    pub upper: Vec<Block<B>>,
    pub clocks: usize,
    /// The column of each row, up to `height`.
    columns: Vec<u32>,
    height: usize,
    /// The row of each column that has one.
    rows: Vec<u32>,
}

impl<B: Bound> Layout<B> {
    pub fn new(clocks: usize, columns: usize) -> Layout<B> {
        let none = vec![[B::LEAST; LANES]; columns.div_ceil(LANES)];
        let mut layout = Layout {
            lower: none.clone(),
            upper: none,
            clocks,
            columns: vec![0; columns],
            height: 1,
            rows: vec![0; columns],
        };
        layout.start();
        layout
    }

    /// Leaves it without clocks, which are then added.
    #[inline(always)]
    pub fn start(&mut self) -> Rows<'_, B> {
        for (lower, upper) in self.lower.iter_mut().zip(&mut self.upper) {
            (*lower, *upper) = (B::LEAST.splat(), B::narrow(-1).splat());
        }
        let Layout { lower, upper, clocks, columns, height, rows } = self;
        let count = rows.len();
        let (lower, upper) = (&mut lower.as_flattened_mut()[..count], &mut upper.as_flattened_mut()[..count]);
        (lower[0], upper[0], *height) = (B::ZERO, B::ZERO, 1);
        let mut rows = Rows { lower, upper, columns, height, rows };
        for timeline in *clocks + 1..count {
            rows.raise(timeline as u32, [ONLY_READ; 2]);
        }
        rows
    }

    #[inline(always)]
    pub fn columns(&self) -> &[u32] {
        &self.columns[..self.height]
    }

    /// Each clock's largest lower and upper bound ahead, or -1.
    pub fn bounds(&self) -> Vec<[i64; 2]> {
        let bound = |side: &[Block<B>], column: usize| (side.as_flattened()[column].wide() >> 1).max(-1);
        (1..=self.clocks).map(|column| [bound(&self.lower, column), bound(&self.upper, column)]).collect()
    }

    #[inline(always)]
    pub fn has_row(&self, column: u32) -> bool {
        self.lower.as_flattened()[column as usize] != B::LEAST
    }

    #[inline(always)]
    pub fn row(&self, column: u32) -> usize {
        assert!(!ASSERTS || self.has_row(column));
        self.rows[column as usize] as usize
    }
}

/// A layout that is being filled.
pub struct Rows<'a, B> {
    lower: &'a mut [B],
    upper: &'a mut [B],
    columns: &'a mut [u32],
    height: &'a mut usize,
    rows: &'a mut [u32],
}

impl<B: Bound> Rows<'_, B> {
    /// Notes that a clock meets these entries. Rows come in the order of these calls.
    #[inline(always)]
    pub fn raise(&mut self, column: u32, [lower, upper]: [i64; 2]) {
        let at = column as usize;
        if self.lower[at] == B::LEAST {
            (self.columns[*self.height], self.rows[at]) = (column, *self.height as u32);
            *self.height += 1;
        }
        (self.lower[at], self.upper[at]) = (B::narrow(lower).max(self.lower[at]), B::narrow(upper).max(self.upper[at]));
    }
}
