//! Answers to Uppaal's queries, with traces.

mod answer;
mod cells;
mod extremes;
mod growth;
mod legs;
mod liveness;
mod paths;
mod reachability;
mod states;
mod trace;
mod values;

pub use answer::Session;
pub(super) use answer::answer;
pub use trace::{Ending, TimedStep, Trace, trace_of_run};

#[cfg(test)]
mod tests;
