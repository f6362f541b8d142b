//! A campaign in numbers.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::cause::general;
use super::record::{Record, Reduction, Standing};
use super::refusals;
use super::saved::Threshold;
use super::timeouts::{self, Excess, UsualTimeouts};
use crate::base::limits::{CAPTURED_BYTES, grouped};
use crate::format::emit::shell_word;
use crate::question::Oracle;
use crate::rewrite::Feature;
use crate::testing::judge::{CaseState, CheckerFailure, FailureKind, NoAnswer};

/// All that a report is made from.
#[derive(Default)]
pub struct Results {
    pub records: Vec<Record>,
    /// The labels of the faults that the adapters list as known.
    pub known: BTreeSet<String>,
    pub cases: BTreeMap<String, CaseState>,
    pub usual_timeouts: Option<UsualTimeouts>,
    /// What else the user must be told.
    pub warnings: Vec<String>,
    /// What keeps the campaign from being whole.
    pub gaps: Vec<String>,
}

/// Failures that look like one bug.
#[derive(Serialize)]
pub struct Group {
    #[serde(skip)]
    pub key: Option<String>,
    pub tool: String,
    #[serde(flatten)]
    pub failure: CheckerFailure,
    /// What judged its example.
    pub oracle: Oracle,
    pub count: u64,
    pub folder: Option<String>,
    /// The features that are left after shrinking.
    pub features: Vec<Feature>,
    pub flaky: bool,
    /// The one among them that it hangs on.
    pub cause: Option<Feature>,
    /// Each run that showed it.
    pub runs: BTreeSet<String>,
    /// Each kind of failure that it showed as.
    pub kinds: BTreeSet<FailureKind>,
    /// Those of its example's input.
    pub lines: Option<u64>,
    /// Time ran out while its example was shrunk.
    pub unfinished: bool,
    pub threshold: Option<Threshold>,
}

impl Group {
    fn of(members: &[(&Record, &CheckerFailure)]) -> Option<Group> {
        let rank = |(record, failure): &&(&Record, &CheckerFailure)| {
            (record.folder.is_none(), record.example.clone().unwrap_or_default().rank(failure))
        };
        let (record, failure) = members.iter().min_by_key(rank)?;
        let example = record.example.as_ref();
        let cause = example.and_then(|example| example.cause);
        let has_general_cause =
            |(member, _): &(&Record, _)| member.example.as_ref().is_some_and(|other| other.cause == general(cause));
        Some(Group {
            key: record.group_key(),
            tool: record.tool.clone(),
            failure: (*failure).clone(),
            oracle: record.oracle,
            count: members.len() as u64,
            folder: record.folder.clone(),
            features: record.left.clone().unwrap_or_default(),
            flaky: record.flaky,
            cause: if members.iter().any(has_general_cause) { general(cause) } else { cause },
            runs: members.iter().map(|(_, failure)| failure.run.clone()).collect(),
            kinds: members.iter().map(|(_, failure)| failure.kind).collect(),
            lines: example.map(|example| example.lines),
            threshold: example.and_then(|example| example.threshold.clone()),
            unfinished: example.is_some_and(|example| example.reduction == Reduction::OutOfTime),
        })
    }

    /// What a reader must know beside its example's failure, a line each.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        let runs = self.runs.iter().filter(|run| **run != self.failure.run).map(|run| format!("in {run}"));
        let kinds =
            self.kinds.iter().filter(|kind| **kind != self.failure.kind).map(|kind| format!("as {}", kind.name()));
        let others = Vec::from_iter(runs.chain(kinds));
        if !others.is_empty() {
            remarks.push(format!("also {}", others.join(", ")));
        }
        remarks.extend(self.threshold.as_ref().map(Threshold::to_string));
        remarks.extend(self.cause.map(|cause| format!("likely cause: {}", cause.name())));
        if !self.features.is_empty() {
            remarks.push(format!("left after shrinking: {}", Feature::list(&self.features)));
        }
        if self.flaky {
            remarks.push("flaky: it did not come back on a second run".to_owned());
        }
        if let (true, Some(folder)) = (self.unfinished, &self.folder) {
            remarks.push(format!("time ran out while it was shrunk; `ttac shrink {}` goes on", shell_word(folder)));
        }
        remarks
    }
}

#[derive(Serialize)]
pub struct KnownCount {
    pub name: String,
    pub count: u64,
    /// What came of its case, if it has one that was run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub case: Option<CaseState>,
}

impl KnownCount {
    /// `None` if the count says it all.
    pub fn remark(&self) -> Option<String> {
        match (self.count, self.case) {
            (0, Some(case)) => Some(format!("never matched; {}", case.in_words())),
            (0, None) => Some("never matched, and no case of it was run to tell whether it is mended".to_owned()),
            (_, Some(CaseState::Passes)) => Some("its case passes, so the entry may hide another fault".to_owned()),
            _ => None,
        }
    }
}

