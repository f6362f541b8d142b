//! Exact numbers: rationals, sets of them, costs, and reproducible random draws.

mod comparison;
mod cost;
mod interval;
mod random;
mod rational;
mod value_set;

pub use comparison::Cmp;
pub use cost::Cost;
pub use interval::{Cut, Interval, Side};
pub use random::Random;
#[cfg(test)]
pub use random::seeds;
pub use rational::Rational;
pub use value_set::ValueSet;
