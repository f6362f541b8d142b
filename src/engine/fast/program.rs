//! A network for one value of `mu`, in tables that a step reads with few jumps. Threads share it.

use std::ops::Range;

use super::bound::Bound;
use super::code::{Code, Compiler, Condition, Entry};
use super::effects::Effects;
use super::layout::Layout;
use super::packing::Packing;
use super::timing::Timing;
use super::zone::Zone;
use crate::base::number::Rational;
use crate::engine::bounds::Bounds;
use crate::engine::differences::{Constraint, Differences};
use crate::engine::error::SearchError;
use crate::engine::quest::{Focus, Quest, discrete_part};
use crate::engine::reduction::{DeadIntegers, Symmetry, Timelines};
use crate::engine::semantics::{Guards, Semantics};
use crate::network::{EdgeId, Evaluated, Evaluator, IgnoredClocks, Network, Statement, Term, Urgency};

/// What is known of a location.
struct Place {
    /// 0 if its `readings` have all of it.
    invariant: u32,
    is_urgent: bool,
    readings: Range<u32>,
}

/// A clock, and the entries of the largest lower and upper bound that it may meet.
struct Reading {
    column: u32,
    entries: [i64; 2],
    /// The entry of its upper bound in the invariant, or `i64::MAX`.
    ceiling: i64,
}

impl Reading {
    #[inline(always)]
    fn invariant(&self) -> Option<Constraint> {
        (self.ceiling != i64::MAX).then_some(Constraint { plus: self.column, minus: 0, entry: self.ceiling })
    }
}

struct Update {
    entry: Entry,
    may_abort: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Reductions<'a> {
    pub dead_integers: Option<&'a DeadIntegers>,
    /// In local time, its members have their timelines.
    pub symmetry: Option<&'a Symmetry>,
    pub timelines: Option<&'a Timelines>,
}

pub struct Program<'a> {
    pub semantics: &'a Semantics<'a>,
    pub evaluator: Evaluator<'a>,
    pub code: Code,
    /// The cells of a discrete state.
    pub width: usize,
    pub packing: Packing,
    pub differences: Option<&'a Differences>,
    pub reductions: Reductions<'a>,
    pub focus: Focus,
    /// What a discrete state must pass for each goal to hold.
    goals: Vec<(Entry, Term)>,
    pub constant: i64,
    pub has_priorities: bool,
    /// tChecker runs the updates before it looks at a clock, so they can abort it even on an edge that time rules out.
    pub aborts_early: bool,
    has_risky_invariant: bool,
    places: Vec<Vec<Place>>,
    readings: Vec<Reading>,
    conditions: Vec<Condition>,
    updates: Vec<Update>,
}

/// Whether it only sets a clock or an integer to a constant that fits.
fn is_plain(statement: &Statement, network: &Network) -> bool {
    let is_below = |term: &Term, size: usize| matches!(term, Term::Constant(value) if (0..size as i64).contains(value));
    match statement {
        Statement::SetClock { clock, from: None, value } => clock.index.is_none() && is_below(value, 1 << 20),
        Statement::SetInt { variable, value: Term::Constant(value) } => {
            let declared = network.declared(variable);
            variable.index.as_deref().is_none_or(|index| is_below(index, declared.size))
                && (declared.min..=declared.max).contains(value)
        }
        _ => false,
    }
}

impl<'a> Program<'a> {
    pub fn new(
        semantics: &'a Semantics,
        (timing, bounds): (&'a Timing, &Bounds),
        mu: Rational,
        quest: &Quest,
        reductions: Reductions<'a>,
    ) -> Program<'a> {
        let network = semantics.network;
        let evaluator = semantics.evaluator(mu);
        let bounds = timing.differences.as_ref().map_or(bounds, |(_, bounds)| bounds);
        let mut compiler = Compiler::new(evaluator);
        let conditions = Vec::from_iter(network.conditions.iter().map(|tests| compiler.condition(tests)));
        let mut readings = Vec::new();
        let places = Vec::from_iter(network.processes.iter().enumerate().map(|(index, process)| {
            Vec::from_iter(process.locations.iter().enumerate().map(|(at, location)| {
                let Condition { entry, fixed, .. } = &conditions[location.invariant.0 as usize];
                let only_bounds_above =
                    entry.is_none() && !fixed.is_impossible && fixed.tests().count() == fixed.upper.len();
                let first = readings.len() as u32;
                readings.extend(bounds.of_location(index, at, mu).map(|(clock, limits)| {
                    let column = clock as u32 + 1;
                    let ceilings = fixed.upper.iter().filter(|bound| bound.plus == column).map(|bound| bound.entry);
                    Reading {
                        column,
                        entries: limits.map(|bound| 2 * bound + 1),
                        ceiling: ceilings.min().unwrap_or(i64::MAX),
                    }
                }));
                let invariant = if only_bounds_above { 0 } else { location.invariant.0 };
                Place {
                    invariant,
                    is_urgent: location.urgency != Urgency::Normal,
                    readings: first..readings.len() as u32,
                }
            }))
        }));
        let updates = Vec::from_iter(network.updates.iter().map(|statements| Update {
            entry: compiler.update(statements),
            may_abort: !statements.iter().all(|statement| is_plain(statement, network)),
        }));
        let goals = quest.goals.iter().map(discrete_part).map(|term| (compiler.truth(&term), term)).collect();
        let has_priorities = network.has_priorities();
        Program {
            semantics,
            evaluator,
            code: compiler.finish(),
            width: evaluator.offsets[network.ints.len()],
            packing: Packing::of(network),
            differences: timing.differences.as_ref().map(|(differences, _)| differences),
            reductions,
            focus: quest.focus,
            goals,
            constant: timing.constant(mu),
            has_priorities,
            aborts_early: network.follows_tchecker && !network.ints.is_empty() && !has_priorities,
            has_risky_invariant: places
                .iter()
                .flatten()
                .any(|place| conditions[place.invariant as usize].entry.is_some()),
            places,
            readings,
            conditions,
            updates,
        }
    }

