//! The answer for a whole model, from its tiles' weights alone.

mod automaton;
mod chances;
mod cheapest;
mod dead_ends;
mod distance;
mod partition;
mod semiring;
mod shortcuts;
mod solve;
mod transitions;
mod turns;
mod word;

use crate::base::number::Rational;
use crate::question::Answer;
pub use chances::{Decision, too_many_corners};
pub use dead_ends::DeadEnd;
use semiring::Semiring;
pub use solve::Oracle;
pub use word::{Cells, word_text};

/// A model's answer, and why it is that.
#[derive(Clone, Debug)]
pub struct Solution {
    pub value: Answer,
    /// `None` for an empty language.
    pub witness: Option<Witness>,
    /// For an empty language, the first few places where paths die.
    pub dead_ends: Vec<DeadEnd>,
    /// For a probabilistic model, which has no other witness: each input that the best scheduler gets to.
    pub scheduler: Vec<Decision>,
    /// C, the largest constant in the flattening.
    pub max_constant: u64,
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// A value for each parameter.
    pub at: Vec<Rational>,
    /// The visits of an accepting path, in order.
    pub path: Vec<Visit>,
}

impl Witness {
    /// The value of a single parameter.
    pub fn mu(&self) -> Option<Rational> {
        if let [mu] = self.at[..] { Some(mu) } else { None }
    }
}

/// One passage through an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    pub instance: u32,
    pub input: u32,
    /// `None` where the path accepts.
    pub output: Option<u32>,
}

#[cfg(test)]
mod tests;
