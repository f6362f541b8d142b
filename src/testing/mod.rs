//! Random testing of checkers: models are generated, answers judged, and failures shrunk and reported.

pub mod error;
pub mod free;
pub mod programs;
pub mod reduce;

#[cfg(feature = "cli")]
pub mod built;
#[cfg(feature = "cli")]
pub mod campaign;
#[cfg(feature = "cli")]
pub mod generate;
#[cfg(feature = "cli")]
pub mod judge;
#[cfg(feature = "cli")]
pub mod mutate;
#[cfg(feature = "cli")]
pub mod pairs;
#[cfg(feature = "cli")]
pub mod suite;

#[cfg(test)]
mod tests;
