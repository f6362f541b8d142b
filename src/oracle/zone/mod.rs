//! Difference bound matrices: parametric and priced.
//!
//! A matrix over `n` clocks has `n + 1` rows. Entry `(i, j)` bounds `x_i - x_j` from above, where `x_0` is always 0
//! and clock `c` is `x_(c+1)`. Every matrix that leaves this module is canonical (no entry can be tightened through
//! another) and not empty. See Bengtsson and Yi, "Timed Automata: Semantics, Algorithms and Tools".

mod delay;
mod entry;
mod envelope;
mod federation;
mod matrix;
mod parametric;
mod priced;
mod sample;
mod transport;

pub use crate::base::number::{Budget, Exhausted};
pub use delay::Delay;
pub use envelope::Envelope;
pub use federation::Federation;
pub use matrix::Matrix;
pub use parametric::{Zone, first_outside};
pub use priced::PricedZone;
