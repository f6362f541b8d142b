//! What a network may use. A format lists those that it can express, a disguise those that it needs, and a run of a
//! checker those that it takes.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::overlap;
use super::users::users;
use crate::base::number::Cmp;
use crate::network::{Arithmetic, Channel, Idiom, Network, Process, Statement, SyncPart, Term, Test, Urgency};
use crate::question::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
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
    /// An invariant tests an integer.
    IntegerInvariants,
    /// An invariant bounds a clock from below.
    LowerInvariants,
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
    /// A `sync` has more than two parts.
    MultiwaySyncs,
    /// The parts of a `sync` after its first are not in the order of their processes.
    UnsortedSyncs,
    /// A clock is set to an expression on variables.
    ComputedClocks,
    /// A clock's bound is above [`SMALL`], which a checker that counts regions or ticks cannot afford.
    LargeConstants,
    /// One guard, or the invariants of one state, bound a clock twice from one side.
    RepeatedBounds,
    /// An assignment reads an integer that was set earlier in the same step.
    DependentUpdates,
    /// An expression does more than add numbers that are not negative.
    BeyondSums,
    /// An initial location has a label of the goal.
    InitialGoal,
    /// An initial location is urgent or committed.
    InitialUrgency,
    /// The invariant of an initial location rules out that all clocks are 0.
    ClosedStart,
    /// One step sets a clock twice, or copies a clock that it also sets.
    DependentClocks,
    /// It has rates and costs.
    Costs,
    /// No time passes while a synchronisation on such a channel is possible.
    UrgentChannels,
    /// Processes are instances of templates with constant parameters.
    Templates,
    /// Templates get clocks and integers by reference.
    ReferenceParameters,
    Select,
    /// Guards and updates call functions even where they need not.
    Functions,
    /// `&`, `|`, `^`, `<<` or `>>`.
    BitOperators,
    /// A clock's bound in an invariant applies only under a condition.
    ConditionalBounds,
    /// A toss has an outcome with a chance below 1 in [`RARE`], on which an iteration may stop too early.
    RareOutcomes,
    /// Boolean variables, or `||`.
    Booleans,
    Structs,
    /// `forall`, `exists` or `sum`.
    Quantifiers,
    ChannelArrays,
    /// Operators that only Uppaal has, and those such as `+=`.
    Shorthand,
    Priorities,
    /// A clock decides whether a process hears a broadcast, in a model with a query.
    TimedReceivers,
    /// A query reads an integer.
    IntegerQueries,
    /// A query reads a clock.
    ClockQueries,
}

const SMALL: u64 = 200;
const RARE: u128 = 200;

impl Feature {
    pub const ALL: [Feature; 60] = [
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
        Feature::IntegerInvariants,
        Feature::LowerInvariants,
        Feature::Division,
        Feature::Loops,
        Feature::Locals,
        Feature::InitialisedLocals,
        Feature::Spelling,
        Feature::OverlappingSyncs,
        Feature::MultiwaySyncs,
        Feature::UnsortedSyncs,
        Feature::ComputedClocks,
        Feature::LargeConstants,
        Feature::RepeatedBounds,
        Feature::DependentUpdates,
        Feature::BeyondSums,
        Feature::InitialGoal,
        Feature::InitialUrgency,
        Feature::ClosedStart,
        Feature::DependentClocks,
        Feature::Diagonals,
        Feature::Costs,
        Feature::UrgentChannels,
        Feature::Templates,
        Feature::ReferenceParameters,
        Feature::Select,
        Feature::Functions,
        Feature::BitOperators,
        Feature::ConditionalBounds,
        Feature::RareOutcomes,
        Feature::Booleans,
        Feature::Structs,
        Feature::Quantifiers,
        Feature::ChannelArrays,
        Feature::Shorthand,
        Feature::Priorities,
        Feature::TimedReceivers,
        Feature::IntegerQueries,
        Feature::ClockQueries,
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

    /// What any format can express, and only tells one fault from another.
    pub const INCIDENTAL: [Feature; 8] = [
        Feature::RareOutcomes,
        Feature::RepeatedBounds,
        Feature::DependentUpdates,
        Feature::BeyondSums,
        Feature::InitialGoal,
        Feature::InitialUrgency,
        Feature::ClosedStart,
        Feature::DependentClocks,
    ];

    /// The start of [`Self::ALL`], which lists what only some formats have last.
    pub const fn all_before(end: Feature) -> &'static [Feature] {
        let mut count = 0;
        while Feature::ALL[count] as usize != end as usize {
            count += 1;
        }
        Feature::ALL.split_at(count).0
    }

