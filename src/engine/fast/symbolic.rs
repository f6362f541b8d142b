//! A discrete state with a zone, unpacked.

use super::bound::{Block, Bound};
use super::general::{TooNarrow, gather};
use super::layout::Layout;
use super::program::Program;
use super::zone::{self, Zone};
use crate::engine::differences::Constraint;
use crate::engine::reduction::{Arrangement, Symmetry};
use crate::engine::zone::Dbm;

pub struct Symbolic<B> {
    /// The machine's. It starts with the discrete state.
    pub memory: Vec<i32>,
    pub packed: Vec<u64>,
    pub layout: Layout<B>,
    pub zone: Zone<B>,
}

impl<B: Bound> Symbolic<B> {
    pub fn new(program: &Program) -> Symbolic<B> {
        let packed = vec![0; program.packing.words()];
        Symbolic { memory: program.code.memory.clone(), packed, layout: program.layout(), zone: program.zone() }
    }

    /// Becomes what `packed` says, with this zone.
    pub fn unpack(&mut self, program: &Program, zone: &[Block<B>]) {
        program.packing.unpack(&self.packed, &mut self.memory);
        program.lay_out(&self.memory, &mut self.layout);
        self.zone.load(zone);
    }

    pub fn whole_zone(&self) -> Dbm {
        self.zone.whole(&self.layout)
    }

    /// Makes the zone fit to be a source. Signatures end the search, so it is extrapolated only to stay narrow.
    #[inline]
    pub fn keep(&mut self, program: &Program) -> Result<(), TooNarrow> {
        if zone::is_safe(&self.zone) { Ok(()) } else { self.extrapolate(program) }
    }

    #[cold]
    fn extrapolate(&mut self, program: &Program) -> Result<(), TooNarrow> {
        if !program.may_extrapolate() {
            return Err(TooNarrow);
        }
        let mut whole = self.whole_zone();
        whole.extrapolate(&self.layout.bounds());
        self.zone.take_from(&whole, &self.layout)
    }
}

/// Puts the members of each symmetric group of a state in order.
pub struct Sorter<B> {
    /// The last one that was used.
    pub arrangement: Arrangement,
    spare: Symbolic<B>,
    origins: Vec<Constraint>,
}

impl<B: Bound> Sorter<B> {
    pub fn new(program: &Program, symmetry: &Symmetry) -> Sorter<B> {
        Sorter { arrangement: Arrangement::new(symmetry), spare: Symbolic::new(program), origins: Vec::new() }
    }

    /// Says whether that changed anything. It leaves `packed` alone. In local time it goes by the `agreed` zone.
    pub fn sort(
        &mut self,
        program: &Program,
        symmetry: &Symmetry,
        state: &mut Symbolic<B>,
        agreed: Option<&Zone<B>>,
    ) -> Result<bool, TooNarrow> {
        let Symbolic { memory, layout, zone, .. } = &*state;
        let zone = agreed.unwrap_or(zone);
        let by_clocks = |one: u32, other: u32| {
            if !layout.has_row(one) || !layout.has_row(other) {
                return layout.has_row(one).cmp(&layout.has_row(other));
            }
            let key = |own, rival| {
                [zone.between(layout, own, rival), zone.between(layout, own, 0), zone.between(layout, 0, own)]
            };
            key(one, other).cmp(&key(other, one))
        };
        Ok(self.arrangement.sort(symmetry, memory, by_clocks) && self.arrange(program, symmetry, state)?)
    }

    /// Applies the arrangement, and says whether it could.
    pub fn arrange(
        &mut self,
        program: &Program,
        symmetry: &Symmetry,
        state: &mut Symbolic<B>,
    ) -> Result<bool, TooNarrow> {
        let Sorter { arrangement, spare, origins } = self;
        arrangement.apply(symmetry, &state.memory[..program.width], &mut spare.memory[..program.width]);
        program.lay_out(&spare.memory, &mut spare.layout);
        origins.clear();
        origins.extend(arrangement.moved_columns(symmetry).map(|(plus, minus)| Constraint { plus, minus, entry: 1 }));
        let has_source = |column: &u32| state.layout.has_row(super::effects::origin(origins, *column).minus);
        if !spare.layout.columns().iter().all(has_source) {
            arrangement.reset();
            return Ok(false);
        }
        gather(&mut spare.zone, &state.zone, [&state.layout, &spare.layout], origins)?;
        std::mem::swap(state, spare);
        std::mem::swap(&mut state.packed, &mut spare.packed);
        Ok(true)
    }
}
