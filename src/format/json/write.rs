//! Writes the flat automaton as JSON, one location or edge a line. `docs/network.schema.json` describes it.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::tree::Trees;
use crate::format::Document;
use crate::format::expression::Printed;
use crate::format::tchecker::DIALECT;
use crate::network::Urgency;

const VERSION: u32 = 1;

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    let printed = Printed::new(network, &DIALECT);
    let trees = Trees(network);
    let ints = network
        .ints
        .iter()
        .map(|int| json!({"name": int.name, "size": int.size, "min": int.min, "max": int.max, "initial": int.initial}));
    let syncs = network.syncs.iter().map(|sync| {
        let parts = sync.iter().map(|part| {
            let process = &network.processes[part.process].name;
            json!({"process": process, "event": network.events[part.event as usize], "weak": part.weak})
        });
        parts.collect::<Value>()
    });
    let fields = [
        ("header", json!(document.header)),
        ("version", json!(VERSION)),
        ("name", json!(network.name)),
        ("property", json!(document.question.property())),
        ("mu", json!(if let [(_, mu)] = document.values { Some(mu) } else { None })),
        ("at", document.values.iter().map(|(name, value)| (name.clone(), json!(value))).collect()),
        ("scale", json!(document.scale)),
        ("goal", json!(document.goal().names(network))),
        ("apart", json!(document.goal().is_apart)),
        ("clocks", json!(network.clocks)),
        ("ints", ints.collect()),
        ("events", json!(network.events)),
        ("syncs", syncs.collect()),
    ];
    writeln!(out, "{{")?;
    for (key, value) in fields.iter() {
        writeln!(out, "\"{key}\": {value},")?;
    }
    write!(out, "\"processes\": [")?;
    for (index, process) in network.processes.iter().enumerate() {
        write!(out, "{}{{\"name\": {}, \"locations\": ", if index == 0 { "" } else { ", " }, json!(process.name))?;
        list(
            out,
            process.locations.iter().map(|location| {
                let labels: Value =
                    location.labels.iter().map(|label| network.labels[*label as usize].as_str()).collect();
                let mut fields = json!({
                    "name": location.name, "initial": location.initial, "labels": labels,
                    "urgent": location.urgency == Urgency::Urgent, "committed": location.urgency == Urgency::Committed,
                    "invariant": printed.condition(location.invariant), "rate": location.rate,
                    "invariant_tree": trees.condition(&network[location.invariant])?,
                });
                if location.is_branch() {
                    fields["branch"] = json!(true);
                }
                Ok(fields)
            }),
        )?;
        write!(out, ", \"edges\": ")?;
        list(
            out,
            process.edges.iter().map(|edge| {
                let [source, target] = [edge.source, edge.target].map(|at| &process.locations[at as usize].name);
                let mut fields = json!({
                    "source": source, "target": target, "event": network.events[edge.event as usize],
                    "guard": printed.condition(edge.guard), "update": printed.update(edge.update), "cost": edge.cost,
                    "guard_tree": trees.condition(&network[edge.guard])?,
                    "update_tree": trees.block(&network[edge.update])?,
                });
                if edge.chance > 0 {
                    fields["chance"] = json!(edge.chance);
                }
                Ok(fields)
            }),
        )?;
        write!(out, "}}")?;
    }
    writeln!(out, "]\n}}")
}

fn list(out: &mut dyn Write, items: impl Iterator<Item = io::Result<Value>>) -> io::Result<()> {
    write!(out, "[")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}\n  {}", if index == 0 { "" } else { "," }, item?)?;
    }
    write!(out, "\n]")
}
