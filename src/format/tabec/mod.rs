//! Uppaal's XML in TABEC's conventions. It is read and imported, and never written.

mod extras;
mod import;
mod labels;
mod read;
mod reading;

pub use import::{import, whole_automaton};
pub use read::read_tabec;
pub use reading::reading;
