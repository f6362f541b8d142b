//! What a campaign keeps of one test.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::saved::Threshold;
use crate::language::model::Kind;
use crate::question::{Ask, Oracle};
use crate::rewrite::Feature;
use crate::testing::built::Blueprint;
use crate::testing::judge::{CheckerFailure, FailureKind, Judgement, NoAnswer, Outcome};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub test: u64,
    pub tool: String,
    pub seed: u64,
    pub kind: Kind,
    pub property: Ask,
    #[serde(default, skip_serializing_if = "is_default")]
    pub oracle: Oracle,
    /// The last network that it built.
    #[serde(default, skip_serializing_if = "is_default")]
    pub built: Option<Blueprint>,
    pub tiles: u32,
    /// Locations plus edges, without disguises.
    pub size: u64,
    /// What the checker should answer.
    pub empty: bool,
    #[serde(flatten)]
    pub tally: Tally,
    /// Those of its networks. They are noted only for a checker that can refuse one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub features: Vec<Feature>,
    pub failure: Option<CheckerFailure>,
    /// What would be its failure, if the second opinion had not given up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unconfirmed: Option<CheckerFailure>,
    /// The key of the failure's group. Logs of release 0.3 and before lack it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// What is known of the failure, if it was saved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
    /// The features that shrinking left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left: Option<Vec<Feature>>,
    /// Where the failure was saved, if it was the best of its group so far. A better one removes the folder.
    pub folder: Option<String>,
    /// The saved failure did not come back on a second run.
    #[serde(default, skip_serializing_if = "is_default")]
    pub flaky: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Example {
    pub reduction: Reduction,
    /// Those of the checker's input.
    pub lines: u64,
    pub cause: Option<Feature>,
    /// The words that its command needs beyond the plainest.
    pub options: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub threshold: Option<Threshold>,
    /// For a slowdown, its work against the baseline's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ratio: Option<f64>,
}

/// How far a failure was made small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reduction {
    Finished,
    OutOfTime,
    #[default]
    None,
}

impl Example {
    /// The lowest of a group is shown: a wrong verdict if there is one, the worst slowdown, and then the smallest.
    pub fn rank(&self, failure: &CheckerFailure) -> impl Ord + use<> {
        let doublings = self.ratio.map(|ratio| ratio.log2() as i64);
        (failure.kind != FailureKind::WrongVerdict, std::cmp::Reverse(doublings), self.reduction, self.lines)
    }
}

/// The runs of one test.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Tally {
    pub runs: u64,
    pub timeouts: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub out_of_memory: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub inconclusive: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub refused: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub cut_witnesses: u64,
    /// Runs that met a known fault.
    pub known: u64,
    /// The same, by the fault's label. Version 1 lacks this.
    #[serde(default, skip_serializing_if = "is_default")]
    pub known_faults: BTreeMap<String, u64>,
    /// The mean wall time of a run.
    pub seconds: f64,
    /// The processor time of all runs of another program.
    pub cpu_seconds: f64,
    pub peak_bytes: Option<u64>,
}

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Tally {
    pub fn add(&mut self, outcome: &Outcome) {
        self.runs += 1;
        self.seconds += (outcome.wall.as_secs_f64() - self.seconds) / self.runs as f64;
        self.cpu_seconds += outcome.cpu.as_secs_f64();
        self.peak_bytes = self.peak_bytes.max(outcome.peak_bytes);
        match &outcome.judgement {
            Judgement::Passed | Judgement::Unconfirmed(_) | Judgement::Failed(_) => {}
            Judgement::WitnessCut => self.cut_witnesses += 1,
            Judgement::NoAnswer(NoAnswer::TimedOut) => self.timeouts += 1,
            Judgement::NoAnswer(NoAnswer::OutOfMemory) => self.out_of_memory += 1,
            Judgement::NoAnswer(NoAnswer::Inconclusive) => self.inconclusive += 1,
            Judgement::NoAnswer(NoAnswer::Refused) => self.refused += 1,
            Judgement::Known(label) => {
                self.known += 1;
                *self.known_faults.entry(label.clone()).or_default() += 1;
            }
        }
    }
}

/// What a test counts as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing<'a> {
    Passed,
    Failed(&'a CheckerFailure),
    Unconfirmed(&'a CheckerFailure),
    NoAnswer(NoAnswer),
}

impl Record {
    /// An older log grouped by the run, the symptom and the features that were left.
    pub fn group_key(&self) -> Option<String> {
        let failure = self.failure.as_ref()?;
        let older = || format!("{} in {} {:?}", failure.symptom(&[]), failure.run, self.left);
        Some(self.group.clone().unwrap_or_else(older))
    }

    /// A test that no run of the adapter takes is refused.
    pub fn standing(&self) -> Standing<'_> {
        let Tally { runs, timeouts, out_of_memory, inconclusive, refused, .. } = self.tally;
        match (&self.failure, &self.unconfirmed) {
            (Some(failure), _) => Standing::Failed(failure),
            (_, Some(failure)) => Standing::Unconfirmed(failure),
            _ if timeouts > 0 => Standing::NoAnswer(NoAnswer::TimedOut),
            _ if out_of_memory > 0 => Standing::NoAnswer(NoAnswer::OutOfMemory),
            _ if inconclusive > 0 => Standing::NoAnswer(NoAnswer::Inconclusive),
            _ if refused > 0 || runs == 0 => Standing::NoAnswer(NoAnswer::Refused),
            _ => Standing::Passed,
        }
    }
}
