//! Writes IMITATOR's model and property. The parameters stay symbolic.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::dialect::{CHOOSE, DIALECT, printed, rationals};
use crate::format::Document;
use crate::format::actions::actions;
use crate::format::expression::{Printed, join_present};
use crate::format::predicate::{Predicates, is_freedom_from_deadlock};
use crate::language::model::Property;
use crate::network::{Network, Term, Urgency};
use crate::question::{Query, Question};

/// A priced model has a clock for the cost of each process, which runs at its location's rate. They may start anywhere
/// above 0, so that a cheaper state contains a dearer one. `mu` bounds their sum, and its least value
/// is the least cost.
fn cost_clocks(document: &Document) -> Vec<String> {
    if !document.question.is_about_cost() {
        return Vec::new();
    }
    document.network.processes.iter().map(|process| format!("cost__{}", process.name)).collect()
}

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    let rationals = rationals(network);
    // A model without parameters has one that nothing reads, so that its answer is a set.
    let parameters = if network.parameters.is_empty() { &["mu".to_owned()][..] } else { &network.parameters };
    document.write_comments(out, "(*", " *)")?;
    writeln!(out, "var")?;
    let costs = cost_clocks(document);
    for clock in network.clocks.iter().chain(&costs) {
        writeln!(out, "  {clock} : clock;")?;
    }
    for (id, int) in network.ints.iter().enumerate() {
        let array = if int.size > 1 { format!(" array({})", int.size) } else { String::new() };
        writeln!(out, "  {} : {}{array};", int.name, if rationals.contains(&id) { "rat" } else { "int" })?;
    }
    writeln!(out, "  {} : parameter;", parameters.join(", "))?;
    if network.has_term(|term| matches!(term, Term::Choice(_))) {
        writeln!(out, "{CHOOSE}")?;
    }
    let printed = printed(network, &rationals);
    let mut actions = actions(network);
    if let ([only], true) = (&mut actions[..], network.syncs.is_empty()) {
        only.extend((0..).zip(&network.events).map(|(event, name)| (event, vec![name.clone()])));
    }
    for (index, actions) in actions.iter().enumerate() {
        write_automaton(document, index, actions, &printed, out)?;
    }

    let locations = network.processes.iter().map(|process| {
        format!(
            "loc[{}] := {}",
            process.name,
            process.locations[process.initial_locations().next().unwrap_or(0) as usize].name
        )
    });
    let ints = network.ints.iter().map(|int| match int.size {
        1 => format!("{} := {}", int.name, int.initial),
        size => format!("{} := [{}]", int.name, vec![int.initial.to_string(); size].join(", ")),
    });
    writeln!(out, "\ninit := {{\n  discrete = {};", locations.chain(ints).collect::<Vec<_>>().join(", "))?;
    let value = |(index, name): (usize, &String)| match document.values.get(index) {
        Some((_, value)) => format!("{name} = {value}"),
        None => format!("{name} >= 0"),
    };
    let clocks = network
        .clocks
        .iter()
        .map(|clock| format!("{clock} = 0"))
        .chain(costs.iter().map(|cost| format!("{cost} >= 0")));
    writeln!(
        out,
        "  continuous = {};\n}}\nend",
        clocks.chain(parameters.iter().enumerate().map(value)).collect::<Vec<_>>().join(" & ")
    )
}

fn write_automaton(
    document: &Document,
    index: usize,
    actions: &FxHashMap<u32, Vec<String>>,
    printed: &Printed,
    out: &mut dyn Write,
) -> io::Result<()> {
    let network = document.network;
    let process = &network.processes[index];
    let costs = cost_clocks(document);
    let budget =
        if index == 0 && !costs.is_empty() { format!(" & {} <= mu", costs.join(" + ")) } else { String::new() };
    let condition = |id| Some(printed.condition(id)).filter(|text| !text.is_empty()).unwrap_or("True");
    let declared: Vec<&str> = (0..network.events.len() as u32)
        .filter_map(|event| actions.get(&event))
        .flatten()
        .map(String::as_str)
        .collect();
    writeln!(out, "\nautomaton {}\nsynclabs: {};", process.name, declared.join(", "))?;
    for (location, edges) in process.locations.iter().zip(process.edges_by(|edge| edge.source)) {
        let urgent = if location.urgency == Urgency::Normal { "" } else { "urgent " };
        let accepting = if document.goal().is_at(location) { "accepting " } else { "" };
        let flow = costs.get(index).map(|cost| format!(" flow {{{cost}' = {}}}", location.rate)).unwrap_or_default();
        writeln!(
            out,
            "\n{urgent}{accepting}loc {}: invariant {}{budget}{flow}",
            location.name,
            condition(location.invariant)
        )?;
        for edge in edges.iter().map(|edge| &process.edges[*edge as usize]) {
            let guard = condition(edge.guard);
            let update = printed.update(edge.update);
            let target = &process.locations[edge.target as usize].name;
            let paid = match costs.get(index) {
                Some(cost) if edge.cost > 0 => Some(format!("{cost} := {cost} + {}", edge.cost)),
                _ => None,
            };
            let update = join_present(&[update, &paid.unwrap_or_default()], DIALECT.then);
            let syncs = actions.get(&edge.event).map_or_else(
                || vec![String::new()],
                |all| all.iter().map(|action| format!(" sync {action}")).collect(),
            );
            for sync in syncs {
                writeln!(out, "  when {guard}{sync} do {{{update}}} goto {target};")?;
            }
        }
    }
    writeln!(out, "end")
}

pub fn write_property(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    document.write_comments(out, "(*", " *)")?;
    writeln!(out, "property := #synth {};", property(document.network, document.question).unwrap_or_default())
}

/// `None` if IMITATOR has no such query.
pub fn property(network: &Network, question: &Question) -> Option<String> {
    const WORDS: Predicates = Predicates {
        and: " & ",
        not: "not",
        equals: "=",
        at: |process, location| format!("loc[{process}] = {location}"),
    };
    let (name, formula) = match (question.query(), question.property()) {
        _ if question.is_about_cost() => return Some("EFpmin(accepting, mu)".to_owned()),
        (None, Property::Buchi) => return Some("CycleThrough(accepting)".to_owned()),
        (None, Property::Reach) => return Some("EF(accepting)".to_owned()),
        (Some(query), _) if is_freedom_from_deadlock(query) => return Some("DeadlockFree".to_owned()),
        (Some(Query::Possibly(formula)), _) => ("EF", formula),
        (Some(Query::Invariantly(formula)), _) => ("AG", formula),
        (Some(Query::PotentiallyAlways(formula)), _) => ("EG", formula),
        (Some(Query::Eventually(formula)), _) => ("AF", formula),
        (Some(_), _) => return None,
    };
    Some(format!("{name}({})", WORDS.formula(network, formula)?))
}
