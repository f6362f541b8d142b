//! Writes the automata one after another.

use std::io::{self, Write};

use crate::format::Document;
use crate::format::expression::{LIKE_C, Printer, join, join_present};
use crate::format::uppaal::labels::synchronisations;
use crate::network::{ConditionId, Edge, Location, Network, Process, Statement, Test, Urgency};

/// The action of an edge that is taken alone.
const ALONE: &str = "alone";

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    document.write_comments(out, "//", "")?;
    let writer =
        Writer { network, printer: Printer::new(network, &LIKE_C), synchronisations: synchronisations(network) };
    let actions =
        Vec::from_iter([ALONE].into_iter().chain(network.channels.iter().map(|channel| channel.name.as_str())))
            .join(", ");
    for (process, own) in network.processes.iter().zip(network.possessions()) {
        let clocks = join(&own.clocks, ", ", |clock| network.clocks[*clock].clone());
        writeln!(out, "create automaton {}\n{{", process.name)?;
        writeln!(
            out,
            "    clocks {{ {clocks}{} }}\n    actions {{ {actions}; }}",
            if clocks.is_empty() { "" } else { ";" }
        )?;
        if !own.ints.is_empty() {
            writeln!(out, "    integers {{ {}; }}", join(&own.ints, ", ", |int| network.ints[*int].name.clone()))?;
        }
        writeln!(
            out,
            "    locations {{\n        {};\n    }}",
            join(&process.locations, ",\n        ", |location| writer.location(location))
        )?;
        // There must be at least one.
        let edges = match process.edges[..] {
            [] => format!("({0}, {ALONE}, [], 1 < 0, [], {0})", process.locations[0].name),
            _ => join(&process.edges, ",\n        ", |edge| writer.edge(process, edge)),
        };
        writeln!(out, "    transitions {{\n        {edges};\n    }}\n}}")?;
    }
    Ok(())
}

struct Writer<'a> {
    network: &'a Network,
    printer: Printer<'a>,
    synchronisations: Vec<String>,
}

impl Writer<'_> {
    fn on_clocks(&self, condition: ConditionId) -> String {
        let triple = |test: &Test| {
            let Test::Clock { clock, op, bound } = test else { return None };
            Some(format!("({}, {}, {})", self.network.clocks[clock.id], op.symbol(), self.printer.term(bound)))
        };
        Vec::from_iter(self.network[condition].iter().filter_map(triple)).join(", ")
    }

    fn location(&self, location: &Location) -> String {
        let invariant = Some(self.on_clocks(location.invariant))
            .filter(|text| !text.is_empty())
            .map(|text| format!("inv: [{text}]"));
        let flags = [
            if location.initial { "ini: T" } else { "" },
            if location.urgency == Urgency::Normal { "" } else { "urg: T" },
            &invariant.unwrap_or_default(),
        ];
        format!("{} <{}>", location.name, join_present(&flags, ", "))
    }

    fn edge(&self, process: &Process, edge: &Edge) -> String {
        let network = self.network;
        let printer = &self.printer;
        let action =
            Some(self.synchronisations[edge.event as usize].as_str()).filter(|text| !text.is_empty()).unwrap_or(ALONE);
        let tests = Vec::from_iter(
            network[edge.guard].iter().filter(|test| test.clocks().is_empty()).map(|test| printer.test(test)),
        );
        // It takes a bracket at the start for that of a condition.
        let tests = Vec::from_iter(
            tests.into_iter().map(|test| if test.starts_with('(') { format!("0 + {test}") } else { test }),
        );
        let resets = Vec::from_iter(
            network[edge.update].iter().flat_map(Statement::clocks).map(|clock| network.clocks[clock.id].as_str()),
        );
        let assignments = Vec::from_iter(
            network[edge.update]
                .iter()
                .filter(|statement| statement.clocks().is_empty())
                .map(|statement| printer.statement(statement)),
        );
        let assignments = if assignments.is_empty() { String::new() } else { format!("[{}]", assignments.join(", ")) };
        let [source, target] = [edge.source, edge.target].map(|at| &*process.locations[at as usize].name);
        let parts = [
            source,
            action,
            &format!("[{}]", self.on_clocks(edge.guard)),
            &tests.join(" && "),
            &format!("[{}]", resets.join(", ")),
            &assignments,
            target,
        ];
        format!("({})", join_present(&parts, ", "))
    }
}
