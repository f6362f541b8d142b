//! `ttac report`, and the reports with which `ttac test` ends.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::console::{CommandError, CommandResult, Console};
use crate::base::source::on_one_line;
use crate::base::system::output;
use crate::question::Oracle;
use crate::testing::campaign::{Results, Summary, html, junit, merge};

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
    /// Do not fail because a shard is missing or unfinished
    #[arg(long)]
    partial: bool,
}

impl ReportArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let results = merge(&self.folders)?;
        if let Some(folder) = &self.out {
            std::fs::create_dir_all(folder).map_err(|error| CommandError::cannot("create", folder, error))?;
        }
        let page = self.out.map(|folder| folder.join("report.html"));
        let publication =
            Publication { page, junit: self.junit.as_deref(), allows_gaps: self.partial, allows_no_verdict: false };
        publish(&results, &publication, console)
    }
}

pub struct Publication<'a> {
    pub page: Option<PathBuf>,
    pub junit: Option<&'a Path>,
    pub allows_gaps: bool,
    pub allows_no_verdict: bool,
}

/// Writes the files that are asked for, prints the summary, and fails unless the campaign is a pass.
pub fn publish(results: &Results, publication: &Publication, console: &mut Console) -> CommandResult {
    let summary = results.summary();
    let gaps = summary.incomplete.iter().map(String::as_str);
    let mut errors = Vec::new();
    let mut warnings = Vec::from_iter(summary.warnings.iter().map(String::as_str));
    if publication.allows_gaps {
        warnings.extend(gaps)
    } else {
        errors.extend(gaps)
    }
    errors.extend(summary.too_slow.as_deref());
    if !summary.has_verdict() && !publication.allows_no_verdict {
        errors.push(Summary::NO_VERDICT);
    }

    let write = |path: Option<&Path>, content: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        path.map_or(Ok(()), |path| {
            output::write(path, content).map_err(|error| CommandError::cannot("write", path, error))
        })
    };
    let place = publication.page.as_deref();
    let page = write(place, &|out| html(&results.records, &summary, place.unwrap_or(Path::new("")), out));
    let xml = write(publication.junit, &|out| junit(&results.records, &summary, &errors, out));

    // The summary is printed even if the disk is full, and a closed pipe must not make a pass of a failure.
    let printed = if console.json {
        writeln!(console.out, "{}", serde_json::json!(summary))
    } else {
        let written = if page.is_ok() { publication.page.as_deref() } else { None };
        print(&summary, written, &mut console.out)
    };
    let printed = printed.and_then(|()| console.out.flush());
    for warning in warnings {
        console.tell(&format!("warning: {}", on_one_line(warning)));
    }
    for error in &errors {
        console.tell(&format!("error: {}", on_one_line(error)));
    }
    page.and(xml)?;
    if summary.failed == 0 && errors.is_empty() { Ok(printed?) } else { Err(CommandError::Reported) }
}

fn print(summary: &Summary, page: Option<&Path>, out: &mut dyn Write) -> io::Result<()> {
    let Summary { tests, passed, failed, timeouts, empty, nonempty, runs, largest_size, .. } = summary;
    writeln!(out, "tests:    {tests} ({empty} empty, {nonempty} non-empty; largest size {largest_size})")?;
    if summary.free + summary.built > 0 {
        let of_tiles = tests - summary.free - summary.built;
        let shares = [(Oracle::Tiles, of_tiles), (Oracle::Engine, summary.free), (Oracle::Construction, summary.built)];
        let shown = shares.into_iter().filter(|(oracle, count)| *count > 0 || *oracle == Oracle::Tiles);
        let words = Vec::from_iter(shown.map(|(oracle, count)| format!("{} for {count}", oracle.in_words())));
        writeln!(out, "oracle:   {}", words.join(", "))?;
    }
    write!(out, "runs:     {runs}\nresult:   {passed} passed, {failed} failed, {timeouts} timed out")?;
    let others = [
        (summary.refused, "refused"),
        (summary.inconclusive, "inconclusive"),
        (summary.out_of_memory, "out of memory"),
        (summary.unconfirmed, "unconfirmed"),
    ];
    for (count, words) in others.into_iter().filter(|(count, _)| *count > 0) {
        write!(out, ", {count} {words}")?;
    }
    writeln!(out)?;
    if summary.known > 0 {
        writeln!(out, "known:    {} runs met known faults; --report-known makes them failures", summary.known)?;
    }
    for known in &summary.known_faults {
        let remark = known.remark().map(|remark| format!(" ({remark})")).unwrap_or_default();
        writeln!(out, "known:    {} x {}{remark}", known.count, on_one_line(&known.name))?;
    }
    for group in &summary.failures {
        writeln!(out, "failure:  {} x {}", group.count, on_one_line(&group.failure.to_string()))?;
        for remark in group.remarks() {
            writeln!(out, "          {}", on_one_line(&remark))?;
        }
        if let Some(folder) = &group.folder {
            writeln!(out, "          see {}/report.md", on_one_line(folder))?;
        }
    }
    page.map_or(Ok(()), |page| writeln!(out, "report:   {}", page.display()))
}
