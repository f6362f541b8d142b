//! A network for one value of `mu`, in tables that a step reads with few jumps. Threads share it.

use std::ops::Range;

use super::bound::Bound;
use super::compiled::{Condition, Update};
use super::dead_integers::DeadIntegers;
use super::packing::Packing;
use super::zone::{Effects, Layout};
use crate::base::number::Rational;
use crate::engine::bounds::Bounds;
use crate::engine::semantics::Semantics;
use crate::network::{EdgeId, Evaluated, Evaluator, Urgency};

/// What is known of a location.
struct Place {
    invariant: u32,
    is_urgent: bool,
    readings: Range<u32>,
}

/// A clock, and the entries of the largest lower and upper bound that it may meet.
struct Reading {
    column: u32,
    entries: [i64; 2],
}

pub struct Program<'a> {
    pub semantics: &'a Semantics<'a>,
    pub evaluator: Evaluator<'a>,
    pub packing: Packing,
    pub dead_integers: Option<&'a DeadIntegers>,
    /// The largest number that a clock is compared with or set to.
    pub constant: i64,
    /// tChecker runs the updates before it looks at a clock, so they can abort it even on an edge that time rules out.
    pub aborts_early: bool,
    has_risky_invariant: bool,
    places: Vec<Vec<Place>>,
    readings: Vec<Reading>,
    conditions: Vec<Condition<'a>>,
    updates: Vec<Update<'a>>,
}

impl<'a> Program<'a> {
    pub fn new(semantics: &'a Semantics, bounds: &Bounds, mu: Rational, constant: i64) -> Program<'a> {
        let network = semantics.network;
        let evaluator = semantics.evaluator(mu);
        let mut readings = Vec::new();
        let places = Vec::from_iter(network.processes.iter().enumerate().map(|(index, process)| {
            Vec::from_iter(process.locations.iter().enumerate().map(|(at, location)| {
                let first = readings.len() as u32;
                let read = bounds.of_location(index, at, mu).filter(|(_, limits)| *limits != [-1; 2]);
                readings.extend(read.map(|(clock, limits)| Reading {
                    column: clock as u32 + 1,
                    entries: limits.map(|bound| 2 * bound + 1),
                }));
                let is_urgent = location.urgency != Urgency::Normal;
                Place { invariant: location.invariant.0, is_urgent, readings: first..readings.len() as u32 }
            }))
        }));
        let conditions = Vec::from_iter(network.conditions.iter().map(|tests| Condition::of(tests, &evaluator)));
        Program {
            semantics,
            evaluator,
            packing: Packing::of(network),
            dead_integers: None,
            constant,
            aborts_early: network.follows_tchecker && !network.ints.is_empty(),
            has_risky_invariant: places.iter().flatten().any(|place| conditions[place.invariant as usize].may_abort()),
            places,
            readings,
            conditions,
            updates: network.updates.iter().map(|update| Update::of(update, &evaluator)).collect(),
        }
    }

    /// Whether the integers pass the guards of a step. If so, its tests of clocks are noted.
    #[inline]
    pub fn admits(&self, step: &[EdgeId], state: &[i32], effects: &mut Effects) -> Evaluated<bool> {
        for guard in step.iter().map(|id| self.semantics.edge(*id).guard.0 as usize) {
            if guard != 0 && !self.conditions[guard].passes(&self.evaluator, state, effects)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a step must be run although the clocks rule it out.
    #[inline]
    pub fn may_abort(&self, step: &[EdgeId]) -> bool {
        let is_risky = |id: &EdgeId| self.updates[self.semantics.edge(*id).update.0 as usize].may_abort;
        self.aborts_early && (self.has_risky_invariant || step.iter().any(is_risky))
    }

    #[inline]
    pub fn run(&self, step: &[EdgeId], state: &mut [i32], effects: &mut Effects) -> Evaluated<()> {
        for id in step {
            let edge = self.semantics.edge(*id);
            self.updates[edge.update.0 as usize].run(&self.evaluator, state, effects)?;
            state[id.process as usize] = edge.target as i32;
        }
        Ok(())
    }

    #[inline(always)]
    fn read<B: Bound>(&self, place: &Place, layout: &mut Layout<B>) {
        for Reading { column, entries } in &self.readings[place.readings.start as usize..place.readings.end as usize] {
            layout.raise(*column, [B::narrow(entries[0]), B::narrow(entries[1])]);
        }
    }

    pub fn lay_out<B: Bound>(&self, state: &[i32], layout: &mut Layout<B>) {
        layout.clear();
        for (places, at) in self.places.iter().zip(state) {
            self.read(&places[*at as usize], layout);
        }
    }

    /// Lays a state out, notes its invariants, and says whether time may pass. `None` if no clock values meet them.
    #[inline]
    pub fn enter<B: Bound>(
        &self,
        state: &[i32],
        layout: &mut Layout<B>,
        effects: &mut Effects,
    ) -> Evaluated<Option<bool>> {
        layout.clear();
        let mut is_urgent = false;
        for (places, at) in self.places.iter().zip(state) {
            let place = &places[*at as usize];
            if place.invariant != 0
                && !self.conditions[place.invariant as usize].passes(&self.evaluator, state, effects)?
            {
                return Ok(None);
            }
            is_urgent |= place.is_urgent;
            self.read(place, layout);
        }
        Ok((!effects.is_impossible).then(|| !is_urgent && !self.semantics.can_send_urgently(state)))
    }
}
