//! Writes a module for each process.
//!
//! PRISM refuses a model in which time can stop with no step to take. So all modules can always `stop` together, and
//! end in a location that has no invariant and is no goal.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::base::number::Cmp;
use crate::format::Document;
use crate::format::actions::actions;
use crate::format::expression::{Dialect, LIKE_C, Printer, join};
use crate::network::{Network, Process, Statement, Term, Test};
use crate::rewrite::simplify;

const DIALECT: Dialect =
    Dialect { and: " & ", equals: "=", assignment: |target, value| format!("({target}' = {value})"), ..LIKE_C };

/// The variable that holds a process's location.
fn place(process: &Process) -> String {
    format!("{}_at", process.name)
}

pub fn write_property(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    document.write_comments(out, "//", "")?;
    writeln!(out, r#"Pmax=? [ F "goal" ]"#)
}

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    document.write_comments(out, "//", "")?;
    writeln!(out, "pta")?;
    for ((process, own), actions) in network.processes.iter().zip(network.possessions()).zip(actions(network)) {
        let count = process.locations.len();
        let first = process.initial_locations().next().unwrap_or(0);
        writeln!(out, "\nmodule {}\n  {} : [0..{count}] init {first};", process.name, place(process))?;
        for int in own.ints.iter().map(|int| &network.ints[*int]) {
            writeln!(out, "  {} : [{}..{}] init {};", int.name, int.min, int.max.max(int.min + 1), int.initial)?;
        }
        for clock in own.clocks {
            writeln!(out, "  {} : clock;", network.clocks[clock])?;
        }
        write_behaviour(network, process, &actions, out)?;
    }
    let carriers = |label: &u32| {
        let all = network.processes.iter().flat_map(|process| {
            let carrying = process.locations.iter().enumerate().filter(|(_, location)| location.labels.contains(label));
            carrying.map(|(at, _)| format!("{} = {at}", place(process)))
        });
        format!(
            "({})",
            Some(Vec::from_iter(all).join(" | ")).filter(|any| !any.is_empty()).unwrap_or_else(|| "false".to_owned())
        )
    };
    writeln!(out, "\nlabel \"goal\" = {};", join(&document.goal().labels, " & ", carriers))
}

/// PRISM refuses an assignment that can leave its range, even in a state that no run gets to. These tests rule it out.
fn in_range(network: &Network, assignment: &Statement) -> Vec<Test> {
    let Statement::SetInt { variable, value } = assignment else { return Vec::new() };
    let declared = network.declared(variable);
    let values = network.range(value);
    let ends = [(values.min < declared.min, Cmp::Ge, declared.min), (values.max > declared.max, Cmp::Le, declared.max)];
    let passed = ends.into_iter().filter(|(may_pass, ..)| *may_pass);
    passed.map(|(_, op, end)| Test::Int(value.clone().compare(op, Term::Constant(end)))).collect()
}

fn write_behaviour(
    network: &Network,
    process: &Process,
    actions: &FxHashMap<u32, Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let printer = Printer::new(network, &DIALECT);
    let place = place(process);
    let bounded = process.locations.iter().enumerate().filter(|(_, location)| !network[location.invariant].is_empty());
    let invariants = Vec::from_iter(bounded.map(|(at, location)| {
        format!("({place} = {at} => {})", join(&network[location.invariant], " & ", |test| printer.test(test)))
    }));
    if !invariants.is_empty() {
        writeln!(out, "  invariant\n    {}\n  endinvariant", invariants.join(" &\n    "))?;
    }
    for edge in &process.edges {
        let assignments = simplify::simultaneous(&network[edge.update]);
        let tests = network[edge.guard]
            .iter()
            .cloned()
            .chain(assignments.iter().flat_map(|assignment| in_range(network, assignment)));
        let guard: String = tests.map(|test| format!(" & {}", printer.test(&test))).collect();
        let update: String =
            assignments.iter().map(|assignment| format!(" & {}", printer.statement(assignment))).collect();
        for action in actions.get(&edge.event).map_or(&[String::new()][..], Vec::as_slice) {
            writeln!(out, "  [{action}] {place} = {}{guard} -> ({place}' = {}){update};", edge.source, edge.target)?;
        }
    }
    // A module takes part in the actions that its commands name.
    let mut unused = Vec::from_iter(
        actions
            .iter()
            .filter(|(event, _)| process.edges.iter().all(|edge| edge.event != **event))
            .flat_map(|(_, names)| names),
    );
    unused.sort();
    for action in unused {
        writeln!(out, "  [{action}] false -> true;")?;
    }
    writeln!(out, "  [stop] true -> ({place}' = {});\nendmodule", process.locations.len())
}
