//! Rewrites of any network that keep its least and its greatest chance, with each deadline.

use super::rewriter::Rewriter;
use crate::network::{Edge, Idiom, Location, SyncPart, Urgency};

fn branch_point() -> Location {
    Location { urgency: Urgency::Branch, ..Location::default() }
}

/// Some edges lead to a toss of their own, whose two outcomes are both what the edge did.
pub fn split(rewriter: &mut Rewriter) {
    let event = rewriter.network.free_event();
    for process in 0..rewriter.network.processes.len() {
        let count = rewriter.network.processes[process].edges.len();
        for index in rewriter.a_few(count, 4) {
            let chances = [rewriter.random.between(1, 3), rewriter.random.between(1, 7)];
            let own = &mut rewriter.network.processes[process];
            let source = own.add_location("split", branch_point());
            let target = std::mem::replace(&mut own.edges[index].target, source);
            own.edges.extend(chances.map(|chance| Edge { source, target, event, chance, ..Edge::default() }));
        }
    }
}

/// A new process joins some steps, and tosses a coin of its own in them. It is always ready, and nothing reads it.
pub fn share(rewriter: &mut Rewriter) {
    let synchronised = rewriter.network.synchronised();
    let is_alone = |edge: &Edge| edge.chance == 0 && !synchronised.contains(&(0, edge.event));
    let steps = Vec::from_iter(
        (0..rewriter.main().edges.len()).filter(|index| is_alone(&rewriter.network.processes[0].edges[*index])),
    );
    let chosen = rewriter.some(steps.len());
    let chances = [rewriter.random.between(1, 3), rewriter.random.between(1, 7)];
    let network = &mut *rewriter.network;
    let (free, event, process) = (network.free_event(), network.add_event("toss"), network.add_process("Coin"));
    for place in chosen {
        network.processes[0].edges[steps[place]].event = event;
    }
    let coin = &mut network.processes[process];
    let sides = [true, false].map(|initial| coin.add_location("side", Location { initial, ..Location::default() }));
    let air = coin.add_location("air", branch_point());
    for (side, chance) in sides.into_iter().zip(chances) {
        coin.edges.push(Edge { source: side, target: air, event, ..Edge::default() });
        coin.edges.push(Edge { source: air, target: side, event: free, chance, ..Edge::default() });
    }
    network.syncs.push([0, process].map(|process| SyncPart { process, event, weak: false }).to_vec());
}

/// `3 <= x` for `x >= 3`, in a format that has both.
pub fn mirror(rewriter: &mut Rewriter) {
    rewriter.network.idioms.push((Idiom::MirroredBounds, 0));
}
