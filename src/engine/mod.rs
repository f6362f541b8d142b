//! The built-in engine: forward searches over zones. It knows nothing of tiles, and shares no code with the oracle.

mod bounds;
pub mod chance;
mod check;
mod concrete;
mod cost;
mod departures;
mod diagonals;
mod differences;
mod distances;
mod error;
mod fast;
mod federation;
pub mod game;
mod moments;
mod plain;
mod possible;
mod prepared;
pub mod query;
mod quest;
mod reduction;
mod resources;
mod run;
mod semantics;
mod strategy;
pub mod zone;

pub use check::{Found, answer, answer_query};
pub use concrete::Concrete;
pub use error::SearchError;
pub use prepared::Engine;
pub use resources::{Meter, Resources, Technique, Usage};
pub use run::{Move, Run};
pub use semantics::{Semantics, all_marks};

#[cfg(test)]
mod tests;
#[cfg(test)]
pub use {resources::Tuning, tests::random_network};
