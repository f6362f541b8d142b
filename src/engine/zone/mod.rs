//! Zones: convex sets of clock values.

mod game;
mod matrix;

pub use game::{Difference, Source};
pub use matrix::{Dbm, Limit, includes, simulates};
