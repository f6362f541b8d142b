//! The successors of a discrete state with a zone in which time has already passed. No step allocates.

use super::bound::{Block, Bound};
use super::program::Program;
use super::zone::{self, Arrival, Constraint, Effects, Layout, Zone};
use crate::base::number::Rational;
use crate::engine::error::SearchError;
use crate::engine::run::Move;
use crate::engine::zone::Dbm;
use crate::network::{Evaluated, IgnoredClocks};

pub struct Symbolic<B> {
    pub state: Vec<i32>,
    layout: Layout<B>,
    zone: Zone<B>,
}

impl<B: Bound> Symbolic<B> {
    fn new(clocks: usize) -> Symbolic<B> {
        Symbolic { state: Vec::new(), layout: Layout::new(clocks), zone: Zone::zero(clocks) }
    }

    /// The zone with all clocks. Those that are dead may have any value.
    pub fn whole_zone(&self) -> Dbm {
        let entry =
            |row, column| Some(self.zone.entry(row, column)).filter(|entry| *entry != B::UNBOUNDED).map(B::wide);
        Dbm::from_part(self.layout.bounds().len(), self.layout.columns(), entry)
    }

    #[cold]
    fn extrapolate(&mut self) {
        let mut whole = self.whole_zone();
        let bounds = self.layout.bounds();
        whole.extrapolate(&bounds);
        for (row, own) in self.layout.columns().iter().enumerate() {
            let entries = &whole.entries()[*own as usize * (bounds.len() + 1)..];
            for column in self.layout.columns().iter().map(|column| *column as usize) {
                self.zone.set_entry(row, column, B::narrow(entries[column].min(B::UNBOUNDED.wide())));
            }
        }
    }
}

/// One thread's workplace.
pub struct Stepper<'a, B> {
    program: &'a Program<'a>,
    source: Symbolic<B>,
    /// The last successor, with its packed state and its signature.
    pub target: Symbolic<B>,
    pub packed: Vec<u64>,
    pub signature: Vec<Block<B>>,
    guarded: Zone<B>,
    effects: Effects,
}

impl<'a, B: Bound> Stepper<'a, B> {
    pub fn new(program: &'a Program<'a>) -> Stepper<'a, B> {
        let clocks = program.semantics.network.clocks.len();
        Stepper {
            program,
            source: Symbolic::new(clocks),
            target: Symbolic::new(clocks),
            packed: vec![0; program.packing.words()],
            signature: Vec::new(),
            guarded: Zone::zero(clocks),
            effects: Effects::default(),
        }
    }

    /// Makes an initial state the target, if its invariants hold.
    pub fn start(&mut self, state: Vec<i32>) -> Result<bool, SearchError> {
        let (Program { semantics, evaluator, .. }, clocks) =
            (self.program, self.program.semantics.network.clocks.len());
        if !semantics.settle(evaluator.mu, &state, &mut vec![Rational::ZERO; clocks])? {
            return Ok(false);
        }
        (self.source.zone, self.target.state) = (Zone::zero(clocks), state);
        self.effects.clear();
        self.effects.assigned.extend((1..=clocks as u32).map(|column| Constraint { column, entry: 1 }));
        Ok(self.arrive(Some(false))?)
    }

    /// Chooses the source.
    pub fn load(&mut self, packed: &[u64], zone: &[Block<B>]) {
        self.program.packing.unpack(packed, &mut self.source.state);
        self.program.lay_out(&self.source.state, &mut self.source.layout);
        self.source.zone.load(zone);
    }

    /// Those that the locations of the source allow.
    pub fn moves(&self, moves: &mut Vec<Move>) -> Result<(), SearchError> {
        self.program.semantics.moves(&self.source.state, moves)
    }

    /// The target's zone, fit to be a source. Signatures end the search, so it is extrapolated only to stay narrow.
    pub fn keep(&mut self) -> Box<[Block<B>]> {
        if !zone::is_within(&self.target.zone, B::largest_magnitude(self.program.constant)) {
            self.target.extrapolate();
        }
        self.target.zone.blocks().into()
    }

    /// Takes a move, and says whether it has a target.
    #[inline]
    pub fn fire(&mut self, step: &Move) -> Result<bool, SearchError> {
        self.effects.clear();
        let has_target = match self.program.admits(step, &self.source.state, &mut self.effects) {
            Ok(true) => self.depart(step),
            other => other,
        };
        has_target.or_else(|_| self.abort(step))
    }

    /// Clocks are looked at late here. So the plain steps say whether a run gets to a fault, and which.
    #[cold]
    fn abort(&self, step: &Move) -> Result<bool, SearchError> {
        let (Program { semantics, evaluator, aborts_early, .. }, state) = (self.program, &self.source.state);
        if semantics.admits(evaluator.mu, state, step)? {
            semantics.fire(evaluator.mu, &mut state.clone(), &mut self.source.whole_zone(), step)?;
            if *aborts_early {
                semantics.fire(evaluator.mu, &mut state.clone(), &mut IgnoredClocks, step)?;
            }
        }
        Ok(false)
    }

    fn depart(&mut self, step: &Move) -> Evaluated<bool> {
        let Symbolic { state, layout, zone } = &self.source;
        let mut is_narrowed = zone.compare(layout, &self.effects);
        if is_narrowed == Some(true) {
            self.guarded.load(zone.blocks());
            is_narrowed = zone::constrain(&mut self.guarded, layout, &self.effects).then_some(true);
        }
        if is_narrowed.is_none() && !self.program.may_abort(step) {
            return Ok(false);
        }
        self.target.state.clone_from(state);
        self.effects.clear();
        self.program.run(step, &mut self.target.state, &mut self.effects)?;
        self.arrive(is_narrowed)
    }

    /// Completes the target. `is_narrowed` says whether the guard changed the source's zone, or is
    /// `None` if it left nothing.
    #[inline]
    fn arrive(&mut self, is_narrowed: Option<bool>) -> Evaluated<bool> {
        let Symbolic { state, layout, zone } = &mut self.target;
        let may_delay = self.program.enter(state, layout, &mut self.effects)?;
        let Some((may_delay, is_narrowed)) = may_delay.zip(is_narrowed) else { return Ok(false) };
        let arrival = Arrival { from: &self.source.layout, to: layout, effects: &self.effects, may_delay };
        let source = if is_narrowed { &self.guarded } else { &self.source.zone };
        if !zone::arrive(zone, source, &arrival, &mut self.signature) {
            return Ok(false);
        }
        // The check is cubic, so large zones are spared it.
        debug_assert!(layout.columns().len() > 4 || zone.is_closed(layout), "a zone is not canonical");
        if let Some(dead) = self.program.dead_integers {
            dead.forget(state);
        }
        self.program.packing.pack(state, &mut self.packed);
        Ok(true)
    }
}
