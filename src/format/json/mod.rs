//! The flat network as data.

mod tree;
mod write;

use super::Format;

pub const FORMAT: Format = Format::new("JSON", "json", write::write);
