//! The unfolding of a tile with variables or processes: one automaton, with a location for each combination of its
//! processes' locations and its variables' values that an input leads to when clocks are ignored.

mod evaluate;
mod search;
mod steps;

pub use evaluate::Violation;
pub use search::{RangeError, UnfoldError, unfold, unfold_with_states};
pub use steps::Taken;

pub use evaluate::Evaluator;
