//! What a run of a checker can come to.

use serde::{Deserialize, Serialize};

use crate::question::Part;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FailureKind {
    WrongVerdict,
    WrongCost,
    WrongSet,
    WrongWitness,
    MissingWitness,
    Crash,
    UnreadableOutput,
    /// Only under `--timeouts fail`.
    Timeout,
    /// The built-in engine sides with the checker, and against the oracle.
    OwnFault,
}

impl From<Part> for FailureKind {
    fn from(part: Part) -> FailureKind {
        match part {
            Part::Verdict => FailureKind::WrongVerdict,
            Part::Set => FailureKind::WrongSet,
            Part::Cost => FailureKind::WrongCost,
        }
    }
}

impl FailureKind {
    pub fn name(self) -> &'static str {
        match self {
            FailureKind::WrongVerdict => "wrong-verdict",
            FailureKind::WrongCost => "wrong-cost",
            FailureKind::WrongSet => "wrong-set",
            FailureKind::WrongWitness => "wrong-witness",
            FailureKind::MissingWitness => "missing-witness",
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

/// Without its numbers, and the names that we gave to locations.
fn steady_words(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
    let varies = |word: &str| word.is_empty() || word.contains("__") || word.contains(|c: char| c.is_ascii_digit());
    words.filter(|word| !varies(word)).collect::<Vec<_>>().join(" ")
}

impl CheckerFailure {
    /// What is the same each time that one bug shows: the kind, the run, and the steady words of the detail.
    pub fn symptom(&self) -> String {
        // A remark after the fault is no part of it, and a failure of an earlier release may lack it.
        let remarks = [": not confirmed, since", ", as if several nodes"];
        let detail =
            remarks.iter().fold(self.detail.as_str(), |detail, remark| detail.split(remark).next().unwrap_or_default());
        let gist = match self.kind {
            FailureKind::WrongCost | FailureKind::WrongSet => String::new(),
            FailureKind::Crash => {
                // The first number is the signal or the status.
                let code = detail.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty());
                format!("{} {}", code.unwrap_or_default(), steady_words(&detail.replace("(core dumped)", "")))
            }
            // What follows is a name or a line from the model or the certificate.
            _ => steady_words(detail.split(['`', '[']).next().unwrap_or_default()),
        };
        format!("{} in {}: {gist}", self.kind.name(), self.run)
    }
}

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
    /// What went wrong, whether or not that is confirmed.
    pub fn failure(&self) -> Option<&CheckerFailure> {
        match self {
            Judgement::Failed(failure) | Judgement::Unconfirmed(failure) => Some(failure),
            _ => None,
        }
    }
}
