//! The search that is made for speed. It takes each network that neither copies a clock nor tests a difference.
//!
//! A zone has rows only for the clocks that are still read, in the narrowest integers that are safe. It
//! is kept only until its successors are made. What stays is its [signature](zone::Zone::sign), which
//! decides simulation by a plain comparison.

mod antichain;
mod bound;
mod buchi;
mod compiled;
mod dead_integers;
mod expression;
mod lookahead;
mod packing;
mod program;
mod queue;
mod reach;
mod search;
mod step;
mod store;
mod zone;

pub use reach::{IsGoal, IsGoalWithZone, Wanted};
pub use search::{Fast, Search};

#[cfg(test)]
mod tests;
