//! Uppaal's XML in TABEC's conventions. It is read and imported, and never written.

mod import;
mod labels;
mod read;

pub use import::{import, whole_automaton};
pub use read::read_tabec;

pub const EXTENSION: &str = "xml";

/// Whether a file whose first line is this is likely to be in the format.
pub fn recognises(first_line: &str) -> bool {
    first_line.starts_with('<')
}
