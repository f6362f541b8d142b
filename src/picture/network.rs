//! A network as a picture: a frame for each process, with a run marked.

use rustc_hash::FxHashSet;

use super::content::{Arrow, Node, Picture, lines, typeset, within_limit};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::abridged;
use crate::engine::game::{Round, Witness};
use crate::engine::{self, Resources, Run};
use crate::format::expression::Printed;
use crate::format::tchecker::DIALECT;
use crate::network::{EdgeId, Network, Urgency};
use crate::question::{Goal, Problem, Side};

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
    let synchronised = network.synchronised();
    let taken: FxHashSet<_> =
        run.iter().flat_map(|run| run.steps.iter().flatten()).map(|id| (id.process, id.edge)).collect();
    let remarks = |id: EdgeId| {
        let event = network[id].event;
        Remarks {
            event: synchronised.contains(&(id.process as usize, event)).then(|| event_name(network, event)),
            mark: taken.contains(&(id.process, id.edge)).then(|| run.map(|run| steps_on(id, run)).unwrap_or_default()),
        }
    };
    add_network(&mut picture, "", network, goal, run.map(|run| &run.start[..]), remarks);
    Ok(picture)
}

/// Each edge shows its event. Those that the `witness` takes are marked with the numbers of its rounds.
pub fn of_game(problem: &Problem, witness: Option<&Witness>) -> Result<Picture, Diagnostic> {
    within_limit(problem.size() as u64)?;
    let title = match (problem.second(), witness) {
        (None, _) => "The model",
        (Some(_), None) => "The two models",
        (Some(_), Some(_)) => "The two models, with the rounds that tell them apart",
    };
    let mut picture = Picture { title: title.to_owned(), ..Picture::default() };
    for (side, network) in Side::BOTH.into_iter().zip(problem.networks()) {
        let remarks = |id: EdgeId| {
            let name = &network.events[network[id].event as usize];
            let direction = if problem.question.inputs().contains(name) { "?" } else { "" };
            Remarks {
                event: Some(format!("{name}{direction}")),
                mark: witness.and_then(|witness| rounds_on(side, id, witness)),
            }
        };
        let heading = if problem.second().is_some() { format!("{}: ", side.name()) } else { String::new() };
        add_network(&mut picture, &heading, network, problem.goal(), None, remarks);
    }
    Ok(picture)
}

fn rounds_on(side: Side, edge: EdgeId, witness: &Witness) -> Option<String> {
    let takes = |round: &Round| {
        if round.side == side {
            round.step.iter().any(|step| step.contains(&edge))
        } else {
            round.replies.iter().any(|reply| reply.edges.contains(&edge))
        }
    };
    let numbers = (1..).zip(witness.rounds.iter().take(NUMBERED)).filter(|(_, round)| takes(round));
    let numbers = Vec::from_iter(numbers.map(|(number, _)| number.to_string()));
    (!numbers.is_empty()).then(|| format!("round {}", numbers.join(", ")))
}

/// What an edge shows beside its guard and its update.
struct Remarks {
    event: Option<String>,
    /// If it is marked, the words that say when it is taken.
    mark: Option<String>,
}

/// Adds a frame for each process. The initial locations of `start` are marked.
fn add_network(
    picture: &mut Picture,
    heading: &str,
    network: &Network,
    goal: &Goal,
    start: Option<&[u32]>,
    remarks: impl Fn(EdgeId) -> Remarks,
) {
    let printed = Printed::new(network, &DIALECT);
    for (index, process) in network.processes.iter().enumerate() {
        let group = picture.groups.len();
        picture.groups.push(format!("{heading}{}", abridged(&process.name, 60)));
        let first = picture.nodes.len();
        for location in &process.locations {
            let urgency = [(Urgency::Urgent, "urgent"), (Urgency::Committed, "committed"), (Urgency::Branch, "branch")]
                .into_iter();
            let urgency = urgency.filter(|(listed, _)| *listed == location.urgency).map(|(_, word)| word);
            let carried = Vec::from_iter(location.labels.iter().filter(|label| goal.labels.contains(label)));
            let named = if goal.labels.len() > 1 { &carried[..] } else { &[] };
            let labels = named.iter().map(|label| &*network.labels[**label as usize]);
            let words = Vec::from_iter(urgency.chain(labels)).join(", ");
            let invariant = typeset(printed.condition(location.invariant));
            let lines = lines([("name", location.name.to_string()), ("guard", invariant), ("port", words)]);
            picture.add(Node { lines, accepting: !carried.is_empty(), group, ..Node::default() });
        }
        for (place, edge) in (0..).zip(&process.edges) {
            let Remarks { event, mark } = remarks(EdgeId { process: index as u32, edge: place });
            let marked = mark.is_some();
            let lines = lines([
                ("weight", mark.unwrap_or_default()),
                ("port", event.unwrap_or_default()),
                ("guard", typeset(printed.condition(edge.guard))),
                ("weight", if edge.chance == 0 { String::new() } else { format!("chance {}", edge.chance) }),
                ("reset", printed.update(edge.update).replace(" = ", " := ")),
            ]);
            let from = first + edge.source as usize;
            let to = first + edge.target as usize;
            picture.arrows.push(Arrow { from, to, lines, marked, ..Arrow::default() });
        }
        for location in process.initial_locations() {
            let from = picture.add(Node::outside(group));
            let marked = start.is_some_and(|start| start[index] == location);
            picture.arrows.push(Arrow { from, to: first + location as usize, marked, ..Arrow::default() });
        }
    }
    for arrow in picture.arrows.iter().filter(|arrow| arrow.marked) {
        picture.nodes[arrow.to].marked = true;
    }
}
