//! Sorts failures into groups that each look like one bug. `docs/testing.md` has the rules in words.

use super::cause::{general, is_conclusive};
use super::record::{Example, Reduction};
use super::saved::{SavedFailure, Threshold};
use crate::testing::built::Blueprint;
use crate::testing::judge::{FailureKind, Symptom};

/// A saved failure, and what is known of its bug.
#[derive(Clone)]
pub struct Specimen {
    pub saved: SavedFailure,
    pub example: Example,
    /// Relative to the campaign's folder.
    pub folder: String,
}

#[derive(Clone)]
pub struct Group {
    pub key: String,
    /// The one that is shown.
    pub best: Specimen,
    /// Each symptom that it has had, with its run.
    signs: Vec<(Symptom, String)>,
}

impl Specimen {
    /// It is made from what the bug is, so that the shards of a campaign agree on it.
    pub fn key(&self) -> String {
        let Example { cause, options, .. } = &self.example;
        if let Some(blueprint) = &self.saved.trial.blueprint {
            return format!("{} ({})", self.saved.symptom(), blueprint.family);
        }
        match general(*cause) {
            Some(feature) if is_conclusive(*cause) && !self.is_ours() => feature.name(),
            Some(feature) if self.is_wrong_verdict() => format!("wrong-verdict ({})", feature.name()),
            Some(feature) => format!("{} ({})", self.saved.symptom(), feature.name()),
            None if self.saved.symptom().is_bare() => format!("{} [{}]", self.saved.symptom(), options.join(" ")),
            None => self.saved.symptom().to_string(),
        }
    }

    pub fn is_better_than(&self, other: &Specimen) -> bool {
        self.example.rank(&self.saved.failure) < other.example.rank(&other.saved.failure)
    }

    fn is_wrong_verdict(&self) -> bool {
        self.saved.failure.kind == FailureKind::WrongVerdict
    }

    fn is_ours(&self) -> bool {
        self.saved.failure.kind == FailureKind::OwnFault
    }

    /// Whether its cause may be that of a failure which is not fully reduced. This runs the checker.
    fn explains(&self, other: &SavedFailure) -> bool {
        if let Some(least) = &self.saved.trial.blueprint {
            let is_larger = |built: &Blueprint| built.family == least.family && built.size >= least.size;
            return other.trial.blueprint.as_ref().is_some_and(is_larger);
        } else if self.example.ratio.is_some_and(|worst| other.ratio > Some(2.0 * worst)) {
            return false;
        }
        match self.example.cause {
            // Each try of a hang would take the whole limit.
            Some(cause) if other.failure.kind == FailureKind::Timeout => other.features.contains(&cause),
            Some(cause) => other.may_be_due_to(cause),
            None if !other.symptom().is_bare() => true,
            None => {
                let command = other.run().map(|run| run.command.join(" ")).unwrap_or_default();
                self.example.options.iter().all(|word| command.contains(word))
            }
        }
    }

    /// One limit shows in several families, at nearly the same size.
    fn is_built_like(&self, other: &Specimen) -> bool {
        let (Some(one), Some(two)) = (&self.saved.trial.blueprint, &other.saved.trial.blueprint) else { return false };
        let are_near = |(one, two): (&Threshold, &Threshold)| one.size.abs_diff(two.size) <= 3 && one.size > 16;
        one.family == two.family
            || self.example.threshold.as_ref().zip(other.example.threshold.as_ref()).is_some_and(are_near)
    }

    fn has_cause_of(&self, other: &Specimen) -> bool {
        if self.saved.trial.blueprint.is_some() || other.saved.trial.blueprint.is_some() {
            return self.is_built_like(other);
        }
        let one = &self.example;
        let two = &other.example;
        if one.reduction != Reduction::Finished || two.reduction != Reduction::Finished {
            return (one.reduction != Reduction::Finished && other.explains(&self.saved))
                || (two.reduction != Reduction::Finished && self.explains(&other.saved));
        }
        // With nothing else to go by, two bugs differ in the flags that they need.
        let flags_tell = one.cause.is_none() && self.saved.symptom().is_bare();
        let shares_flags = one.options == two.options || one.options.iter().any(|word| two.options.contains(word));
        general(one.cause) == general(two.cause) && (!flags_tell || shares_flags)
    }

    /// Whether each of two runs gets the other's input right, so that each has a bug of its own.
    fn is_peculiar_beside(&self, other: &Specimen) -> bool {
        self.saved.failure.run != other.saved.failure.run
            && self.saved.trial.question.ask == other.saved.trial.question.ask
            && !self.saved.shows_with_run_of(&other.saved)
            && !other.saved.shows_with_run_of(&self.saved)
    }
}

impl Group {
    pub fn new(key: String, best: Specimen) -> Group {
        Group { key, signs: vec![(best.saved.symptom(), best.saved.failure.run.clone())], best }
    }

    /// Notes a member's symptom, and gives it and the best so far a cause that fits both.
    pub fn add(&mut self, found: &mut Specimen) {
        self.signs.push((found.saved.symptom(), found.saved.failure.run.clone()));
        let cause = general(found.example.cause);
        if self.best.example.cause != found.example.cause && general(self.best.example.cause) == cause {
            self.best.example.cause = cause;
            found.example.cause = cause;
        }
    }

    pub fn has_symptom_of(&self, saved: &SavedFailure) -> bool {
        let symptom = saved.symptom();
        self.signs.iter().any(|(seen, _)| seen.is_like(&symptom))
    }

    /// Whether it has had the symptom of a failure. A bare one must have come from the same run.
    fn has_sign_of(&self, saved: &SavedFailure) -> bool {
        let symptom = saved.symptom();
        let is_any_run = !symptom.is_bare() || is_conclusive(self.best.example.cause);
        self.signs.iter().any(|(seen, run)| seen.is_like(&symptom) && (is_any_run || *run == saved.failure.run))
    }

    /// Whether a failure that was not reduced seems to be this bug again. This runs the checker once.
    pub fn attracts(&self, saved: &SavedFailure) -> bool {
        !self.best.saved.flaky && self.has_sign_of(saved) && self.best.explains(saved)
    }

    /// Whether a saved failure is this bug. This may run the checker.
    pub fn takes(&self, found: &Specimen) -> bool {
        let best = &self.best;
        let is_reduced = |specimen: &Specimen| specimen.example.reduction == Reduction::Finished;
        if is_conclusive(best.example.cause) && is_reduced(best) && is_reduced(found) {
            return general(best.example.cause) == general(found.example.cause) && best.is_ours() == found.is_ours();
        }
        // One misreading can lose a goal in one model, and invent one in another.
        let is_other_verdict = best.is_wrong_verdict()
            && found.is_wrong_verdict()
            && (found.example.cause.is_some() || found.example.threshold.is_some());
        (self.has_symptom_of(&found.saved) || is_other_verdict)
            && best.has_cause_of(found)
            && (self.has_sign_of(&found.saved) || !best.is_peculiar_beside(found))
    }
}
