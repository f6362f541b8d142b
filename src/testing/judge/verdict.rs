//! What a run of a checker can come to.

use serde::{Deserialize, Serialize};

use crate::question::Part;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FailureKind {
    WrongVerdict,
    WrongCost,
    WrongSet,
    WrongChance,
    WrongValue,
    WrongWitness,
    MissingWitness,
    /// It answers a model that is faulty.
    MissedError,
    Crash,
    UnreadableOutput,
    /// Under `--timeouts fail`, or on a network that the adapter calls small.
    Timeout,
    /// The answer is right, and took far too much work.
    Slowdown,
    /// The built-in engine sides with the checker, and against the oracle.
    OwnFault,
}

impl From<Part> for FailureKind {
    fn from(part: Part) -> FailureKind {
        match part {
            Part::Verdict => FailureKind::WrongVerdict,
            Part::Set => FailureKind::WrongSet,
            Part::Cost => FailureKind::WrongCost,
            Part::Chance => FailureKind::WrongChance,
            Part::Value => FailureKind::WrongValue,
        }
    }
}

impl FailureKind {
    pub fn name(self) -> &'static str {
        match self {
            FailureKind::WrongVerdict => "wrong-verdict",
            FailureKind::WrongCost => "wrong-cost",
            FailureKind::WrongSet => "wrong-set",
            FailureKind::WrongChance => "wrong-chance",
            FailureKind::WrongValue => "wrong-value",
            FailureKind::WrongWitness => "wrong-witness",
            FailureKind::MissingWitness => "missing-witness",
            FailureKind::MissedError => "missed-error",
            FailureKind::Slowdown => "slowdown",
            FailureKind::Crash => "crash",
            FailureKind::UnreadableOutput => "unreadable-output",
            FailureKind::Timeout => "timeout",
            FailureKind::OwnFault => "own-fault",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CheckerFailure {
    pub kind: FailureKind,
    /// The name of the adapter's run.
    pub run: String,
    pub detail: String,
}

impl std::fmt::Display for CheckerFailure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} in {}: {}", self.kind.name(), self.run, self.detail)
    }
}

/// Ends the detail of a failure on which the second opinion gave up.
pub const UNCONFIRMED: &str = ": not confirmed, since the second search gave up";

/// Why a run has no answer. It is counted, and not blamed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoAnswer {
    TimedOut,
    OutOfMemory,
    Inconclusive,
    Refused,
}

impl NoAnswer {
    pub fn in_words(self) -> &'static str {
        match self {
            NoAnswer::TimedOut => "timed out",
            NoAnswer::OutOfMemory => "out of memory",
            NoAnswer::Inconclusive => "inconclusive",
            NoAnswer::Refused => "refused",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    Passed,
    /// The answer is right, and its witness was too long for us to keep or to judge.
    WitnessCut,
    NoAnswer(NoAnswer),
    /// It matches the fault that the adapter lists under this label.
    Known(String),
    /// It would be this failure, but the second opinion gave up.
    Unconfirmed(CheckerFailure),
    Failed(CheckerFailure),
}

impl Judgement {
    pub fn is_right(&self) -> bool {
        matches!(self, Judgement::Passed | Judgement::WitnessCut)
    }

    /// What went wrong, whether or not that is confirmed.
    pub fn failure(&self) -> Option<&CheckerFailure> {
        match self {
            Judgement::Failed(failure) | Judgement::Unconfirmed(failure) => Some(failure),
            _ => None,
        }
    }
}
