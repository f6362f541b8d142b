//! Takes one feature out of a network. That may change its answer, which is then found afresh.

use super::features::{Feature, first_overlap, is_channel};
use crate::base::number::Cmp;
use crate::network::{Arithmetic, Edge, Location, Network, Statement, Term, Test, Urgency, Variable};

impl Feature {
    /// The features that [`Feature::remove_from`] can take out.
    pub const REMOVABLE: [Feature; 22] = [
        Feature::ClosedStart,
        Feature::DependentClocks,
        Feature::VariableBounds,
        Feature::Spelling,
        Feature::InitialGoal,
        Feature::InitialUrgency,
        Feature::RepeatedBounds,
        Feature::DependentUpdates,
        Feature::IntegerInvariants,
        Feature::OverlappingSyncs,
        Feature::SeveralStarts,
        Feature::Urgency,
        Feature::CommittedLocations,
        Feature::ClockCopies,
        Feature::ClockAssignments,
        Feature::ClockArrays,
        Feature::InitialisedLocals,
        Feature::Invariants,
        Feature::Diagonals,
        Feature::StrictBounds,
        Feature::Conditionals,
        Feature::WeakSynchronisation,
    ];

    pub fn remove_from(self, network: &mut Network) {
        let locations = network.processes.iter_mut().flat_map(|process| &mut process.locations);
        match self {
            Feature::OverlappingSyncs => {
                while let Some(later) = first_overlap(network) {
                    network.syncs.remove(later);
                }
            }
            Feature::WeakSynchronisation => {
                for sync in network.syncs.iter_mut().filter(|sync| !is_channel(sync, &network.channels)) {
                    for part in sync {
                        part.weak = false;
                    }
                }
            }
            Feature::SeveralStarts => network.merge_initial_locations(),
            Feature::InitialGoal | Feature::InitialUrgency | Feature::ClosedStart => {
                let event = network.free_event();
                for process in &mut network.processes {
                    process.start_from("first", Location::default(), Edge { event, ..Edge::default() });
                }
            }
            Feature::RepeatedBounds => super::overlap::drop_repeated_bounds(network),
            Feature::DependentUpdates => super::overlap::drop_dependent_updates(network),
            Feature::DependentClocks => super::overlap::drop_dependent_clocks(network),
            Feature::Spelling => network.spelling = None,
            Feature::VariableBounds => {
                let mut conditions = network.conditions.clone();
                for test in conditions.iter_mut().flatten() {
                    if let Test::Clock { bound, .. } = test
                        && bound.has_variable()
                    {
                        *bound = Term::Constant(network.range(bound).max);
                    }
                }
                network.conditions = conditions;
            }
            Feature::IntegerInvariants => {
                network.unshare();
                for location in network.processes.iter().flat_map(|process| &process.locations) {
                    network.conditions[location.invariant.0 as usize].retain(|test| !test.clocks().is_empty());
                }
            }
            Feature::Urgency | Feature::CommittedLocations => {
                for location in locations {
                    location.urgency =
                        location.urgency.min(if self == Feature::Urgency { Urgency::Normal } else { Urgency::Urgent });
                }
            }
            Feature::Invariants => {
                for location in locations {
                    location.invariant = Default::default();
                }
            }
            Feature::Diagonals => {
                for tests in &mut network.conditions {
                    tests.retain(|test| test.clocks().len() < 2);
                }
            }
            Feature::ClockCopies | Feature::ClockAssignments => network.for_each_statement(&mut |statement| {
                if let Statement::SetClock { from, value, .. } = statement {
                    *from = None;
                    if self == Feature::ClockAssignments {
                        *value = Term::Constant(0);
                    }
                }
            }),
            Feature::StrictBounds => {
                for test in network.conditions.iter_mut().flatten() {
                    if let Test::Clock { op, .. } | Test::Diagonal { op, .. } = test
                        && op.is_strict()
                    {
                        *op = if op.bounds_above() { Cmp::Le } else { Cmp::Ge };
                    }
                }
            }
            Feature::Conditionals => {
                network
                    .for_each_block(&mut |block| block.retain(|statement| !matches!(statement, Statement::If { .. })));
            }
            Feature::ClockArrays => {
                network.for_each_clock(&mut |clock| *clock = clock.id.into());
                for name in &mut network.clocks {
                    *name = name.replace('[', "_at_").replace(']', "");
                }
            }
            Feature::InitialisedLocals => network.for_each_block(&mut |block| {
                for index in (0..block.len()).rev() {
                    if let Statement::Local { id, value } = &mut block[index]
                        && let Some(value) = value.take()
                    {
                        let assignment = Variable { id: *id, index: None, is_local: true }.set(value);
                        block.insert(index + 1, assignment);
                    }
                }
            }),
            _ => {}
        }
    }
}

/// Makes `x < c` into `x <= c - 1` and `x > c` into `x >= c + 1`, but no bound lower than `least`. With
/// [`Feature::remove_from`], a strict bound lets more pass, and with this less.
pub fn tighten_strict_bounds(network: &mut Network, least: i64) {
    for test in network.conditions.iter_mut().flatten() {
        if let Test::Clock { op, bound, .. } | Test::Diagonal { op, bound, .. } = test
            && let Term::Constant(value) = bound
            && op.is_strict()
        {
            (*op, *value) = match op {
                Cmp::Lt => (Cmp::Le, value.saturating_sub(1).max(least.min(*value))),
                _ => (Cmp::Ge, value.saturating_add(1)),
            };
        }
    }
    Feature::StrictBounds.remove_from(network);
}

/// Makes `i < j` on integers into `i <= j - 1`, and so on, which keeps the meaning. Says whether there was any.
pub fn respell_strict_comparisons(network: &mut Network) -> bool {
    let mut has_any = false;
    network.for_each_term(&mut |term| {
        if let Term::Compare(_, op, right) = term
            && op.is_strict()
        {
            let (weak, step) =
                if *op == Cmp::Lt { (Cmp::Le, Arithmetic::Subtract) } else { (Cmp::Ge, Arithmetic::Add) };
            *op = weak;
            **right = right.clone().calculate(step, Term::Constant(1));
            has_any = true;
        }
    });
    has_any
}
