//! Disguises for checkers of Uppaal's language. Most only ask its writer for another way to say the same.

use super::rewriter::Rewriter;
use crate::network::{Edge, Idiom, Location, SyncPart, Urgency};

fn ask_for(rewriter: &mut Rewriter, idiom: Idiom) {
    rewriter.network.idioms.push((idiom, rewriter.random.bits()));
}

pub fn templates(rewriter: &mut Rewriter) {
    ask_for(rewriter, Idiom::Templates);
}

pub fn references(rewriter: &mut Rewriter) {
    ask_for(rewriter, Idiom::ReferenceParameters);
}

pub fn select(rewriter: &mut Rewriter) {
    ask_for(rewriter, Idiom::Select);
}

pub fn functions(rewriter: &mut Rewriter) {
    ask_for(rewriter, Idiom::Functions);
}

/// Makes urgent locations ordinary, with an edge that can always send on an urgent channel, so that time still cannot
/// pass. It leads to a committed dead end, and so to nothing new. Where a location is committed, another process could
/// still move, but only as it could have before.
pub fn urgent_channel(rewriter: &mut Rewriter) {
    let network = &mut *rewriter.network;
    let is_broadcast = rewriter.random.chance(50);
    let is_chosen =
        |location: &Location| location.urgency == Urgency::Urgent && location.invariant == Default::default();
    // With no sender, the listener's edge would be taken alone. Nothing leads to this one.
    if !network.processes.iter().flat_map(|process| &process.locations).any(is_chosen) {
        network.processes[0].add_location("unvisited", Location { urgency: Urgency::Urgent, ..Location::default() });
    }
    let channel = network.add_channel("hurry", is_broadcast);
    let last = network.channels.len() - 1;
    let count = network.processes.len();
    network.channels[last].is_urgent = true;
    let listener = network.add_process("Listener");
    network.processes[listener].add_location("at", Location { initial: true, ..Location::default() });
    network.processes[listener].edges.push(Edge { event: channel.receive, ..Edge::default() });
    for (index, process) in network.processes[..count].iter_mut().enumerate() {
        let sources: Vec<u32> =
            (0..).zip(&process.locations).filter(|(_, location)| is_chosen(location)).map(|(at, _)| at).collect();
        if sources.is_empty() {
            continue;
        }
        let target = process.add_location("stuck", Location { urgency: Urgency::Committed, ..Location::default() });
        for source in sources {
            process.locations[source as usize].urgency = Urgency::Normal;
            process.edges.push(Edge { source, target, event: channel.send, ..Edge::default() });
        }
        network.syncs.push(vec![
            SyncPart { process: index, event: channel.send, weak: false },
            SyncPart { process: listener, event: channel.receive, weak: is_broadcast },
        ]);
    }
}
