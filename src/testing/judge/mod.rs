//! One checker on one model: running it, reading its answer, and saying what is wrong with that.

mod adapter;
mod answer;

mod test;

mod grade;
mod replay;
mod tile_path;
mod verdict;
mod witness;

pub use adapter::{Adapter, PRESETS, RunSpec, Tool};
pub use test::{Outcome, Test, TestError, Trial};
pub use verdict::{CheckerFailure, FailureKind, Judgement};

#[cfg(test)]
mod tests;
