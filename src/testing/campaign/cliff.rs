//! Tells a hang on a big test from a checker that is only slow. Time that grows with the size is no fault, but it
//! does not jump from a moment to for ever when the size grows by one.

use std::time::Duration;

use super::saved::SavedFailure;
use crate::testing::built::Blueprint;
use crate::testing::judge::{FailureKind, Limits, TestError, Timeouts};

/// The same hang at the least size that shows it, if the size before that is answered in a tenth of the limit.
/// It is still to be tried with more patience.
pub fn find(hang: &SavedFailure) -> Result<Option<SavedFailure>, TestError> {
    /// Each step that hangs costs this much.
    const LONGEST_STEP_SECONDS: f64 = 2.0;
    let Some(blueprint) = &hang.trial.blueprint else { return Ok(None) };
    let Some(family) = blueprint.family() else { return Ok(None) };
    let timeout_seconds = hang.limits.timeout_seconds.min(LONGEST_STEP_SECONDS);
    let limits = Limits { timeout_seconds, timeouts: Timeouts::Fail, ..hang.limits };
    let mut answered = *family.sizes.start() - 1;
    let mut last_time = Duration::ZERO;
    let mut hanging = blueprint.size;
    while hanging.saturating_sub(answered) > 1 {
        let size = answered.midpoint(hanging).min(answered.saturating_mul(8).max(answered + 1));
        match time_at(hang, blueprint, size, limits)? {
            Some(time) => (answered, last_time) = (size, time),
            None => hanging = size,
        }
    }
    let is_sudden = last_time <= hang.limits.timeout() / 10 && last_time <= limits.timeout() / 2;
    Ok(if is_sudden { hang.at_size(blueprint, hanging) } else { None })
}

/// `None` if it hangs.
fn time_at(
    hang: &SavedFailure,
    blueprint: &Blueprint,
    size: u64,
    limits: Limits,
) -> Result<Option<Duration>, TestError> {
    let Some(resized) = hang.at_size(blueprint, size) else { return Ok(None) };
    let rerun = resized.retry(limits)?;
    let hangs = rerun.judgement.failure().is_some_and(|failure| failure.kind == FailureKind::Timeout);
    Ok((!hangs).then_some(rerun.wall))
}
