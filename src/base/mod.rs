//! What every pass stands on: limits, numbers, components of graphs, files, processes and diagnostics.

pub mod components;
pub mod diagnostic;
pub mod limits;
pub mod number;
pub mod polyhedra;
pub mod source;
pub mod system;

/// Whether invariants are asserted. CI asks for that without a debug build's checks in the standard library, which are
/// slow and guard only unsafe code.
pub const ASSERTS: bool = cfg!(debug_assertions) || option_env!("TTAC_ASSERTS").is_some();
