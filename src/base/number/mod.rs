//! Exact numbers: rationals, sets of them, costs, and reproducible random draws.

mod budget;
mod comparison;
mod cost;
mod fraction;
mod interval;
mod linear;
mod random;
mod rational;
mod value_set;

pub use budget::{Budget, Exhausted};
pub use comparison::Cmp;
pub use cost::Cost;
pub use fraction::{Chances, Fraction, decimal, parts_of_one, quotient, shares};
pub use interval::{Cut, Interval, Side};
pub use linear::{Affine, LinearTerm};
pub use random::Random;
#[cfg(test)]
pub use random::seeds;
pub use rational::{Rational, assignments};
pub use value_set::ValueSet;
