//! A campaign in numbers.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::record::{Record, Standing};
use super::refusals;
use crate::base::limits::{CAPTURED_BYTES, grouped};
use crate::question::Oracle;
use crate::rewrite::Feature;
use crate::testing::judge::{CheckerFailure, NoAnswer};

/// All that a report is made from.
#[derive(Default)]
pub struct Results {
    pub records: Vec<Record>,
    /// The labels of the faults that the adapters list as known.
    pub known: BTreeSet<String>,
    /// What keeps the campaign from being whole.
    pub gaps: Vec<String>,
}

/// Failures that look like one bug.
#[derive(Serialize)]
pub struct Group {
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
}

#[derive(Serialize)]
pub struct KnownCount {
    pub name: String,
    pub count: u64,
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
        summary.known_faults =
            counts.into_iter().map(|(name, count)| KnownCount { name: name.clone(), count }).collect();
        summary.incomplete = self.gaps.clone();
        summary.warnings.extend(refusals::warning(&records));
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
        let mut groups = BTreeMap::new();
        for record in records {
            summary.tests += 1;
            summary.free += u64::from(record.oracle == Oracle::Engine);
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
            let Some(failure) = &record.failure else { continue };
            let group = groups.entry((&record.tool, failure.symptom(), &record.left)).or_insert_with(|| Group {
                tool: record.tool.clone(),
                failure: failure.clone(),
                oracle: record.oracle,
                count: 0,
                folder: None,
                features: record.left.clone().unwrap_or_default(),
                flaky: false,
            });
            group.count += 1;
            if group.folder.is_none() {
                (group.folder, group.flaky) = (record.folder.clone(), record.flaky);
                if record.folder.is_some() {
                    (group.failure, group.oracle) = (failure.clone(), record.oracle);
                }
            }
        }
        Summary { failures: groups.into_values().collect(), ..summary }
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
        self.incomplete.iter().map(String::as_str).chain(silent).collect()
    }

    /// The share of right answers among the tests that had one. It rounds down, so only a clean sheet is 100%.
    pub fn accuracy(&self) -> String {
        let tenths = (1000 * self.passed).checked_div(self.passed + self.failed);
        tenths.map_or_else(|| "-".to_owned(), |tenths| format!("{}.{}%", tenths / 10, tenths % 10))
    }
}
