//! A closed difference bound matrix with a column for each clock, and a row for each that a state still reads.
//!
//! Every operation goes once over the rows, a block at a time.

use multiversion::multiversion;

use super::bound::{Block, Bound, LANES};

/// The entry for a clock, or for its negation, against 0.
#[derive(Clone, Copy)]
pub struct Constraint {
    pub column: u32,
    pub entry: i64,
}

/// What a step asks of the clocks and does to them, noted before any zone is touched.
#[derive(Default)]
pub struct Effects {
    pub lower: Vec<Constraint>,
    pub upper: Vec<Constraint>,
    /// A clock is to be negative.
    pub is_impossible: bool,
    /// In order. The entry is the clock's new upper bound.
    pub assigned: Vec<Constraint>,
}

/// Which clocks a discrete state still reads. Column 0 is the constant 0, and the clocks follow.
pub struct Layout<B> {
    /// By column, the entry `<= bound` for the largest lower bound ahead. Without one, the bound is -1. It is `LEAST`
    /// if the clock has no row.
    lower: Vec<Block<B>>,
    upper: Vec<Block<B>>,
    /// The column of each row, up to `height`.
    columns: Vec<u32>,
    height: usize,
    /// The row of each column that has one.
    rows: Vec<u32>,
}

impl<B: Bound> Layout<B> {
    pub fn new(clocks: usize) -> Layout<B> {
        let none = vec![[B::LEAST; LANES]; (clocks + 1).div_ceil(LANES)];
        Layout { lower: none.clone(), upper: none, columns: vec![0; clocks + 1], height: 1, rows: vec![0; clocks + 1] }
    }

    #[inline]
    pub fn clear(&mut self) {
        for (lower, upper) in self.lower.iter_mut().zip(&mut self.upper) {
            (*lower, *upper) = (B::LEAST.splat(), B::narrow(-1).splat());
        }
        (self.lower[0][0], self.upper[0][0], self.height) = (B::ZERO, B::ZERO, 1);
    }

    /// Notes that a clock meets these entries, of which one is not negative. Rows come in the order of these calls.
    #[inline]
    pub fn raise(&mut self, column: u32, [lower, upper]: [B; 2]) {
        let at = column as usize;
        let own_lower = &mut self.lower.as_flattened_mut()[at];
        let own_upper = &mut self.upper.as_flattened_mut()[at];
        if *own_lower == B::LEAST {
            (self.columns[self.height], self.rows[at]) = (column, self.height as u32);
            self.height += 1;
        }
        (*own_lower, *own_upper) = (lower.max(*own_lower), upper.max(*own_upper));
    }

    pub fn columns(&self) -> &[u32] {
        &self.columns[..self.height]
    }

    /// Each clock's largest lower and upper bound ahead, or -1.
    pub fn bounds(&self) -> Vec<[i64; 2]> {
        let bound = |side: &[Block<B>], column: usize| (side.as_flattened()[column].wide() >> 1).max(-1);
        (1..self.rows.len()).map(|column| [bound(&self.lower, column), bound(&self.upper, column)]).collect()
    }

    #[inline(always)]
    fn row(&self, column: u32) -> usize {
        let row = self.rows[column as usize] as usize;
        debug_assert_eq!(self.columns()[row], column);
        row
    }
}

pub struct Zone<B> {
    /// The blocks of one row.
    width: usize,
    /// The entry in the row of `x` and the column of `y` bounds `x - y`. Columns without a row are `UNBOUNDED`.
    blocks: Vec<Block<B>>,
    /// Room for two rows.
    scratch: Vec<Block<B>>,
}

/// Gives the compiler a copy of a loop for rows of one block, which most are.
macro_rules! by_width {
    ($zone:ident . $method:ident ($($argument:expr),*)) => {
        if $zone.width == 1 { $zone.$method(1, $($argument),*) } else { $zone.$method($zone.width, $($argument),*) }
    };
}

impl<B: Bound> Zone<B> {
    /// All clocks are 0, and it has no row but that of 0.
    pub fn zero(clocks: usize) -> Zone<B> {
        let width = (clocks + 1).div_ceil(LANES);
        Zone { width, blocks: vec![[B::ZERO; LANES]; width], scratch: vec![[B::ZERO; LANES]; 2 * width] }
    }

    pub fn blocks(&self) -> &[Block<B>] {
        &self.blocks
    }

    #[inline]
    pub fn load(&mut self, blocks: &[Block<B>]) {
        self.blocks.clear();
        self.blocks.extend_from_slice(blocks);
    }

    #[inline(always)]
    pub fn entry(&self, row: usize, column: usize) -> B {
        self.blocks.as_flattened()[row * self.width * LANES + column]
    }

