//! A closed difference bound matrix with a column for each clock, and a row for each that a state still reads.
//!
//! Every operation goes once over the rows, a block at a time.

use multiversion::multiversion;

use super::bound::{Block, Bound, LANES};
use super::effects::Effects;
use super::layout::Layout;
use crate::engine::differences::Constraint;

pub struct Zone<B> {
    /// The blocks of one row.
    pub(super) width: usize,
    /// The entry in the row of `x` and the column of `y` bounds `x - y`. Columns without a row are `UNBOUNDED`.
    pub(super) blocks: Vec<Block<B>>,
    /// Room for two rows.
    pub(super) scratch: Vec<Block<B>>,
    /// A step from a zone whose values are within this does not overflow.
    pub(super) magnitude: i64,
}

/// The least and the greatest of some finite entries.
pub struct Extent<B> {
    least: Block<B>,
    greatest: Block<B>,
}

impl<B: Bound> Extent<B> {
    #[inline(always)]
    pub fn new() -> Extent<B> {
        Extent { least: B::ZERO.splat(), greatest: B::ZERO.splat() }
    }

    #[inline(always)]
    pub fn note(&mut self, block: Block<B>) {
        self.least = B::minima(self.least, block);
        self.greatest = B::choose(block, B::UNBOUNDED, B::maxima(self.greatest, block), self.greatest);
    }

    #[inline(always)]
    pub fn is_within(&self, magnitude: i64) -> bool {
        !B::is_anywhere_below(self.least, B::narrow(-2 * magnitude).splat())
            && !B::is_anywhere_below(B::narrow(2 * magnitude + 1).splat(), self.greatest)
    }
}

/// Gives the compiler a copy of a loop for rows of one block, which most are.
macro_rules! by_width {
    ($zone:ident . $method:ident ($($argument:expr),*)) => {
        if $zone.width == 1 { $zone.$method(1, $($argument),*) } else { $zone.$method($zone.width, $($argument),*) }
    };
}

impl<B: Bound> Zone<B> {
    /// All clocks are 0, and it has no row but that of 0.
    pub fn zero(columns: usize, constant: i64) -> Zone<B> {
        let width = columns.div_ceil(LANES);
        let rows = |count: usize| vec![[B::ZERO; LANES]; count * width];
        Zone { width, blocks: rows(1), scratch: rows(2), magnitude: B::largest_magnitude(constant) }
    }

    /// Whether it may be the source of a step.
    #[inline(always)]
    pub fn is_safe(&self) -> bool {
        let mut extent = Extent::new();
        for block in &self.blocks {
            extent.note(*block);
        }
        extent.is_within(self.magnitude)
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

    #[inline(always)]
    pub fn between(&self, layout: &Layout<B>, plus: u32, minus: u32) -> B {
        self.entry(layout.row(plus), minus as usize)
    }

    #[inline(always)]
    pub fn implies(&self, layout: &Layout<B>, test: &Constraint) -> bool {
        self.between(layout, test.plus, test.minus) <= B::narrow(test.entry)
    }

    /// Whether any of its values passes.
    #[inline(always)]
    pub fn allows(&self, layout: &Layout<B>, test: &Constraint) -> bool {
        self.between(layout, test.minus, test.plus).plus(B::narrow(test.entry)) >= B::ZERO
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
        for tests in [&guard.lower, &guard.upper, &guard.differences] {
            for test in tests {
                if !self.allows(layout, test) {
                    return None;
                }
                changes |= !self.implies(layout, test);
            }
        }
        (!guard.is_impossible).then_some(changes)
    }

    /// Every new bound is on a path through 0, so one pass over the first row and one over the others close the matrix.
    #[inline(always)]
    fn constrain(&mut self, width: usize, layout: &Layout<B>, lower: &[Constraint], upper: &[Constraint]) -> bool {
        let (first, rows) = self.blocks.split_at_mut(width);
        let limits = &mut self.scratch[..width];
        for Constraint { minus: column, entry, .. } in lower {
            let entry = B::narrow(*entry);
            let through = &rows[(layout.row(*column) - 1) * width..][..width];
            for (own, through) in first.iter_mut().zip(through) {
                *own = B::minima(*own, B::sums(entry.splat(), *through));
            }
        }
        limits.fill(B::UNBOUNDED.splat());
        limits[0][0] = B::ZERO;
        for Constraint { plus: column, entry, .. } in upper {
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

    /// Becomes the source after some clocks are set to numbers, with the rows of another layout.
    #[inline(always)]
    fn assign(&mut self, width: usize, source: &Zone<B>, [from, to]: [&Layout<B>; 2], assigned: &[Constraint]) {
        // A column is kept where its value is `LEAST`. The others follow from column 0, and the dead
        // ones are unbounded.
        let (values, negations) = self.scratch[..2 * width].split_at_mut(width);
        for ((value, negation), lower) in values.iter_mut().zip(negations.iter_mut()).zip(&to.lower) {
            *value = B::choose(*lower, B::narrow(-1), B::UNBOUNDED.splat(), B::LEAST.splat());
            *negation = B::UNBOUNDED.splat();
        }
        for Constraint { plus: column, entry, .. } in assigned {
            let value = &mut values.as_flattened_mut()[*column as usize];
            if *value != B::UNBOUNDED {
                *value = B::narrow(*entry);
                negations.as_flattened_mut()[*column as usize] = B::narrow(2 - entry);
            }
        }
        self.blocks.resize(to.columns().len() * width, [B::ZERO; LANES]);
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
        let columns = layout.clocks + 1;
        for ((ceiling, below), upper) in ceilings.iter_mut().zip(&self.blocks).zip(&layout.upper) {
            // A clock that is past its upper bound asks for nothing.
            *ceiling = B::choose(B::sums(*below, *upper), B::ZERO, B::UNBOUNDED.splat(), B::up_to_strict(*below));
        }
        signature.resize((layout.columns().len() * columns).div_ceil(LANES) + width, [B::LEAST; LANES]);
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
    fn arrive(
        &mut self,
        width: usize,
        source: Option<&Zone<B>>,
        arrival: &Arrival<B>,
        signature: &mut Vec<Block<B>>,
    ) -> bool {
        let Arrival { from, to, effects: Effects { lower, upper, assigned, .. }, may_delay } = *arrival;
        if let Some(source) = source {
            self.assign(width, source, [from, to], assigned);
        }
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

/// Keeps the values that pass the bounds of single clocks, and says whether there are any.
#[multiversion(targets("x86_64+avx2"))]
pub fn constrain<B: Bound>(zone: &mut Zone<B>, layout: &Layout<B>, guard: &Effects) -> bool {
    by_width!(zone.constrain(layout, &guard.lower, &guard.upper))
}

/// Makes the zone after `source`, and its [signature](Zone::sign) if it has a value. Without a source, the
/// assignments are already done.
#[multiversion(targets("x86_64+avx2"))]
pub fn arrive<B: Bound>(
    zone: &mut Zone<B>,
    source: Option<&Zone<B>>,
    arrival: &Arrival<B>,
    signature: &mut Vec<Block<B>>,
) -> bool {
    by_width!(zone.arrive(source, arrival, signature))
}

#[multiversion(targets("x86_64+avx2"))]
pub fn sign<B: Bound>(zone: &mut Zone<B>, layout: &Layout<B>, signature: &mut Vec<Block<B>>) {
    by_width!(zone.sign(layout, signature));
}

#[multiversion(targets("x86_64+avx2"))]
pub fn is_safe<B: Bound>(zone: &Zone<B>) -> bool {
    zone.is_safe()
}
