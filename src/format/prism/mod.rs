//! PRISM's language for probabilistic timed automata. Without branch points, the greatest chance of the goal is 1 or 0.

mod write;

use super::facts::{Format, QueryFile};
use crate::base::diagnostic::Diagnostic;
use crate::engine::Engine;
use crate::engine::chance::has_timelock;
use crate::network::{Term, Test, Tosses};
use crate::question::{Answer, Problem, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

pub const FORMAT: Format = Format {
    other_extensions: &["nm", "pm", "sm"],
    features: &[
        SeveralLabels,
        SeveralProcesses,
        SeveralStarts,
        Urgency,
        UnusedClocks,
        Integers,
        Synchronisation,
        OverlappingSyncs,
        MultiwaySyncs,
        UnsortedSyncs,
        Invariants,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
        LargeConstants,
        ClockAssignments,
    ],
    questions: &[Topic::Reach, Topic::Chance],
    optional_features: &[Diagonals],
    obstacle,
    has_32_bit_integers: true,
    needs_one_initial_location: true,
    largest_number: Some((1 << 29) - 1),
    adapt,
    query: Some(QueryFile { extension: "props", write: write::write_property }),
    command: Some(|_, file, query| format!("prism {file} {query}")),
    expectation: |problem, expected| chances_in_words(problem, expected, "Result: "),
    caveat: |problem| {
        let text =
            "PRISM has no Buchi acceptance for timed automata: the property and the answer are those of reachability.";
        problem.question.chance().is_none().then_some(text)
    },
    ..Format::new("PRISM", "prism", write::write)
};

/// A verdict is a chance of 1 or 0, after the `heading`.
pub fn chances_in_words(problem: &Problem, expected: &Answer, heading: &str) -> String {
    let (Some(question), Answer::Chances(chances)) = (problem.question.chance(), expected) else {
        return format!("{heading}{}.0", u8::from(!expected.is_empty()));
    };
    Vec::from_iter(question.ends().iter().map(|end| format!("{} = {}", end.name(), end.of(chances)))).join(", ")
}

fn obstacle(Problem { network, question }: &Problem) -> Option<&'static str> {
    let is_diagonal = |test: &Test| matches!(test, Test::Diagonal { .. });
    let has_timelock =
        |chance| Engine::new(network, None).and_then(|engine| has_timelock(&engine, chance)).unwrap_or(true);
    if network.locations().flat_map(|location| &network[location.invariant]).any(is_diagonal) {
        Some("a difference of clocks in an invariant")
    } else if network.tests().any(|test| is_diagonal(test) && *test.term() != Term::Constant(0)) {
        Some("a difference of clocks that is compared with anything but 0")
    } else if question.chance().is_some() && question.goal().labels.len() > 1 {
        Some("the chance of several labels")
    } else {
        // A model of tiles has been checked for them.
        question.chance().filter(|chance| network.follows_tchecker && has_timelock(chance)).map(|_| "a timelock")
    }
}

/// It has no urgent locations, and an enabled edge must not break its target's invariant.
fn adapt(Problem { network, question }: &mut Problem) -> Result<(), Diagnostic> {
    for process in network.processes.iter_mut().filter(|_| question.chance().is_some()) {
        Tosses::of(process).check_size()?;
        // A run that has won might go on into a timelock.
        process.edges.retain(|edge| !question.goal().is_at(&process.locations[edge.source as usize]));
    }
    network.channels.clear();
    simplify::committed_as_urgent(network);
    simplify::without_urgent_locations(network);
    simplify::guard_target_invariants(network);
    // Its digital clocks refuse one that nothing reads.
    for clock in (0..network.clocks.len()).rev() {
        if !network.tests().flat_map(Test::clocks).any(|tested| *tested == clock) {
            network.drop_clocks(clock..clock + 1);
        }
    }
    network.suffix_names();
    simplify::plain_conditions(network, true)
}
