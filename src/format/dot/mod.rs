//! Graphviz's DOT.

mod write;

use super::Format;

pub const FORMAT: Format =
    Format { command: Some(|_, file, _| format!("dot -Tsvg -O {file}")), ..Format::new("DOT", "dot", write::write) };
