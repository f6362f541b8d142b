//! What comes of one run of a checker.

use std::time::Duration;

use super::verdict::Judgement;
use crate::base::source::TextFile;

pub struct Outcome {
    pub judgement: Judgement,
    /// The command as it ran, in the folder with the input.
    pub command: Vec<String>,
    /// What it printed and wrote.
    pub output: Vec<TextFile>,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: Option<u64>,
    /// What it says that it visited.
    pub states: Option<u64>,
    /// For a slowdown, its work against the baseline's.
    pub ratio: Option<f64>,
}
