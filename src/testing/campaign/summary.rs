//! A campaign in numbers.

use std::collections::BTreeMap;

use serde::Serialize;

use super::log::Record;
use crate::testing::judge::CheckerFailure;

/// Failures that look like one bug.
#[derive(Serialize)]
pub struct Group {
    pub tool: String,
    #[serde(flatten)]
    pub failure: CheckerFailure,
    pub count: u64,
    pub folder: Option<String>,
}

#[derive(Default, Serialize)]
pub struct Summary {
    pub tests: u64,
    pub passed: u64,
    pub failed: u64,
    /// Tests in which a run timed out and none failed.
    pub timeouts: u64,
    pub empty: u64,
    pub nonempty: u64,
    pub runs: u64,
    /// Runs that met a fault which the adapter lists as known.
    pub known: u64,
    pub largest_size: u64,
    pub checker_cpu_seconds: f64,
    pub failures: Vec<Group>,
}

impl Summary {
    pub fn of<'a>(records: impl IntoIterator<Item = &'a Record>) -> Summary {
        let (mut summary, mut groups) = (Summary::default(), BTreeMap::new());
        for record in records {
            summary.tests += 1;
            summary.runs = summary.runs.saturating_add(record.runs);
            summary.known = summary.known.saturating_add(record.known);
            summary.largest_size = summary.largest_size.max(record.size);
            summary.checker_cpu_seconds += record.cpu_seconds;
            *if record.empty { &mut summary.empty } else { &mut summary.nonempty } += 1;
            let Some(failure) = &record.failure else {
                *if record.timeouts > 0 { &mut summary.timeouts } else { &mut summary.passed } += 1;
                continue;
            };
            summary.failed += 1;
            let first = || Group { tool: record.tool.clone(), failure: failure.clone(), count: 0, folder: None };
            let group = groups.entry((&record.tool, failure.signature())).or_insert_with(first);
            group.count += 1;
            group.folder = group.folder.take().or_else(|| record.folder.clone());
        }
        Summary { failures: groups.into_values().collect(), ..summary }
    }

    /// The share of right answers among the tests that had one. It rounds down, so only a clean sheet is 100%.
    pub fn accuracy(&self) -> String {
        let tenths = (1000 * self.passed).checked_div(self.passed + self.failed);
        tenths.map_or_else(|| "-".to_owned(), |tenths| format!("{}.{}%", tenths / 10, tenths % 10))
    }
}
