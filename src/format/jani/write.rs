//! Writes JANI: an automaton for each process, with the variables that it owns.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::base::number::{Cmp, Fraction};
use crate::format::Document;
use crate::network::{Arithmetic, Network, Outcome, Process, Statement, Term, Test, Tosses};
use crate::question::{End, Goal};
use crate::rewrite::simplify;

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    let goal = document.goal();
    let mut flags = Vec::new();
    let carried = |label: &u32| {
        let carriers = network.processes.iter().filter(|process| process.locations.iter().any(|at| at.carries(*label)));
        let own = Vec::from_iter(carriers.map(|process| json!(flag(network, process, *label))));
        flags.extend(
            own.iter().map(|name| json!({"name": name, "type": "bool", "transient": true, "initial-value": false})),
        );
        chain("∨", own, false)
    };
    let reached = chain("∧", goal.labels.iter().map(carried).collect(), false);
    // Without chances, only the greatest tells whether the goal can be reached.
    let ends = document.question.chance().map_or(vec![End::Max], |chance| chance.ends());
    let property = |end: &End| {
        let mut values = json!({"op": end.name(), "exp": {"op": "U", "left": true, "right": reached}});
        if let Some(deadline) = document.question.deadline() {
            values["exp"]["time-bounds"] = json!({"upper": deadline.time, "upper-exclusive": deadline.is_strict});
        }
        let filter = json!({"op": "filter", "fun": "values", "states": {"op": "initial"}, "values": values});
        json!({"name": end.name(), "expression": filter})
    };
    let automata = network.processes.iter().enumerate().map(|(index, _)| automaton(network, index, goal));
    let model = json!({
        "metadata": {"description": document.header.join("\n")},
        "jani-version": 1,
        "name": network.name,
        "type": "pta",
        "features": ["derived-operators"],
        "actions": Value::from_iter(network.events.iter().map(|name| json!({"name": name}))),
        "variables": flags,
        "properties": Value::from_iter(ends.iter().map(property)),
        "automata": automata.collect::<io::Result<Value>>()?,
        "system": system(network),
    });
    serde_json::to_writer_pretty(&mut *out, &model)?;
    writeln!(out)
}

/// The transient variable that is true while a process carries a label.
fn flag(network: &Network, process: &Process, label: u32) -> String {
    format!("{}__{}", process.name, network.labels[label as usize])
}

fn system(network: &Network) -> Value {
    let syncs = network.syncs.iter().map(|sync| {
        let mut actions = vec![None; network.processes.len()];
        for part in sync {
            actions[part.process] = Some(&network.events[part.event as usize]);
        }
        json!({"synchronise": actions, "result": network.events[sync[0].event as usize]})
    });
    let elements = network.processes.iter().map(|process| json!({"automaton": process.name}));
    json!({"elements": Value::from_iter(elements), "syncs": Value::from_iter(syncs)})
}

fn automaton(network: &Network, index: usize, goal: &Goal) -> io::Result<Value> {
    let process = &network.processes[index];
    let own = &network.possessions()[index];
    let ints = own.ints.iter().map(|int| &network.ints[*int]).map(|int| {
        let kind = json!({"kind": "bounded", "base": "int", "lower-bound": int.min, "upper-bound": int.max});
        json!({"name": int.name, "type": kind, "initial-value": int.initial})
    });
    let clocks =
        own.clocks.iter().map(|clock| json!({"name": network.clocks[*clock], "type": "clock", "initial-value": 0}));
    let name = |location: u32| &*process.locations[location as usize].name;
    let mut locations = Vec::new();
    for location in process.locations.iter().filter(|location| !location.is_branch()) {
        let carried = goal.labels.iter().filter(|label| location.carries(**label));
        let values =
            Value::from_iter(carried.map(|label| json!({"ref": flag(network, process, *label), "value": true})));
        let progress = condition(network, &network[location.invariant])?;
        locations.push(json!({"name": location.name, "time-progress": {"exp": progress}, "transient-values": values}));
    }
    let destination = |outcome: &Outcome| {
        let assignments = simplify::simultaneous(&outcome.statements);
        let assignments = assignments.iter().map(|each| assignment(network, each)).collect::<io::Result<Value>>()?;
        let probability = json!({"exp": fraction(&outcome.chance)?});
        Ok(json!({"location": name(outcome.target), "probability": probability, "assignments": assignments}))
    };
    let (tosses, synchronised) = (Tosses::of(process), network.synchronised());
    let mut edges = Vec::new();
    for edge in tosses.steps() {
        let destinations = tosses.outcomes(network, edge).iter().map(destination).collect::<io::Result<Value>>()?;
        let guard = json!({"exp": condition(network, &network[edge.guard])?});
        let mut written = json!({"location": name(edge.source), "guard": guard, "destinations": destinations});
        if synchronised.contains(&(index, edge.event)) {
            written["action"] = json!(network.events[edge.event as usize]);
        }
        edges.push(written);
    }
    Ok(json!({
        "name": process.name,
        "variables": Value::from_iter(ints.chain(clocks)),
        "locations": locations,
        "initial-locations": Value::from_iter(process.initial_locations().map(name)),
        "edges": edges,
    }))
}