    pub fn clocks(&self) -> usize {
        self.semantics.network.clocks.len()
    }

    pub fn columns(&self) -> usize {
        self.clocks() + self.reductions.timelines.map_or(1, Timelines::count)
    }

    pub fn layout<B: Bound>(&self) -> Layout<B> {
        Layout::new(self.clocks(), self.columns())
    }

    pub fn zone<B: Bound>(&self) -> Zone<B> {
        Zone::zero(self.columns(), self.constant)
    }

    /// Widening a zone by its bounds is sound only where those alone decide simulation.
    pub fn may_extrapolate(&self) -> bool {
        self.differences.is_none() && self.reductions.timelines.is_none()
    }

    pub fn goals(&self) -> usize {
        self.goals.len()
    }

    /// Whether the integers and locations allow a goal.
    pub fn allows(&self, goal: usize, memory: &mut [i32]) -> Evaluated<bool> {
        let (entry, term) = &self.goals[goal];
        let compiled = self.code.run(*entry, memory, &mut IgnoredClocks);
        compiled.map_or_else(|| Ok(self.evaluator.term(term, &memory[..self.width])? != 0), Ok)
    }

    /// Whether the integers pass a condition. If so, its tests of clocks are noted.
    #[inline(always)]
    fn passes(&self, id: u32, memory: &mut [i32], effects: &mut Effects) -> Evaluated<bool> {
        let condition = &self.conditions[id as usize];
        effects.add_tests(&condition.fixed);
        match condition.entry.map_or(Some(true), |entry| self.code.run(entry, memory, effects)) {
            Some(passes) => Ok(passes),
            None => {
                self.evaluator.passes(&self.semantics.network.conditions[id as usize], &memory[..self.width], effects)
            }
        }
    }

    /// Whether a step must be run although the clocks rule it out.
    #[inline]
    pub fn may_abort(&self, step: &[EdgeId]) -> bool {
        let is_risky = |id: &EdgeId| self.updates[self.semantics.edge(*id).update.0 as usize].may_abort;
        self.aborts_early && (self.has_risky_invariant || step.iter().any(is_risky))
    }

    /// Makes the discrete state after a step, and notes its assignments to clocks.
    #[inline]
    pub fn run(&self, step: &[EdgeId], source: &[i32], memory: &mut [i32], effects: &mut Effects) -> Evaluated<()> {
        memory[..self.width].copy_from_slice(&source[..self.width]);
        effects.clear();
        for id in step {
            let edge = self.semantics.edge(*id);
            if edge.update.0 != 0
                && self.code.run(self.updates[edge.update.0 as usize].entry, memory, effects).is_none()
            {
                return self.evaluate(step, source, &mut memory[..self.width], effects);
            }
            memory[id.process as usize] = edge.target as i32;
        }
        Ok(())
    }

    #[cold]
    fn evaluate(&self, step: &[EdgeId], source: &[i32], state: &mut [i32], effects: &mut Effects) -> Evaluated<()> {
        state.copy_from_slice(&source[..self.width]);
        effects.clear();
        for id in step {
            let edge = self.semantics.edge(*id);
            self.evaluator.run(&self.semantics.network[edge.update], state, effects)?;
            state[id.process as usize] = edge.target as i32;
        }
        Ok(())
    }

    #[inline(always)]
    fn readings(&self, place: &Place) -> &[Reading] {
        &self.readings[place.readings.start as usize..place.readings.end as usize]
    }

    pub fn lay_out<B: Bound>(&self, state: &[i32], layout: &mut Layout<B>) {
        let mut rows = layout.start();
        for (places, at) in self.places.iter().zip(state) {
            for reading in self.readings(&places[*at as usize]) {
                rows.raise(reading.column, reading.entries);
            }
        }
    }

