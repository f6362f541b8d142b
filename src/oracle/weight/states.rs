//! What the backward analyses ask of a set of states.

use super::{Automaton, Edge};
use crate::oracle::zone::{Budget, Delay, Exhausted};

/// States as they are on arrival at a location: inside its invariant, and before any delay.
pub trait StateSet: Default {
    /// Every state at these locations.
    fn all_at(automaton: &Automaton, locations: &[usize], budget: &mut Budget) -> Result<Self, Exhausted>;

    /// Adds the states from which such a delay and then `edge` lead into `after`.
    fn insert_before(
        &mut self,
        automaton: &Automaton,
        edge: &Edge,
        delay: Delay,
        after: &Self,
        budget: &mut Budget,
    ) -> Result<(), Exhausted>;

    /// Adds the other's states at one location.
    fn absorb(&mut self, other: &Self, location: usize, budget: &mut Budget) -> Result<(), Exhausted>;

    /// Adds every state that can reach one of these along the edges whose indices are `usable`.
    fn saturate(
        self,
        automaton: &Automaton,
        usable: impl Fn(usize) -> bool,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted>;

    /// Whether it has all the other's states at one location.
    fn includes(&self, other: &Self, location: usize, budget: &mut Budget) -> Result<bool, Exhausted>;
}

impl Automaton<'_> {
    /// The states from which a run enters one of `targets`.
    pub fn reaching<S: StateSet>(&self, targets: &[usize], budget: &mut Budget) -> Result<S, Exhausted> {
        S::all_at(self, targets, budget)?.saturate(self, |_| true, budget)
    }
}
