//! Uppaal's text format, which differs from its XML only in how it is written.

mod write;

use super::{Format, uppaal};

pub const FORMAT: Format = Format {
    extension: "xta",
    write: write::write,
    transcribe: Some(|text, _| Some(text.model.clone())),
    is_its_text,
    ..uppaal::FORMAT
};

/// Its `system` line comes near the end.
fn is_its_text(text: &str) -> bool {
    let mut lists = text.lines().rev().take(200).filter_map(|line| line.trim().strip_prefix("system "));
    lists.any(|list| !list.trim_start().starts_with(['-', '=']) && !list.contains(':'))
}
