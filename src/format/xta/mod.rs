//! Uppaal's text format, which differs from its XML only in how it is written.

mod write;

use super::{Format, uppaal};

pub const FORMAT: Format = Format { extension: "xta", write: write::write, ..uppaal::FORMAT };
