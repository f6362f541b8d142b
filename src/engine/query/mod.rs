//! Answers to Uppaal's queries, with traces.

mod answer;
mod extremes;
mod liveness;
mod states;
mod trace;

pub(super) use answer::answer;
pub use trace::{Ending, Trace, trace_of_abort};

#[cfg(test)]
mod tests;
