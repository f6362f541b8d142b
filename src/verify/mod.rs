//! Answers from a flat network, which know nothing of tiles or weights.

mod bounds;
mod buchi;
mod empcheck;
mod engine;
mod evaluate;
mod exact;
mod graph;
mod reach;
mod semantics;
mod subject;
mod subsumption;
mod tchecker;

pub use empcheck::{sweep, sweep_order};
pub use engine::{Engine, Run, Verdict};
pub use evaluate::{Clocks, Fault};
pub use exact::exact;
pub use semantics::{Move, Semantics};
pub use subject::Subject;
pub use tchecker::Tchecker;

#[cfg(test)]
mod tests;
#[cfg(test)]
pub use tests::random_network;
