//! What a network may use. A format lists those that it can express, a disguise those that it needs, and a run of a
//! checker those that it takes.

use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::term::{Arithmetic, Clock};
use super::{Network, Statement, SyncPart, Term, Test, Urgency};
use crate::base::number::Cmp;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    SeveralLabels,
    SeveralProcesses,
    SeveralStarts,
    /// Urgent or committed locations.
    Urgency,
    /// Two processes use one clock or integer.
    SharedVariables,
    /// A clock or an integer that no guard, invariant or update mentions.
    UnusedClocks,
    /// A clock is set to anything but 0.
    ClockAssignments,
    /// A clock is set from a clock.
    ClockCopies,
    Integers,
    /// A statement inside `if`.
    Conditionals,
    Synchronisation,
    WeakSynchronisation,
    CommittedLocations,
    Invariants,
    SeveralClocks,
    /// A clock is tested with `==`.
    ClockEqualities,
    /// A clock is tested with `<` or `>`.
    StrictBounds,
    Arrays,
    /// Binary or broadcast channels, in a format that has those. Synchronisation is then what is none of them.
    Channels,
    /// A clock is compared with an expression on variables.
    VariableBounds,
    /// An expression chooses between two values.
    ConditionalTerms,
    ClockArrays,
    /// A difference of two clocks is tested.
    Diagonals,
    /// An invariant tests an integer, or bounds a clock from below.
    OtherInvariants,
    /// `/` or `%`.
    Division,
    Loops,
    Locals,
    /// A local is declared with a value.
    InitialisedLocals,
    /// A layout, a spelling or names that only tChecker's own grammar allows.
    Spelling,
    /// Two syncs have two parts in common, and so may stand for the same edges.
    OverlappingSyncs,
}

impl Feature {
    pub const ALL: [Feature; 30] = [
        Feature::SeveralLabels,
        Feature::SeveralProcesses,
        Feature::SeveralStarts,
        Feature::Urgency,
        Feature::SharedVariables,
        Feature::UnusedClocks,
        Feature::ClockAssignments,
        Feature::ClockCopies,
        Feature::Integers,
        Feature::Conditionals,
        Feature::Synchronisation,
        Feature::WeakSynchronisation,
        Feature::CommittedLocations,
        Feature::Invariants,
        Feature::SeveralClocks,
        Feature::ClockEqualities,
        Feature::StrictBounds,
        Feature::Arrays,
        Feature::Channels,
        Feature::VariableBounds,
        Feature::ConditionalTerms,
        Feature::ClockArrays,
        Feature::Diagonals,
        Feature::OtherInvariants,
        Feature::Division,
        Feature::Loops,
        Feature::Locals,
        Feature::InitialisedLocals,
        Feature::Spelling,
        Feature::OverlappingSyncs,
    ];

    /// All that a random calculation may use.
    pub const OF_CALCULATIONS: [Feature; 9] = [
        Feature::Integers,
        Feature::Arrays,
        Feature::Conditionals,
        Feature::ConditionalTerms,
        Feature::Division,
        Feature::Loops,
        Feature::Locals,
        Feature::InitialisedLocals,
        Feature::CommittedLocations,
    ];

    pub const fn all_but(missing: Feature) -> [Feature; Feature::ALL.len() - 1] {
        let (mut others, mut index) = ([missing; Feature::ALL.len() - 1], 0);
        while index < others.len() {
            others[index] = Feature::ALL[if index < missing as usize { index } else { index + 1 }];
            index += 1;
        }
        others
    }

    pub fn all_in(network: &Network) -> Vec<Feature> {
        Feature::ALL.into_iter().filter(|feature| feature.is_in(network)).collect()
    }

