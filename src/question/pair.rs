//! Are two networks related? Delays and the names of events are observed. The answer is an [`Answer::Truth`].

use super::answer::Answer;
use super::rules::{Comparison, Method, Oracle, Precision, Rules, Topic};
use crate::network::Network;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    /// Each matches every delay and step of the other
    Bisimulation,
    /// The second matches every delay and step of the first
    Simulation,
    /// The second matches the outputs and delays of the first, and the first the inputs of the second
    Refinement,
}

/// One of the two networks of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    First,
    Second,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::First, Side::Second];

    pub fn index(self) -> usize {
        self as usize
    }

    pub fn other(self) -> Side {
        match self {
            Side::First => Side::Second,
            Side::Second => Side::First,
        }
    }

    /// Two things in the order of their sides.
    pub fn in_order<T>(self, own: T, other: T) -> [T; 2] {
        match self {
            Side::First => [own, other],
            Side::Second => [other, own],
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Side::First => "first",
            Side::Second => "second",
        }
    }
}

impl Relation {
    /// Whether the other side must match each start and each delay of this one.
    pub fn challenges_with_time(self, side: Side) -> bool {
        side == Side::First || self == Relation::Bisimulation
    }

    /// Whether the other side must match a step of this one.
    pub fn challenges_with_step(self, side: Side, is_input: bool) -> bool {
        match self {
            Relation::Bisimulation => true,
            Relation::Simulation => side == Side::First,
            Relation::Refinement => is_input == (side == Side::Second),
        }
    }

    /// As a sentence.
    pub fn verdict(self, holds: bool) -> &'static str {
        match (self, holds) {
            (Relation::Bisimulation, true) => "the two are bisimilar",
            (Relation::Bisimulation, false) => "the two are not bisimilar",
            (Relation::Simulation, true) => "the second simulates the first",
            (Relation::Simulation, false) => "the second does not simulate the first",
            (Relation::Refinement, true) => "the first refines the second",
            (Relation::Refinement, false) => "the first does not refine the second",
        }
    }
}

/// The first network is the problem's own.
#[derive(Clone, Debug)]
pub struct Pair {
    pub relation: Relation,
    pub second: Box<Network>,
    /// The names of the events that are inputs. Only refinement has any.
    pub inputs: Vec<String>,
}

impl Rules for Pair {
    fn topic(&self) -> Topic {
        match self.relation {
            Relation::Bisimulation => Topic::Bisimulation,
            Relation::Simulation => Topic::Simulation,
            Relation::Refinement => Topic::Refinement,
        }
    }

    fn second_opinion(&self, oracle: Oracle) -> Option<Method> {
        Some(if oracle == Oracle::Engine { Method::Regions } else { Method::Engine })
    }

    fn compare(&self, right: &Answer, said: &Answer, _: Precision) -> Comparison {
        Comparison::of_claims(right, said, |holds| self.relation.verdict(holds))
    }
}
