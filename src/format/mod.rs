//! Other tools' formats. Each has a folder that states its [facts](Format), and a line in the list of [`Target`]s.
//!
//! In a file that is read, a construct that has no meaning here is an error that names it, and is never dropped.

pub mod certificate;
mod document;
mod dot;
pub mod emit;
mod expression;
mod facts;
mod imitator;
mod infix;
mod json;
mod layout;
mod markup;
pub mod tabec;
mod target;
pub mod tchecker;
mod uppaal;
mod xta;

pub use document::{Document, MARK};
pub use facts::{Format, NetworkFile, Reader};
pub use layout::layout;
pub use markup::escape_markup;
pub use target::{Target, is_reserved};