    /// Notes one process's invariant, and says whether its location lets time pass. `None` if the integers break it.
    pub fn settle(&self, process: usize, memory: &mut [i32], effects: &mut Effects) -> Evaluated<Option<bool>> {
        let place = &self.places[process][memory[process] as usize];
        effects.upper.extend(self.readings(place).iter().filter_map(Reading::invariant));
        Ok((place.invariant == 0 || self.passes(place.invariant, memory, effects)?).then_some(!place.is_urgent))
    }

    /// Lays a state out, notes its invariants, and says whether time may pass. `None` if no clock values meet them.
    #[inline]
    pub fn enter<B: Bound>(
        &self,
        memory: &mut [i32],
        layout: &mut Layout<B>,
        effects: &mut Effects,
    ) -> Evaluated<Option<bool>> {
        let mut rows = layout.start();
        let (mut is_urgent, mut has_more) = (false, false);
        for (places, at) in self.places.iter().zip(&*memory) {
            let place = &places[*at as usize];
            is_urgent |= place.is_urgent;
            has_more |= place.invariant != 0;
            for reading in self.readings(place) {
                rows.raise(reading.column, reading.entries);
                if let Some(bound) = reading.invariant() {
                    effects.upper.push(bound);
                }
            }
        }
        for (process, places) in self.places.iter().enumerate().take_while(|_| has_more) {
            let invariant = places[memory[process] as usize].invariant;
            if invariant != 0 && !self.passes(invariant, memory, effects)? {
                return Ok(None);
            }
        }
        Ok((!effects.is_impossible).then(|| !is_urgent && !self.can_send_urgently(memory)))
    }

    #[inline]
    fn can_send_urgently(&self, memory: &mut [i32]) -> bool {
        self.semantics.has_urgent_channels() && {
            let locations = smallvec::SmallVec::<[i32; 64]>::from_slice(&memory[..self.places.len()]);
            self.semantics.can_send_urgently(
                &locations,
                &mut CompiledGuards { program: self, memory, verdicts: &mut Verdicts::default() },
            )
        }
    }
}

/// Which guards one state is known to pass. The default remembers nothing.
#[derive(Default)]
pub struct Verdicts {
    /// For each condition, the `turn` in which it was run, plus one if it passed.
    stamps: Vec<u64>,
    turn: u64,
}

impl Verdicts {
    pub fn new(program: &Program) -> Verdicts {
        Verdicts { stamps: vec![0; program.conditions.len()], turn: 2 }
    }

    pub fn forget(&mut self) {
        self.turn += 2;
    }
}

pub struct CompiledGuards<'a> {
    pub program: &'a Program<'a>,
    pub memory: &'a mut [i32],
    pub verdicts: &'a mut Verdicts,
}

impl CompiledGuards<'_> {
    /// `None` if the machine gives up.
    #[inline(always)]
    fn verdict(&mut self, guard: u32) -> Option<bool> {
        let Some(entry) = self.program.conditions[guard as usize].entry else { return Some(true) };
        let Verdicts { stamps, turn } = &mut *self.verdicts;
        let stamp = stamps.get_mut(guard as usize);
        if let Some(stamp) = stamp.as_deref().filter(|stamp| **stamp >= *turn) {
            return Some(stamp > turn);
        }
        let passes = self.program.code.run(entry, self.memory, &mut IgnoredClocks)?;
        if let Some(stamp) = stamp {
            *stamp = *turn + u64::from(passes);
        }
        Some(passes)
    }

    /// Whether the integers pass the guards of a step. If so, its tests of clocks are noted.
    #[inline]
    pub fn note(&mut self, step: &[EdgeId], effects: &mut Effects) -> Evaluated<bool> {
        let program = self.program;
        effects.clear();
        for guard in step.iter().map(|id| program.semantics.edge(*id).guard.0).filter(|guard| *guard != 0) {
            let condition = &program.conditions[guard as usize];
            match self.verdict(guard) {
                Some(false) => return Ok(false),
                Some(true) if !condition.has_varying_bounds => effects.add_tests(&condition.fixed),
                _ if program.passes(guard, self.memory, effects)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}

impl Guards for CompiledGuards<'_> {
    #[inline]
    fn admits(&mut self, edge: EdgeId) -> Result<bool, SearchError> {
        let Program { semantics, width, .. } = self.program;
        let verdict = self.verdict(semantics.edge(edge).guard.0);
        verdict.map_or_else(|| semantics.admits(Rational::ZERO, &self.memory[..*width], &smallvec::smallvec![edge]), Ok)
    }

    #[inline]
    fn may_pass(&mut self, edge: EdgeId) -> bool {
        self.verdict(self.program.semantics.edge(edge).guard.0) != Some(false)
    }
}
