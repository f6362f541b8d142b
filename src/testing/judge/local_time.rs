//! A path in local time (Govind, Herbreteau, Srivathsan and Walukiewicz, "Revisiting Local Time Semantics for Networks
//! of Timed Automata"). It is right if some order of its steps is a run, in which each process keeps its own order.

use super::replay::{Leg, Replayer};
use crate::engine::{self, Resources};
use crate::format::certificate::Node;
use crate::language::model::Property;
use crate::network::{Edge, Location, Network, Process, SyncPart};
use crate::question::{Acceptance, Goal, Problem, Question};

/// The network that can take only this path's steps, and accepts once it has taken them all.
fn along(replayer: &Replayer, start: &Node, legs: &[Leg]) -> Result<Problem, String> {
    let whole = replayer.engine.semantics.network;
    let copy = |process: usize, node: &Node| Location {
        initial: false,
        labels: Default::default(),
        ..whole.processes[process].locations[node.state[process] as usize].clone()
    };
    let first =
        |process| Process { locations: vec![Location { initial: true, ..copy(process, start) }], ..Process::default() };
    let mut network =
        Network { processes: (0..whole.processes.len()).map(first).collect(), syncs: Vec::new(), ..whole.clone() };
    for leg in legs {
        let sources: Vec<u32> = network.processes.iter().map(|process| process.locations.len() as u32 - 1).collect();
        for moved in leg.step.events.iter().map(|event| event.process as usize) {
            network.processes[moved].locations.push(copy(moved, leg.to));
        }
        for step in replayer.moves(*leg)? {
            let event = network.add_event("step");
            let mut sync = Vec::new();
            for id in step {
                let process = id.process as usize;
                let source = sources[id.process as usize];
                network.processes[process].edges.push(Edge { source, target: source + 1, event, ..whole[id] });
                sync.push(SyncPart { process, event, weak: false });
            }
            network.syncs.push(sync);
        }
    }
    let labels: Vec<u32> = (0..whole.processes.len()).map(|_| network.add_label("end")).collect();
    for (process, label) in network.processes.iter_mut().zip(&labels) {
        let last = process.locations.len() - 1;
        process.locations[last].labels.push(*label);
    }
    let goal = Goal { labels, is_apart: false };
    Ok(Problem { network, question: Question::Acceptance(Acceptance { property: Property::Reach, goal }) })
}

pub fn check(replayer: &Replayer, start: &Node, legs: &[Leg]) -> Result<(), String> {
    match engine::answer(&along(replayer, start, legs)?, &Resources::states(100_000)) {
        Ok(found) if found.answer.is_empty() => return Err("no order of its steps is a run".to_owned()),
        Ok(_) => {}
        Err(_) => replayer.gave_up.set(true),
    }
    Ok(())
}
