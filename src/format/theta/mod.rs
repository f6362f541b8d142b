//! The part of Uppaal's text format that Theta reads.
//!
//! Its program takes no query. It explores all states and can draw them, so the goal's locations have a
//! mark in their names.

use super::facts::Format;
use super::reader::QueriedModel;
use super::xta;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Cmp;
use crate::format::reader::{Input, Options, QueriedText, Read, unnamed};
use crate::format::uppaal::read::read_uppaal;
use crate::language::model::Property;
use crate::network::{Edge, FINAL, Idiom, IntVariable, Test};
use crate::question::{NamedQuestion, Problem, Query, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

const GOAL_MARK: &str = "___GOAL";

pub const FORMAT: Format = Format {
    name: "Theta",
    features: &[
        SeveralProcesses,
        SeveralStarts,
        Urgency,
        CommittedLocations,
        SharedVariables,
        UnusedClocks,
        Integers,
        Synchronisation,
        WeakSynchronisation,
        OverlappingSyncs,
        Channels,
        Invariants,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
        LargeConstants,
        ClockAssignments,
        Templates,
        Booleans,
        ChannelArrays,
    ],
    questions: &[Topic::Reach, Topic::Query],
    transcribe: Some(transcribe),
    adapt,
    query: None,
    command: Some(|_, file, _| format!("theta-xta -m {file} -c LU -s BFS -v states.dot")),
    expectation: |_, expected| {
        format!(
            "{} in states.dot has {GOAL_MARK} in its name",
            if expected.is_empty() { "no location" } else { "a location" }
        )
    },
    caveat: |_| Some("Theta has no Buchi acceptance: the answer is that of reachability."),
    read_back,
    ..xta::FORMAT
};

/// The query must ask for any of some locations, in each instance of their templates.
fn transcribe(text: &QueriedText, Problem { network, question }: &Problem) -> Option<String> {
    let Query::Possibly(goal) = question.query()? else { return None };
    let mut goals = simplify::any_location(goal.as_term()?)?;
    goals.sort_unstable();
    goals.dedup();
    let name = |(process, at): &(u32, u32)| &*network.processes[*process as usize].locations[*at as usize].name;
    let names = Vec::from_iter(goals.iter().map(name));
    if network.locations().filter(|location| names.contains(&&*location.name)).count() != goals.len() {
        return None;
    }
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let marked = |piece: &str| match piece.trim_end_matches(is_separator) {
        word if names.contains(&word) => piece.replacen(word, &format!("{word}{GOAL_MARK}"), 1),
        _ => piece.to_owned(),
    };
    let lines = text.model.lines().map(|line| without_its_range(line) + "\n");
    Some(String::from_iter(lines).split_inclusive(is_separator).map(marked).collect())
}

/// For a line that declares an integer.
fn without_its_range(line: &str) -> String {
    match line.split_once("int[").and_then(|(before, rest)| Some((before, rest.split_once(']')?.1))) {
        Some((indent, rest)) if indent.trim().is_empty() => format!("{indent}int{rest}"),
        _ => line.to_owned(),
    }
}

/// Uppaal's reader gives a plain `int` 16 bits, and Theta does not.
fn read_back(input: &Input, problem: &Problem) -> Option<Read<Problem>> {
    let is_narrow = |int: &IntVariable| i16::try_from(int.min).is_ok() && i16::try_from(int.max).is_ok();
    problem.network.ints.iter().all(is_narrow).then(|| marked_problem(&input.model.text))
}

fn marked_problem(text: &str) -> Read<Problem> {
    let mut network = read_uppaal(&*unnamed(text)?, Options::default())?.network().clone();
    let label = network.add_label(FINAL);
    for location in network.processes.iter_mut().flat_map(|process| &mut process.locations) {
        if location.name.contains(GOAL_MARK) {
            location.labels.push(label);
        }
    }
    NamedQuestion::accepting(Property::Reach).about(network)
}

/// Its integers have no range and are no conditions, and each process needs an edge.
fn adapt(Problem { network, question }: &mut Problem) -> Result<(), Diagnostic> {
    simplify::as_channels(network)?;
    for location in network.processes.iter_mut().flat_map(|process| &mut process.locations) {
        if question.goal().is_at(location) {
            location.name = format!("{}{GOAL_MARK}", location.name).into();
        }
    }
    simplify::plain_conditions(network, true)?;
    if network.processes.iter().any(|process| process.edges.is_empty()) {
        let clock = network.add_clock("never");
        let event = network.free_event();
        let guard = network.add_condition(vec![Test::clock(clock, Cmp::Lt, 0)]);
        for process in network.processes.iter_mut().filter(|process| process.edges.is_empty()) {
            process.edges.push(Edge { guard, event, ..Edge::default() });
        }
    }
    network.idioms.push((Idiom::PlainIntegers, 0));
    Ok(())
}
