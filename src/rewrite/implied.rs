//! What else a checker takes, given the features that its author lists.

use super::features::Feature;

impl Feature {
    /// These need no construct of their own: they come about when others meet.
    const CIRCUMSTANCES: [Feature; 7] = [
        Feature::UnusedClocks,
        Feature::RepeatedBounds,
        Feature::DependentUpdates,
        Feature::DependentClocks,
        Feature::InitialGoal,
        Feature::InitialUrgency,
        Feature::ClosedStart,
    ];

    /// The features that a network with this one has too.
    fn implies(self) -> &'static [Feature] {
        use Feature::*;
        match self {
            CommittedLocations => &[Urgency],
            ClockCopies => &[ClockAssignments],
            ComputedClocks => &[ClockAssignments, Integers],
            WeakSynchronisation | MultiwaySyncs | UnsortedSyncs | OverlappingSyncs => &[Synchronisation],
            Synchronisation | Channels | SharedVariables => &[SeveralProcesses],
            UrgentChannels => &[Channels],
            IntegerInvariants | ConditionalBounds => &[Invariants, Integers],
            LowerInvariants => &[Invariants],
            Arrays | VariableBounds | ConditionalTerms | Conditionals | Loops | Locals | BitOperators => &[Integers],
            Division => &[BeyondSums, Integers],
            ClockArrays | Diagonals => &[SeveralClocks],
            InitialisedLocals => &[Locals],
            _ => &[],
        }
    }

    /// The `listed` features, all that they imply, and the circumstances.
    pub fn completed(listed: &[Feature]) -> Vec<Feature> {
        let mut all = Feature::CIRCUMSTANCES.to_vec();
        let mut pending = listed.to_vec();
        while let Some(feature) = pending.pop() {
            all.push(feature);
            pending.extend(feature.implies());
        }
        Feature::ALL.into_iter().filter(|feature| all.contains(feature)).collect()
    }
}
