//! A campaign's log, in JSON Lines: a header, and then a line for each test as it ends.
//!
//! Each line is appended by one write. A kill can tear only the last, and a torn line is ignored and later cut off.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use rustix::fs::{FlockOperation, flock};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::language::model::{Kind, Property};
use crate::testing::judge::CheckerFailure;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    version: u32,
    campaign: Value,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub test: u64,
    pub tool: String,
    pub seed: u64,
    pub kind: Kind,
    pub property: Property,
    pub tiles: u32,
    /// Locations plus edges, without disguises.
    pub size: u64,
    /// What the checker should answer.
    pub empty: bool,
    pub runs: u64,
    pub timeouts: u64,
    /// Runs that met a known fault.
    pub known: u64,
    /// The mean wall time of a run.
    pub seconds: f64,
    /// The processor time of all its runs of another program.
    pub cpu_seconds: f64,
    pub peak_bytes: Option<u64>,
    pub failure: Option<CheckerFailure>,
    /// Where the failure is saved, if it was the first of its group.
    pub folder: Option<String>,
}

/// The header, the records, and the length of the whole lines.
fn parse(path: &Path) -> Result<(Option<Header>, Vec<Record>, u64), String> {
    let bytes = fs::read(path).map_err(|error| format!("cannot read `{}`: {error}", path.display()))?;
    let whole = bytes.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1);
    let text = crate::base::source::decode(bytes);
    let mut lines = text.split_inclusive('\n').enumerate().filter(|(_, line)| !line.trim().is_empty());
    let faulty = |index: usize, error: serde_json::Error| {
        format!("`{}` is no campaign log: line {}: {error}", path.display(), index + 1)
    };
    let Some((index, first)) = lines.next().filter(|_| whole > 0) else { return Ok((None, Vec::new(), 0)) };
    let header: Header = serde_json::from_str(first).map_err(|error| faulty(index, error))?;
    if header.version != VERSION {
        return Err(format!("`{}` has version {}, and this ttac reads {VERSION}", path.display(), header.version));
    }
    let record = |(index, line): (usize, &str)| match serde_json::from_str(line) {
        Err(_) if !line.ends_with('\n') => None,
        parsed => Some(parsed.map_err(|error| faulty(index, error))),
    };
    Ok((Some(header), lines.filter_map(record).collect::<Result<_, _>>()?, whole as u64))
}

/// Adds the tests of every log in a folder, or of one log, to those of their campaigns. Each counts once.
pub fn read_folder(path: &Path, tests: &mut BTreeMap<(String, u64), Record>) -> Result<(), String> {
    let entries = fs::read_dir(path).map(|entries| entries.flatten().map(|entry| entry.path()).collect::<Vec<_>>());
    let mut logs = entries.map_or_else(
        |_| vec![path.to_owned()],
        |all| all.into_iter().filter(|own| own.extension().is_some_and(|end| end == "jsonl")).collect(),
    );
    logs.sort();
    if logs.is_empty() {
        return Err(format!("`{}` holds no campaign log", path.display()));
    }
    for log in logs {
        let (header, records, _) = parse(&log)?;
        let campaign = header.map(|header| header.campaign.to_string()).unwrap_or_default();
        for mut record in records {
            record.folder = record.folder.map(|folder| log.with_file_name(folder).to_string_lossy().into_owned());
            tests.entry((campaign.clone(), record.test)).or_insert(record);
        }
    }
    Ok(())
}

pub struct Log(File);

impl Log {
    /// Opens or starts a log, and returns the tests that it has. The error is a message for the user.
    pub fn open(path: &Path, campaign: Value) -> Result<(Log, Vec<Record>), String> {
        let unable = |error: std::io::Error| format!("cannot write `{}`: {error}", path.display());
        let mut log = Log(File::options().append(true).create(true).open(path).map_err(unable)?);
        // Some network file systems have no locks, and that must not stop a cluster.
        if flock(&log.0, FlockOperation::NonBlockingLockExclusive) == Err(rustix::io::Errno::WOULDBLOCK) {
            return Err(format!("another campaign is writing `{}`", path.display()));
        }
        let (header, _, whole) = parse(path)?;
        if header.as_ref().is_some_and(|header| header.campaign != campaign) {
            return Err(format!(
                "`{}` is the log of other settings; repeat them to resume, or choose another --out",
                path.display()
            ));
        }
        log.0.set_len(whole).map_err(unable)?;
        if header.is_none() {
            log.append(&Header { version: VERSION, campaign }).map_err(unable)?;
        }
        Ok((log, parse(path)?.1))
    }

    pub fn append(&mut self, line: &impl Serialize) -> std::io::Result<()> {
        self.0.write_all((serde_json::to_string(line)? + "\n").as_bytes())
    }
}
