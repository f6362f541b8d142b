//! Writes Ecdar's XML, and the query for Reveaal's command line.

use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::format::expression::{LIKE_C, Printed, join};
use crate::format::uppaal::labels::query;
use crate::format::{Document, escape_markup};
use crate::network::{Network, Process};
use crate::question::Question;

/// The names of the automata of a game.
const SIDES: [&str; 2] = ["First", "Second"];

struct Template<'a> {
    name: &'a str,
    network: &'a Network,
    process: &'a Process,
    clocks: Vec<usize>,
    /// Each edge's, as `a!` or `a?`.
    actions: Vec<String>,
    alphabet: Vec<String>,
}

pub fn write_query(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let network = document.network;
    document.write_comments(out, "//", "")?;
    let [first, second] = SIDES;
    match document.question {
        Question::Pair(_) => writeln!(out, "refinement: {first} <= {second}"),
        Question::Consistency(_) => writeln!(out, "consistency: {first}"),
        _ => {
            let system = join(&network.processes, " || ", |process| process.name.clone());
            let goal = query(network, document.goal());
            writeln!(out, "reachability: {system} @ init -> {}", goal.trim_start_matches("E<> "))
        }
    }
}

/// One for each process, in which each edge is an output of its own.
fn for_reachability(network: &Network) -> Vec<Template<'_>> {
    let processes = network.processes.iter().zip(network.possessions());
    let templates = processes.map(|(process, own)| {
        let actions = Vec::from_iter((0..process.edges.len()).map(|index| format!("{}{index}!", process.name)));
        Template { name: &process.name, network, process, clocks: own.clocks, alphabet: actions.clone(), actions }
    });
    templates.collect()
}

/// One for each network. They share their alphabet, since Ecdar does not look at an output that only the first has.
fn for_a_game<'a>(document: &Document<'a>) -> Vec<Template<'a>> {
    let second = if let Question::Pair(pair) = document.question { Some(&*pair.second) } else { None };
    let mut templates = Vec::new();
    for (name, network) in SIDES.into_iter().zip(std::iter::once(document.network).chain(second)) {
        let Some(process) = network.processes.first() else { continue };
        let events = process.edges.iter().map(|edge| &network.events[edge.event as usize]);
        let mark = |event: &String| if document.question.inputs().contains(event) { '?' } else { '!' };
        let actions = events.map(|event| format!("{event}{}", mark(event))).collect();
        let clocks = (0..network.clocks.len()).collect();
        templates.push(Template { name, network, process, clocks, actions, alphabet: Vec::new() });
    }
    let alphabet = BTreeSet::from_iter(templates.iter().flat_map(|template| template.actions.clone()));
    for template in &mut templates {
        template.alphabet = alphabet.iter().cloned().collect();
    }
    templates
}

fn label(kind: &str, text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(r#"<label kind="{kind}">{}</label>"#, escape_markup(text)) }
}

pub fn write(document: &Document, out: &mut dyn Write) -> io::Result<()> {
    let is_game = document.question.ask().is_game();
    let templates = if is_game { for_a_game(document) } else { for_reachability(document.network) };
    document.write_comments(out, "<!--", " -->")?;
    writeln!(out, "<nta>")?;
    let mut system = format!("system {};", join(&templates, ", ", |template| template.name.to_owned()));
    for template in &templates {
        write_template(template, out)?;
        system += &format!("\nIO {} {{ {} }}", template.name, template.alphabet.join(", "));
    }
    writeln!(out, "  <system>{system}</system>\n</nta>")
}

fn write_template(template: &Template, out: &mut dyn Write) -> io::Result<()> {
    let Template { name, network, process, clocks, actions, alphabet } = template;
    let printed = Printed::new(network, &LIKE_C);
    let clocks: String = clocks.iter().map(|clock| format!("clock {};\n", network.clocks[*clock])).collect();
    writeln!(out, "  <template>\n    <name>{name}</name>\n    <declaration>{clocks}</declaration>")?;
    for location in &process.locations {
        let invariant = label("invariant", printed.condition(location.invariant));
        writeln!(out, r#"    <location id="{}">{invariant}</location>"#, location.name)?;
    }
    // Reveaal takes an automaton's outputs from its edges. So those that it lacks get edges where no run gets to.
    let lacking = Vec::from_iter(alphabet.iter().filter(|action| action.ends_with('!') && !actions.contains(action)));
    if !lacking.is_empty() {
        writeln!(out, r#"    <location id="unreached"></location>"#)?;
    }
    let id = |at: u32| &process.locations[at as usize].name;
    writeln!(out, r#"    <init ref="{}"/>"#, id(process.initial_locations().next().unwrap_or(0)))?;
    for (edge, action) in process.edges.iter().zip(actions) {
        let labels = [
            label("guard", printed.condition(edge.guard)),
            label("synchronisation", action),
            label("assignment", printed.update(edge.update)),
        ];
        write_transition([id(edge.source), id(edge.target)], &labels.concat(), out)?;
    }
    for action in lacking {
        write_transition(["unreached"; 2], &label("synchronisation", action), out)?;
    }
    writeln!(out, "  </template>")
}

fn write_transition([source, target]: [&str; 2], labels: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"    <transition><source ref="{source}"/><target ref="{target}"/>{labels}</transition>"#)
}
