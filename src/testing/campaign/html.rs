//! A campaign's report as one page, with no script and nothing to fetch.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::record::Record;
use super::summary::Summary;
use crate::base::limits::grouped;
use crate::format::escape_markup;
use crate::question::Oracle;

const STYLE: &str = "
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2430; background: #fff;
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100% }
th, td { padding: .35rem .7rem; border-bottom: 1px solid #d9dde5; text-align: right; vertical-align: top }
.text, .text * { text-align: left } td { overflow-wrap: anywhere } .keep { white-space: nowrap }
.good { color: #17703a } .bad { color: #b3261e }
figure { display: inline-block; margin: 0; width: 30rem; max-width: 100% } figcaption { font-weight: 600 }
svg text { font-size: 12px; fill: #556 } svg line { stroke: #e4e7ee }
circle { fill-opacity: .55 }
.empty { fill: #2b6cb0 } .nonempty { fill: #dd8500 } .failed { fill: #b3261e; fill-opacity: 1 }";

pub fn html(records: &[Record], summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>ttac campaign</title>")?;
    writeln!(
        out,
        "<meta name=\"viewport\" content=\"width=device-width\"><style>{STYLE}</style>\n<h1>ttac campaign</h1>"
    )?;
    let class = if summary.failed == 0 && summary.errors().is_empty() { "good" } else { "bad" };
    let failed = grouped(summary.failed);
    let tests = grouped(summary.tests);
    writeln!(out, "<p class=\"{class}\"><strong>{failed} of {tests} tests failed.</strong></p>")?;
    for remark in summary.errors().into_iter().chain(summary.warnings.iter().map(String::as_str)) {
        writeln!(out, "<p class=\"bad\">{}</p>", escape_markup(remark))?;
    }
    results(records, summary, out)?;
    failures(summary, out)?;
    known_faults(summary, out)?;
    writeln!(
        out,
        "<h2>Resources</h2>\n<p>Size is locations plus edges. Blue tests are empty, orange ones not, and \
         red ones failed.</p>"
    )?;
    plot("Time of a run, in ms", records, |record| Some(record.tally.seconds * 1e3), out)?;
    plot("Peak memory, in MB", records, |record| record.tally.peak_bytes.map(|bytes| bytes as f64 / 1e6), out)?;
    writeln!(out, "</html>")
}

fn results(records: &[Record], total: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let mut rows: BTreeMap<String, Vec<&Record>> = BTreeMap::new();
    for record in records {
        let kind = if record.oracle == Oracle::Engine {
            "networks that the built-in engine answered"
        } else {
            record.kind.name()
        };
        rows.entry(format!("{}, {kind}, {}", record.tool, record.property.name())).or_default().push(record);
    }
    let headings = [
        "Tests",
        "Largest size",
        "Empty",
        "Non-empty",
        "Runs",
        "Time-outs",
        "Out of memory",
        "Inconclusive",
        "Refused",
        "Unconfirmed",
        "Failed",
        "Accuracy",
    ];
    writeln!(out, "<table><tr><th class=\"text\">Checker and models</th><th>{}</th></tr>", headings.join("</th><th>"))?;
    let mut row = |name: &str, summary: &Summary| {
        let counts = [
            summary.tests,
            summary.largest_size,
            summary.empty,
            summary.nonempty,
            summary.runs,
            summary.timeouts,
            summary.out_of_memory,
            summary.inconclusive,
            summary.refused,
            summary.unconfirmed,
            summary.failed,
        ]
        .map(grouped);
        let name = escape_markup(name);
        let counts = counts.join("</td><td>");
        writeln!(out, "<tr><td class=\"text\">{name}</td><td>{counts}</td><td>{}</td></tr>", summary.accuracy())
    };
    for (name, records) in rows.iter() {
        row(name, &Summary::of(records))?;
    }
    row("All", total)?;
    writeln!(out, "</table>")
}

fn failures(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    if summary.failures.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "<h2>Failures</h2>\n<table \
         class=\"text\"><tr><th>Kind</th><th>Run</th><th>Tests</th><th>Example</th><th>Saved in</th></tr>"
    )?;
    for group in &summary.failures {
        let [run, detail, folder] =
            [&group.failure.run, &group.failure.detail, group.folder.as_deref().unwrap_or("")].map(escape_markup);
        let kind = format!("{}{}", group.failure.kind.name(), if group.flaky { " (flaky)" } else { "" });
        let count = grouped(group.count);
        writeln!(
            out,
            "<tr><td class=\"keep\">{kind}</td><td class=\"keep\">{run}</td><td \
             class=\"keep\">{count}</td><td>{detail}</td><td><code>{folder}</code></td></tr>"
        )?;
    }
    writeln!(out, "</table>")
}

fn known_faults(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    if summary.known_faults.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Known faults</h2>\n<table class=\"text\"><tr><th>Fault</th><th>Runs</th></tr>")?;
    for known in &summary.known_faults {
        let count = if known.count == 0 { "never matched".to_owned() } else { grouped(known.count) };
        writeln!(out, "<tr><td>{}</td><td class=\"keep\">{count}</td></tr>", escape_markup(&known.name))?;
    }
    writeln!(out, "</table>")
}

/// The step between an axis's five marks: 1, 2 or 5 times a power of ten.
fn step_for(largest: f64) -> f64 {
    let power = 10_f64.powf((largest.max(1e-3) / 5.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| 5.0 * step >= largest).unwrap_or(10.0 * power)
}

fn plot(
    title: &str,
    records: &[Record],
    measure: impl Fn(&Record) -> Option<f64>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const MOST_POINTS: usize = 3_000;
    let sampled =
        records.iter().step_by(records.len().div_ceil(MOST_POINTS).max(1)).filter(|record| record.failure.is_none());
    let failed = records.iter().filter(|record| record.failure.is_some()).take(MOST_POINTS);
    let points: Vec<(&Record, f64)> =
        sampled.chain(failed).filter_map(|record| Some((record, measure(record)?))).collect();
    writeln!(out, "<figure><figcaption>{title}</figcaption>")?;
    if points.is_empty() {
        return writeln!(out, "<p>Not measured: no other program was run.</p></figure>");
    }
    let across = step_for(points.iter().map(|(record, _)| record.size as f64).fold(5.0, f64::max));
    let up = step_for(points.iter().map(|(_, value)| *value).fold(0.0, f64::max));
    writeln!(out, r#"<svg viewBox="0 0 480 310" role="img" aria-label="{title}, against size">"#)?;
    for mark in (0..=5).map(f64::from) {
        let x = 50.0 + 80.0 * mark;
        let y = 265.0 - 50.0 * mark;
        let value = (mark * up * 1e6).round() / 1e6;
        writeln!(
            out,
            r#"<line x1="50" x2="450" y1="{y}" y2="{y}"/><text x="44" y="{}" text-anchor="end">{value}</text>"#,
            y + 4.0
        )?;
        writeln!(
            out,
            r#"<line x1="{x}" x2="{x}" y1="15" y2="265"/><text x="{x}" y="282" text-anchor="middle">{}</text>"#,
            mark * across
        )?;
    }
    for (record, value) in points {
        let class = if record.failure.is_some() {
            "failed"
        } else if record.empty {
            "empty"
        } else {
            "nonempty"
        };
        let x = 50.0 + 80.0 * record.size as f64 / across;
        let y = 265.0 - 50.0 * value / up;
        writeln!(out, r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="2.5"/>"#)?;
    }
    writeln!(out, r#"<text x="250" y="302" text-anchor="middle">size</text></svg></figure>"#)
}
