//! Finds the least size at which a built network fails, by bisection.

use super::Shrinker;
use crate::question::Oracle;
use crate::testing::built::{Blueprint, Demand, Purpose};
use crate::testing::campaign::saved::{SavedFailure, Threshold};
use crate::testing::judge::TestError;

impl SavedFailure {
    pub(in crate::testing::campaign) fn at_size(&self, blueprint: &Blueprint, size: u64) -> Option<SavedFailure> {
        let blueprint = Blueprint { size, ..blueprint.clone() };
        let built = blueprint.build(self.trial.question.property())?;
        let mut resized = self.clone();
        resized.network = built.text;
        resized.trial.question = built.question;
        resized.trial.blueprint = Some(blueprint);
        Some(resized)
    }
}

impl Shrinker<'_, '_> {
    pub(super) fn built(&mut self) -> Result<(), TestError> {
        let Some(blueprint) = self.best.trial.blueprint.clone() else { return Ok(()) };
        let Some(family) = blueprint.family() else { return Ok(()) };
        let least = *family.sizes.start();
        let mut passing = None;
        let mut failing = blueprint.size;
        // It comes from below in long strides, since small sizes are quick to try.
        while let Some(size) = next_size(passing, failing, least) {
            let Some(candidate) = self.best.at_size(&blueprint, size).filter(|_| !self.is_done()) else {
                return Ok(());
            };
            if self.adopt(&candidate)? {
                failing = size;
            } else {
                passing = Some(size);
            }
        }
        if passing.is_some() && matches!(family.purpose, Purpose::Size { .. }) {
            self.best.threshold =
                Some(Threshold { family: blueprint.family, size: failing, unit: family.unit.to_owned() });
        } else if self.needs_only_an_answer() {
            // It is no matter of size, so it is reduced like any network.
            let mut plain = self.best.clone();
            plain.oracle = Oracle::Engine;
            plain.trial.blueprint = None;
            if self.adopt(&plain)? {
                return self.network();
            }
        }
        self.drop_flags()
    }

    fn needs_only_an_answer(&self) -> bool {
        let trial = &self.best.trial;
        let built = trial.blueprint.as_ref().and_then(|blueprint| blueprint.build(trial.question.property()));
        built.is_some_and(|built| built.demand != Demand::Error)
    }
}

fn next_size(passing: Option<u64>, failing: u64, least: u64) -> Option<u64> {
    match passing {
        None => (failing > least).then_some(least),
        Some(passing) if failing - passing > 1 => Some(passing.midpoint(failing).min(passing.saturating_mul(8))),
        Some(_) => None,
    }
}
