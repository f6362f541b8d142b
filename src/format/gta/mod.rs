//! Generalised timed automata, as LiveRGTA reads them: tChecker's format, with all that an edge does to clocks in an
//! attribute of its own. We use only their history clocks, which are the usual ones.
//!
//! They have no invariants on clocks. In a single process, each edge tests those of its two ends, which is the same.

use std::io::{self, Write};

use super::expression::Printer;
use super::facts::Format;
use super::{Document, tchecker};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Cmp;
use crate::language::model::Property;
use crate::network::{Clock, ConditionId, Edge, Network, Process, Statement, Term, Test};
use crate::question::{Problem, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

pub const FORMAT: Format = Format {
    reserved_words: "inf",
    // The parts of a `sync` run one after the other, so a shared clock would be reset before a partner tests it.
    features: &[
        SeveralLabels,
        SeveralProcesses,
        SeveralStarts,
        Urgency,
        CommittedLocations,
        UnusedClocks,
        Invariants,
        LowerInvariants,
        IntegerInvariants,
        Integers,
        Arrays,
        ConditionalTerms,
        Division,
        Synchronisation,
        WeakSynchronisation,
        OverlappingSyncs,
        MultiwaySyncs,
        UnsortedSyncs,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
        LargeConstants,
        Diagonals,
    ],
    questions: &[Topic::Reach, Topic::Buchi],
    largest_number: tchecker::FORMAT.largest_number,
    has_32_bit_integers: true,
    needs_one_initial_location: true,
    obstacle,
    adapt,
    command: Some(command),
    expectation: tchecker::FORMAT.expectation,
    ..Format::new("LiveRGTA", "gta", write)
};

fn adapt(Problem { network, .. }: &mut Problem) -> Result<(), Diagnostic> {
    network.channels.clear();
    simplify::without_weak_parts(network, true);
    Ok(())
}

fn obstacle(Problem { network, .. }: &Problem) -> Option<&'static str> {
    if network.has_variable_bounds() {
        return Some("a clock's bound with a variable");
    }
    let mut invariants = network.locations().flat_map(|location| &network[location.invariant]);
    (network.processes.len() > 1 && invariants.any(|test| !test.clocks().is_empty()))
        .then_some("invariants on clocks in a network of several processes")
}

fn command(problem: &Problem, file: &str, _query: &str) -> String {
    let (program, algorithm) = match problem.question.property() {
        Property::Reach => ("tck-reach", "gtacovreach"),
        Property::Buchi => ("tck-liveness", "gtascc"),
    };
    format!("{program} -a {algorithm} -l {} {file}", problem.labels().join(","))
}

fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    let mut untimed = network.clone();
    for tests in &mut untimed.conditions {
        tests.retain(|test| test.clocks().is_empty());
    }
    untimed.for_each_block(&mut |block| block.retain(|statement| statement.clocks().is_empty()));
    document.write_comments(out, "#", "")?;
    tchecker::write_with(&untimed, &|process, edge| Some(("gta_program", program(network, process, edge)?)), out)
}

/// `GUARDS; RESETS; GUARDS;`, as far as there are any.
fn program(network: &Network, process: &Process, edge: &Edge) -> Option<String> {
    let printer = Printer::new(network, &tchecker::DIALECT);
    let guards = |conditions: &[ConditionId]| {
        let tests = conditions
            .iter()
            .flat_map(|condition| &network[*condition])
            .flat_map(|test| as_upper_bounds(network, test));
        Vec::from_iter(tests.map(|test| printer.test(&test))).join(" && ")
    };
    let [source, target] = [edge.source, edge.target].map(|end| process.locations[end as usize].invariant);
    let reset = |statement: &Statement| Some(format!("[{}]", network.clocks[statement.clocks().first()?.id]));
    let resets = Vec::from_iter(network[edge.update].iter().filter_map(reset)).join(", ");
    let mut parts = vec![guards(&[source, edge.guard]), resets, guards(&[target])];
    while parts.pop_if(|last| last.is_empty()).is_some() {}
    (!parts.is_empty()).then(|| parts.join("; ") + ";")
}

/// A test of clocks against a number. A difference may only be bounded from above.
fn as_upper_bounds(network: &Network, test: &Test) -> Vec<Test> {
    let Some(value) = network.constant_value(test.term()) else { return Vec::new() };
    match test {
        Test::Int(_) => Vec::new(),
        Test::Clock { clock, op, .. } => vec![Test::clock(clock.id, *op, value)],
        Test::Diagonal { left, right, op, .. } => {
            let upper = if op.is_strict() { Cmp::Lt } else { Cmp::Le };
            let sides = [(op.bounds_above(), [left, right], value), (op.bounds_below(), [right, left], -value)];
            let present = sides.into_iter().filter(|(is_present, ..)| *is_present);
            let diagonal = |(_, [left, right], value): (bool, [&Clock; 2], i64)| Test::Diagonal {
                left: left.clone(),
                right: right.clone(),
                op: upper,
                bound: Term::Constant(value),
            };
            present.map(diagonal).collect()
        }
    }
}
