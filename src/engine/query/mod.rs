//! Answers to Uppaal's queries, with traces.

mod answer;
mod extremes;
mod legs;
mod liveness;
mod states;
mod trace;
mod values;

pub(super) use answer::answer;
pub use trace::{Ending, TimedStep, Trace, trace_of_run};

#[cfg(test)]
mod tests;
