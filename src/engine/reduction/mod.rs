//! Ways to search less. Each file says when its way is sound.

mod access;
mod dead_integers;
mod ranges;
mod safety;
mod slice;
mod symmetry;
mod timelines;

pub use dead_integers::DeadIntegers;
pub use ranges::narrow;
pub use slice::slice;
pub use symmetry::{Arrangement, Symmetry};
pub use timelines::{Timelines, each_bit};

#[cfg(test)]
mod tests;
