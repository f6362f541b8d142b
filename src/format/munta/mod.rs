//! Munta's JSON, which holds the model and its formula.

mod write;

use super::facts::Format;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Cmp;
use crate::network::{Edge, Network, Term, Test, Variable};
use crate::question::{Ask, Problem, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

pub const FORMAT: Format = Format {
    features: &[
        SeveralLabels,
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
        LowerInvariants,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
        LargeConstants,
        IntegerQueries,
    ],
    questions: &[Topic::Reach, Topic::Query],
    obstacle: |problem| write::formula(&problem.network, &problem.question).is_none().then_some("this query"),
    needs_one_initial_location: true,
    adapt,
    command: Some(|problem, file, _| {
        format!("munta {}-m {file}", if problem.question.ask() == Ask::Deadlock { "-deadlock " } else { "" })
    }),
    expectation: |problem, expected| match (problem.question.ask(), expected.is_empty()) {
        (Ask::Deadlock, has_one) => format!("Model has {} deadlock!", if has_one { "a" } else { "no" }),
        (_, fails) => format!("Property is {}satisfied!", if fails { "not " } else { "" }),
    },
    caveat: |_| Some("Munta has no Buchi acceptance: the formula and the answer are those of reachability."),
    ..Format::new("Munta", "muntax", write::write)
};

/// Its integers start at 0, and a guard compares them only with constants.
fn adapt(Problem { network, question }: &mut Problem) -> Result<(), Diagnostic> {
    simplify::as_channels(network)?;
    simplify::shift_integers(network, |int| int.initial);
    simplify::without_unary_minus(network);
    simplify::tabulate_conditions(network)?;
    if question.query().is_none() {
        network.drop_unused();
    }
    add_dead_loops(network);
    network.suffix_names();
    Ok(())
}

/// Munta refuses some valid models. Loops that are never enabled keep it from that: they put each location on an edge,
/// give each clock the same ceiling everywhere, and name the integers in the order that it needs.
fn add_dead_loops(network: &mut Network) {
    let never = network.add_clock("never");
    let event = network.free_event();
    let largest = network.max_constant() as i64;
    let ceilings = (0..never).map(|clock| Test::clock(clock, Cmp::Le, largest));
    let guard = network.add_condition(ceilings.chain([Test::clock(never, Cmp::Lt, 0)]).collect());
    let update = network
        .add_update((0..network.ints.len()).rev().map(|int| Variable::global(int).set(Term::Constant(0))).collect());
    for process in &mut network.processes {
        let loops = (0..process.locations.len() as u32).map(|at| Edge {
            source: at,
            target: at,
            guard,
            event,
            ..Edge::default()
        });
        process.edges.splice(..0, loops);
    }
    network.processes[0].edges[0].update = update;
}
