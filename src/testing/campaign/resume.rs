//! Decides which results in a campaign's log still hold.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use serde_json::Value;

use super::folder::is_failure_folder;
use super::log::{Contents, Header, Log, VERSION};
use super::record::Record;
use super::run::Campaign;
use super::travel::note_descent;
use crate::base::system::output;
use crate::testing::judge::{FailureKind, Limits, ProgramStamp, TestError, Timeouts};

pub struct Resumed {
    pub log: Log,
    pub records: Vec<Record>,
    /// What the user must be told of the earlier results.
    pub notes: Vec<String>,
}

/// Opens or starts the log in the campaign's folder.
pub fn resume(campaign: &Campaign) -> Result<Resumed, TestError> {
    let folder = campaign.folder;
    let tool = campaign.settings.tool;
    fs::create_dir_all(folder).map_err(|error| TestError::cannot("create", folder, error))?;
    let path = folder.join(campaign.shard.log_name());
    let unable = |error: io::Error| TestError::cannot("write", &path, error);
    let programs = tool.stamps().map_err(TestError::Unable)?;
    let (mut log, Contents { header: earlier, mut records }) = Log::open(&path)?;
    let identity = campaign.settings.identity();
    let mut notes = Vec::new();
    let mut discard = Vec::new();
    let mut cases = BTreeMap::new();

    if let Some(earlier) = earlier {
        if without_adapter(&earlier.campaign) != without_adapter(&identity) {
            return Err(TestError::Unable(format!(
                "`{}` is the log of other settings; repeat them to resume, or choose another --out",
                path.display()
            )));
        }
        if let Some(changed) = change(&earlier, &identity, &programs) {
            let archive = archive(&path, records.values()).map_err(unable)?;
            notes.push(format!(
                "{changed} has changed, so the campaign starts again; its earlier results are in `{}`",
                archive.display()
            ));
            log.clear().map_err(unable)?;
            records.clear();
        } else {
            cases.clone_from(&earlier.cases);
        }
        let mut run_again = |reason: &str, is_stale: &dyn Fn(&Record) -> bool| {
            let stale: Vec<u64> =
                records.values().filter(|record| is_stale(record)).map(|record| record.test).collect();
            if !stale.is_empty() {
                notes.push(format!("{reason} ({} of them)", stale.len()));
            }
            records.retain(|_, record| !is_stale(record));
            discard.extend(stale);
        };
        if limits_differ(earlier.limits, campaign.limits) {
            run_again("the limits have changed, so the tests that met one run again", &met_a_limit);
        }
        // Version 1 did not record the programs.
        if earlier.programs.is_none() && is_older(&path, &programs) {
            run_again("the checker is newer than the log, so the tests that failed run again", &|record| {
                record.failure.is_some()
            });
        }
    }
    let header = Header {
        version: VERSION,
        campaign: identity,
        programs: Some(programs),
        limits: Some(campaign.limits),
        shard: Some(campaign.shard),
        count: campaign.count,
        known: tool.known_faults(),
        cases,
        usual_timeouts: campaign.usual_timeouts(),
        ended: false,
        discard,
    };
    log.declare(header).map_err(unable)?;
    Ok(Resumed { log, records: records.into_values().collect(), notes })
}

fn without_adapter(identity: &Value) -> Vec<(&String, &Value)> {
    let mut settings: Vec<_> =
        identity.as_object().into_iter().flatten().filter(|(key, _)| *key != "adapter").collect();
    settings.sort_by_key(|(key, _)| *key);
    settings
}

/// The part of the checker that is no longer what the log's tests ran on.
fn change(earlier: &Header, identity: &Value, programs: &[ProgramStamp]) -> Option<String> {
    if earlier.campaign.get("adapter") != identity.get("adapter") {
        return Some("the adapter".to_owned());
    }
    let differs = |old: &&ProgramStamp| programs.iter().any(|new| new.name == old.name && new != *old);
    earlier.programs.iter().flatten().find(differs).map(|program| format!("`{}`", program.name))
}

fn limits_differ(earlier: Option<Limits>, now: Limits) -> bool {
    earlier.map_or(now.timeouts == Timeouts::Fail, |earlier| earlier != now)
}

fn met_a_limit(record: &Record) -> bool {
    match &record.failure {
        Some(failure) => failure.kind == FailureKind::Timeout,
        None => record.unconfirmed.is_some() || record.tally.timeouts > 0 || record.tally.out_of_memory > 0,
    }
}

fn is_older(log: &Path, programs: &[ProgramStamp]) -> bool {
    let written = log.metadata().and_then(|log| log.modified()).unwrap_or(UNIX_EPOCH);
    programs.iter().any(|program| UNIX_EPOCH + Duration::from_nanos(program.modified) > written)
}

/// Copies a log to `earlier/N` beside it, and moves its failures there.
fn archive<'a>(log: &Path, records: impl Iterator<Item = &'a Record>) -> io::Result<PathBuf> {
    let name = log.file_name().unwrap_or_default();
    let mut candidates = (1..u32::MAX).map(|number| log.with_file_name(format!("earlier/{number}")));
    let archive = candidates.find(|folder| !folder.join(name).exists()).ok_or(io::ErrorKind::AlreadyExists)?;
    fs::create_dir_all(&archive)?;
    let bytes = fs::read(log)?;
    output::write(&archive.join(name), |out: &mut dyn Write| out.write_all(&bytes))?;
    for folder in records.filter_map(|record| record.folder.as_deref()) {
        if is_failure_folder(folder) && log.with_file_name(folder).exists() && !archive.join(folder).exists() {
            fs::create_dir_all(archive.join("failures"))?;
            fs::rename(log.with_file_name(folder), archive.join(folder))?;
            note_descent(&archive.join(folder), 2)?;
        }
    }
    Ok(archive)
}
