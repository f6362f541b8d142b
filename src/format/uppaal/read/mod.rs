//! Reads the symbolic core of Uppaal's language, from `.xml`, `.xta` and `.q`, as a network and its queries.

mod ast;
mod declarations;
mod document;
mod edges;
mod expressions;
mod functions;
mod lowering;
mod model;
mod operators;
mod parse;
mod places;
mod processes;
mod token;

pub use document::{Ignored, QueryText, outline};
pub use model::{Model, read_uppaal, read_uppaal_as, read_with_goal};
