//! The operations on a zone that are about any two columns: for differences, copies, local time and symmetry.
//!
//! No bound on their results follows from the network. So each checks them, and a search that fails a check starts
//! again with wider integers.

use multiversion::multiversion;

use super::bound::{Block, Bound, LANES};
use super::effects::origin;
use super::layout::Layout;
use super::zone::{Extent, Zone};
use crate::engine::differences::Constraint;
use crate::engine::error::SearchError;
use crate::engine::zone::Dbm;

/// A value has left the magnitude in which the next operation is safe.
pub struct TooNarrow;

impl From<TooNarrow> for SearchError {
    #[cold]
    fn from(_: TooNarrow) -> SearchError {
        SearchError::too_narrow()
    }
}

impl<B: Bound> Zone<B> {
    #[inline(always)]
    fn tighten(&mut self, width: usize, layout: &Layout<B>, tests: &[Constraint]) -> Result<bool, TooNarrow> {
        for test in tests {
            if self.implies(layout, test) {
                continue;
            } else if !self.allows(layout, test) {
                return Ok(false);
            }
            let entry = B::narrow(test.entry);
            let onward = &mut self.scratch[..width];
            onward.copy_from_slice(&self.blocks[layout.row(test.minus) * width..][..width]);
            let mut extent = Extent::new();
            for row in self.blocks.chunks_exact_mut(width) {
                let way = row.as_flattened()[test.plus as usize].plus(entry);
                if way < row.as_flattened()[test.minus as usize] {
                    for (own, onward) in row.iter_mut().zip(&*onward) {
                        *own = B::minima(*own, B::sums(way.splat(), *onward));
                        extent.note(*own);
                    }
                }
            }
            if !extent.is_within(self.magnitude) {
                return Err(TooNarrow);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn gather(&mut self, width: usize, source: &Zone<B>, [from, to]: [&Layout<B>; 2], origins: &[Constraint]) {
        self.blocks.resize(to.columns().len() * width, [B::ZERO; LANES]);
        for (row, column) in self.blocks.chunks_exact_mut(width).zip(to.columns()) {
            let own = origin(origins, *column);
            let old = &source.blocks[from.row(own.minus) * width..][..width];
            for ((block, old), lower) in row.iter_mut().zip(old).zip(&to.lower) {
                *block =
                    B::choose(*lower, B::narrow(-1), B::UNBOUNDED.splat(), B::sums(B::narrow(own.entry).splat(), *old));
            }
            for moved in origins {
                let shift = B::narrow(own.entry - moved.entry + 1);
                row.as_flattened_mut()[moved.plus as usize] = old.as_flattened()[moved.minus as usize].plus(shift);
            }
        }
    }

    /// Lets the time of one timeline pass.
    pub fn elapse(&mut self, layout: &Layout<B>, timeline: u32) {
        for (row, column) in self.blocks.chunks_exact_mut(self.width).zip(layout.columns()) {
            row.as_flattened_mut()[timeline as usize] = if *column == timeline { B::ZERO } else { B::UNBOUNDED };
        }
    }

    /// Becomes a whole zone, without the clocks that have no row.
    pub fn take_from(&mut self, whole: &Dbm, layout: &Layout<B>) -> Result<(), TooNarrow> {
        self.blocks.clear();
        self.blocks.resize(layout.columns().len() * self.width, [B::UNBOUNDED; LANES]);
        for (row, plus) in self.blocks.chunks_exact_mut(self.width).zip(layout.columns()) {
            for minus in layout.columns().iter().map(|minus| *minus as usize) {
                let Some(limit) = whole.limit(*plus as usize, minus) else { continue };
                if limit.value.abs() > self.magnitude {
                    return Err(TooNarrow);
                }
                row.as_flattened_mut()[minus] = B::narrow(2 * limit.value + i64::from(!limit.is_strict));
            }
        }
        Ok(())
    }

    /// With all clocks. Those that have no row may have any value.
    pub fn whole(&self, layout: &Layout<B>) -> Dbm {
        let columns =
            Vec::from_iter(layout.columns().iter().copied().filter(|column| *column as usize <= layout.clocks));
        let entry = |place: usize, column| self.entry(layout.row(columns[place]), column);
        Dbm::from_part(layout.clocks, &columns, |place, column| {
            Some(entry(place, column)).filter(|entry| *entry != B::UNBOUNDED).map(B::wide)
        })
    }

    /// Becomes all values.
    pub fn free(&mut self, layout: &Layout<B>) {
        self.blocks.clear();
        self.blocks.resize(layout.columns().len() * self.width, [B::UNBOUNDED; LANES]);
        let length = self.width * LANES;
        for (row, column) in layout.columns().iter().map(|column| *column as usize).enumerate() {
            let entries = self.blocks.as_flattened_mut();
            (entries[column], entries[row * length + column]) = (B::ZERO, B::ZERO);
        }
    }

    /// Whether each value gets into a part of it by some delay.
    pub fn can_wait_for(&self, part: &[Block<B>]) -> bool {
        self.blocks[self.width..] == part[self.width..]
    }
}

/// Keeps the values that pass the tests, and says whether there are any.
#[multiversion(targets("x86_64+avx2"))]
pub fn tighten<B: Bound>(zone: &mut Zone<B>, layout: &Layout<B>, tests: &[Constraint]) -> Result<bool, TooNarrow> {
    if zone.width == 1 { zone.tighten(1, layout, tests) } else { zone.tighten(zone.width, layout, tests) }
}

/// Becomes the source after some assignments that happen at once, with the rows of another layout.
#[multiversion(targets("x86_64+avx2"))]
pub fn gather<B: Bound>(
    zone: &mut Zone<B>,
    source: &Zone<B>,
    layouts: [&Layout<B>; 2],
    origins: &mut Vec<Constraint>,
) -> Result<(), TooNarrow> {
    origins.retain(|origin| layouts[1].has_row(origin.plus));
    let largest = origins.iter().map(|origin| origin.entry >> 1).max().unwrap_or(0);
    if largest > zone.magnitude {
        return Err(TooNarrow);
    }
    zone.gather(zone.width, source, layouts, origins);
    if largest == 0 || zone.is_safe() { Ok(()) } else { Err(TooNarrow) }
}
