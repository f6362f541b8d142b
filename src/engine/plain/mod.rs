//! The search that is made to be plainly right: whole zones of 64 bits, extrapolated and compared by inclusion.
//!
//! It takes the networks that the fast search does not, and tests hold that one to it.

mod buchi;
mod graph;
mod reach;
mod search;
mod subsumption;

pub use search::Plain;
