//! Writes Graphviz's DOT, with a cluster for each instance.

use std::io::{self, Write};

use super::expression::{Printed, UPPAAL, join_present};
use super::{Document, uppaal};

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    let printed = Printed::new(network, &UPPAAL);
    document.write_comments(out, "//", "")?;
    writeln!(out, "digraph \"{}\" {{\n  rankdir=LR;", network.name)?;
    for process in &network.processes {
        let node = |name: &str| format!("\"{}.{name}\"", process.name);
        for group in process.locations.chunk_by(|a, b| a.origin.map(|at| at.instance) == b.origin.map(|at| at.instance))
        {
            let instance = group[0].origin.and_then(|_| group[0].name.split("__").next());
            instance.map_or(Ok(()), |name| writeln!(out, "  subgraph \"cluster_{name}\" {{\n    label=\"{name}\";"))?;
            for location in group {
                let label = join_present(&[&location.name, &uppaal::invariant(location, &printed)], "\\n");
                let rings = if network.is_goal(location) { 2 } else { 1 };
                let style = if location.initial { ", style=bold" } else { "" };
                writeln!(out, "    {} [label=\"{label}\", peripheries={rings}{style}];", node(&location.name))?;
            }
            instance.map_or(Ok(()), |_| writeln!(out, "  }}"))?;
        }
        for edge in &process.edges {
            let [source, target] = [edge.source, edge.target].map(|at| node(&process.locations[at as usize].name));
            let event = if edge.event == 0 { "" } else { &network.events[edge.event as usize] };
            let label =
                join_present(&[event, printed.condition(edge.guard), &uppaal::assignment(edge, &printed)], "\\n");
            writeln!(out, "  {source} -> {target} [label=\"{label}\"];")?;
        }
    }
    writeln!(out, "}}")
}
