//! Answers from a flat network, which know nothing of tiles or weights.

mod bounds;
mod check;
mod diagonals;
mod distances;
mod empcheck;
mod engine;
mod error;
mod exact;
mod fast;
pub mod naive;
mod plain;
pub mod query;
mod resources;
mod run;
mod semantics;
mod subject;
mod tchecker;
mod untimed;

pub use empcheck::{sweep, sweep_order};
pub use engine::Engine;
pub use error::SearchError;
pub use exact::exact;
pub use resources::{Meter, Resources, Usage};
pub use run::{Move, Run, Verdict};
pub use semantics::Semantics;
pub use subject::Subject;
pub use tchecker::Tchecker;

#[cfg(test)]
mod tests;
#[cfg(test)]
pub use tests::random_network;
