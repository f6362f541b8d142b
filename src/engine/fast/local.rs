//! A step in local time.
//!
//! Each [timeline](Timelines) has a column, which stands to its clocks as 0 does to all in global time. A step makes
//! the timelines that it touches agree. What is compared, and what a goal sees, is the part of a zone in which all
//! agree (Govind, Herbreteau, Srivathsan and Walukiewicz, "Revisiting Local Time Semantics for Networks of Timed
//! Automata"). That part is exactly what the step's path gets to in global time, in any order of its independent steps.

use super::bound::Bound;
use super::effects::Effects;
use super::general::{TooNarrow, gather, tighten};
use super::layout::Layout;
use super::program::Program;
use super::symbolic::Symbolic;
use super::zone::{self, Zone};
use crate::engine::differences::Constraint;
use crate::engine::reduction::{Timelines, each_bit};
use crate::network::Evaluated;

pub struct LocalTime<'a, B> {
    pub timelines: &'a Timelines,
    clocks: u32,
    /// The timelines of the step at hand, as bits.
    pub touched: u64,
    /// Those of them on which time stands still after it.
    frozen: u64,
    tests: Vec<Constraint>,
    origins: Vec<Constraint>,
    /// That every timeline agrees with the first.
    agreement: Effects,
    pub agreed: Zone<B>,
}

impl<'a, B: Bound> LocalTime<'a, B> {
    pub fn new(program: &Program, timelines: &'a Timelines) -> LocalTime<'a, B> {
        let others = program.clocks() as u32 + 1..program.columns() as u32;
        let agreement = Effects {
            lower: others.clone().map(|minus| Constraint { plus: 0, minus, entry: 1 }).collect(),
            upper: others.map(|plus| Constraint { plus, minus: 0, entry: 1 }).collect(),
            ..Effects::default()
        };
        let (clocks, tests, origins) = (program.clocks() as u32, Vec::new(), Vec::new());
        LocalTime { timelines, clocks, touched: 0, frozen: 0, tests, origins, agreement, agreed: program.zone() }
    }

    fn column(&self, timeline: u32) -> u32 {
        Timelines::column(timeline, self.clocks)
    }

    fn now(&self) -> u32 {
        self.column(self.touched.trailing_zeros())
    }

    /// Keeps the values from which the step is taken, and says whether there are any.
    pub fn pass(&mut self, zone: &mut Zone<B>, layout: &Layout<B>, guard: &mut Effects) -> Result<bool, TooNarrow> {
        let now = self.now();
        self.tests.clear();
        for timeline in each_bit(self.touched).skip(1) {
            let other = self.column(timeline);
            self.tests.extend([(now, other), (other, now)].map(|(plus, minus)| Constraint { plus, minus, entry: 1 }));
        }
        guard.count_from(now, &mut self.tests);
        self.tests.extend(&guard.differences);
        Ok(!guard.is_impossible && tighten(zone, layout, &self.tests)?)
    }

    /// Notes the invariants on the touched timelines, and says whether the integers pass them. No others have changed.
    pub fn enter(&mut self, program: &Program, memory: &mut [i32], effects: &mut Effects) -> Evaluated<bool> {
        self.tests.clear();
        self.frozen = 0;
        for timeline in each_bit(self.touched) {
            for process in self.timelines.processes(timeline) {
                let Some(may_delay) = program.settle(*process, memory, effects)? else { return Ok(false) };
                self.frozen |= u64::from(!may_delay) << timeline;
            }
            effects.count_from(self.column(timeline), &mut self.tests);
        }
        Ok(!effects.is_impossible)
    }

    /// Makes the target's zone, and says whether it has values in which all timelines agree. Those are then `agreed`.
    pub fn arrive(
        &mut self,
        (source, from): (&Zone<B>, &Layout<B>),
        Symbolic { layout, zone, .. }: &mut Symbolic<B>,
        effects: &Effects,
    ) -> Result<bool, TooNarrow> {
        effects.compose(self.now(), &mut self.origins);
        gather(zone, source, [from, layout], &mut self.origins)?;
        if !effects.differences.is_empty() && !tighten(zone, layout, &effects.differences)? {
            return Ok(false);
        }
        for timeline in each_bit(self.touched & !self.frozen) {
            zone.elapse(layout, self.column(timeline));
        }
        Ok(tighten(zone, layout, &self.tests)? && self.agree(zone, layout))
    }

    pub fn agree(&mut self, zone: &Zone<B>, layout: &Layout<B>) -> bool {
        self.agreed.load(zone.blocks());
        zone::constrain(&mut self.agreed, layout, &self.agreement)
    }
}
