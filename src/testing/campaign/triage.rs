//! Finds each failure of a campaign its group, and keeps one small example of each group on the disk.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::cause::telling;
use super::folder::{FailureFolder, is_failure_folder};
use super::groups::{Group, Specimen};
use super::record::{Example, Record, Reduction};
use super::saved::SavedFailure;
use super::shrink::Shrinking;
use crate::testing::judge::{FailureKind, TestError};

/// So many bugs with one symptom are more likely a fault of our sorting.
const MOST_GROUPS_OF_A_SYMPTOM: usize = 8;

pub struct Triage<'a> {
    /// The campaign's.
    folder: &'a Path,
    groups: Mutex<Vec<Group>>,
    /// How often each symptom was met. Its lock is held while a failure is shrunk, so that the next need not be.
    counts: Mutex<BTreeMap<String, Arc<Mutex<u64>>>>,
}

/// How much work a failure is worth.
pub struct Effort {
    /// `None` does not shrink.
    pub time: Option<Duration>,
    /// Whether to shrink some failures that seem to belong to a group, which is how a second bug is found behind one.
    pub makes_spot_checks: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Triage<'a> {
    /// With the groups of these earlier tests, as far as their examples are still there.
    pub fn new(folder: &'a Path, records: &[Record]) -> Triage<'a> {
        let triage = Triage { folder, groups: Mutex::default(), counts: Mutex::default() };
        let mut groups = Vec::<Group>::new();
        for record in records {
            let Some(failure) = &record.failure else { continue };
            *lock(&triage.count_of(failure.symptom(&[]).to_string())) += 1;
            let (Some(key), Some(specimen)) = (record.group_key(), triage.read(record)) else { continue };
            if groups.iter().all(|group| group.key != key) {
                groups.push(Group::new(key, specimen));
            }
        }
        Triage { groups: Mutex::new(groups), ..triage }
    }

    fn read(&self, record: &Record) -> Option<Specimen> {
        let folder = record.folder.clone().filter(|folder| is_failure_folder(folder))?;
        let mut saved = SavedFailure::read(&self.folder.join(&folder)).ok()?;
        saved.find_checker(&self.folder.join(&folder)).ok()?;
        saved.find_baseline(&self.folder.join(&folder)).ok()?;
        saved.features = record.left.clone().unwrap_or_default();
        Some(Specimen { saved, example: record.example.clone().unwrap_or_default(), folder })
    }

    fn count_of(&self, symptom: String) -> Arc<Mutex<u64>> {
        Arc::clone(lock(&self.counts).entry(symptom).or_default())
    }

    /// Notes a failure's group in its record. If that may be a new one, the failure is saved, run again, and shrunk.
    pub fn sort(&self, saved: SavedFailure, record: &mut Record, effort: &Effort) -> Result<(), TestError> {
        let count = self.count_of(saved.symptom().to_string());
        let mut count = lock(&count);
        *count += 1;
        let alike = Vec::from_iter(lock(&self.groups).iter().filter(|group| group.has_symptom_of(&saved)).cloned());
        let is_full = alike.len() >= MOST_GROUPS_OF_A_SYMPTOM;
        let is_spot_check = effort.makes_spot_checks && count.is_power_of_two();
        if is_full || !is_spot_check {
            // A group without a cause attracts nearly everything.
            let (plain, caused): (Vec<_>, Vec<_>) = alike.iter().partition(|group| group.best.example.cause.is_none());
            let attracting = caused.into_iter().chain(plain).find(|group| group.attracts(&saved));
            if let Some(group) = attracting.or(alike.first().filter(|_| is_full)) {
                record.group = Some(group.key.clone());
                return Ok(());
            }
        }
        // The folder stays ours until the failure has its place.
        let folder = FailureFolder::claim(self.folder, &saved, record.test)?;
        let specimen = examine(saved, &folder, effort)?;
        self.place(specimen, record);
        Ok(())
    }

    fn place(&self, mut found: Specimen, record: &mut Record) {
        let mut groups = lock(&self.groups);
        let Some(group) = groups.iter_mut().find(|group| group.takes(&found)) else {
            let mut key = found.key();
            if groups.iter().any(|group| group.key == key) {
                key = format!("{key} in {}, test {}", found.saved.failure.run, record.test);
            }
            record.group = Some(key.clone());
            show_in(record, &found);
            groups.push(Group::new(key, found));
            return;
        };
        record.group = Some(group.key.clone());
        group.add(&mut found);
        record.example = Some(found.example.clone());
        let spare = if found.is_better_than(&group.best) {
            show_in(record, &found);
            std::mem::replace(&mut group.best, found)
        } else {
            found
        };
        if spare.folder != group.best.folder {
            // A second example of a bug does no harm if it stays.
            fs::remove_dir_all(self.folder.join(spare.folder)).ok();
        }
    }
}

fn examine(mut saved: SavedFailure, folder: &FailureFolder, effort: &Effort) -> Result<Specimen, TestError> {
    saved.write(&folder.path)?;
    // A hang has had its second run.
    let comes_back = if saved.failure.kind == FailureKind::Timeout { Ok(true) } else { saved.comes_back() };
    let shrinking = comes_back.and_then(|comes_back| match effort.time {
        _ if !comes_back => Ok(Shrinking::Gone),
        Some(time) => saved.shrink(&folder.path, time),
        None => Ok(Shrinking::NotStarted),
    });
    let reduction = match shrinking {
        Ok(Shrinking::Finished) => Reduction::Finished,
        Ok(Shrinking::OutOfTime) => Reduction::OutOfTime,
        Ok(Shrinking::NotStarted) | Err(TestError::Interrupted) => Reduction::None,
        Ok(Shrinking::Gone) => {
            saved.flaky = true;
            saved.write(&folder.path)?;
            Reduction::None
        }
        Err(error) => return Err(error),
    };
    let mut example = Example { reduction, lines: saved.input.model.text.lines().count() as u64, ..Example::default() };
    example.threshold.clone_from(&saved.threshold);
    example.ratio = saved.ratio;
    if reduction != Reduction::None && saved.trial.blueprint.is_none() && saved.ratio.is_none() {
        example.cause = saved.cause();
    }
    if reduction == Reduction::Finished {
        example.options = saved.run().map(|run| run.unusual_words()).unwrap_or_default();
    }
    Ok(Specimen { saved, example, folder: folder.name.clone() })
}

/// Makes a record the one that stands for its group.
fn show_in(record: &mut Record, specimen: &Specimen) {
    let Specimen { saved, example, folder } = specimen;
    record.failure = Some(saved.failure.clone());
    record.left =
        (example.reduction != Reduction::None && saved.trial.blueprint.is_none()).then(|| telling(&saved.features));
    record.example = Some(example.clone());
    record.folder = Some(folder.clone());
    record.flaky = saved.flaky;
}
