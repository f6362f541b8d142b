//! Writes Uppaal's text format.

use std::io::{self, Write};

use crate::format::Document;

use crate::format::uppaal::labels::{Template, Texts};
use crate::network::Urgency;

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let texts = Texts::of(document.network);
    document.write_comments(out, "//", "")?;
    writeln!(out, "{}", texts.declarations())?;
    for template in texts.templates() {
        write_process(&template, out)?;
    }
    writeln!(out, "{}", texts.system())
}

fn write_process(template: &Template, out: &mut dyn Write) -> io::Result<()> {
    let process = template.process;
    writeln!(out, "process {}({}) {{", template.name, template.parameters)?;
    let states = process.locations.iter().filter(|location| !location.is_branch()).map(|location| {
        match template.invariant(location) {
            invariant if invariant.is_empty() => location.name.to_string(),
            invariant => format!("{} {{ {invariant} }}", location.name),
        }
    });
    section(out, "state", states)?;
    for (keyword, urgency) in
        [("branchpoint", Urgency::Branch), ("commit", Urgency::Committed), ("urgent", Urgency::Urgent)]
    {
        let members = process.locations.iter().filter(|location| location.urgency == urgency);
        section(out, keyword, members.map(|location| location.name.to_string()))?;
    }
    let name = |location: u32| &process.locations[location as usize].name;
    section(out, "init", process.initial_locations().map(|location| name(location).to_string()))?;
    let part = |keyword: &str, text: &str| if text.is_empty() { String::new() } else { format!("{keyword} {text}; ") };
    let transitions = process.edges.iter().enumerate().map(|(index, edge)| {
        let labels = template.labels(index);
        let parts = [
            part("select", &labels.select),
            part("guard", &labels.guard),
            part("sync", labels.synchronisation),
            part("assign", &labels.assignment),
            if edge.chance > 0 { part("probability", &edge.chance.to_string()) } else { String::new() },
        ];
        format!("{} -> {} {{ {}}}", name(edge.source), name(edge.target), parts.concat())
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
