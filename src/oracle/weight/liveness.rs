//! Which clocks may be read before they are reset.

use crate::language::model::{BasicTile, ClockSet};

/// What an edge does to clocks.
pub struct ClockUse {
    pub source: u32,
    pub target: u32,
    pub reads: ClockSet,
    pub resets: ClockSet,
}

/// `live` starts as what each location reads itself.
pub fn live_clocks(mut live: Vec<ClockSet>, edges: impl Iterator<Item = ClockUse>) -> Vec<ClockSet> {
    // A list of the edges into each location, linked through one vector.
    let mut newest = vec![None; live.len()];
    let mut incoming = Vec::new();
    for ClockUse { source, target, reads, resets } in edges {
        live[source as usize] = live[source as usize].union(reads);
        incoming.push((source, resets, newest[target as usize].replace(incoming.len() as u32)));
    }
    let mut pending: Vec<u32> =
        (0..).zip(&live).filter(|(_, clocks)| !clocks.is_empty()).map(|(index, _)| index).collect();
    while let Some(location) = pending.pop() {
        let mut next = newest[location as usize];
        while let Some((source, resets, older)) = next.map(|edge| incoming[edge as usize]) {
            next = older;
            let grown = live[source as usize].union(live[location as usize].without(resets));
            if std::mem::replace(&mut live[source as usize], grown) != grown {
                pending.push(source);
            }
        }
    }
    live
}

/// For each location of a tile, the clocks that its guards, invariants and guarantees may read.
pub fn live_in_tile(tile: &BasicTile) -> Vec<ClockSet> {
    let inner = tile.edges.iter().map(|edge| ClockUse {
        source: edge.source,
        target: edge.target,
        reads: edge.guard.mentions,
        resets: edge.resets.clocks,
    });
    let exits = tile.outputs.iter().map(|port| ClockUse {
        source: port.location,
        target: port.location,
        reads: port.guard.mentions,
        resets: ClockSet::EMPTY,
    });
    live_clocks(tile.locations.iter().map(|location| location.invariant.mentions).collect(), inner.chain(exits))
}
