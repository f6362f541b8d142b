//! Writes IMITATOR's model and property. The parameters stay symbolic.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use crate::format::Document;
use crate::format::expression::{Dialect, Printed, bounding_variables};
use crate::language::model::Property;
use crate::network::{Feature, Network, Process, Urgency};

const DIALECT: Dialect = Dialect {
    and: " & ",
    equals: "=",
    differs: "<>",
    choice: |condition, then, otherwise| format!("choose({condition}, {then}, {otherwise})"),
    is_typed: true,
    assign: ":=",
    then: ", ",
};

const CHOOSE: &str = "
fn choose(condition : bool, one : int, other : int) : int begin
  var chosen : int = other;
  if condition then chosen := one; end
  return chosen;
end";

/// For each process, the actions of each event. An action is shared by all automata that name it, so each `sync` has
/// its own, and among several processes an event that is in none has no action.
fn actions(network: &Network) -> Vec<FxHashMap<u32, Vec<String>>> {
    let mut actions = vec![FxHashMap::<u32, Vec<String>>::default(); network.processes.len()];
    if let [only] = &mut actions[..] {
        only.extend((0..).zip(&network.events).map(|(event, name)| (event, vec![name.clone()])));
    }
    for (index, sync) in network.syncs.iter().enumerate() {
        for part in sync {
            actions[part.process]
                .entry(part.event)
                .or_default()
                .push(format!("{}__{index}", network.events[sync[0].event as usize]));
        }
    }
    actions
}

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let (network, rationals) = (document.network, bounding_variables(document.network));
    // A model without parameters has one that nothing reads, so that its answer is a set.
    let parameters = if network.parameters.is_empty() { &["mu".to_owned()][..] } else { &network.parameters };
    document.write_comments(out, "(*", " *)")?;
    writeln!(out, "var")?;
    for clock in &network.clocks {
        writeln!(out, "  {clock} : clock;")?;
    }
    for (id, int) in network.ints.iter().enumerate() {
        let array = if int.size > 1 { format!(" array({})", int.size) } else { String::new() };
        writeln!(out, "  {} : {}{array};", int.name, if rationals.contains(&id) { "rat" } else { "int" })?;
    }
    writeln!(out, "  {} : parameter;", parameters.join(", "))?;
    if Feature::ConditionalTerms.is_in(network) {
        writeln!(out, "{CHOOSE}")?;
    }
    let printed = Printed::new(network, &DIALECT);
    for (process, actions) in network.processes.iter().zip(actions(network)) {
        write_automaton(network, process, &actions, &printed, out)?;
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
    let clocks = network.clocks.iter().map(|clock| format!("{clock} = 0"));
    writeln!(
        out,
        "  continuous = {};\n}}\nend",
        clocks.chain(parameters.iter().enumerate().map(value)).collect::<Vec<_>>().join(" & ")
    )
}

fn write_automaton(
    network: &Network,
    process: &Process,
    actions: &FxHashMap<u32, Vec<String>>,
    printed: &Printed,
    out: &mut dyn Write,
) -> io::Result<()> {
    let condition = |id| Some(printed.condition(id)).filter(|text| !text.is_empty()).unwrap_or("True");
    let declared: Vec<&str> = (0..network.events.len() as u32)
        .filter_map(|event| actions.get(&event))
        .flatten()
        .map(String::as_str)
        .collect();
    writeln!(out, "\nautomaton {}\nsynclabs: {};", process.name, declared.join(", "))?;
    for (location, edges) in process.locations.iter().zip(process.edges_by(|edge| edge.source)) {
        let urgent = if location.urgency == Urgency::Normal { "" } else { "urgent " };
        let accepting = if network.is_goal(location) { "accepting " } else { "" };
        writeln!(out, "\n{urgent}{accepting}loc {}: invariant {}", location.name, condition(location.invariant))?;
        for edge in edges.iter().map(|edge| &process.edges[*edge as usize]) {
            let (guard, update, target) =
                (condition(edge.guard), printed.update(edge.update), &process.locations[edge.target as usize].name);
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
    let question = if document.property == Property::Buchi { "CycleThrough" } else { "EF" };
    writeln!(out, "property := #synth {question}(accepting);")
}
