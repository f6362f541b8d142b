//! The ways to leave a state: its moves, and with priorities the part of the zone in which each is not blocked.

use std::cmp::Reverse;

use super::bound::Bound;
use super::step::{Delay, Stepper};
use crate::engine::error::SearchError;
use crate::engine::run::Move;
use crate::engine::zone::Dbm;

#[derive(Default)]
pub struct Choices {
    moves: Vec<Move>,
    /// One for each move, or none if all start from the whole zone.
    parts: Vec<Dbm>,
}

impl Choices {
    pub fn count(&self) -> u32 {
        self.moves.len() as u32
    }

    #[inline]
    pub fn get(&self, choice: u32) -> (&Move, Option<&Dbm>) {
        (&self.moves[choice as usize], self.parts.get(choice as usize))
    }

    /// Takes one, and says whether it has a target.
    #[inline]
    pub fn fire<B: Bound>(&self, choice: u32, stepper: &mut Stepper<B>) -> Result<bool, SearchError> {
        let (step, part) = self.get(choice);
        stepper.fire(step, part)
    }

    /// Becomes those of the stepper's source.
    #[inline]
    pub fn make<B: Bound>(&mut self, stepper: &mut Stepper<B>) -> Result<(), SearchError> {
        stepper.moves(&mut self.moves)?;
        if stepper.program.has_priorities { self.rank(stepper) } else { Ok(()) }
    }

    /// A level of priority mostly blocks all below it or nothing. Only otherwise is the zone cut apart.
    fn rank<B: Bound>(&mut self, stepper: &mut Stepper<B>) -> Result<(), SearchError> {
        let program = stepper.program;
        let semantics = program.semantics;
        self.parts.clear();
        self.moves.sort_by_cached_key(|step| Reverse(semantics.priority(step)));
        loop {
            let top = self.moves.first().map(|step| semantics.priority(step));
            let level = self.moves.partition_point(|step| Some(semantics.priority(step)) == top);
            if level == self.moves.len() {
                return Ok(());
            }
            let mut blocks_some = false;
            for step in &self.moves[..level] {
                if stepper.fire(step, None)? {
                    if stepper.was_possible_everywhere(false) {
                        self.moves.truncate(level);
                        return Ok(());
                    }
                    blocks_some = true;
                }
            }
            if blocks_some {
                break;
            }
            self.moves.drain(..level);
        }
        let state = &stepper.source.memory[..program.width];
        let departures = semantics.departures(state, &stepper.source.whole_zone(), &self.moves)?;
        (self.moves, self.parts) =
            departures.into_iter().map(|(place, part)| (self.moves[place].clone(), part)).unzip();
        Ok(())
    }

    /// Whether one move shows that no value of the stepper's source is stuck. With `everywhere`, that is about all
    /// values of its discrete state.
    pub fn is_surely_live<B: Bound>(
        &mut self,
        stepper: &mut Stepper<B>,
        everywhere: bool,
    ) -> Result<bool, SearchError> {
        let may_delay = stepper.delay(everywhere)? != Delay::None;
        self.make(stepper)?;
        for choice in 0..self.count() {
            if self.fire(choice, stepper)? && stepper.was_possible_everywhere(may_delay) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
