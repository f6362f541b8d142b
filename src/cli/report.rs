//! `ttac report`, and the reports with which `ttac test` ends.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::console::{CommandError, CommandResult, Console};
use crate::base::source::{disk, on_one_line};
use crate::testing::campaign::{Record, Summary, html, junit, read_folder};

#[derive(clap::Args)]
pub struct ReportArgs {
    /// The --out folders of campaigns, or of the shards of one
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Write the merged report.html into this folder
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

impl ReportArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let mut tests = BTreeMap::new();
        self.folders.iter().try_for_each(|folder| read_folder(folder, &mut tests)).map_err(CommandError::Usage)?;
        if let Some(folder) = &self.out {
            std::fs::create_dir_all(folder).map_err(|error| CommandError::cannot("create", folder, error))?;
        }
        let page = self.out.map(|folder| folder.join("report.html"));
        publish(&tests.into_values().collect::<Vec<_>>(), page.as_deref(), self.junit.as_deref(), console)
    }
}

/// Writes the files that are asked for, prints the summary, and fails if a test did.
pub fn publish(records: &[Record], page: Option<&Path>, xml: Option<&Path>, console: &mut Console) -> CommandResult {
    for (path, write) in [(page, html as fn(&[Record], &mut dyn Write) -> _), (xml, junit)] {
        path.map_or(Ok(()), |path| {
            disk::write(path, |out| write(records, out)).map_err(|error| CommandError::cannot("write", path, error))
        })?;
    }
    let (summary, out) = (Summary::of(records), &mut console.out);
    if console.json {
        writeln!(out, "{}", serde_json::json!(summary))?;
    } else {
        let Summary { tests, passed, failed, timeouts, empty, nonempty, runs, largest_size, .. } = summary;
        writeln!(out, "tests:    {tests} ({empty} empty, {nonempty} non-empty; largest size {largest_size})")?;
        writeln!(out, "runs:     {runs}\nresult:   {passed} passed, {failed} failed, {timeouts} timed out")?;
        if summary.known > 0 {
            writeln!(out, "known:    {} runs met known faults; --report-known makes them failures", summary.known)?;
        }
        for group in &summary.failures {
            writeln!(out, "failure:  {} x {}", group.count, on_one_line(&group.failure.to_string()))?;
            for folder in group.folder.iter() {
                writeln!(out, "          see {}/report.md", on_one_line(folder))?;
            }
        }
        for page in page.iter() {
            writeln!(out, "report:   {}", page.display())?;
        }
    }
    if summary.failed == 0 { Ok(()) } else { Err(CommandError::Reported) }
}
