//! What every pass stands on: limits, numbers, components of graphs, files, processes and diagnostics.

pub mod components;
pub mod diagnostic;
pub mod limits;
pub mod number;
pub mod polyhedra;
pub mod source;
pub mod system;
