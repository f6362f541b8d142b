//! A campaign's report as one page, with no script and nothing to fetch. The failures come first.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use super::markdown::command_line;
use super::plot::plot;
use super::record::Record;
use super::saved::{PICTURE, SavedFailure};
use super::summary::{Group, Summary};
use crate::base::limits::grouped;
use crate::base::source::{abridged, disk};
use crate::format::emit::shell_word;
use crate::format::escape_markup;
use crate::question::Oracle;

const STYLE: &str = include_str!("report.css");

/// `page` is where it will be, which its links start from.
pub fn html(records: &[Record], summary: &Summary, page: &Path, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\"><title>ttac campaign</title>")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><style>\n{STYLE}</style>")?;
    headline(summary, out)?;
    for (number, group) in (1..).zip(&summary.failures) {
        failure(number, group, page, out)?;
    }
    known_faults(summary, out)?;
    results(records, summary, out)?;
    writeln!(out, "<h2>Resources</h2>")?;
    writeln!(out, "<p>Size is locations plus edges. Blue tests are empty, orange ones not, and red ones failed.</p>")?;
    plot("Time of a run, in ms", records, |record| Some(record.tally.seconds * 1e3), out)?;
    plot("Peak memory, in MB", records, |record| record.tally.peak_bytes.map(|bytes| bytes as f64 / 1e6), out)?;
    writeln!(out, "</html>")
}

fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

fn headline(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let class = match (summary.failed, summary.known) {
        (0, 0) if summary.errors().is_empty() => "good",
        (0, _) if summary.errors().is_empty() => "",
        _ => "bad",
    };
    writeln!(
        out,
        "<h1 class=\"{class}\">{} of {} failed</h1>",
        grouped(summary.failed),
        counted(summary.tests, "test")
    )?;
    if summary.known > 0 {
        let runs = counted(summary.known, "run");
        writeln!(out, "<p>{runs} met <a href=\"#known\">known faults</a>, which fail no test.</p>")?;
    }
    for remark in summary.errors().into_iter().chain(summary.warnings.iter().map(String::as_str)) {
        writeln!(out, "<p class=\"bad\">{}</p>", escape_markup(remark))?;
    }
    if summary.failures.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Failures</h2>")?;
    if summary.failures.len() > 1 {
        writeln!(out, "<ol>")?;
        for (number, group) in (1..).zip(&summary.failures) {
            let cause = group.cause.map(|cause| format!(", with {}", cause.name())).unwrap_or_default();
            writeln!(out, "<li><a href=\"#failure-{number}\">{}</a>{cause}</li>", title(group))?;
        }
        writeln!(out, "</ol>")?;
    }
    Ok(())
}

fn title(group: &Group) -> String {
    escape_markup(&format!("{} in {}", group.failure.kind.name(), group.failure.run))
}

fn failure(number: u64, group: &Group, page: &Path, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<article id=\"failure-{number}\"><h3>{number}. {}</h3>", title(group))?;
    writeln!(out, "<p>{}</p>\n<ul>", escape_markup(&group.failure.detail))?;
    let tests = format!("{} of {}", counted(group.count, "test"), group.tool);
    for remark in [tests].into_iter().chain(group.remarks()) {
        writeln!(out, "<li>{}</li>", escape_markup(&remark))?;
    }
    writeln!(out, "</ul>")?;
    let folder = Path::new(group.folder.as_deref().unwrap_or_default());
    match SavedFailure::read(folder) {
        Ok(saved) => evidence(&saved, folder, page, out)?,
        Err(_) => writeln!(out, "<p>Its folder is no longer there, or cannot be read.</p>")?,
    }
    writeln!(out, "</article>")
}

