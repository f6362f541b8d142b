//! What each kind of question states about itself.

use serde::{Deserialize, Serialize};

use super::answer::Answer;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Rational;

pub trait Rules {
    fn topic(&self) -> Topic;

    /// What must agree with the `oracle` before a checker is blamed. `None` if nothing else can answer.
    fn second_opinion(&self, oracle: Oracle) -> Option<Method>;

    /// Holds what a checker `said` against the `right` answer.
    fn compare(&self, right: &Answer, said: &Answer, precision: Precision) -> Comparison;
}

/// A kind of question, as a format lists those that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Reach,
    Buchi,
    Parameters,
    Cost,
    Query,
    Bisimulation,
    Simulation,
    Refinement,
    Consistency,
    Chance,
}

impl Topic {
    /// What a format that lacks it cannot express.
    pub fn in_words(self) -> &'static str {
        match self {
            Topic::Reach => "reachability",
            Topic::Buchi => "Buchi acceptance",
            Topic::Parameters => "parameters",
            Topic::Cost => "costs",
            Topic::Query => "Uppaal's queries",
            Topic::Bisimulation => "bisimulation",
            Topic::Simulation => "simulation",
            Topic::Refinement => "refinement",
            Topic::Consistency => "consistency",
            Topic::Chance => "chances",
        }
    }
}

/// What gives the answer that a checker is held to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Oracle {
    /// The product of the tiles' weights.
    #[default]
    Tiles,
    Engine,
    /// The network was built to have its answer.
    Construction,
}

impl Oracle {
    pub fn in_words(self) -> &'static str {
        match self {
            Oracle::Tiles => "the weights of tiles",
            Oracle::Engine => "the built-in engine",
            Oracle::Construction => "how the network was built",
        }
    }
}

/// A way to a second opinion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Engine,
    Regions,
}

/// What a checker claims for a set that it gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// The right set may be larger.
    Under,
    /// The right set may be smaller.
    Over,
}

pub enum Comparison {
    Agrees,
    Differs(Difference),
    /// The two answers are too large to compare.
    Undecided,
}

pub struct Difference {
    pub part: Part,
    /// A sentence about the checker, such as "it says empty, and the language is not empty".
    pub detail: String,
    /// Values of the parameters that show it, where two sets differ.
    pub point: Option<Vec<Rational>>,
}

/// The part of an answer that is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Verdict,
    Set,
    Cost,
    Chance,
    /// That of `sup` or `inf`.
    Value,
}

impl Comparison {
    pub fn differs(part: Part, detail: String) -> Comparison {
        Comparison::Differs(Difference { part, detail, point: None })
    }

    /// Compares two truths, which `verdict` puts into words.
    pub fn of_claims(right: &Answer, said: &Answer, verdict: impl Fn(bool) -> &'static str) -> Comparison {
        if said.is_empty() == right.is_empty() {
            return Comparison::Agrees;
        }
        Comparison::differs(Part::Verdict, format!("it says, wrongly, that {}", verdict(!said.is_empty())))
    }

    /// Compares only whether some run accepts.
    pub fn of_verdicts(right: &Answer, said: &Answer) -> Comparison {
        if said.is_empty() == right.is_empty() {
            return Comparison::Agrees;
        }
        let detail = format!("it says {}, and the language is {}", said.verdict(), right.verdict());
        Comparison::differs(Part::Verdict, detail)
    }
}

impl Precision {
    /// Values of the parameters at which a set of this precision is wrong.
    pub fn refuted_at(self, right: &Answer, said: &Answer) -> Result<Option<Vec<Rational>>, Diagnostic> {
        match self {
            Precision::Exact => said.difference(right),
            Precision::Under => said.point_outside(right),
            Precision::Over => right.point_outside(said),
        }
    }

    /// What stands before the set in a sentence.
    pub fn hedge(self) -> &'static str {
        match self {
            Precision::Exact => "",
            Precision::Under => "at least ",
            Precision::Over => "at most ",
        }
    }
}
