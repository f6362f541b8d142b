//! Writes Ecdar's XML, and the query for Reveaal's command line.

use std::io::{self, Write};

use crate::format::expression::{LIKE_C, Printed, join};
use crate::format::uppaal::labels::query;
use crate::format::{Document, escape_markup};

pub fn write_query(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    document.write_comments(out, "//", "")?;
    let system = join(&network.processes, " || ", |process| process.name.clone());
    writeln!(out, "reachability: {system} @ init -> {}", query(network, document.goal()).trim_start_matches("E<> "))
}

fn label(kind: &str, text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(r#"<label kind="{kind}">{}</label>"#, escape_markup(text)) }
}

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    let printed = Printed::new(document.network, &LIKE_C);
    document.write_comments(out, "<!--", " -->")?;
    writeln!(out, "<nta>")?;
    let mut system = format!("system {};", join(&network.processes, ", ", |process| process.name.clone()));
    for (process, own) in network.processes.iter().zip(network.possessions()) {
        let clocks: String = own.clocks.iter().map(|clock| format!("clock {};\n", network.clocks[*clock])).collect();
        writeln!(out, "  <template>\n    <name>{}</name>\n    <declaration>{clocks}</declaration>", process.name)?;
        for location in &process.locations {
            writeln!(
                out,
                r#"    <location id="{}">{}</location>"#,
                location.name,
                label("invariant", printed.condition(location.invariant))
            )?;
        }
        let name = |at: u32| &process.locations[at as usize].name;
        writeln!(out, r#"    <init ref="{}"/>"#, name(process.initial_locations().next().unwrap_or(0)))?;
        let outputs = Vec::from_iter((0..process.edges.len()).map(|index| format!("{}{index}!", process.name)));
        for (edge, output) in process.edges.iter().zip(&outputs) {
            let labels = [
                label("guard", printed.condition(edge.guard)),
                label("synchronisation", output),
                label("assignment", printed.update(edge.update)),
            ];
            writeln!(
                out,
                r#"    <transition><source ref="{}"/><target ref="{}"/>{}</transition>"#,
                name(edge.source),
                name(edge.target),
                labels.concat()
            )?;
        }
        writeln!(out, "  </template>")?;
        system += &format!("\nIO {} {{ {} }}", process.name, outputs.join(", "));
    }
    writeln!(out, "  <system>{system}</system>\n</nta>")
}
