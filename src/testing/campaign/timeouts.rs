//! Says when a campaign had too many time-outs.

use serde::{Deserialize, Serialize};

use super::record::{Record, Standing};
use crate::testing::judge::NoAnswer;

/// The percentage of tests on which a sound build of the checker times out.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct UsualTimeouts(pub f64);

/// Fewer may be a busy machine's.
const FEWEST: usize = 10;

pub enum Excess {
    Warning(String),
    Error(String),
}

/// Big tests are left out, since their sizes follow the checker's speed.
pub fn excess(records: &[&Record], usual: Option<UsualTimeouts>) -> Option<Excess> {
    let ordinary = Vec::from_iter(records.iter().filter(|record| record.built.is_none()));
    let count = ordinary.iter().filter(|record| record.standing() == Standing::NoAnswer(NoAnswer::TimedOut)).count();
    let percent = 100.0 * count as f64 / ordinary.len().max(1) as f64;
    let fact = format!("{count} of {} ordinary tests timed out", ordinary.len());
    match usual {
        Some(UsualTimeouts(usual)) if count >= FEWEST && percent > (5.0 * usual).max(usual + 2.0) => {
            Some(Excess::Error(format!("{fact}, and a sound build does so on about {usual}%")))
        }
        _ if percent >= 5.0 => Some(Excess::Warning(format!("{fact}; `--timeouts fail` saves and shrinks a hang"))),
        _ => None,
    }
}
