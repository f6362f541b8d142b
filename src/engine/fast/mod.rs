//! The search that is made for speed.
//!
//! A zone has rows only for the clocks that are still read, in the narrowest integers that are safe. It
//! is kept only until its successors are made. What stays is its [signature](zone::Zone::sign), which
//! decides simulation by a plain comparison.

mod antichain;
mod batch;
mod bound;
mod buchi;
mod choices;
mod code;
mod coverage;
mod effects;
mod general;
mod graph;
mod layout;
mod local;
mod packing;
mod pool;
mod program;
mod queue;
mod reach;
mod replay;
mod simulation;
mod states;
mod step;
mod store;
mod symbolic;
mod timing;
mod width;
mod worker;
mod zone;

pub use buchi::Progress;
pub use graph::{Graph, Visit, Waiting};
pub use program::{Program, Reductions};
pub use reach::Exploration;
pub use step::Delay;
pub use timing::Timing;
pub use width::{Widening, fits};

#[cfg(test)]
mod tests;
