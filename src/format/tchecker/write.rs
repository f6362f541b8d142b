//! Writes tChecker's `.tck`.

use std::io::{self, Write};

use crate::format::Document;
use crate::format::expression::{Dialect, LIKE_C, Printed};
use crate::network::{Edge, Network, Process, Urgency};

pub const DIALECT: Dialect = Dialect {
    choice: |condition, then, otherwise| format!("(if {condition} then {then} else {otherwise})"),
    then: "; ",
    ..LIKE_C
};

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    document.write_comments(out, "#", "")?;
    write_network(document.network, out)
}

fn write_network(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    if let Some(seed) = network.spelling {
        return out.write_all(super::layout::text(network, seed).as_bytes());
    }
    write_with(network, &|_, _| None, out)
}

/// The key and the value of a further attribute of an edge.
type Extra<'a> = dyn Fn(&Process, &Edge) -> Option<(&'static str, String)> + 'a;

/// In the plain spelling.
pub fn write_with(network: &Network, extra: &Extra, out: &mut dyn Write) -> io::Result<()> {
    let switch = if network.has_branches() { format!("{{{}:}}", super::branches::SWITCH) } else { String::new() };
    writeln!(out, "system:{}{switch}", network.name)?;
    for event in &network.events {
        writeln!(out, "event:{event}")?;
    }
    for clocks in network.clock_declarations() {
        writeln!(out, "clock:{}:{}", clocks.len(), network.clock_stem(clocks.start))?;
    }
    for int in &network.ints {
        writeln!(out, "int:{}:{}:{}:{}:{}", int.size, int.min, int.max, int.initial, int.name)?;
    }
    let printed = Printed::new(network, &DIALECT);
    for process in &network.processes {
        write_process(network, process, &printed, extra, out)?;
    }
    for sync in &network.syncs {
        write!(out, "sync")?;
        for part in sync {
            let process = &network.processes[part.process].name;
            let event = &network.events[part.event as usize];
            write!(out, ":{process}@{event}{}", if part.weak { "?" } else { "" })?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn write_process(
    network: &Network,
    process: &Process,
    printed: &Printed,
    extra: &Extra,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "process:{}", process.name)?;
    let mut line = String::new();
    for location in &process.locations {
        let labels: Vec<&str> = location.labels.iter().map(|label| network.labels[*label as usize].as_str()).collect();
        let labels = labels.join(",");
        let invariant = printed.condition(location.invariant);
        let attributes = [
            location.initial.then_some(("initial", "")),
            (location.urgency == Urgency::Urgent).then_some(("urgent", "")),
            (location.urgency == Urgency::Committed).then_some(("committed", "")),
            location.is_branch().then_some(("branch", "")),
            attribute("labels", &labels),
            attribute("invariant", invariant),
        ];
        declare(&mut line, &["location", &process.name, &location.name], &attributes, out)?;
    }
    for edge in &process.edges {
        let [source, target] = [edge.source, edge.target].map(|location| &*process.locations[location as usize].name);
        let extra = if edge.chance > 0 { Some(("chance", edge.chance.to_string())) } else { extra(process, edge) };
        let attributes = [
            attribute("provided", printed.condition(edge.guard)),
            attribute("do", printed.update(edge.update)),
            extra.as_ref().map(|(key, value)| (*key, value.as_str())),
        ];
        declare(
            &mut line,
            &["edge", &process.name, source, target, &network.events[edge.event as usize]],
            &attributes,
            out,
        )?;
    }
    Ok(())
}

fn attribute<'a>(key: &'a str, value: &'a str) -> Option<(&'a str, &'a str)> {
    (!value.is_empty()).then_some((key, value))
}

fn declare(
    line: &mut String,
    fields: &[&str],
    attributes: &[Option<(&str, &str)>],
    out: &mut dyn Write,
) -> io::Result<()> {
    line.clear();
    for (index, field) in fields.iter().enumerate() {
        line.extend([if index == 0 { "" } else { ":" }, field]);
    }
    line.push('{');
    for (index, (key, value)) in attributes.iter().flatten().enumerate() {
        line.extend([if index == 0 { "" } else { " : " }, key, ":", value]);
    }
    line.push_str("}\n");
    out.write_all(line.as_bytes())
}

/// A network as a whole file, without a header.
pub fn tck_text(network: &Network) -> String {
    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    write_network(network, &mut bytes).ok();
    String::from_utf8(bytes).unwrap_or_default()
}