    /// Those of a problem that are not among the `allowed`.
    pub fn beyond(allowed: &[Feature], problem: &Problem) -> Vec<Feature> {
        Feature::ALL.into_iter().filter(|feature| !allowed.contains(feature) && feature.is_in(problem)).collect()
    }

    pub fn all_in(problem: &Problem) -> Vec<Feature> {
        Feature::ALL.into_iter().filter(|feature| feature.is_in(problem)).collect()
    }

    /// As adapters spell it.
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    pub fn named(name: &str) -> Option<Feature> {
        serde_json::from_value(name.into()).ok()
    }

    pub fn list(features: &[Feature]) -> String {
        features.iter().map(|feature| feature.name()).collect::<Vec<_>>().join(", ")
    }

    /// Whether either network of a pair has it.
    pub fn is_in(self, problem: &Problem) -> bool {
        problem.networks().any(|network| self.is_in_network(network, problem))
    }

    fn is_in_network(self, network: &Network, problem: &Problem) -> bool {
        let mut invariants = network.locations().flat_map(|location| &network[location.invariant]);
        let mut starts = network.locations().filter(|location| location.initial);
        match self {
            Feature::SeveralLabels => problem.goal().labels.len() > 1,
            Feature::InitialGoal => starts.any(|start| problem.goal().touches(start)),
            Feature::Costs => problem.question.is_about_cost(),

            Feature::SeveralProcesses => network.processes.len() > 1,
            Feature::SeveralStarts => network.processes.iter().any(|process| process.initial_locations().count() > 1),
            Feature::Urgency => {
                network.locations().any(|location| location.urgency != Urgency::Normal && !location.is_branch())
            }
            Feature::InitialUrgency => starts.any(|start| start.urgency != Urgency::Normal),
            Feature::ClosedStart => {
                starts.flat_map(|start| &network[start.invariant]).any(|test| fails_at_start(network, test))
            }
            Feature::CommittedLocations => network.has_committed_locations(),
            Feature::Invariants => invariants.next().is_some(),
            Feature::IntegerInvariants => invariants.any(|test| matches!(test, Test::Int(_))),
            Feature::LowerInvariants => {
                invariants.any(|test| matches!(test, Test::Clock { op, .. } if op.bounds_below()))
            }

            Feature::SeveralClocks => network.clocks.len() > 1,
            Feature::ClockArrays => network.has_clock_arrays(),
            Feature::Integers => !network.ints.is_empty(),
            Feature::Arrays => network.ints.iter().any(|int| int.size > 1),
            Feature::SharedVariables => users(network).values().any(Option::is_none),
            Feature::UnusedClocks => users(network).len() < network.clocks.len() + network.ints.len(),

            Feature::ClockEqualities => compares_a_clock(network, |op| op == Cmp::Eq),
            Feature::StrictBounds => compares_a_clock(network, Cmp::is_strict),
            Feature::VariableBounds => network.has_variable_bounds(),
            Feature::ConditionalBounds => network.tests().any(|test| test.condition().is_some()),
            Feature::Diagonals => network.has_diagonals(),
            Feature::LargeConstants => network.max_constant() > SMALL,
            Feature::RepeatedBounds => overlap::has_repeated_bounds(network),

            Feature::ConditionalTerms => network.has_term(|term| matches!(term, Term::Choice(_))),
            Feature::BitOperators => network.has_term(|term| matches!(term, Term::Bits(..))),
            Feature::RareOutcomes => network.processes.iter().any(has_rare_outcome),
            Feature::Division => network.has_term(divides),
            Feature::BeyondSums => network.has_term(is_beyond_sums),

            Feature::ClockAssignments => network.has_statement(|statement| sets_beyond_zero(network, statement)),
            Feature::ClockCopies => network.has_clock_copies(),
            Feature::ComputedClocks => network.has_statement(computes_a_clock),
            Feature::DependentUpdates => overlap::has_dependent_updates(network),
            Feature::DependentClocks => overlap::has_dependent_clocks(network),
            Feature::Conditionals => network.has_statement(|statement| matches!(statement, Statement::If { .. })),
            Feature::Loops => network.has_statement(|statement| matches!(statement, Statement::While { .. })),
            Feature::Locals => network.has_statement(|statement| matches!(statement, Statement::Local { .. })),
            Feature::InitialisedLocals => {
                network.has_statement(|statement| matches!(statement, Statement::Local { value: Some(_), .. }))
            }

            Feature::Synchronisation => other_syncs(network).next().is_some(),
            Feature::WeakSynchronisation => other_syncs(network).flatten().any(|part| part.weak),
            Feature::MultiwaySyncs => network.syncs.iter().any(|sync| sync.len() > 2),
            Feature::UnsortedSyncs => network.syncs.iter().any(|sync| !sync[1..].is_sorted_by_key(|part| part.process)),
            Feature::OverlappingSyncs => first_overlap(network).is_some(),
            Feature::Channels => !network.channels.is_empty(),
            Feature::UrgentChannels => network.channels.iter().any(|channel| channel.is_urgent),

            Feature::Spelling => network.spelling.is_some(),
            Feature::Templates => network.idiom(Idiom::Templates).is_some(),
            Feature::ReferenceParameters => network.idiom(Idiom::ReferenceParameters).is_some(),
            Feature::Select => network.idiom(Idiom::Select).is_some(),
            Feature::Functions => network.idiom(Idiom::Functions).is_some(),
            Feature::Booleans => network.idiom(Idiom::Booleans).is_some(),
            Feature::Structs => network.idiom(Idiom::Structs).is_some(),
            Feature::Quantifiers => network.idiom(Idiom::Quantifiers).is_some(),
            Feature::ChannelArrays => network.idiom(Idiom::ChannelArrays).is_some(),
            Feature::Shorthand => network.idiom(Idiom::Shorthand).is_some(),
            Feature::Priorities => network.has_priorities(),
            Feature::TimedReceivers => problem.question.query().is_some() && network.has_timed_receivers(),
            Feature::IntegerQueries => asks_about(problem, |test| test.term().has_variable()),
            Feature::ClockQueries => asks_about(problem, |test| !test.clocks().is_empty()),
        }
    }
}