/// Each test counts once among the seven fields that follow `tests`.
#[derive(Default, Serialize)]
pub struct Summary {
    pub tests: u64,
    pub passed: u64,
    pub failed: u64,
    pub timeouts: u64,
    pub refused: u64,
    pub inconclusive: u64,
    pub out_of_memory: u64,
    pub unconfirmed: u64,
    pub empty: u64,
    pub nonempty: u64,
    /// Tests of networks that no tiles made, which the built-in engine answered.
    pub free: u64,
    /// Tests of networks that were built to have their answer.
    pub built: u64,
    pub runs: u64,
    /// Runs that met a fault which the adapter lists as known.
    pub known: u64,
    pub known_faults: Vec<KnownCount>,
    /// Runs whose witness was too long to be kept and judged.
    pub cut_witnesses: u64,
    pub largest_size: u64,
    pub checker_cpu_seconds: f64,
    pub failures: Vec<Group>,
    pub incomplete: Vec<String>,
    pub warnings: Vec<String>,
    /// Far more tests timed out than on a sound build.
    pub too_slow: Option<String>,
}

impl Results {
    pub fn summary(&self) -> Summary {
        let records: Vec<&Record> = self.records.iter().collect();
        let mut summary = Summary::of(&records);
        let mut counts: BTreeMap<&String, u64> = self.known.iter().map(|label| (label, 0)).collect();
        for (label, count) in records.iter().flat_map(|record| &record.tally.known_faults) {
            let total = counts.entry(label).or_default();
            *total = total.saturating_add(*count);
        }
        // Version 1 did not log which fault a run met, so it may have been any of those without a count.
        if counts.values().fold(0_u64, |sum, count| sum.saturating_add(*count)) < summary.known {
            counts.retain(|_, count| *count > 0);
        }
        summary.known_faults = counts
            .into_iter()
            .map(|(name, count)| KnownCount { name: name.clone(), count, case: self.cases.get(name).copied() })
            .collect();
        summary.incomplete = self.gaps.clone();
        summary.warnings.clone_from(&self.warnings);
        summary.warnings.extend(refusals::warning(&records));
        match timeouts::excess(&records, self.usual_timeouts) {
            Some(Excess::Error(message)) => summary.too_slow = Some(message),
            Some(Excess::Warning(message)) => summary.warnings.push(message),
            None => {}
        }
        if let Some((test, failure)) =
            records.iter().find_map(|record| Some((record.test, record.unconfirmed.as_ref()?)))
        {
            summary.warnings.push(format!(
                "{} tests are unconfirmed, and blame nobody; the first is test {test}, with {failure}",
                summary.unconfirmed
            ));
        }
        if summary.cut_witnesses > 0 {
            summary.warnings.push(format!(
                "{} witnesses were not judged, since they were too long; a stream is cut at {} bytes, and \
                 `{{witness}}` holds more",
                summary.cut_witnesses,
                grouped(CAPTURED_BYTES as u64)
            ));
        }
        if summary.known > 0 && summary.known == summary.runs {
            summary.warnings.push("every run met a known fault, so no answer was found right".to_owned());
        }
        summary
    }
}

impl Summary {
    pub const NO_VERDICT: &str = "no test got a verdict, so the campaign shows nothing";

    /// The counts and the groups of some tests.
    pub fn of(records: &[&Record]) -> Summary {
        let mut summary = Summary::default();
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for &record in records {
            summary.tests += 1;
            summary.free += u64::from(record.oracle == Oracle::Engine);
            summary.built += u64::from(record.oracle == Oracle::Construction);
            summary.runs = summary.runs.saturating_add(record.tally.runs);
            summary.known = summary.known.saturating_add(record.tally.known);
            summary.cut_witnesses = summary.cut_witnesses.saturating_add(record.tally.cut_witnesses);
            summary.largest_size = summary.largest_size.max(record.size);
            summary.checker_cpu_seconds += record.tally.cpu_seconds;
            let verdicts = if record.empty { &mut summary.empty } else { &mut summary.nonempty };
            *verdicts += 1;
            let results = match record.standing() {
                Standing::Passed => &mut summary.passed,
                Standing::Failed(_) => &mut summary.failed,
                Standing::Unconfirmed(_) => &mut summary.unconfirmed,
                Standing::NoAnswer(NoAnswer::TimedOut) => &mut summary.timeouts,
                Standing::NoAnswer(NoAnswer::OutOfMemory) => &mut summary.out_of_memory,
                Standing::NoAnswer(NoAnswer::Inconclusive) => &mut summary.inconclusive,
                Standing::NoAnswer(NoAnswer::Refused) => &mut summary.refused,
            };
            *results += 1;
            if let Some(failure) = &record.failure {
                groups.entry((&record.tool, record.group_key())).or_default().push((record, failure));
            }
        }
        summary.failures = groups.values().filter_map(|members| Group::of(members)).collect();
        summary.failures.sort_by_key(|group| group.failure.kind);
        summary
    }

    pub fn has_verdict(&self) -> bool {
        self.passed + self.failed > 0
    }

    pub fn unanswered(&self) -> u64 {
        self.tests - self.passed - self.failed
    }

    /// What makes the campaign no pass, other than a failed test.
    pub fn errors(&self) -> Vec<&str> {
        let silent = (!self.has_verdict()).then_some(Summary::NO_VERDICT);
        self.incomplete.iter().chain(&self.too_slow).map(String::as_str).chain(silent).collect()
    }
}