fn evidence(saved: &SavedFailure, folder: &Path, page: &Path, out: &mut dyn Write) -> io::Result<()> {
    const SHOWN_INPUT: usize = 6_000;
    let way = percent_encoded(&relative(folder, page));
    writeln!(out, "<div class=\"evidence\"><div>")?;
    for file in saved.input.iter() {
        let text = abridged(&file.text, SHOWN_INPUT);
        let lines = Vec::from_iter(text.lines().map(escape_markup)).join("\n");
        writeln!(out, "<h4>{}</h4><pre>{lines}</pre>", escape_markup(&file.name))?;
    }
    writeln!(out, "</div>")?;
    // As an image it runs no script and shares no style, and the page still stands alone.
    if let Ok(picture) = disk::read(&folder.join(PICTURE)) {
        let image = format!("<img alt=\"The model\" src=\"data:image/svg+xml,{}\">", percent_encoded(&picture));
        writeln!(out, "<div><h4>Picture</h4><a href=\"{way}/{PICTURE}\">{image}</a></div>")?;
    }
    let replay = format!("ttac replay {}", shell_word(&relative(folder, page)));
    let commands = [command_line(&saved.command), replay].map(|command| escape_markup(&command)).join("\n");
    writeln!(out, "</div>\n<h4>To reproduce</h4><pre class=\"command\">{}</pre>", commands.trim_start())?;
    write!(out, "<p class=\"links\">")?;
    let inputs = saved.input.iter().map(|file| file.name.as_str());
    for name in ["report.md"].into_iter().chain(inputs).chain(saved.outputs.iter().map(String::as_str)) {
        write!(out, "<a href=\"{way}/{}\">{}</a> ", percent_encoded(name), escape_markup(name))?;
    }
    writeln!(out, "</p>")
}

/// From the page's folder.
fn relative(folder: &Path, page: &Path) -> String {
    let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
    let way = real(folder).zip(page.parent().and_then(real)).and_then(|(to, from)| pathdiff::diff_paths(to, from));
    way.unwrap_or_else(|| folder.to_owned()).to_string_lossy().into_owned()
}

fn percent_encoded(text: &str) -> String {
    text.bytes().fold(String::new(), |mut encoded, byte| {
        if byte.is_ascii_alphanumeric() || b"/.-_=,".contains(&byte) {
            encoded.push(byte.into());
        } else {
            write!(encoded, "%{byte:02X}").ok();
        }
        encoded
    })
}

fn known_faults(summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    if summary.known_faults.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2 id=\"known\">Known faults</h2>\n<table><tr><th class=\"text\">Fault</th><th>Runs</th></tr>")?;
    for known in &summary.known_faults {
        let remark = known.remark().map(|remark| format!("<br><small>{remark}</small>")).unwrap_or_default();
        let name = escape_markup(&known.name);
        writeln!(out, "<tr><td class=\"text\">{name}{remark}</td><td>{}</td></tr>", grouped(known.count))?;
    }
    writeln!(out, "</table>")
}

type Column = (&'static str, fn(&Summary) -> u64);

const USUAL_COLUMNS: [Column; 7] = [
    ("Tests", |summary| summary.tests),
    ("Passed", |summary| summary.passed),
    ("Failed", |summary| summary.failed),
    ("Empty", |summary| summary.empty),
    ("Non-empty", |summary| summary.nonempty),
    ("Largest size", |summary| summary.largest_size),
    ("Runs", |summary| summary.runs),
];

/// These are left out where they have only zeros.
const RARE_COLUMNS: [Column; 6] = [
    ("Known", |summary| summary.known),
    ("Time-outs", |summary| summary.timeouts),
    ("Out of memory", |summary| summary.out_of_memory),
    ("Inconclusive", |summary| summary.inconclusive),
    ("Refused", |summary| summary.refused),
    ("Unconfirmed", |summary| summary.unconfirmed),
];

fn results(records: &[Record], total: &Summary, out: &mut dyn Write) -> io::Result<()> {
    let mut rows: BTreeMap<String, Vec<&Record>> = BTreeMap::new();
    for record in records {
        let kind = match record.oracle {
            Oracle::Tiles => record.kind.name(),
            Oracle::Engine => "networks",
            Oracle::Construction => "built",
        };
        rows.entry(format!("{}, {kind}, {}", record.tool, record.property.name())).or_default().push(record);
    }
    let rare = RARE_COLUMNS.into_iter().filter(|(_, count)| count(total) > 0);
    let columns = Vec::from_iter(USUAL_COLUMNS.into_iter().chain(rare));
    writeln!(out, "<h2>Tests</h2>\n<div class=\"wide\"><table>")?;
    let headings = String::from_iter(columns.iter().map(|(heading, _)| format!("<th>{heading}</th>")));
    writeln!(out, "<tr><th class=\"text\">Checker and models</th>{headings}</tr>")?;
    let mut row = |name: &str, summary: &Summary| {
        let cells = String::from_iter(columns.iter().map(|(_, count)| format!("<td>{}</td>", grouped(count(summary)))));
        writeln!(out, "<tr><td class=\"text\">{}</td>{cells}</tr>", escape_markup(name))
    };
    for (name, records) in &rows {
        row(name, &Summary::of(records))?;
    }
    row("All", total)?;
    writeln!(out, "</table></div>")
}
