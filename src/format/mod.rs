//! Other tools' formats. Each has a folder that states its [facts](Format), and a line in the list of [`Target`]s.
//!
//! In a file that is read, a construct that has no meaning here is an error that names it, and is never dropped.

mod actions;
pub mod certificate;
pub mod convert;
mod document;
mod dot;
pub mod emit;
pub mod expression;
mod facts;
mod file_kind;
mod gta;
mod imitator;
mod infix;
mod jani;
mod json;
mod layout;
pub mod legend;
mod markup;
mod munta;
mod predicate;
mod prism;
pub mod reader;
mod reveaal;
pub mod saved;
mod slips;
mod symrob;
pub mod tabec;
mod target;
mod tarzan;
pub mod tchecker;
mod theta;
mod uppaal;
mod xml;
mod xta;

pub use document::{Document, MARK};
pub use facts::Format;
pub use file_kind::FileKind;
pub use markup::escape_markup;
pub use target::{Target, is_reserved};
#[cfg(test)]
pub use uppaal::read::interpreter::after_first_update;
