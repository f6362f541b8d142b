//! Runs a campaign's tests on all cores.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

use super::attempt::{self, Tested};
use super::cliff;
use super::log::Log;
use super::pace::Pace;
use super::record::Record;
use super::sample::Settings;
use super::saved::SavedFailure;
use super::shard::Shard;
use super::timeouts::UsualTimeouts;
use super::triage::{Effort, Triage};
use crate::base::system::{interrupt, parallel, signals};
use crate::testing::judge::{CaseState, FailureKind, Limits, TestError, Timeouts, try_cases};

pub struct Campaign<'a> {
    pub settings: Settings<'a>,
    /// The tests of all shards together. `None` has no end.
    pub count: Option<u64>,
    pub shard: Shard,
    pub time: Option<Duration>,
    pub limits: Limits,
    /// Whether the adapter's `[speed]` can make a failure of time-outs.
    pub blames_slowness: bool,
    pub jobs: usize,
    pub fail_fast: bool,
    pub shrinks: bool,
    /// Failures are saved below it.
    pub folder: &'a Path,
}

pub struct Conducted {
    /// With those of the earlier run.
    pub records: Vec<Record>,
    pub cases: BTreeMap<String, CaseState>,
    /// Why the campaign was cut short.
    pub error: Option<TestError>,
}

/// What the threads of a campaign share beside its results.
struct Shared {
    machine: RwLock<()>,
    pace: Pace,
    hangs: AtomicU32,
}

impl Shared {
    /// Each holds up the whole campaign, and a few show the bug.
    fn may_try_another_hang(&self) -> bool {
        const MOST: u32 = 3;
        self.hangs.fetch_add(1, Ordering::Relaxed) < MOST
    }
}

struct Progress {
    log: Option<Log>,
    records: Vec<Record>,
    error: Option<TestError>,
}

fn unlogged(error: std::io::Error) -> TestError {
    TestError::Unable(format!("cannot write the log: {error}"))
}