fn beyond(what: &str) -> io::Error {
    io::Error::other(format!("JANI is not written with {what}"))
}

fn binary(left: Value, op: &str, right: Value) -> Value {
    json!({"op": op, "left": left, "right": right})
}

/// A balanced tree, since readers bound their nesting.
fn chain(op: &str, mut parts: Vec<Value>, empty: bool) -> Value {
    if parts.len() < 2 {
        return parts.pop().unwrap_or(empty.into());
    }
    let right = parts.split_off(parts.len() / 2);
    binary(chain(op, parts, empty), op, chain(op, right, empty))
}

fn fraction(chance: &Fraction) -> io::Result<Value> {
    let parts = i64::try_from(chance.numerator()).ok().zip(i64::try_from(chance.denominator()).ok());
    let (numerator, denominator) = parts.ok_or_else(|| beyond("a chance of over 63 bits"))?;
    Ok(if denominator == 1 { json!(numerator) } else { binary(json!(numerator), "/", json!(denominator)) })
}

fn symbol(op: Cmp) -> &'static str {
    match op {
        Cmp::Lt => "<",
        Cmp::Le => "≤",
        Cmp::Eq => "=",
        Cmp::Ne => "≠",
        Cmp::Ge => "≥",
        Cmp::Gt => ">",
    }
}

fn condition(network: &Network, tests: &[Test]) -> io::Result<Value> {
    let test = |test: &Test| match test {
        Test::Clock { clock, op, bound } => {
            Ok(binary(json!(network.clocks[clock.id]), symbol(*op), number(network, bound)?))
        }
        Test::Diagonal { .. } => Err(beyond("differences of clocks")),
        Test::Int(term) => truth(network, term),
    };
    Ok(chain("∧", tests.iter().map(test).collect::<io::Result<_>>()?, true))
}

fn truth(network: &Network, term: &Term) -> io::Result<Value> {
    Ok(match term {
        Term::Compare(left, op, right) => binary(number(network, left)?, symbol(*op), number(network, right)?),
        Term::Not(inner) => json!({"op": "¬", "exp": truth(network, inner)?}),
        Term::All(parts) => chain("∧", parts.iter().map(|part| truth(network, part)).collect::<io::Result<_>>()?, true),
        other => binary(number(network, other)?, "≠", json!(0)),
    })
}

fn number(network: &Network, term: &Term) -> io::Result<Value> {
    match term {
        Term::Constant(value) => Ok(json!(value)),
        Term::Variable(variable) if variable.index.is_none() => Ok(json!(network.declared(variable).name)),
        Term::Negate(inner) => Ok(binary(json!(0), "-", number(network, inner)?)),
        Term::Arithmetic(first, rest) => rest.iter().try_fold(number(network, first)?, |left, (op, right)| match op {
            Arithmetic::Divide | Arithmetic::Remainder => Err(beyond("division")),
            _ => Ok(binary(left, op.symbol(), number(network, right)?)),
        }),
        _ if term.is_condition() => Ok(json!({"op": "ite", "if": truth(network, term)?, "then": 1, "else": 0})),
        _ => Err(beyond("such a term")),
    }
}

fn assignment(network: &Network, statement: &Statement) -> io::Result<Value> {
    let (name, value) = match statement {
        Statement::SetClock { clock, from: None, value } => (&network.clocks[clock.id], value),
        Statement::SetInt { variable, value } => (&network.declared(variable).name, value),
        _ => return Err(beyond("such a statement")),
    };
    Ok(json!({"ref": name, "value": number(network, value)?}))
}