    /// As adapters spell it.
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    pub fn list(features: &[Feature]) -> String {
        features.iter().map(|feature| feature.name()).collect::<Vec<_>>().join(", ")
    }
    pub fn is_in(self, network: &Network) -> bool {
        let mut locations = network.processes.iter().flat_map(|process| &process.locations);
        match self {
            Feature::CommittedLocations => locations.any(|own| own.urgency == Urgency::Committed),
            Feature::Invariants => locations.any(|own| !network[own.invariant].is_empty()),
            Feature::SeveralClocks => network.clocks.len() > 1,
            Feature::ClockEqualities => compares_a_clock(network, |op| op == Cmp::Eq),
            Feature::StrictBounds => compares_a_clock(network, Cmp::is_strict),
            Feature::Integers => !network.ints.is_empty(),
            Feature::Conditionals => {
                network.has_statement(|statement| matches!(statement, Statement::If { .. }))
            }
            Feature::Synchronisation => other_syncs(network).next().is_some(),
            Feature::WeakSynchronisation => other_syncs(network).flatten().any(|part| part.weak),
            Feature::Arrays => network.ints.iter().any(|int| int.size > 1),
            Feature::Channels => !network.channels.is_empty(),
            Feature::VariableBounds => network
                .conditions
                .iter()
                .flatten()
                .any(|test| matches!(test, Test::Clock { bound, .. } if bound.has_variable())),
            Feature::ConditionalTerms => {
                network.terms().any(|term| term.contains(&|own| matches!(own, Term::Choice(_))))
            }
            Feature::ClockArrays => network.clocks.iter().any(|name| name.contains('[')),
Feature::Diagonals => network.tests().any(|test| matches!(test, Test::Diagonal { .. })),
Feature::OtherInvariants => {
    locations.flat_map(|own| &network[own.invariant]).any(|test| !matches!(test, Test::Clock { op, .. } if !op.bounds_below()))
}
Feature::Division => {
    let divides = |(op, _): &(Arithmetic, Term)| matches!(op, Arithmetic::Divide | Arithmetic::Remainder);
    network.terms().any(|term| term.contains(&|own| matches!(own, Term::Arithmetic(_, rest) if rest.iter().any(divides))))
}
Feature::Loops => network.has_statement(|statement| matches!(statement, Statement::While { .. })),
Feature::Locals => network.has_statement(|statement| matches!(statement, Statement::Local { .. })),
Feature::InitialisedLocals => network.has_statement(|statement| matches!(statement, Statement::Local { value: Some(_), .. })),
Feature::OverlappingSyncs => first_overlap(network).is_some(),
Feature::Spelling => network.spelling.is_some(),
Feature::SeveralLabels => network.goal.len() > 1,
            Feature::SeveralProcesses => network.processes.len() > 1,
            Feature::SharedVariables => users(network).values().any(Option::is_none),
            Feature::UnusedClocks => users(network).len() < network.clocks.len() + network.ints.len(),
            Feature::SeveralStarts => network.processes.iter().any(|process| process.initial_locations().count() > 1),
            Feature::Urgency => locations.any(|own| own.urgency != Urgency::Normal),
            Feature::ClockAssignments => network.has_statement(|statement| {
    matches!(statement, Statement::SetClock { from, value, .. } if from.is_some() || network.constant_value(value) != Some(0))
}),
            Feature::ClockCopies => {
                network.has_statement(|statement| matches!(statement, Statement::SetClock { from: Some(_), .. }))
            }
        }
    }
}

/// Those that no channel stands for.
fn other_syncs(network: &Network) -> impl Iterator<Item = &Vec<SyncPart>> {
    let is_channel = |sync: &Vec<SyncPart>| {
        sync.first().is_some_and(|first| network.channels.iter().any(|own| own.send == first.event))
    };
    network.syncs.iter().filter(move |sync| !is_channel(sync))
}

/// The first `sync` that has two parts in common with an earlier one, whether they are weak or not.
pub(super) fn first_overlap(network: &Network) -> Option<usize> {
    let mut pairs = FxHashSet::default();
    network.syncs.iter().position(|sync| {
        let parts = || sync.iter().map(|part| (part.process, part.event));
        !parts()
            .flat_map(|one| parts().filter(move |other| one < *other).map(move |other| (one, other)))
            .all(|pair| pairs.insert(pair))
    })
}

fn compares_a_clock(network: &Network, is_wanted: fn(Cmp) -> bool) -> bool {
    network.tests().any(|test| matches!(test, Test::Clock { op, .. } if is_wanted(*op)))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Used {
    Clock(usize),
    Int(usize),
}

fn in_term(term: &Term, used: &mut Vec<Used>) {
    term.walk(&mut |part| {
        if let Term::Variable(variable) = part
            && !variable.is_local
        {
            used.push(Used::Int(variable.id));
        }
    });
}

fn in_statement(statement: &Statement, used: &mut Vec<Used>) {
    statement.walk(&mut |inner| {
        used.extend(inner.clocks().into_iter().flat_map(Clock::candidates).map(Used::Clock));
        if let Statement::SetInt { variable, .. } = inner
            && !variable.is_local
        {
            used.push(Used::Int(variable.id));
        }
    });
    for term in statement.terms() {
        in_term(term, used);
    }
}

/// Each variable in use, with its process if it has only one.
fn users(network: &Network) -> FxHashMap<Used, Option<usize>> {
    let mut owners = FxHashMap::default();
    for (index, process) in network.processes.iter().enumerate() {
        let mut used = Vec::new();
        for test in process.conditions().flat_map(|condition| &network[condition]) {
            used.extend(test.clocks().into_iter().flat_map(Clock::candidates).map(Used::Clock));
            for term in test.terms() {
                in_term(term, &mut used);
            }
        }
        for statement in process.edges.iter().flat_map(|edge| &network[edge.update]) {
            in_statement(statement, &mut used);
        }
        for variable in used {
            owners.entry(variable).or_insert(Some(index)).take_if(|owner| *owner != index);
        }
    }
    owners
}