fn asks_about(problem: &Problem, is_wanted: fn(&Test) -> bool) -> bool {
    problem.question.query().is_some_and(|query| query.tests().iter().any(is_wanted))
}

fn has_rare_outcome(process: &Process) -> bool {
    let tosses = || process.edges.iter().filter(|edge| edge.chance > 0);
    let mut sums = FxHashMap::<u32, u128>::default();
    for edge in tosses() {
        *sums.entry(edge.source).or_default() += u128::from(edge.chance);
    }
    tosses().any(|edge| u128::from(edge.chance) * RARE < sums[&edge.source])
}

fn fails_at_start(network: &Network, test: &Test) -> bool {
    let (Test::Clock { op, bound, .. } | Test::Diagonal { op, bound, .. }) = test else { return false };
    network.constant_value(bound).is_some_and(|bound| !op.accepts(0.cmp(&bound)))
}

fn divides(term: &Term) -> bool {
    let Term::Arithmetic(_, rest) = term else { return false };
    rest.iter().any(|(op, _)| matches!(op, Arithmetic::Divide | Arithmetic::Remainder))
}

fn sets_beyond_zero(network: &Network, statement: &Statement) -> bool {
    let Statement::SetClock { from, value, .. } = statement else { return false };
    from.is_some() || network.constant_value(value) != Some(0)
}

fn computes_a_clock(statement: &Statement) -> bool {
    matches!(statement, Statement::SetClock { value, .. } if value.has_variable())
}

/// Those that no channel stands for.
fn other_syncs(network: &Network) -> impl Iterator<Item = &Vec<SyncPart>> {
    network.syncs.iter().filter(|sync| !is_channel(sync, &network.channels))
}

pub(super) fn is_channel(sync: &[SyncPart], channels: &[Channel]) -> bool {
    sync.first().is_some_and(|first| channels.iter().any(|channel| channel.send == first.event))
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

fn is_beyond_sums(term: &Term) -> bool {
    match term {
        Term::Arithmetic(_, rest) => rest.iter().any(|(op, _)| *op != Arithmetic::Add),
        _ => matches!(term, Term::Negate(_) | Term::Constant(..0)),
    }
}

fn compares_a_clock(network: &Network, is_wanted: fn(Cmp) -> bool) -> bool {
    network.tests().any(|test| matches!(test, Test::Clock { op, .. } if is_wanted(*op)))
}
