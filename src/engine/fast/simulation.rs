//! Whether one zone simulates another where tests of differences lie ahead.
//!
//! The part of the inner zone that passes a test needs the part of the outer one that does, and the rest may use all
//! of it. Without tests, the signatures decide.

use super::bound::{Block, Bound, dominates};
use super::general::{TooNarrow, tighten};
use super::layout::Layout;
use super::pool::hash_of;
use super::program::Program;
use super::zone::{self, Zone};
use crate::engine::differences::Constraint;

/// The question is NP-hard. After so many splits the answer is no, which only makes a search longer.
const MOST_SPLITS: u32 = 2_000;

/// A discrete state and a zone, as a store compares them.
#[derive(Clone, Copy)]
pub struct Signed<'a, B> {
    pub packed: &'a [u64],
    /// Its key, which a zone that simulates it dominates. Where that does not suffice, the zone follows.
    pub signature: &'a [Block<B>],
    pub key_length: usize,
}

impl<B: Bound> Signed<'_, B> {
    #[inline(always)]
    pub fn key(&self) -> &[Block<B>] {
        &self.signature[..self.key_length]
    }

    /// Equal for two that are [the same](Simulation::is_same).
    pub fn hash(&self) -> u64 {
        hash_of(self.key()) ^ hash_of(self.packed)
    }
}

pub struct Simulation<'a, B> {
    program: &'a Program<'a>,
    /// The discrete state that `layout` and `tests` belong to.
    packed: Vec<u64>,
    state: Vec<i32>,
    layout: Option<Layout<B>>,
    tests: Vec<Constraint>,
    room: Room<B>,
}

struct Room<B> {
    zones: Vec<Zone<B>>,
    signatures: [Vec<Block<B>>; 2],
    splits: u32,
}

impl<'a, B: Bound> Simulation<'a, B> {
    pub fn new(program: &'a Program<'a>) -> Simulation<'a, B> {
        let room = Room { zones: Vec::new(), signatures: [Vec::new(), Vec::new()], splits: 0 };
        Simulation { program, packed: Vec::new(), state: Vec::new(), layout: None, tests: Vec::new(), room }
    }

    /// Whether another signature of its discrete state stands for the same behaviour.
    pub fn is_same(&mut self, own: Signed<B>, other: &[Block<B>]) -> bool {
        other.starts_with(own.key()) && self.confirms::<true>(own, other) && self.confirms::<false>(own, other)
    }

    /// Whether the other signature simulates it, or else the reverse, given that their keys allow it.
    #[inline(always)]
    pub fn confirms<const ABOVE: bool>(&mut self, own: Signed<B>, other: &[Block<B>]) -> bool {
        own.key_length == own.signature.len() || {
            let zones = [&other[own.key_length..], &own.signature[own.key_length..]];
            self.simulates(own.packed, zones[usize::from(!ABOVE)], zones[usize::from(ABOVE)])
        }
    }

    fn simulates(&mut self, packed: &[u64], outer: &[Block<B>], inner: &[Block<B>]) -> bool {
        let program = self.program;
        let layout = self.layout.get_or_insert_with(|| program.layout());
        if self.packed != packed {
            packed.clone_into(&mut self.packed);
            self.state.resize(program.width, 0);
            program.packing.unpack(packed, &mut self.state);
            program.lay_out(&self.state, layout);
            self.tests.clear();
            self.tests.extend(program.differences.iter().flat_map(|differences| differences.at(&self.state)));
        }
        self.room.splits = 0;
        self.room.simulates(program, layout, outer, inner, &self.tests).unwrap_or(false)
    }
}

impl<B: Bound> Room<B> {
    fn simulates(
        &mut self,
        program: &Program,
        layout: &Layout<B>,
        outer: &[Block<B>],
        inner: &[Block<B>],
        tests: &[Constraint],
    ) -> Result<bool, TooNarrow> {
        let mut zones = [outer, inner].map(|blocks| {
            let mut zone = self.zones.pop().unwrap_or_else(|| program.zone());
            zone.load(blocks);
            zone
        });
        let found = self.split(program, layout, &mut zones, tests);
        self.zones.extend(zones);
        found
    }

    fn split(
        &mut self,
        program: &Program,
        layout: &Layout<B>,
        [outer, inner]: &mut [Zone<B>; 2],
        tests: &[Constraint],
    ) -> Result<bool, TooNarrow> {
        // What all of the inner zone passes needs no split.
        for test in tests.iter().filter(|test| inner.implies(layout, test)) {
            if !tighten(outer, layout, &[*test])? {
                return Ok(false);
            }
        }
        for (place, test) in tests.iter().enumerate() {
            if outer.implies(layout, test) || !inner.allows(layout, test) {
                continue;
            } else if dominates(outer.blocks(), inner.blocks()) {
                return Ok(true);
            }
            self.splits += 1;
            if self.splits > MOST_SPLITS || !self.is_within_bounds(layout, outer, inner) {
                return Ok(false);
            }
            let mut parts = [&*outer, &*inner].map(|whole| {
                let mut part = self.zones.pop().unwrap_or_else(|| program.zone());
                part.load(whole.blocks());
                part
            });
            let is_simulated = tighten(&mut parts[0], layout, &[*test])?
                && tighten(&mut parts[1], layout, &[*test])?
                && self.split(program, layout, &mut parts, &tests[place + 1..])?;
            self.zones.extend(parts);
            if !is_simulated || !tighten(inner, layout, &[test.negated()])? {
                return Ok(is_simulated);
            }
        }
        Ok(self.is_within_bounds(layout, outer, inner))
    }

    fn is_within_bounds(&mut self, layout: &Layout<B>, outer: &mut Zone<B>, inner: &mut Zone<B>) -> bool {
        zone::sign(outer, layout, &mut self.signatures[0]);
        zone::sign(inner, layout, &mut self.signatures[1]);
        dominates(&self.signatures[0], &self.signatures[1])
    }
}
