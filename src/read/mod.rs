//! Reads other tools' formats. A construct that has no meaning here is an error that names it, and is never dropped.

mod infix;
mod tabec;
mod tabec_labels;
mod tchecker;
mod tchecker_attributes;

pub use infix::{Expr, Parser, Syntax, Tree, links};
pub use tabec::{DeclaredBounds, Tabec, read_tabec};
pub use tchecker::{Tck, read_tck};

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

type Read<T> = Result<T, Diagnostic>;

fn unsupported(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Unsupported, format!("{what} cannot be read"))
        .at(span, "not supported")
        .note("docs/formats.md lists what ttac reads")
}
