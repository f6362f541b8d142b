//! The flat network as data.

mod write;

use super::Format;

pub const FORMAT: Format = Format::new("JSON", "json", write::write);
