//! A measure of each test against its size, as a figure of the campaign's page.

use std::io::{self, Write};

use super::record::Record;

/// The step between an axis's five marks: 1, 2 or 5 times a power of ten.
fn step_for(largest: f64) -> f64 {
    let power = 10_f64.powf((largest.max(1e-3) / 5.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| 5.0 * step >= largest).unwrap_or(10.0 * power)
}

pub fn plot(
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
