//! What one run of a checker may take.

use std::time::Duration;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Timeouts {
    /// Count it, and blame nobody
    #[default]
    Count,
    /// Try again, alone and for four times as long, and then make it a failure
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub timeout_seconds: f64,
    #[serde(default)]
    pub timeouts: Timeouts,
    #[serde(default)]
    pub memory_bytes: Option<u64>,
}

impl Limits {
    pub const USUAL: Limits = Limits { timeout_seconds: 10.0, timeouts: Timeouts::Count, memory_bytes: None };

    pub fn timeout(&self) -> Duration {
        Duration::try_from_secs_f64(self.timeout_seconds).unwrap_or(Duration::MAX)
    }

    /// The limits that a checker must pass before it is said to hang.
    pub fn patient(self) -> Limits {
        Limits { timeout_seconds: 4.0 * self.timeout_seconds, ..self }
    }
}
