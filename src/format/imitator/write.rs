//! Writes IMITATOR's model and property. `mu` stays a parameter.

use std::io::{self, Write};

use crate::format::Document;
use crate::format::expression::{Dialect, Printed};
use crate::language::model::Property;
use crate::network::Urgency;

const DIALECT: Dialect = Dialect { and: " & ", equals: "=", assign: ":=", then: ", " };

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let (network, process) = (document.network, &document.network.processes[0]);
    let printed = Printed::new(network, &DIALECT);
    let condition = |id| Some(printed.condition(id)).filter(|text| !text.is_empty()).unwrap_or("True");
    document.write_comments(out, "(*", " *)")?;
    writeln!(out, "var")?;
    for clock in &network.clocks {
        writeln!(out, "  {clock} : clock;")?;
    }
    writeln!(out, "  mu : parameter;\n\nautomaton {}\nsynclabs: {};", process.name, network.events.join(", "))?;
    for (location, edges) in process.locations.iter().zip(process.edges_by(|edge| edge.source)) {
        let urgent = if location.urgency == Urgency::Normal { "" } else { "urgent " };
        let accepting = if network.is_goal(location) { "accepting " } else { "" };
        writeln!(out, "\n{urgent}{accepting}loc {}: invariant {}", location.name, condition(location.invariant))?;
        for edge in edges.iter().map(|edge| &process.edges[*edge as usize]) {
            let (event, target) = (&network.events[edge.event as usize], &process.locations[edge.target as usize].name);
            writeln!(
                out,
                "  when {} sync {event} do {{{}}} goto {target};",
                condition(edge.guard),
                printed.update(edge.update)
            )?;
        }
    }
    let initial = &process.locations[process.initial_locations().next().unwrap_or(0) as usize].name;
    writeln!(out, "end\n\ninit := {{\n  discrete = loc[{}] := {initial};", process.name)?;
    let clocks: String = network.clocks.iter().map(|clock| format!("{clock} = 0 & ")).collect();
    let values = document.mu.map_or_else(|| "mu >= 0".to_owned(), |mu| format!("mu = {mu}"));
    writeln!(out, "  continuous = {clocks}{values};\n}}\nend")
}

pub fn write_property(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    document.write_comments(out, "(*", " *)")?;
    let question = if document.property == Property::Buchi { "CycleThrough" } else { "EF" };
    writeln!(out, "property := #synth {question}(accepting);")
}
