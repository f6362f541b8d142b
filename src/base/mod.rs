//! What every pass stands on: limits, numbers, files, processes and diagnostics.

pub mod diagnostic;
pub mod limits;
pub mod number;
pub mod polyhedra;
pub mod source;
pub mod system;
