//! The successors of a discrete state with a zone in which time has already passed. No step allocates.

use super::bound::{Block, Bound, LANES};
use super::effects::{Effects, origin};
use super::general::{TooNarrow, gather, tighten};
use super::local::LocalTime;
use super::program::{CompiledGuards, Program, Verdicts};
use super::simulation::Signed;
use super::symbolic::{Sorter, Symbolic};
use super::zone::{self, Arrival, Zone};
use crate::base::ASSERTS;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Rational;
use crate::engine::differences::Constraint;
use crate::engine::error::SearchError;
use crate::engine::run::Move;
use crate::engine::zone::Dbm;
use crate::network::IgnoredClocks;

/// Why a step has no result.
enum Halt {
    Abort(Box<Diagnostic>),
    TooNarrow,
}

impl From<Box<Diagnostic>> for Halt {
    fn from(fault: Box<Diagnostic>) -> Halt {
        Halt::Abort(fault)
    }
}

impl From<TooNarrow> for Halt {
    fn from(_: TooNarrow) -> Halt {
        Halt::TooNarrow
    }
}

/// What a guard has left of the source's zone.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Left {
    Nothing,
    /// It is in `guarded`.
    Part,
    All,
}

/// One thread's workplace.
pub struct Stepper<'a, B> {
    pub program: &'a Program<'a>,
    pub source: Symbolic<B>,
    /// The last successor.
    pub target: Symbolic<B>,
    signature: Vec<Block<B>>,
    key_length: usize,
    pub sorter: Option<Sorter<B>>,
    local: Option<LocalTime<'a, B>>,
    locations: Vec<i32>,
    verdicts: Verdicts,
    guarded: Zone<B>,
    left: Left,
    effects: Effects,
    origins: Vec<Constraint>,
}

