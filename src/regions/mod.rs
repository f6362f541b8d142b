//! A second opinion on a small network, from its region graph. With the engine it shares only the evaluation of
//! conditions and updates.

mod graph;

pub use graph::accepts;
#[cfg(test)]
pub use graph::{RegionGraph, region_graph};
