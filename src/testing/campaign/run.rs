//! Runs a campaign's tests on all cores.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, RwLock};
use std::time::{Duration, Instant};

use super::editable::EditableModel;

use super::log::Log;
use super::record::{Record, Tally};
use super::sample::{Draw, FreeTest, Settings, Subject, TestModel, size_of};
use super::saved::SavedFailure;
use super::shard::Shard;
use super::triage::{Effort, Triage};
use crate::base::number::Random;
use crate::base::system::{interrupt, parallel, signals};
use crate::language::model::{Kind, Property};
use crate::question::{NamedQuestion, Oracle};
use crate::rewrite::Feature;
use crate::testing::judge::{CaseState, FailureKind, Limits, Test, TestError, Trial, Wording, try_cases};

pub struct Campaign<'a> {
    pub settings: Settings<'a>,
    /// The tests of all shards together. `None` has no end.
    pub count: Option<u64>,
    pub shard: Shard,
    pub time: Option<Duration>,
    pub limits: Limits,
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

struct Tested {
    record: Record,
    saved: Option<SavedFailure>,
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
        let machine = RwLock::new(());
        let has_failed = AtomicBool::new(false);
        let has_ended = AtomicBool::new(false);
        let finish = |index: u64| {
            let Tested { mut record, saved } = self.patient_test(index, &machine)?;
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

    /// Tries the cases of the known faults, and notes in the log how the campaign ended.
    fn conclude(&self, log: Option<Log>, is_early: bool) -> Result<BTreeMap<String, CaseState>, TestError> {
        let cases = try_cases(self.settings.tool, self.limits)?;
        log.map_or(Ok(()), |mut log| log.conclude(is_early, cases.clone())).map_err(unlogged)?;
        Ok(cases)
    }

    /// A test that seems to hang is made again, for longer, and with the `machine` to itself.
    fn patient_test(&self, index: u64, machine: &RwLock<()>) -> Result<Tested, TestError> {
        let shared = machine.read().unwrap_or_else(PoisonError::into_inner);
        let tested = self.test(index, self.limits)?;
        drop(shared);
        if tested.saved.as_ref().is_none_or(|saved| saved.failure.kind != FailureKind::Timeout) {
            return Ok(tested);
        }
        let _alone = machine.write().unwrap_or_else(PoisonError::into_inner);
        self.test(index, self.limits.patient())
    }

    /// A generated test that no run takes is drawn again.
    fn test(&self, index: u64, limits: Limits) -> Result<Tested, TestError> {
        const MOST_DRAWS: u32 = 200;
        let random = &mut Random::stream(self.settings.seed, index);
        let mut tested = self.draw(index, Draw::First, limits, random)?;
        for _ in 1..MOST_DRAWS {
            if tested.record.tally.runs > 0 || !self.settings.generates() {
                break;
            } else if interrupt::requested() {
                return Err(TestError::Interrupted);
            }
            tested = self.draw(index, Draw::Again, limits, random)?;
        }
        Ok(tested)
    }

    fn draw(&self, index: u64, draw: Draw, limits: Limits, random: &mut Random) -> Result<Tested, TestError> {
        let settings = &self.settings;
        if let Some(free) = settings.free_test(index, draw, random) {
            return self.test_network(index, &free, limits, random);
        }
        let (model, accepting) = settings.model(index, random)?;
        let models = model.models();
        let first = *models.first().ok_or_else(|| TestError::Unable("a model has no answer".to_owned()))?;
        let blank = self.blank_record(index, first.oracle.property);
        let mut record =
            Record { kind: first.model.kind, tiles: first.model.graph.instances, size: size_of(first), ..blank };
        for compiled in models {
            let trials = settings.trials(&model, compiled, accepting, random)?;
            let problems = std::iter::repeat_n(Test::lower(settings.tool, compiled)?, trials.len());
            for (trial, problem) in trials.into_iter().zip(problems) {
                let test = Test::of_lowered(settings.tool, compiled, problem, &trial)?;
                record.empty &= trial.question.property != record.property || test.emission.expected.is_empty();
                if let Some(mut saved) = self.attempt(&test, trial, &mut record, limits, random)? {
                    saved.text = match &model {
                        TestModel::Generated(case) => case.compilation.text().to_owned(),
                        TestModel::Given(_) => EditableModel::of(compiled).text(),
                    };
                    return Ok(Tested { record, saved: Some(saved) });
                }
            }
        }
        Ok(Tested { record, saved: None })
    }

    fn test_network(
        &self,
        index: u64,
        free: &FreeTest,
        limits: Limits,
        random: &mut Random,
    ) -> Result<Tested, TestError> {
        let property = free.questions.first().map_or(Property::default(), |question| question.property);
        let mut record = Record { oracle: Oracle::Engine, ..self.blank_record(index, property) };
        for (place, question) in free.questions.iter().enumerate() {
            for is_apart in [false, true] {
                let question = NamedQuestion { is_apart, ..question.clone() };
                let trial =
                    Trial { disguises: self.settings.disguises(Subject::Free, random), ..Trial::plain(question) };
                let test = Test::of_network(self.settings.tool, &free.text, &trial, Wording::Rewritten, limits)?;
                if place == 0 && !is_apart {
                    record.empty = test.emission.expected.is_empty();
                    record.size = test.emission.problem.network.size() as u64;
                }
                if let Some(saved) = self.attempt(&test, trial, &mut record, limits, random)? {
                    return Ok(Tested { record, saved: Some(saved.of_network(&free.text, &test)) });
                } else if !test.is_ambiguous {
                    break;
                }
            }
        }
        Ok(Tested { record, saved: None })
    }

    fn blank_record(&self, test: u64, property: Property) -> Record {
        Record {
            test,
            tool: self.settings.tool.name().to_owned(),
            seed: self.settings.seed,
            kind: Kind::Plain,
            property,
            oracle: Oracle::Tiles,
            tiles: 0,
            size: 0,
            empty: true,
            tally: Tally::default(),
            features: Vec::new(),
            failure: None,
            unconfirmed: None,
            group: None,
            example: None,
            left: None,
            folder: None,
            flaky: false,
        }
    }

    /// Makes the runs that take a test, and notes them in the record.
    fn attempt(
        &self,
        test: &Test,
        trial: Trial,
        record: &mut Record,
        limits: Limits,
        random: &mut Random,
    ) -> Result<Option<SavedFailure>, TestError> {
        let tool = self.settings.tool;
        let runs = test.runs(random);
        if tool.can_refuse() && record.tally.refused == 0 {
            record.features = Feature::all_in(&test.emission.problem);
        }
        for (run, outcome) in runs.iter().zip(test.run(&runs, limits)?) {
            record.tally.add(&outcome);
            if let Some(failure) = outcome.judgement.failure() {
                return Ok(Some(
                    SavedFailure::new(tool, run, trial, self.limits, failure.clone()).with_evidence(test, outcome),
                ));
            }
        }
        Ok(None)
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
        // A step may take the whole limit if the checker hangs, or if the second opinion gives up.
        let has_slow_steps = saved.failure.kind == FailureKind::Timeout || saved.is_unconfirmed;
        let allowed = if has_slow_steps { USUAL.max(self.limits.timeout().saturating_mul(10)) } else { USUAL };
        self.time.map_or(allowed, |time| allowed.min(time.saturating_sub(started.elapsed()).max(GRACE)))
    }
}
