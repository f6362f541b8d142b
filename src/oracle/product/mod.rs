//! The answer for a whole model, from its tiles' weights alone.

mod automaton;
mod dead_ends;
mod distance;
mod semiring;
mod solve;
mod word;

use std::fmt;

pub use dead_ends::DeadEnd;
use semiring::Semiring;
pub use solve::Oracle;
pub use word::{Cells, word_text};

use crate::base::number::{Cost, Rational, ValueSet};
use crate::language::model::Claim;

/// A weight, or a model's answer, in the semiring of the model's kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Set(ValueSet),
    Cost(Cost),
    Truth(bool),
}

impl Value {
    pub fn is_empty(&self) -> bool {
        match self {
            Value::Set(set) => set.is_empty(),
            Value::Cost(cost) => *cost == Cost::Infinite,
            Value::Truth(truth) => !truth,
        }
    }

    /// Whether there is a run for this value of `mu`, which only a set depends on.
    pub fn holds_at(&self, mu: Option<Rational>) -> bool {
        match (self, mu) {
            (Value::Set(set), Some(mu)) => set.contains(mu),
            _ => !self.is_empty(),
        }
    }

    /// The values of `mu` for which there is a run.
    pub fn as_set(&self) -> ValueSet {
        if let Value::Set(set) = self { set.clone() } else { ValueSet::all_if(!self.is_empty()) }
    }

    pub fn as_claim(&self) -> Claim {
        if let Value::Cost(cost) = self { Claim::Cost(cost.amount()) } else { Claim::Set(self.as_set()) }
    }

    /// The value as a `weight` or `expect` line states it.
    pub fn literal(&self) -> String {
        match self {
            Value::Set(set) => set.predicate(),
            Value::Cost(cost) => cost.literal(),
            Value::Truth(truth) => truth.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Set(set) => set.fmt(f),
            Value::Cost(cost) => cost.fmt(f),
            Value::Truth(truth) => truth.fmt(f),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub value: Value,
    /// `None` for an empty language.
    pub witness: Option<Witness>,
    /// For an empty language, the first few places where paths die.
    pub dead_ends: Vec<DeadEnd>,
    /// C, the largest constant in the flattening.
    pub max_constant: u64,
}

#[derive(Clone, Debug)]
pub struct Witness {
    pub mu: Option<Rational>,
    /// The visits of an accepting path, in order.
    pub path: Vec<Visit>,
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
