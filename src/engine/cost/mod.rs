//! Least costs, by a forward search over priced zones (Larsen and others, "As Cheap as Possible", 2001).
//!
//! The oracle works backwards on zones of its own, so this is a second opinion on it.

mod piece;
mod search;

pub use search::least_cost;

#[cfg(test)]
mod tests;
