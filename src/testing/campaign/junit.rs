//! JUnit XML, with a case for each test. A time-out is a skipped case.

use std::io::{self, Write};

use super::{Record, Summary};
use crate::format::escape_markup;

pub fn junit(records: &[Record], out: &mut dyn Write) -> io::Result<()> {
    let Summary { tests, failed, timeouts, .. } = Summary::of(records);
    let counts = format!(r#"name="ttac" tests="{tests}" failures="{failed}" errors="0" skipped="{timeouts}""#);
    writeln!(out, "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<testsuites {counts}>\n  <testsuite {counts}>")?;
    for record in records {
        let (tool, seconds) = (escape_markup(&record.tool), record.seconds * record.runs as f64);
        write!(
            out,
            r#"    <testcase classname="{tool}" name="seed {} test {}" time="{seconds:.6}">"#,
            record.seed, record.test
        )?;
        if let Some(failure) = &record.failure {
            let message = escape_markup(&format!("{}: {}", failure.run, failure.detail));
            let folder = escape_markup(record.folder.as_deref().unwrap_or_default());
            write!(out, r#"<failure type="{}" message="{message}">{folder}</failure>"#, failure.kind.name())?;
        } else if record.timeouts > 0 {
            write!(out, r#"<skipped message="timed out"/>"#)?;
        }
        writeln!(out, "</testcase>")?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}
