//! Writes a module for each process.
//!
//! PRISM refuses a model in which time can stop with no step to take. So all modules can always `stop` together, and
//! end in a location that has no invariant and is no goal. That would make the least chance 0, so for a question of
//! chances they can only stop at the goal.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::base::number::{Cmp, Fraction};
use crate::format::Document;
use crate::format::actions::actions;
use crate::format::expression::{Dialect, LIKE_C, Printer, join};
use crate::network::{Idiom, Network, Outcome, Process, Statement, Term, Test, Tosses};
use crate::question::{Chance, End};
use crate::rewrite::simplify;

const DIALECT: Dialect =
    Dialect { and: " & ", equals: "=", assignment: |target, value| format!("({target}' = {value})"), ..LIKE_C };

/// The variable that holds a process's location.
fn place(process: &Process) -> String {
    format!("{}_at", process.name)
}

pub fn write_property(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    document.write_comments(out, "//", "")?;
    let deadline = document.question.deadline().map(|deadline| deadline.to_string()).unwrap_or_default();
    for end in document.question.chance().map_or(vec![End::Max], Chance::ends) {
        writeln!(out, r#"{}=? [ F{deadline} "goal" ]"#, end.name())?;
    }
    Ok(())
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
        write_stops(document, process, out)?;
        writeln!(out, "endmodule")?;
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
        format!(
            "({place} = {at} => {})",
            join(&network[location.invariant], " & ", |test| condition(network, &printer, test))
        )
    }));
    if !invariants.is_empty() {
        writeln!(out, "  invariant\n    {}\n  endinvariant", invariants.join(" &\n    "))?;
    }
    let tosses = Tosses::of(process);
    for edge in tosses.steps() {
        let mut tests = network[edge.guard].to_vec();
        let outcomes = tosses.outcomes(network, edge);
        let mut branches = Vec::new();
        for Outcome { chance, statements, target } in &outcomes {
            let assignments = simplify::simultaneous(statements);
            tests.extend(assignments.iter().flat_map(|assignment| in_range(network, assignment)));
            let update: String = assignments.iter().map(|each| format!(" & {}", printer.statement(each))).collect();
            let share = if outcomes.len() == 1 { String::new() } else { format!("{} : ", probability(chance)) };
            branches.push(format!("{share}({place}' = {target}){update}"));
        }
        let guard: String = tests.iter().map(|test| format!(" & {}", condition(network, &printer, test))).collect();
        for action in actions.get(&edge.event).map_or(&[String::new()][..], Vec::as_slice) {
            writeln!(out, "  [{action}] {place} = {}{guard} -> {};", edge.source, branches.join(" + "))?;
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
    Ok(())
}

fn condition(network: &Network, printer: &Printer, test: &Test) -> String {
    match test {
        Test::Diagonal { left, right, op, .. } => {
            format!("{} {} {}", network.clocks[left.id], symbol(*op), network.clocks[right.id])
        }
        Test::Clock { clock, op, bound: Term::Constant(bound) } if network.idiom(Idiom::MirroredBounds).is_some() => {
            format!("{bound} {} {}", symbol(op.mirrored()), network.clocks[clock.id])
        }
        _ => printer.test(test),
    }
}

fn symbol(op: Cmp) -> &'static str {
    if op == Cmp::Eq { DIALECT.equals } else { op.symbol() }
}

/// PRISM's integers have 32 bits.
fn probability(chance: &Fraction) -> String {
    let point = if i32::try_from(chance.denominator()).is_ok() { "" } else { ".0" };
    format!("{}{point}/{}{point}", chance.numerator(), chance.denominator())
}

fn write_stops(document: &Document, process: &Process, out: &mut dyn Write) -> io::Result<()> {
    let update = format!("({}' = {})", place(process), process.locations.len());
    if document.question.chance().is_none() {
        return writeln!(out, "  [stop] true -> {update};");
    }
    for winner in &document.network.processes {
        let goals = winner.locations.iter().enumerate().filter(|(_, location)| document.goal().is_at(location));
        let goals = Vec::from_iter(goals.map(|(at, _)| format!("{} = {at}", place(winner))));
        let guard = if winner.name == process.name { goals.join(" | ") } else { "true".to_owned() };
        if !goals.is_empty() {
            writeln!(out, "  [{}__stop] {guard} -> {update};", winner.name)?;
        }
    }
    Ok(())
}