    pub fn set_entry(&mut self, row: usize, column: usize, entry: B) {
        self.blocks.as_flattened_mut()[row * self.width * LANES + column] = entry;
    }

    /// Whether no bound between the clocks that are read follows more tightly from two others.
    pub fn is_closed(&self, layout: &Layout<B>) -> bool {
        let clocks = || layout.columns().iter().map(|column| *column as usize).enumerate();
        clocks().all(|(row, _)| {
            clocks().all(|(middle_row, middle)| {
                clocks().all(|(_, column)| {
                    let legs = [self.entry(row, middle), self.entry(middle_row, column)];
                    legs.contains(&B::UNBOUNDED) || self.entry(row, column) <= legs[0].plus(legs[1])
                })
            })
        })
    }

    /// `None` if one of the constraints alone leaves nothing, and else whether any changes the zone.
    #[inline]
    pub fn compare(&self, layout: &Layout<B>, guard: &Effects) -> Option<bool> {
        let mut changes = false;
        for (constraints, is_upper) in [(&guard.lower, false), (&guard.upper, true)] {
            for Constraint { column, entry } in constraints {
                let above = self.entry(layout.row(*column), 0);
                let below = self.entry(0, *column as usize);
                let (same, opposite) = if is_upper { (above, below) } else { (below, above) };
                if B::narrow(*entry).plus(opposite) < B::ZERO {
                    return None;
                }
                changes |= B::narrow(*entry) < same;
            }
        }
        (!guard.is_impossible).then_some(changes)
    }

    /// Every new bound is on a path through 0, so one pass over the first row and one over the others close the matrix.
    #[inline(always)]
    fn constrain(&mut self, width: usize, layout: &Layout<B>, lower: &[Constraint], upper: &[Constraint]) -> bool {
        let (first, rows) = self.blocks.split_at_mut(width);
        let limits = &mut self.scratch[..width];
        for Constraint { column, entry } in lower {
            let entry = B::narrow(*entry);
            let through = &rows[(layout.row(*column) - 1) * width..][..width];
            for (own, through) in first.iter_mut().zip(through) {
                *own = B::minima(*own, B::sums(entry.splat(), *through));
            }
        }
        limits.fill(B::UNBOUNDED.splat());
        limits[0][0] = B::ZERO;
        for Constraint { column, entry } in upper {
            let limit = &mut limits.as_flattened_mut()[*column as usize];
            *limit = B::narrow(*entry).min(*limit);
        }
        if least_sum(first, limits) < B::ZERO {
            return false;
        }
        for row in rows.chunks_exact_mut(width) {
            let above = least_sum(row, limits);
            for (own, below) in row.iter_mut().zip(first.iter()) {
                *own = B::minima(*own, B::sums(above.splat(), *below));
            }
        }
        true
    }

    /// Becomes the source after some assignments, with the rows of another layout.
    #[inline(always)]
    fn assign(&mut self, width: usize, source: &Zone<B>, [from, to]: [&Layout<B>; 2], assigned: &[Constraint]) {
        // A column is kept where its value is `LEAST`. The others follow from column 0, and the dead
        // ones are unbounded.
        let (values, negations) = self.scratch[..2 * width].split_at_mut(width);
        for ((value, negation), lower) in values.iter_mut().zip(negations.iter_mut()).zip(&to.lower) {
            *value = B::choose(*lower, B::narrow(-1), B::UNBOUNDED.splat(), B::LEAST.splat());
            *negation = B::UNBOUNDED.splat();
        }
        for Constraint { column, entry } in assigned {
            let value = &mut values.as_flattened_mut()[*column as usize];
            if *value != B::UNBOUNDED {
                *value = B::narrow(*entry);
                negations.as_flattened_mut()[*column as usize] = B::narrow(2 - entry);
            }
        }
        self.blocks.resize(to.height * width, [B::ZERO; LANES]);
        for (row, column) in self.blocks.chunks_exact_mut(width).zip(to.columns()) {
            // A clock that the target reads is set on the way, or the source reads it too.
            let value = values.as_flattened()[*column as usize];
            let (start, offset) = if value == B::LEAST { (from.row(*column) * width, B::ZERO) } else { (0, value) };
            let old = &source.blocks[start..][..width];
            let above = old[0][0];
            for index in 0..width {
                let block = B::choose(values[index], B::ZERO, old[index], B::sums(above.splat(), negations[index]));
                row[index] = if offset == B::ZERO { block } else { B::sums(offset.splat(), block) };
            }
        }
    }

