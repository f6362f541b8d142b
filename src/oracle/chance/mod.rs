//! The weight of a probabilistic tile: the corners of the set of distributions that schedulers can bring about.
//!
//! The tile's unfolding is cut into blocks of clock values that can do the same. Those are a Markov decision process,
//! in which the best scheduler is found for one direction after another. `docs/theory.md` has the arguments.

mod automaton;
mod blocks;
mod chain;
mod corners;
mod process;
mod solver;
mod tile;
mod timelock;

pub use corners::{CornerError, corners};
pub use process::{Distribution, LOST, Process, Worth};
pub use solver::Solver;
pub use tile::{ChanceError, ChanceWeights, Corner, Entry};
pub use timelock::Timelock;
