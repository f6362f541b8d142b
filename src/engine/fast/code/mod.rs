//! Guards and updates, compiled once for a small machine.
//!
//! The machine gives no result where anything is amiss or passes 32 bits. The evaluator then decides, so only that one
//! knows what an error is.

mod compiler;
mod machine;

pub use compiler::{Compiler, Condition};
pub use machine::{Code, Entry};
