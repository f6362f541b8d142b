//! Games on sets of zones: relations between two networks, and the consistency of one.
//!
//! A game's *arena* is searched forwards, and the states that are lost spread backwards through it, as in Cassez,
//! David, Fleury, Larsen and Lime, "Efficient On-the-Fly Algorithms for the Analysis of Timed Games".

mod arena;
mod consistency;
mod determinism;
mod error;
mod player;
mod relation;
mod witness;

pub use consistency::is_consistent;
pub use error::GameError;
pub use relation::{PairStates, Solved};
pub use witness::{Round, Witness};
