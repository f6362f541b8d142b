//! One checker on one model: running it, reading its answer, and saying what is wrong with that.

mod adapter;
mod answer;
mod certificate;
mod constraint;
mod exam;
mod features;
mod grade;
mod replay;
mod tile_path;
mod verdict;
mod witness;

pub use adapter::{Adapter, PRESETS, RunSpec, Tool};
pub use exam::{Exam, Files, Halt, Sitting, Trial};
pub use verdict::{Failure, FailureKind, Judgement};

#[cfg(test)]
mod tests;
