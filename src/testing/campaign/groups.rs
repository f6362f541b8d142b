//! Sorts failures into groups that each look like one bug.
//!
//! Failures with different symptoms are different. Those with one symptom differ if shrinking leaves different
//! features. Shrinking is slow, so a failure that has all the features of a group is mostly taken to belong to it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::record::Record;
use crate::question::Problem;
use crate::rewrite::Feature;

/// The features that shrinking left of a group's first failure. `None` if that was not shrunk.
pub type Residue = Option<Vec<Feature>>;

/// A network's features, without those that stay or go by chance.
pub fn telling_features(problem: &Problem) -> Vec<Feature> {
    let mut features = Feature::all_in(problem);
    features.retain(|feature| {
        ![
            Feature::UnusedClocks,
            Feature::StrictBounds,
            Feature::SeveralClocks,
            Feature::BeyondSums,
            Feature::InitialGoal,
            Feature::InitialUrgency,
        ]
        .contains(feature)
    });
    features
}

/// The groups with one symptom.
#[derive(Default)]
pub struct Family {
    failures: u64,
    groups: Vec<Residue>,
}

impl Family {
    const MOST_GROUPS: usize = 8;

    /// The most specific group that these features explain.
    pub fn explaining(&self, features: &[Feature]) -> Option<&Residue> {
        let fitting = self.groups.iter().filter(|left| left.iter().flatten().all(|feature| features.contains(feature)));
        fitting.max_by_key(|left| left.as_ref().map(Vec::len))
    }

    /// Counts a failure, and returns its group, unless it must be shrunk to tell.
    ///
    /// With `spot_checks`, the 2nd, 4th, 8th and so on are shrunk anyway, since a group with few features explains all.
    pub fn admit(&mut self, features: &[Feature], spot_checks: bool) -> Option<Residue> {
        self.failures += 1;
        if self.groups.len() >= Family::MOST_GROUPS {
            return self.explaining(features).or(self.groups.first()).cloned();
        }
        if spot_checks && self.failures.is_power_of_two() { None } else { self.explaining(features).cloned() }
    }

    /// Whether the group is new.
    pub fn insert(&mut self, left: &Residue) -> bool {
        let is_new = !self.groups.contains(left);
        if is_new {
            self.groups.push(left.clone());
        }
        is_new
    }
}

/// Each family has a lock of its own, which is held while one of its failures is shrunk.
#[derive(Default)]
pub struct Families(Mutex<BTreeMap<String, Arc<Mutex<Family>>>>);

impl Families {
    pub fn of(records: &[Record]) -> Families {
        let families = Families::default();
        for record in records {
            let Some(failure) = &record.failure else { continue };
            families.with(failure.symptom(), |family| {
                family.failures += 1;
                if record.folder.is_some() {
                    family.insert(&record.left);
                }
            });
        }
        families
    }

    pub fn with<T>(&self, symptom: String, work: impl FnOnce(&mut Family) -> T) -> T {
        let family = Arc::clone(self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(symptom).or_default());
        work(&mut family.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
