//! Reads the symbolic core of Uppaal's language, from `.xml`, `.xta` and `.q`, as a network and its queries.

pub mod ast;
mod declarations;
mod document;
mod edges;
mod expressions;
mod functions;
mod lowering;
mod model;
mod operators;
mod outline;
mod parse;
mod places;
mod processes;
mod token;

pub use document::read_document;
pub use model::read_uppaal;
pub use outline::{one_query, outline, query_file};
pub use parse::expressions;
