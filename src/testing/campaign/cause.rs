//! The one feature that a reduced failure hangs on.

use super::saved::SavedFailure;
use crate::rewrite::Feature::{self, *};
use crate::testing::judge::FailureKind;

/// Few bugs need one of these, so what is left of them after reduction is no chance. The rarer come first.
const RARE: [Feature; 28] = [
    OverlappingSyncs,
    ClockArrays,
    SeveralStarts,
    DependentClocks,
    InitialisedLocals,
    Loops,
    Locals,
    Division,
    BitOperators,
    ConditionalTerms,
    Conditionals,
    Arrays,
    ComputedClocks,
    ConditionalBounds,
    VariableBounds,
    WeakSynchronisation,
    Diagonals,
    ClockCopies,
    UrgentChannels,
    Select,
    Functions,
    ReferenceParameters,
    Templates,
    MultiwaySyncs,
    InitialUrgency,
    CommittedLocations,
    Urgency,
    ClockAssignments,
];

/// Many bugs need these, if only to show at all.
const COMMON: [Feature; 14] = [
    ClosedStart,
    IntegerInvariants,
    Synchronisation,
    Channels,
    LargeConstants,
    DependentUpdates,
    Integers,
    ClockEqualities,
    StrictBounds,
    RepeatedBounds,
    Invariants,
    SeveralLabels,
    SeveralProcesses,
    InitialGoal,
];

/// Whether two failures with this cause are one bug, even if their symptoms differ.
pub fn is_conclusive(cause: Option<Feature>) -> bool {
    general(cause).is_some_and(|cause| RARE.contains(&cause) && Feature::REMOVABLE.contains(&cause))
}

/// Reduction moves all towards the start, so a bug on any invariant may end as one on a closed start.
pub fn general(cause: Option<Feature>) -> Option<Feature> {
    match cause? {
        ClosedStart | IntegerInvariants => Some(Invariants),
        InitialUrgency => Some(Urgency),
        other => Some(other),
    }
}

impl SavedFailure {
    /// `None` if it needs nothing that has a name. This runs the checker.
    pub(super) fn cause(&self) -> Option<Feature> {
        if self.needs_its_spelling() {
            return Some(Spelling);
        } else if self.is_cured_by_weak_comparisons() {
            // That rewrite keeps the meaning, so it tells more than any feature that is left.
            return Some(StrictBounds);
        }
        // The judge says what is wrong with a witness, and that tells more than a common feature.
        let common = if self.failure.kind == FailureKind::WrongWitness { &[][..] } else { &COMMON };
        RARE.iter().chain(common).copied().find(|feature| self.may_be_due_to(*feature))
    }

    /// Whether it has the feature, and goes away without it if that can be tried.
    pub(super) fn may_be_due_to(&self, feature: Feature) -> bool {
        match feature {
            Spelling => self.needs_its_spelling(),
            StrictBounds if self.is_cured_by_weak_comparisons() => true,
            _ if !self.features.contains(&feature) => false,
            _ => !Feature::REMOVABLE.contains(&feature) || self.is_cured_without(feature),
        }
    }

    fn needs_its_spelling(&self) -> bool {
        let has_a_choice = self.tool.adapter.is_some() && self.tool.target().format().features.contains(&Spelling);
        has_a_choice && !self.features.contains(&Costs) && self.is_cured_without(Spelling)
    }
}

/// Without those that stay or go by chance.
pub fn telling(features: &[Feature]) -> Vec<Feature> {
    const BY_CHANCE: [Feature; 6] =
        [UnusedClocks, StrictBounds, SeveralClocks, BeyondSums, InitialGoal, InitialUrgency];
    features.iter().copied().filter(|feature| !BY_CHANCE.contains(feature)).collect()
}
