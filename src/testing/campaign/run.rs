//! Runs a campaign's tests on all cores.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::editable::EditableModel;
use super::log::{Log, Record};
use super::sample::{Settings, TestModel, size_of};
use super::saved::SavedFailure;
use crate::base::number::Random;
use crate::base::system::{interrupt, parallel};
use crate::testing::judge::{Judgement, Test, TestError};

/// One of `of` equal parts of a campaign, counted from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    pub number: u64,
    pub of: u64,
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, &'static str> {
        let parts = text
            .split_once('/')
            .and_then(|(number, of)| Some(Shard { number: number.parse().ok()?, of: of.parse().ok()? }));
        parts.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or("expected K/N, with K from 1 to N")
    }
}

pub struct Campaign<'a> {
    pub settings: Settings<'a>,
    /// The tests of all shards together.
    pub count: u64,
    pub shard: Shard,
    pub time: Option<Duration>,
    pub timeout: Duration,
    pub jobs: usize,
    pub fail_fast: bool,
    /// How long one failure may be shrunk.
    pub shrink_time: Duration,
    /// Failures are saved below it.
    pub folder: &'a Path,
}

struct Progress {
    log: Option<Log>,
    records: Vec<Record>,
    groups: BTreeSet<String>,
    error: Option<TestError>,
}

impl Campaign<'_> {
    /// How many tests are this shard's.
    pub fn share(&self) -> u64 {
        self.count / self.shard.of + u64::from(self.count % self.shard.of >= self.shard.number)
    }

    /// Adds to the `records` of an earlier run, and returns them all, with the reason if it was cut short.
    pub fn run(
        &self,
        log: Option<Log>,
        records: Vec<Record>,
        on_test: impl Fn(&Record) + Sync,
    ) -> (Vec<Record>, Option<TestError>) {
        interrupt::listen();
        let done: BTreeSet<u64> = records.iter().map(|record| record.test).collect();
        let groups = records.iter().filter_map(|record| Some(record.failure.as_ref()?.signature())).collect();
        let (progress, started, failed) =
            (Mutex::new(Progress { log, records, groups, error: None }), Instant::now(), AtomicBool::new(false));
        let lock = || -> MutexGuard<Progress> { progress.lock().unwrap_or_else(PoisonError::into_inner) };
        parallel::for_each(self.jobs, self.share(), |turn| {
            let index = turn * self.shard.of + self.shard.number - 1;
            if self.time.is_some_and(|time| started.elapsed() >= time)
                || (self.fail_fast && failed.load(Ordering::Relaxed))
            {
                return ControlFlow::Break(());
            } else if done.contains(&index) {
                return ControlFlow::Continue(());
            }
            let outcome = self.test(index).and_then(|(mut record, failing)| {
                if let Some(saved) = failing {
                    failed.store(true, Ordering::Relaxed);
                    if lock().groups.insert(saved.failure.signature()) {
                        record.folder = Some(self.keep(saved, index, started)?);
                    }
                }
                on_test(&record);
                let mut progress = lock();
                let logged = progress.log.as_mut().map_or(Ok(()), |log| log.append(&record));
                progress.records.push(record);
                logged.map_err(|error| TestError::Unable(format!("cannot write the log: {error}")))
            });
            let Err(error) = outcome else { return ControlFlow::Continue(()) };
            lock().error.get_or_insert(error);
            ControlFlow::Break(())
        });
        let Progress { mut records, error, .. } = progress.into_inner().unwrap_or_else(PoisonError::into_inner);
        records.sort_by_key(|record| record.test);
        (records, error)
    }

    /// Saves a failure at once, and again after each step that makes it smaller.
    fn keep(&self, mut saved: SavedFailure, index: u64, started: Instant) -> Result<String, TestError> {
        const GRACE: Duration = Duration::from_secs(3);
        let name = format!("failures/{}-{index}", saved.failure.kind.name());
        let (folder, left) = (self.folder.join(&name), self.time.map(|time| time.saturating_sub(started.elapsed())));
        saved.write(&folder)?;
        match saved.shrink(&folder, left.map_or(self.shrink_time, |left| self.shrink_time.min(left.max(GRACE)))) {
            Err(TestError::Unable(message)) => Err(TestError::Unable(message)),
            _ => Ok(name),
        }
    }

    fn test(&self, index: u64) -> Result<(Record, Option<SavedFailure>), TestError> {
        let (settings, random) = (&self.settings, &mut Random::stream(self.settings.seed, index));
        let (subject, accepting) = settings.subject(index, random)?;
        let models = subject.models();
        let first = *models.first().ok_or_else(|| TestError::Unable("a model has no answer".to_owned()))?;
        let mut record = Record {
            test: index,
            tool: settings.tool.name().to_owned(),
            seed: settings.seed,
            kind: first.model.kind,
            property: first.oracle.property,
            tiles: first.model.graph.instances,
            size: size_of(first),
            empty: true,
            runs: 0,
            timeouts: 0,
            known: 0,
            seconds: 0.0,
            cpu_seconds: 0.0,
            peak_bytes: None,
            failure: None,
            folder: None,
        };
        for compiled in models {
            for trial in settings.trials(&subject, compiled, accepting, random)? {
                let test = Test::new(settings.tool, compiled, &trial)?;
                record.empty &= trial.property != record.property || test.emission.expected.is_empty();
                let runs = test.runs(random);
                for (run, outcome) in runs.iter().zip(test.run(&runs, self.timeout)?) {
                    record.runs += 1;
                    record.timeouts += u64::from(outcome.judgement == Judgement::TimedOut);
                    record.known += u64::from(outcome.judgement == Judgement::Known);
                    record.seconds += (outcome.wall.as_secs_f64() - record.seconds) / record.runs as f64;
                    record.cpu_seconds += outcome.cpu.as_secs_f64();
                    record.peak_bytes = record.peak_bytes.max(outcome.peak_bytes);
                    if let Judgement::Failed(failure) = &outcome.judgement {
                        record.failure = Some(failure.clone());
                        let text = match &subject {
                            TestModel::Generated(case) => case.compilation.text().to_owned(),
                            TestModel::Given(_) => EditableModel::of(compiled).text(),
                        };
                        let saved = SavedFailure::new(settings.tool, run, trial, self.timeout, failure.clone(), text);
                        return Ok((record, Some(saved.with_evidence(&test, outcome))));
                    }
                }
            }
        }
        Ok((record, None))
    }
}