impl<'a, B: Bound> Stepper<'a, B> {
    pub fn new(program: &'a Program<'a>) -> Stepper<'a, B> {
        Stepper {
            program,
            source: Symbolic::new(program),
            target: Symbolic::new(program),
            signature: Vec::new(),
            key_length: 0,
            sorter: program.reductions.symmetry.map(|symmetry| Sorter::new(program, symmetry)),
            local: program.reductions.timelines.map(|timelines| LocalTime::new(program, timelines)),
            locations: Vec::new(),
            verdicts: Verdicts::new(program),
            guarded: program.zone(),
            left: Left::All,
            effects: Effects::default(),
            origins: Vec::new(),
        }
    }

    /// The target, as a store compares it.
    #[inline]
    pub fn signed(&self) -> Signed<'_, B> {
        Signed { packed: &self.target.packed, signature: &self.signature, key_length: self.key_length }
    }

    /// The target's values in global time.
    pub fn target_zone(&mut self) -> Dbm {
        let Some(local) = &mut self.local else { return self.target.whole_zone() };
        local.agree(&self.target.zone, &self.target.layout);
        local.agreed.whole(&self.target.layout)
    }

    /// Makes an initial state the target, if its invariants hold.
    pub fn start(&mut self, state: &[i32]) -> Result<bool, SearchError> {
        let program = self.program;
        if !program.semantics.settle(program.evaluator.mu, state, &mut vec![Rational::ZERO; program.clocks()])? {
            return Ok(false);
        }
        self.set_source(state);
        self.target.memory[..program.width].copy_from_slice(state);
        (self.source.zone, self.left) = (program.zone(), Left::All);
        self.effects.clear();
        self.effects.assigned.extend((1..program.columns() as u32).map(|plus| Constraint { plus, minus: 0, entry: 1 }));
        if let Some(local) = &mut self.local {
            local.touched = local.timelines.all();
        }
        self.arrive().map_err(|halt| match halt {
            Halt::Abort(fault) => fault.into(),
            Halt::TooNarrow => TooNarrow.into(),
        })
    }

    fn set_source(&mut self, state: &[i32]) {
        self.source.memory[..state.len()].copy_from_slice(state);
        self.program.packing.pack(state, &mut self.source.packed);
    }

    /// Makes a state of global time the target. Time has passed in it.
    pub fn set_target(&mut self, state: &[i32], zone: &Dbm) -> Result<(), TooNarrow> {
        self.set_source(state);
        self.target.memory[..state.len()].copy_from_slice(state);
        self.program.lay_out(state, &mut self.target.layout);
        self.target.zone.take_from(zone, &self.target.layout)?;
        zone::sign(&mut self.target.zone, &self.target.layout, &mut self.signature);
        self.finish()
    }

    /// Makes the target what its `packed` says, with this zone of global time, and signs it.
    pub fn load_target(&mut self, zone: &[Block<B>]) -> Result<(), TooNarrow> {
        self.target.unpack(self.program, zone);
        zone::sign(&mut self.target.zone, &self.target.layout, &mut self.signature);
        self.sign_differences()
    }

    /// Makes the source what its `packed` says, with this zone.
    pub fn load(&mut self, zone: &[Block<B>]) {
        self.source.unpack(self.program, zone);
        self.verdicts.forget();
    }

    /// Goes on from the target.
    pub fn advance(&mut self) -> Result<(), TooNarrow> {
        self.target.keep(self.program)?;
        std::mem::swap(&mut self.source, &mut self.target);
        self.verdicts.forget();
        Ok(())
    }

    /// Those that the source's locations allow, but for some that its integers rule out.
    pub fn moves(&mut self, moves: &mut Vec<Move>) -> Result<(), SearchError> {
        let Stepper { program, source: Symbolic { memory, .. }, verdicts, locations, .. } = self;
        locations.clear();
        locations.extend_from_slice(&memory[..program.semantics.network.processes.len()]);
        program.semantics.moves_within(locations, &mut CompiledGuards { program, memory, verdicts }, moves)
    }

    /// Takes a move, from the whole source or from a `part` that passes its guards. It says whether it has a target.
    #[inline]
    pub fn fire(&mut self, step: &Move, part: Option<&Dbm>) -> Result<bool, SearchError> {
        match self.depart(step, part) {
            Ok(has_target) => Ok(has_target),
            Err(Halt::Abort(fault)) => self.abort(step, fault),
            Err(Halt::TooNarrow) => Err(TooNarrow.into()),
        }
    }

    /// Clocks are looked at late here. So the plain steps say whether a run gets to a fault, and which.
    #[cold]
    fn abort(&self, step: &Move, fault: Box<Diagnostic>) -> Result<bool, SearchError> {
        if self.local.is_some() {
            return Err(fault.into());
        }
        let Program { semantics, evaluator, aborts_early, width, .. } = self.program;
        let state = &self.source.memory[..*width];
        if semantics.admits(evaluator.mu, state, step)? {
            semantics.fire(evaluator.mu, &mut state.to_vec(), &mut self.source.whole_zone(), step)?;
            if *aborts_early {
                semantics.fire(evaluator.mu, &mut state.to_vec(), &mut IgnoredClocks, step)?;
            }
        }
        Ok(false)
    }

    #[inline]
    fn depart(&mut self, step: &Move, part: Option<&Dbm>) -> Result<bool, Halt> {
        let program = self.program;
        let mut guards = CompiledGuards { program, memory: &mut self.source.memory, verdicts: &mut self.verdicts };
        if !guards.note(step, &mut self.effects)? {
            return Ok(false);
        }
        self.left = self.pass(step, part)?;
        if self.left == Left::Nothing && !program.may_abort(step) {
            return Ok(false);
        }
        program.run(step, &self.source.memory, &mut self.target.memory, &mut self.effects)?;
        self.arrive()
    }

    #[inline]
    fn pass(&mut self, step: &Move, part: Option<&Dbm>) -> Result<Left, TooNarrow> {
        let Stepper { source: Symbolic { layout, zone, .. }, guarded, effects, .. } = self;
        let has_values = if let Some(part) = part {
            guarded.take_from(part, layout).map(|()| true)?
        } else if let Some(local) = &mut self.local {
            local.touched = local.timelines.touched(step);
            guarded.load(zone.blocks());
            local.pass(guarded, layout, effects)?
        } else {
            match zone.compare(layout, effects) {
                None => return Ok(Left::Nothing),
                Some(false) => return Ok(Left::All),
                Some(true) => guarded.load(zone.blocks()),
            }
            (effects.differences.is_empty() || tighten(guarded, layout, &effects.differences)?)
                && zone::constrain(guarded, layout, effects)
        };
        Ok(if has_values { Left::Part } else { Left::Nothing })
    }

    /// Completes the target.
    #[inline]
    fn arrive(&mut self) -> Result<bool, Halt> {
        let Stepper { program, target, effects, signature, .. } = self;
        let from = &self.source.layout;
        let source = if self.left == Left::Part { &self.guarded } else { &self.source.zone };
        if let Some(local) = &mut self.local {
            if !local.enter(program, &mut target.memory, effects)? || self.left == Left::Nothing {
                return Ok(false);
            }
            program.lay_out(&target.memory, &mut target.layout);
            if !local.arrive((source, from), target, effects)? {
                return Ok(false);
            }
            zone::sign(&mut local.agreed, &target.layout, signature);
        } else {
            let Symbolic { memory, layout, zone, .. } = target;
            let may_delay = program.enter(memory, layout, effects)?;
            let Some(may_delay) = may_delay.filter(|_| self.left != Left::Nothing) else { return Ok(false) };
            let is_general = !effects.differences.is_empty() || effects.assigned.iter().any(|set| set.minus != 0);
            if is_general {
                effects.compose(0, &mut self.origins);
                gather(zone, source, [from, layout], &mut self.origins)?;
                if !tighten(zone, layout, &effects.differences)? {
                    return Ok(false);
                }
            }
            let arrival = Arrival { from, to: layout, effects, may_delay };
            if !zone::arrive(zone, (!is_general).then_some(source), &arrival, signature) {
                return Ok(false);
            }
        }
        // The check is cubic, so large zones are spared it.
        assert!(
            !ASSERTS || target.layout.columns().len() > 4 || target.zone.is_closed(&target.layout),
            "a zone is not canonical"
        );
        self.finish()?;
        Ok(true)
    }

    /// Reduces the target, and packs it.
    #[inline]
    fn finish(&mut self) -> Result<(), TooNarrow> {
        let Stepper { program, source, target, .. } = self;
        if let Some(dead) = program.reductions.dead_integers {
            dead.forget(&mut target.memory);
        }
        if let Some((sorter, symmetry)) = self.sorter.as_mut().zip(program.reductions.symmetry)
            && sorter.sort(program, symmetry, target, self.local.as_ref().map(|local| &local.agreed))?
        {
            let zone = match &mut self.local {
                Some(local) => {
                    local.agree(&target.zone, &target.layout);
                    &mut local.agreed
                }
                None => &mut target.zone,
            };
            zone::sign(zone, &target.layout, &mut self.signature);
        }
        target.packed.copy_from_slice(&source.packed);
        program.packing.repack(&source.memory, &target.memory, &mut target.packed);
        self.sign_differences()
    }

    /// Where tests of differences lie ahead, the key also says which of them the zone allows, and the zone follows it.
    #[inline]
    fn sign_differences(&mut self) -> Result<(), TooNarrow> {
        self.key_length = self.signature.len();
        let Some(differences) = self.program.differences else { return Ok(()) };
        let zone = self.local.as_ref().map_or(&self.target.zone, |local| &local.agreed);
        for (place, test) in differences.at(&self.target.memory).enumerate() {
            self.signature.resize(self.key_length + place / LANES + 1, [B::LEAST; LANES]);
            if zone.allows(&self.target.layout, test) {
                self.signature[self.key_length + place / LANES][place % LANES] = B::ZERO;
            }
        }
        if self.key_length < self.signature.len() {
            self.key_length = self.signature.len();
            self.signature.extend_from_slice(zone.blocks());
        }
        if zone::is_safe(zone) { Ok(()) } else { Err(TooNarrow) }
    }

    /// Whether the move that just had a target is sure to be possible from each value of the source: at once, or if
    /// `may_delay`, after some delay. Priorities are not looked at.
    pub fn was_possible_everywhere(&mut self, may_delay: bool) -> bool {
        let Symbolic { layout, zone, .. } = &self.source;
        let before = match self.left {
            _ if self.local.is_some() => return false,
            Left::All => zone,
            Left::Part if may_delay && zone.can_wait_for(self.guarded.blocks()) => &self.guarded,
            _ => return false,
        };
        self.effects.compose(0, &mut self.origins);
        self.effects.tests().all(|invariant| {
            let [plus, minus] = [invariant.plus, invariant.minus].map(|column| origin(&self.origins, column));
            let entry = before.between(layout, plus.minus, minus.minus);
            entry != B::UNBOUNDED && entry.wide() + plus.entry - minus.entry <= invariant.entry
        })
    }

    /// Whether time may pass in the source, and whether for ever. With `frees`, its zone becomes all that its
    /// invariants allow.
    pub fn delay(&mut self, frees: bool) -> Result<Delay, SearchError> {
        let Stepper { program, source: Symbolic { memory, layout, zone, .. }, effects, .. } = self;
        effects.clear();
        let may_delay = program.enter(memory, layout, effects)? == Some(true);
        if frees && self.local.is_none() {
            zone.free(layout);
            tighten(zone, layout, &effects.differences)?;
            zone::constrain(zone, layout, effects);
            if !zone::is_safe(zone) {
                return Err(TooNarrow.into());
            }
        }
        Ok(match (may_delay, effects.upper.is_empty()) {
            (false, _) => Delay::None,
            (true, false) => Delay::Bounded,
            (true, true) => Delay::Unbounded,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Delay {
    None,
    Bounded,
    Unbounded,
}
