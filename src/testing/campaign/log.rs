//! A campaign's log, in JSON Lines: a header, and then a line for each test as it ends.
//!
//! A log only grows. What changes is said by a further header, and the last one counts. Each line is appended by one
//! write, so a kill can tear only the last, and a torn line is ignored and later cut off.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::record::{Record, is_default};
use super::shard::Shard;
use super::timeouts::UsualTimeouts;
use crate::base::source::decode;
use crate::base::system::output;
use crate::testing::judge::{CaseState, Limits, ProgramStamp, TestError};

pub const VERSION: u32 = 2;

/// Version 1 has only the first two fields.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Header {
    pub version: u32,
    /// The settings that decide what each test is.
    pub campaign: Value,
    pub programs: Option<Vec<ProgramStamp>>,
    pub limits: Option<Limits>,
    pub shard: Option<Shard>,
    /// The tests of all shards together. `None` if only time ends the campaign.
    pub count: Option<u64>,
    /// The labels of the adapter's known faults.
    #[serde(default)]
    pub known: Vec<String>,
    /// What came of the cases of the known faults, by their labels.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cases: BTreeMap<String, CaseState>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub usual_timeouts: Option<UsualTimeouts>,
    /// It stopped short of its count because it was asked to, by `--time` or `--fail-fast`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ended: bool,
    /// Tests whose lines above no longer count.
    #[serde(default, skip_serializing_if = "is_default")]
    pub discard: Vec<u64>,
}

#[derive(Default)]
pub struct Contents {
    pub header: Option<Header>,
    pub records: BTreeMap<u64, Record>,
}

impl Contents {
    pub fn read(path: &Path) -> Result<Contents, TestError> {
        let bytes = fs::read(path).map_err(|error| TestError::cannot("read", path, error))?;
        Ok(Contents::parse(path, bytes)?.contents)
    }

    fn parse(path: &Path, bytes: Vec<u8>) -> Result<Parsed, TestError> {
        let mut parsed = Parsed { contents: Contents::default(), is_torn: false };
        let text = decode(bytes);
        for (number, line) in (1..).zip(text.split_inclusive('\n')).filter(|(_, line)| !line.trim().is_empty()) {
            match parsed.contents.add(line) {
                Ok(()) => {}
                Err(_) if !line.ends_with('\n') => parsed.is_torn = true,
                Err(reason) => {
                    return Err(TestError::Unable(format!(
                        "`{}` is no campaign log that this ttac reads: line {number}: {reason}",
                        path.display()
                    )));
                }
            }
        }
        Ok(parsed)
    }

    fn add(&mut self, line: &str) -> Result<(), String> {
        let value: Value = serde_json::from_str(line).map_err(|error| error.to_string())?;
        if self.header.is_some() && value.get("version").is_none() {
            let record: Record = serde_json::from_value(value).map_err(|error| error.to_string())?;
            self.records.insert(record.test, record);
            return Ok(());
        }
        if let Some(version) = value["version"].as_u64().filter(|version| !(1..=VERSION.into()).contains(version)) {
            return Err(format!("it has version {version}, and the latest is {VERSION}"));
        }
        let mut header: Header = serde_json::from_value(value).map_err(|error| error.to_string())?;
        for test in header.discard.drain(..) {
            self.records.remove(&test);
        }
        self.header = Some(header);
        Ok(())
    }
}

struct Parsed {
    contents: Contents,
    is_torn: bool,
}

/// A log that this process alone writes.
pub struct Log {
    file: File,
    /// The length of its whole lines.
    length: u64,
    /// An editor may have taken the last line's end away.
    lacks_line_end: bool,
    header: Option<Header>,
}

impl Log {
    /// Changes nothing until a line is appended.
    pub fn open(path: &Path) -> Result<(Log, Contents), TestError> {
        let file = File::options()
            .append(true)
            .create(true)
            .open(path)
            .map_err(|error| TestError::cannot("write", path, error))?;
        if !output::try_lock(&file) {
            return Err(TestError::Unable(format!("another campaign is writing `{}`", path.display())));
        }
        if !file.metadata().is_ok_and(|found| found.is_file()) {
            return Err(TestError::cannot("write", path, "it is not a regular file"));
        }
        let bytes = fs::read(path).map_err(|error| TestError::cannot("read", path, error))?;
        let all = bytes.len();
        let whole = bytes.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1);
        let Parsed { contents, is_torn } = Contents::parse(path, bytes)?;
        let length = if is_torn { whole } else { all };
        let log = Log { file, length: length as u64, lacks_line_end: length > whole, header: contents.header.clone() };
        Ok((log, contents))
    }

    pub fn clear(&mut self) -> io::Result<()> {
        self.file.set_len(0)?;
        (self.length, self.lacks_line_end, self.header) = (0, false, None);
        Ok(())
    }

    /// Appends the header, unless it says nothing new.
    pub fn declare(&mut self, header: Header) -> io::Result<()> {
        if self.header.as_ref() != Some(&header) {
            self.append(&header)?;
            self.header = Some(Header { discard: Vec::new(), ..header });
        }
        Ok(())
    }

    /// Notes whether the campaign stopped early because it was asked to, and what came of the known faults' cases.
    pub fn conclude(&mut self, ended: bool, cases: BTreeMap<String, CaseState>) -> io::Result<()> {
        self.header.clone().map_or(Ok(()), |header| self.declare(Header { ended, cases, ..header }))
    }

    pub fn append(&mut self, line: &impl Serialize) -> io::Result<()> {
        let text = format!("{}{}\n", if self.lacks_line_end { "\n" } else { "" }, serde_json::to_string(line)?);
        // A kill or a full disk may have left part of a line.
        if self.file.metadata()?.len() > self.length {
            self.file.set_len(self.length)?;
        }
        if let Err(error) = self.file.write_all(text.as_bytes()) {
            self.file.set_len(self.length).ok();
            return Err(error);
        }
        (self.length, self.lacks_line_end) = (self.length + text.len() as u64, false);
        Ok(())
    }
}