    /// The least entries that a zone needs to simulate this one, by the test of Herbreteau, Srivathsan and Walukiewicz,
    /// "Better Abstractions for Timed Automata". It has a row for each clock with a lower bound.
    ///
    /// One zone simulates another exactly if its signature dominates the other's. A signature's values lie within the
    /// bounds, so there are finitely many.
    #[inline(always)]
    fn sign(&mut self, width: usize, layout: &Layout<B>, signature: &mut Vec<Block<B>>) {
        let ceilings = &mut self.scratch[..width];
        let columns = layout.rows.len();
        for ((ceiling, below), upper) in ceilings.iter_mut().zip(&self.blocks).zip(&layout.upper) {
            // A clock that is past its upper bound asks for nothing.
            *ceiling = B::choose(B::sums(*below, *upper), B::ZERO, B::UNBOUNDED.splat(), B::up_to_strict(*below));
        }
        signature.resize((layout.height * columns).div_ceil(LANES) + 1, [B::LEAST; LANES]);
        let entries = signature.as_flattened_mut();
        let mut length = 0;
        for (row, column) in self.blocks.chunks_exact(width).zip(layout.columns()) {
            let lower = layout.lower.as_flattened()[*column as usize];
            if lower < B::ZERO {
                continue;
            }
            // The next row overwrites what a block has beyond the columns.
            for index in 0..width {
                let asked = B::minima(row[index], B::sums(ceilings[index], lower.splat()));
                let asked = B::choose(ceilings[index], B::UNBOUNDED, asked, B::LEAST.splat());
                entries[length + index * LANES..][..LANES].copy_from_slice(&asked);
            }
            length += columns;
        }
        entries[length..][..LANES].copy_from_slice(&B::LEAST.splat());
        signature.truncate(length.div_ceil(LANES));
    }

    #[inline(always)]
    fn arrive(&mut self, width: usize, source: &Zone<B>, arrival: &Arrival<B>, signature: &mut Vec<Block<B>>) -> bool {
        let Arrival { from, to, effects: Effects { lower, upper, assigned, .. }, may_delay } = *arrival;
        self.assign(width, source, [from, to], assigned);
        if !lower.is_empty() && !self.constrain(self.width, to, lower, &[]) {
            return false;
        }
        if may_delay {
            for row in self.blocks[width..].chunks_exact_mut(width) {
                row[0] = B::maxima(row[0], const { first_lane() });
            }
        }
        // An upper bound that holds after a delay held before it.
        if !upper.is_empty() && !self.constrain(width, to, &[], upper) {
            return false;
        }
        self.sign(width, to, signature);
        true
    }
}

/// Writing one entry of a block would make the processor wait when it reads the whole.
const fn first_lane<B: Bound>() -> Block<B> {
    let mut block = [B::LEAST; LANES];
    block[0] = B::UNBOUNDED;
    block
}

#[inline(always)]
fn least_sum<B: Bound>(row: &[Block<B>], limits: &[Block<B>]) -> B {
    let mut least = B::UNBOUNDED.splat();
    for (own, limit) in row.iter().zip(limits) {
        least = B::minima(least, B::sums(*own, *limit));
    }
    B::least(least)
}

/// The second half of a step: its assignments, and then the target's invariants and delay.
pub struct Arrival<'a, B> {
    pub from: &'a Layout<B>,
    pub to: &'a Layout<B>,
    pub effects: &'a Effects,
    pub may_delay: bool,
}

/// Keeps the values that pass a guard, and says whether there are any.
#[multiversion(targets("x86_64+avx2"))]
pub fn constrain<B: Bound>(zone: &mut Zone<B>, layout: &Layout<B>, guard: &Effects) -> bool {
    by_width!(zone.constrain(layout, &guard.lower, &guard.upper))
}

/// Makes the zone after `source`, and its [signature](Zone::sign) if it has a value.
#[multiversion(targets("x86_64+avx2"))]
pub fn arrive<B: Bound>(
    zone: &mut Zone<B>,
    source: &Zone<B>,
    arrival: &Arrival<B>,
    signature: &mut Vec<Block<B>>,
) -> bool {
    by_width!(zone.arrive(source, arrival, signature))
}

/// Whether each finite value is within this magnitude.
#[multiversion(targets("x86_64+avx2"))]
pub fn is_within<B: Bound>(zone: &Zone<B>, magnitude: i64) -> bool {
    let mut least = B::ZERO.splat();
    let mut greatest = B::ZERO.splat();
    for block in &zone.blocks {
        least = B::minima(least, *block);
        greatest = B::choose(*block, B::UNBOUNDED, B::maxima(greatest, *block), greatest);
    }
    B::least(least).wide() >= -2 * magnitude && !B::is_anywhere_below(B::narrow(2 * magnitude + 1).splat(), greatest)
}
