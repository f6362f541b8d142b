//! Merges logs, and finds what they lack.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::log::{Contents, Header};
use super::record::Record;
use super::shard::Shard;
use super::summary::Results;
use crate::testing::judge::TestError;

/// What one log says of itself.
struct Part {
    path: PathBuf,
    shard: Shard,
    header: Header,
}

/// The logs with the same settings and the same programs.
struct Merged {
    identity: Value,
    hashes: Option<Vec<String>>,
    parts: Vec<Part>,
    records: BTreeMap<u64, Record>,
}

fn logs_in(path: &Path) -> Result<Vec<PathBuf>, TestError> {
    let Ok(entries) = fs::read_dir(path) else { return Ok(vec![path.to_owned()]) };
    let is_log = |path: &PathBuf| path.extension().is_some_and(|end| end == "jsonl");
    let mut logs: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(is_log).collect();
    logs.sort();
    if logs.is_empty() {
        Err(TestError::Unable(format!("`{}` holds no campaign log", path.display())))
    } else {
        Ok(logs)
    }
}

/// Reads these logs, and every log in these folders. Each test counts once.
pub fn merge(paths: &[PathBuf]) -> Result<Results, TestError> {
    let mut results = Results::default();
    let mut campaigns = Vec::<Merged>::new();
    for path in paths.iter().map(|path| logs_in(path)).collect::<Result<Vec<_>, _>>()?.concat() {
        let Contents { header, records } = Contents::read(&path)?;
        let Some(header) = header else {
            results.gaps.push(format!("`{}` is unfinished: it is empty", path.display()));
            continue;
        };
        let hashes: Option<Vec<String>> =
            header.programs.as_ref().map(|all| all.iter().map(|program| program.sha256.clone()).collect());
        let is_its = |merged: &Merged| {
            merged.identity == header.campaign
                && merged.hashes.as_ref().zip(hashes.as_ref()).is_none_or(|(one, other)| one == other)
        };
        let index = campaigns.iter().position(is_its).unwrap_or_else(|| {
            campaigns.push(Merged {
                identity: header.campaign.clone(),
                hashes: None,
                parts: Vec::new(),
                records: BTreeMap::new(),
            });
            campaigns.len() - 1
        });
        let campaign = &mut campaigns[index];
        campaign.hashes = campaign.hashes.take().or(hashes);
        for (test, mut record) in records {
            record.folder = record.folder.map(|folder| path.with_file_name(folder).to_string_lossy().into_owned());
            campaign.records.entry(test).or_insert(record);
        }
        results.known.extend(header.known.iter().cloned());
        results.usual_timeouts = results.usual_timeouts.or(header.usual_timeouts);
        results.cases.extend(header.cases.clone());
        let shard = header.shard.or_else(|| Shard::of_log_name(&path)).unwrap_or(Shard::WHOLE);
        campaign.parts.push(Part { path, shard, header });
    }
    for campaign in &campaigns {
        let builds = campaigns.iter().filter(|other| other.identity == campaign.identity).count();
        let remark =
            if builds > 1 { "; other logs have these settings, but ran another build of the checker" } else { "" };
        results.gaps.extend(campaign.gaps().into_iter().map(|gap| gap + remark));
    }
    results.records = campaigns.into_iter().flat_map(|campaign| campaign.records.into_values()).collect();
    Ok(results)
}

impl Merged {
    /// A campaign may have been split in several ways, and one whole split is enough.
    fn gaps(&self) -> Vec<String> {
        let count = self.parts.iter().filter_map(|part| part.header.count).max();
        if count.is_some_and(|count| self.records.range(..count).count() as u64 == count) {
            return Vec::new();
        }
        let mut splits: Vec<&Part> = self.parts.iter().collect();
        splits.dedup_by_key(|part| part.shard.siblings().next());
        splits.into_iter().map(|part| self.gaps_in_split(part, count)).min_by_key(Vec::len).unwrap_or_default()
    }

    fn gaps_in_split(&self, example: &Part, count: Option<u64>) -> Vec<String> {
        const MOST_NAMED: usize = 20;
        let gap = |shard: Shard| {
            let mut logs = self.parts.iter().filter(|part| part.shard == shard).peekable();
            let Some(path) = logs.peek().map(|part| part.path.display()) else {
                return Some(format!("shard {shard} is missing from the campaign of `{}`", example.path.display()));
            };
            // Version 1 does not say how far it was to go.
            if logs.any(|part| part.header.ended || part.header.version == 1) {
                return None;
            }
            let Some(share) = count.map(|count| shard.share(count)) else {
                return Some(format!("shard {shard} is unfinished: `{path}` stops before its time was up"));
            };
            let lacking = (0..share).map(|turn| shard.test(turn)).find(|test| !self.records.contains_key(test))?;
            Some(format!("shard {shard} is unfinished: `{path}` lacks test {lacking}"))
        };
        let with_tests = example.shard.siblings().take_while(|shard| count.is_none_or(|count| shard.share(count) > 0));
        with_tests.filter_map(gap).take(MOST_NAMED).collect()
    }
}
