//! What a run of a checker can come to.

use serde::{Deserialize, Serialize};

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
    /// The built-in engine sides with the checker, and against the oracle.
    OwnFault,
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

impl CheckerFailure {
    /// Failures with the same signature count as one bug. Numbers, and whatever follows a colon, vary with the model.
    pub fn signature(&self) -> String {
        let steady = self.detail.split([':', '`']).next().unwrap_or_default().split_whitespace();
        let words: Vec<&str> = steady.filter(|word| !word.contains(|c: char| c.is_ascii_digit())).collect();
        let gist = if matches!(self.kind, FailureKind::WrongCost | FailureKind::WrongSet) {
            String::new()
        } else {
            words.join(" ")
        };
        format!("{} in {}: {gist}", self.kind.name(), self.run)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    Passed,
    /// Counted, and not blamed.
    TimedOut,
    /// It matches a fault that the adapter lists.
    Known,
    Failed(CheckerFailure),
}
