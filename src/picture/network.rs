//! A network as a picture: a frame for each process, with a run marked.

use super::content::{Arrow, Node, Picture, lines, typeset, within_limit};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::abridged;
use crate::engine::{self, Resources, Run};
use crate::format::expression::Printed;
use crate::format::tchecker::DIALECT;
use crate::network::{EdgeId, Network, Urgency};
use crate::question::{Goal, Problem};

/// Only the first steps of a run are numbered.
const NUMBERED: usize = 200;

/// An accepting run, if a short search finds one.
pub fn run_to_mark(problem: &Problem) -> Option<Run> {
    const STATES: u64 = 100_000;
    engine::answer(problem, &Resources::states(STATES)).ok()?.run
}

fn event_name(network: &Network, event: u32) -> String {
    let channel = network.channels.iter().find(|channel| [channel.send, channel.receive].contains(&event));
    channel.map_or_else(
        || network.events[event as usize].clone(),
        |channel| channel.name.clone() + if channel.send == event { "!" } else { "?" },
    )
}

fn steps_on(edge: EdgeId, run: &Run) -> String {
    let numbers = (1..).zip(run.steps.iter().take(NUMBERED)).filter(|(_, step)| step.contains(&edge));
    let numbers = Vec::from_iter(numbers.map(|(number, _)| number.to_string()));
    if numbers.is_empty() { String::new() } else { format!("step {}", numbers.join(", ")) }
}

pub fn of_network(network: &Network, goal: &Goal, title: &str, run: Option<&Run>) -> Result<Picture, Diagnostic> {
    within_limit(network.size() as u64)?;
    let cycle = run.and_then(|run| run.cycle_start).map(|first| format!(", which repeats from step {}", first + 1));
    let title = run.map_or(title.to_owned(), |_| format!("{title}, with a run marked{}", cycle.unwrap_or_default()));
    let mut picture = Picture { title, ..Picture::default() };
    let printed = Printed::new(network, &DIALECT);
    let synchronised = network.synchronised();
    let mut first_arrows = Vec::new();
    for (group, process) in network.processes.iter().enumerate() {
        picture.groups.push(abridged(&process.name, 60));
        let first = picture.nodes.len();
        for location in &process.locations {
            let urgency = [(Urgency::Urgent, "urgent"), (Urgency::Committed, "committed")].into_iter();
            let urgency = urgency.filter(|(listed, _)| *listed == location.urgency).map(|(_, word)| word);
            let carried = Vec::from_iter(location.labels.iter().filter(|label| goal.labels.contains(label)));
            let named = if goal.labels.len() > 1 { &carried[..] } else { &[] };
            let labels = named.iter().map(|label| &*network.labels[**label as usize]);
            let remarks = Vec::from_iter(urgency.chain(labels)).join(", ");
            let invariant = typeset(printed.condition(location.invariant));
            let lines = lines([("name", location.name.to_string()), ("guard", invariant), ("port", remarks)]);
            picture.add(Node { lines, accepting: !carried.is_empty(), group, ..Node::default() });
        }
        first_arrows.push(picture.arrows.len());
        for (index, edge) in (0..).zip(&process.edges) {
            let event = synchronised.contains(&(group, edge.event)).then(|| event_name(network, edge.event));
            let lines = lines([
                (
                    "weight",
                    run.map(|run| steps_on(EdgeId { process: group as u32, edge: index }, run)).unwrap_or_default(),
                ),
                ("port", event.unwrap_or_default()),
                ("guard", typeset(printed.condition(edge.guard))),
                ("reset", printed.update(edge.update).replace(" = ", " := ")),
            ]);
            let from = first + edge.source as usize;
            let to = first + edge.target as usize;
            picture.arrows.push(Arrow { from, to, lines, ..Arrow::default() });
        }
        for location in process.initial_locations() {
            let from = picture.add(Node::outside(group));
            let marked = run.is_some_and(|run| run.start[group] == location);
            picture.arrows.push(Arrow { from, to: first + location as usize, marked, ..Arrow::default() });
        }
    }
    for EdgeId { process, edge } in run.iter().flat_map(|run| run.steps.iter().flatten()) {
        picture.arrows[first_arrows[*process as usize] + *edge as usize].marked = true;
    }
    for arrow in picture.arrows.iter().filter(|arrow| arrow.marked) {
        picture.nodes[arrow.to].marked = true;
    }
    Ok(picture)
}
