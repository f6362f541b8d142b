//! Holds the work of a run against what it promises, and against another build of the checker.

use std::time::Duration;

use super::external::External;
use super::grade::Judge;
use super::limits::{Limits, Timeouts};
use super::outcome::Outcome;
use super::run_spec::RunSpec;
use super::verdict::{CheckerFailure, FailureKind, Judgement, NoAnswer};
use crate::testing::built::Demand;
use crate::testing::error::TestError;

/// A run does far more work than another if it does this many times as much.
const FAR_MORE: f64 = 3.0;
/// Below these, a difference says little.
const LEAST_MORE_STATES: u64 = 20;
const LEAST_MORE_TIME: Duration = Duration::from_millis(50);
/// Machines are noisy and some searches are random, so each of so many tries must show it.
const TRIES: usize = 3;

fn slowdown(run: &RunSpec, detail: String) -> CheckerFailure {
    CheckerFailure { kind: FailureKind::Slowdown, run: run.name.clone(), detail }
}

pub fn against_promises(run: &RunSpec, outcome: &Outcome, demand: Option<Demand>) -> Option<CheckerFailure> {
    let Some(Demand::Economy { promises, most_states, .. }) = demand else { return None };
    let states = outcome.states.filter(|states| *states > most_states)?;
    let promises = Vec::from_iter(promises.iter().map(|promise| promise.name())).join(" and ");
    Some(slowdown(run, format!("it visits {states} states, and with {promises} {most_states} are enough")))
}

/// A checker's run, and the same of its baseline.
pub struct Rivals<'a> {
    pub checker: &'a External<'a>,
    pub run: &'a RunSpec,
    pub baseline: &'a External<'a>,
    pub baseline_run: &'a RunSpec,
}

impl Rivals<'_> {
    /// With the least ratio of all tries. `first` is the checker's own first try.
    pub fn compare(
        &self,
        first: &Outcome,
        limits: Limits,
        judge: &Judge,
    ) -> Result<Option<(CheckerFailure, f64)>, TestError> {
        let limits = Limits { timeouts: Timeouts::Count, ..limits };
        let mut least = None::<(f64, String)>;
        for round in 0..TRIES {
            let again = if round > 0 { Some(self.checker.run(self.run, limits, judge)?) } else { None };
            let theirs = self.baseline.run(self.baseline_run, limits, judge)?;
            let Some(found) = excess(again.as_ref().unwrap_or(first), &theirs) else { return Ok(None) };
            least = least.filter(|(ratio, _)| *ratio <= found.0).or(Some(found));
        }
        Ok(least.map(|(ratio, detail)| (slowdown(self.run, detail), ratio)))
    }
}

/// The ratio and its words, if `ours` is far more work.
fn excess(ours: &Outcome, theirs: &Outcome) -> Option<(f64, String)> {
    let has_timed_out = ours.judgement == Judgement::NoAnswer(NoAnswer::TimedOut);
    if !theirs.judgement.is_right() || !(ours.judgement.is_right() || has_timed_out) {
        return None;
    }
    if let (Some(more), Some(fewer)) = (ours.states, theirs.states) {
        let ratio = more as f64 / fewer.max(1) as f64;
        let words = format!("it visits {more} states, {ratio:.1} times the {fewer} of the baseline");
        return (ratio >= FAR_MORE && more.saturating_sub(fewer) >= LEAST_MORE_STATES).then_some((ratio, words));
    }
    let [longer, shorter] = [ours.wall, theirs.wall].map(|time| time.as_secs_f64());
    let ratio = longer / shorter.max(1e-3);
    let words = format!("it takes {longer:.3} s, {ratio:.1} times the {shorter:.3} s of the baseline");
    (ratio >= FAR_MORE && ours.wall.saturating_sub(theirs.wall) >= LEAST_MORE_TIME).then_some((ratio, words))
}
