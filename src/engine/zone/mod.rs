//! Zones: convex sets of clock values.

mod game;
mod matrix;
mod recorder;

pub use game::{Difference, Source};
pub use matrix::{Dbm, Limit, includes, simulates};
pub use recorder::Recorder;