impl Campaign<'_> {
    /// Adds to the `records` of an earlier run.
    pub fn run(&self, log: Option<Log>, records: Vec<Record>, on_test: impl Fn(&Record) + Sync) -> Conducted {
        signals::listen();
        let started = Instant::now();
        let triage = Triage::new(self.folder, &records);
        let done: BTreeSet<u64> = records.iter().map(|record| record.test).collect();
        let progress = Mutex::new(Progress { log, records, error: None });
        let lock = || progress.lock().unwrap_or_else(PoisonError::into_inner);
        let shared =
            Shared { machine: RwLock::new(()), pace: Pace::new(self.limits.timeout()), hangs: AtomicU32::new(0) };
        let has_failed = AtomicBool::new(false);
        let has_ended = AtomicBool::new(false);
        let finish = |index: u64| {
            let Tested { mut record, saved, .. } = self.patient_test(index, &shared)?;
            if let Some(mut saved) = saved {
                if saved.is_unconfirmed && self.may_shrink(started) {
                    saved.shrink_until_confirmed(self.shrink_time(&saved, started))?;
                }
                if saved.is_unconfirmed {
                    record.unconfirmed = Some(saved.failure);
                } else {
                    record.failure = Some(saved.failure.clone());
                    has_failed.store(true, Ordering::Relaxed);
                    saved.origin = Some(self.settings.origin(index));
                    let effort = self.effort(&saved, started);
                    triage.sort(saved, &mut record, &effort)?;
                }
            }
            on_test(&record);
            let mut progress = lock();
            let logged = progress.log.as_mut().map_or(Ok(()), |log| log.append(&record));
            progress.records.push(record);
            logged.map_err(unlogged)
        };
        parallel::for_each(self.jobs, self.shard.share(self.count.unwrap_or(u64::MAX)), |turn| {
            let index = self.shard.test(turn);
            if done.contains(&index) {
                return ControlFlow::Continue(());
            }
            let is_late = self.time.is_some_and(|time| started.elapsed() >= time);
            if is_late || (self.fail_fast && has_failed.load(Ordering::Relaxed)) {
                has_ended.store(true, Ordering::Relaxed);
                return ControlFlow::Break(());
            }
            let Err(error) = finish(index) else { return ControlFlow::Continue(()) };
            lock().error.get_or_insert(error);
            ControlFlow::Break(())
        });
        let Progress { log, mut records, mut error } = progress.into_inner().unwrap_or_else(PoisonError::into_inner);
        if interrupt::requested() {
            error.get_or_insert(TestError::Interrupted);
        }
        let mut cases = BTreeMap::new();
        if error.is_none() {
            match self.conclude(log, has_ended.into_inner()) {
                Ok(states) => cases = states,
                Err(reason) => error = Some(reason),
            }
        }
        records.sort_by_key(|record| record.test);
        Conducted { records, cases, error }
    }

    /// `None` if the adapter does not say, or its figure does not hold for these tests or for so short a limit.
    pub fn usual_timeouts(&self) -> Option<UsualTimeouts> {
        let percent = self.settings.tool.adapter.as_ref()?.speed.as_ref()?.timeouts?;
        let is_usual = self.settings.generates() && self.settings.free > 0 && self.limits.timeout_seconds >= 1.0;
        (self.blames_slowness && is_usual).then_some(UsualTimeouts(percent))
    }

    /// Tries the cases of the known faults, and notes in the log how the campaign ended.
    fn conclude(&self, log: Option<Log>, is_early: bool) -> Result<BTreeMap<String, CaseState>, TestError> {
        let cases = try_cases(self.settings.tool, self.limits)?;
        log.map_or(Ok(()), |mut log| log.conclude(is_early, cases.clone())).map_err(unlogged)?;
        Ok(cases)
    }

    /// A test that seems to hang is made again, for longer, and with the `machine` to itself.
    fn patient_test(&self, index: u64, shared: &Shared) -> Result<Tested, TestError> {
        const LEAST_PATIENCE_SECONDS: f64 = 0.5;
        let beside_others = shared.machine.read().unwrap_or_else(PoisonError::into_inner);
        let mut tested = attempt::test(&self.settings, &shared.pace, index, self.limits)?;
        let knows_its_speed =
            self.settings.tool.adapter.as_ref().and_then(|adapter| adapter.speed.as_ref()?.small).is_some();
        let blames_hangs = self.limits.timeouts == Timeouts::Fail || (self.blames_slowness && knows_its_speed);
        let cliff = match &tested.big_hang {
            Some(hang) if tested.saved.is_none() && blames_hangs && shared.may_try_another_hang() => cliff::find(hang)?,
            _ => None,
        };
        drop(beside_others);
        let is_timeout = tested.saved.as_ref().is_some_and(|saved| saved.failure.kind == FailureKind::Timeout);
        let is_small = tested.saved.is_none() && tested.hung_on_a_small_network && blames_hangs;
        if !is_timeout && cliff.is_none() && !(is_small && shared.may_try_another_hang()) {
            return Ok(tested);
        }
        let least = if is_timeout { 0.0 } else { LEAST_PATIENCE_SECONDS };
        let limits =
            Limits { timeout_seconds: self.limits.timeout_seconds.max(least), timeouts: Timeouts::Fail, ..self.limits };
        let _alone = shared.machine.write().unwrap_or_else(PoisonError::into_inner);
        match cliff {
            Some(hang) => {
                let again = hang.retry(limits.patient())?;
                tested.saved = again.judgement.failure().is_some().then_some(again.saved);
            }
            None => tested = attempt::test(&self.settings, &shared.pace, index, limits.patient())?,
        }
        if let Some(saved) = &mut tested.saved {
            saved.limits = limits;
        }
        Ok(tested)
    }

    fn effort(&self, saved: &SavedFailure, started: Instant) -> Effort {
        Effort {
            time: self.shrinks.then(|| self.shrink_time(saved, started)),
            makes_spot_checks: self.may_shrink(started) && saved.failure.kind != FailureKind::Timeout,
        }
    }

    fn may_shrink(&self, started: Instant) -> bool {
        self.shrinks && self.time.is_none_or(|time| started.elapsed() < time) && !interrupt::requested()
    }

    fn shrink_time(&self, saved: &SavedFailure, started: Instant) -> Duration {
        const USUAL: Duration = Duration::from_secs(15);
        const GRACE: Duration = Duration::from_secs(3);
        // A step may take the whole limit if the checker hangs, the second opinion gives up, or the network is big.
        let has_slow_steps =
            saved.failure.kind == FailureKind::Timeout || saved.is_unconfirmed || saved.trial.blueprint.is_some();
        let allowed = if has_slow_steps { USUAL.max(saved.limits.timeout().saturating_mul(10)) } else { USUAL };
        self.time.map_or(allowed, |time| allowed.min(time.saturating_sub(started.elapsed()).max(GRACE)))
    }
}
