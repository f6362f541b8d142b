//! JUnit XML, with a case for each test. One without an answer is skipped.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::record::{Record, Standing};
use super::summary::Summary;
use crate::format::escape_markup;

/// Each of the `errors` of the campaign as a whole becomes a case too.
pub fn junit(records: &[Record], summary: &Summary, errors: &[&str], out: &mut dyn Write) -> io::Result<()> {
    let tests = records.len() + errors.len();
    let failed = summary.failed;
    let skipped = summary.unanswered();
    let counts =
        format!(r#"name="ttac" tests="{tests}" failures="{failed}" errors="{}" skipped="{skipped}""#, errors.len());
    writeln!(out, "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>")?;
    let shown: BTreeMap<_, _> =
        summary.failures.iter().map(|group| (&group.key, group.folder.as_deref().unwrap_or_default())).collect();
    for record in records {
        let tool = escape_markup(&record.tool);
        let seconds = record.tally.seconds * record.tally.runs as f64;
        write!(
            out,
            r#"    <testcase classname="{tool}" name="seed {} test {}" time="{seconds:.6}">"#,
            record.seed, record.test
        )?;
        match record.standing() {
            Standing::Passed => {}
            Standing::Failed(failure) => {
                let message = escape_markup(&format!("{}: {}", failure.run, failure.detail));
                let folder = escape_markup(shown.get(&record.group_key()).copied().unwrap_or_default());
                write!(out, r#"<failure type="{}" message="{message}">{folder}</failure>"#, failure.kind.name())?;
            }
            Standing::Unconfirmed(failure) => {
                write!(out, r#"<skipped message="unconfirmed">{}</skipped>"#, escape_markup(&failure.to_string()))?;
            }
            Standing::NoAnswer(reason) => write!(out, r#"<skipped message="{}"/>"#, reason.in_words())?,
        }
        writeln!(out, "</testcase>")?;
    }
    for error in errors.iter().map(|error| escape_markup(error)) {
        writeln!(out, r#"    <testcase classname="ttac" name="campaign"><error message="{error}"/></testcase>"#)?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}
