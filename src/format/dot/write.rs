//! Writes Graphviz's DOT, with a cluster for each instance.

use std::io::{self, Write};

use crate::format::Document;
use crate::format::expression::{LIKE_C, Printed, join_present};
use crate::format::uppaal::labels;

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    let printed = Printed::new(network, &LIKE_C);
    document.write_comments(out, "//", "")?;
    writeln!(out, "digraph \"{}\" {{\n  rankdir=LR;", network.name)?;
    for process in &network.processes {
        let node = |name: &str| format!("\"{}.{name}\"", process.name);
        for group in process.locations.chunk_by(|a, b| a.origin.map(|at| at.instance) == b.origin.map(|at| at.instance))
        {
            let instance = group[0].origin.and_then(|_| group[0].name.split("__").next());
            if let Some(name) = instance {
                writeln!(out, "  subgraph \"cluster_{name}\" {{\n    label=\"{name}\";")?;
            }
            for location in group {
                let label = join_present(&[&location.name, &labels::invariant(location, &printed)], "\\n");
                let rings = if document.goal().is_at(location) { 2 } else { 1 };
                let style = if location.initial { ", style=bold" } else { "" };
                writeln!(out, "    {} [label=\"{label}\", peripheries={rings}{style}];", node(&location.name))?;
            }
            if instance.is_some() {
                writeln!(out, "  }}")?;
            }
        }
        for edge in &process.edges {
            let [source, target] = [edge.source, edge.target].map(|at| node(&process.locations[at as usize].name));
            let event = if edge.event == 0 { "" } else { &network.events[edge.event as usize] };
            let label =
                join_present(&[event, printed.condition(edge.guard), &labels::assignment(edge, &printed)], "\\n");
            writeln!(out, "  {source} -> {target} [label=\"{label}\"];")?;
        }
    }
    writeln!(out, "}}")
}
