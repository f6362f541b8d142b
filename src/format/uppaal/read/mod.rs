//! Reads the symbolic core of Uppaal's language, from `.xml`, `.xta` and `.q`, as a network and its queries.
//!
//! A text is parsed, checked by Uppaal's rules of types, and then *lowered*: templates, selections, quantifiers and
//! calls are spelt out, and what no query can depend on is left out.

mod assumed;
pub mod ast;
mod binding;
mod built_in;
mod calls;
mod cases;
mod channels;
mod check;
mod choices;
mod declarations;
mod document;
mod edges;
mod expressions;
mod faults;
#[cfg(test)]
pub mod interpreter;
mod left_out;
mod lowering;
mod model;
mod operators;
mod outline;
mod parse;
mod places;
mod processes;
mod queries;
mod reals;
mod shapes;
mod statements;
mod token;
mod unknowns;
mod updates;
mod value;

pub use document::read_document;
pub use model::read_uppaal;
pub use outline::{one_query, outline, query_file};
pub use parse::{expressions, items};
