//! What comes of one run of a checker.

use std::path::Path;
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
}

/// Why testing cannot go on.
pub enum TestError {
    Interrupted,
    /// A message for the user.
    Unable(String),
}

impl TestError {
    pub fn cannot(verb: &str, path: &Path, reason: impl std::fmt::Display) -> TestError {
        TestError::Unable(format!("cannot {verb} `{}`: {reason}", path.display()))
    }
}
