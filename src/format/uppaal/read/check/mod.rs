//! Uppaal's rules of names and types, as its parser utap has them. They hold for all of a file, also for what no
//! process uses, and they go by how a type is written, not by its values.

mod declarations;
mod expressions;
mod operators;
mod processes;
mod scopes;
mod statements;
mod types;

pub use declarations::field_places;
pub use processes::check;
pub use scopes::Facts;
