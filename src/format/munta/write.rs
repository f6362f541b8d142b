//! Writes Munta's JSON.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::format::Document;
use crate::format::expression::{Dialect, LIKE_C, Printed, join};
use crate::format::predicate::{Predicates, is_freedom_from_deadlock};
use crate::format::uppaal::labels::{query, synchronisations};
use crate::network::{Network, Process, Urgency};
use crate::question::{Query, Question};
use crate::rewrite::simplify;

const DIALECT: Dialect = Dialect { assignment: |target, value| format!("{target} := {value}"), ..LIKE_C };

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    // The assignments of one edge all read the old values.
    let updates = network.updates.iter().map(|statements| simplify::simultaneous(statements)).collect();
    let printed = Printed::new(&Network { updates, ..network.clone() }, &DIALECT);
    let mut synchronisations = synchronisations(network);
    // On a binary channel it runs the receiver's update first, so the two trade their roles.
    for channel in network.channels.iter().filter(|channel| !channel.is_broadcast) {
        synchronisations.swap(channel.send as usize, channel.receive as usize);
    }
    // Its reader has no escapes, and only ASCII.
    let is_plain = |c: &char| *c == ' ' || (c.is_ascii_graphic() && *c != '"');
    let comments = Vec::from_iter(document.comments().map(|line| String::from_iter(line.chars().filter(is_plain))));
    let automata = network.processes.iter().map(|process| automaton(process, &printed, &synchronisations));
    let broadcasts = network.channels.iter().filter(|channel| channel.is_broadcast).map(|channel| &channel.name);
    let whole = json!({
        "comment": comments,
        "automata": Vec::from_iter(automata),
        "broadcast": Vec::from_iter(broadcasts),
        "clocks": network.clocks.join(", "),
        "vars": join(&network.ints, ", ", |int| format!("{}[{}:{}]", int.name, int.min, int.max)),
        "formula": formula(network, document.question),
    });
    writeln!(out, "{whole:#}")
}

/// `None` if Munta has no such query.
pub fn formula(network: &Network, question: &Question) -> Option<String> {
    const WORDS: Predicates =
        Predicates { and: " && ", not: "!", equals: "==", at: |process, location| format!("{process}.{location}") };
    let Some(asked) = question.query() else { return Some(query(network, question.goal())) };
    let state = |formula| WORDS.formula(network, formula);
    Some(match asked {
        // A flag asks that, and a file needs a formula all the same.
        _ if is_freedom_from_deadlock(asked) => {
            let process = &network.processes[0];
            format!("E<> {}", (WORDS.at)(&process.name, &process.locations[0].name))
        }
        Query::Possibly(formula) => format!("E<> {}", state(formula)?),
        Query::Invariantly(formula) => format!("A[] {}", state(formula)?),
        Query::PotentiallyAlways(formula) => format!("E[] {}", state(formula)?),
        Query::Eventually(formula) => format!("A<> {}", state(formula)?),
        Query::LeadsTo(cause, effect) => format!("({}) --> ({})", state(cause)?, state(effect)?),
        Query::Extremes { .. } | Query::Bounds { .. } => return None,
    })
}

fn automaton(process: &Process, printed: &Printed, synchronisations: &[String]) -> Value {
    let locations = || process.locations.iter().enumerate();
    // Time passes in a committed location of Munta, unless that is urgent too.
    let with = |least: Urgency| {
        Vec::from_iter(locations().filter(|(_, location)| location.urgency >= least).map(|(id, _)| id))
    };
    let nodes = locations().map(
        |(id, location)| json!({"id": id, "name": location.name, "invariant": printed.condition(location.invariant)}),
    );
    let edges = process.edges.iter().map(|edge| {
        json!({
            "source": edge.source,
            "target": edge.target,
            // A negative constant may not be in brackets.
            "guard": printed.condition(edge.guard).replace(['(', ')'], ""),
            "label": synchronisations[edge.event as usize],
            "update": printed.update(edge.update),
        })
    });
    json!({
        "name": process.name,
        "initial": process.initial_locations().next().unwrap_or(0),
        "committed": with(Urgency::Committed),
        "urgent": with(Urgency::Urgent),
        "nodes": Vec::from_iter(nodes),
        "edges": Vec::from_iter(edges),
    })
}
