//! Writes Uppaal's text format.

use std::io::{self, Write};

use crate::format::Document;
use crate::format::expression::Printed;
use crate::format::uppaal::labels::{self, DIALECT};
use crate::network::{Process, Urgency};

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    document.write_comments(out, "//", "")?;
    writeln!(out, "{}", labels::declarations(network))?;
    let (printed, synchronisations) = (Printed::new(network, &DIALECT), labels::synchronisations(network));
    for process in &network.processes {
        write_process(process, &printed, &synchronisations, out)?;
    }
    writeln!(out, "{}", labels::system(network))
}

fn write_process(
    process: &Process,
    printed: &Printed,
    synchronisations: &[String],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "process {}() {{", process.name)?;
    let states = process.locations.iter().map(|location| match labels::invariant(location, printed) {
        invariant if invariant.is_empty() => location.name.to_string(),
        invariant => format!("{} {{ {invariant} }}", location.name),
    });
    section(out, "state", states)?;
    for (keyword, urgency) in [("commit", Urgency::Committed), ("urgent", Urgency::Urgent)] {
        let members = process.locations.iter().filter(|location| location.urgency == urgency);
        section(out, keyword, members.map(|location| location.name.to_string()))?;
    }
    let name = |location: u32| &process.locations[location as usize].name;
    section(out, "init", process.initial_locations().map(|location| name(location).to_string()))?;
    let part = |keyword: &str, text: &str| if text.is_empty() { String::new() } else { format!("{keyword} {text}; ") };
    let transitions = process.edges.iter().map(|edge| {
        let (guard, assign) =
            (part("guard", printed.condition(edge.guard)), part("assign", &labels::assignment(edge, printed)));
        let sync = part("sync", &synchronisations[edge.event as usize]);
        format!("{} -> {} {{ {guard}{sync}{assign}}}", name(edge.source), name(edge.target))
    });
    section(out, "trans", transitions)?;
    writeln!(out, "}}\n")
}

/// An empty section is left out.
fn section(out: &mut dyn Write, keyword: &str, mut items: impl Iterator<Item = String>) -> io::Result<()> {
    let Some(first) = items.next() else { return Ok(()) };
    write!(out, "{keyword}\n    {first}")?;
    for item in items {
        write!(out, ",\n    {item}")?;
    }
    writeln!(out, ";")
}
