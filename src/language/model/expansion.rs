//! A graph with its composites replaced by their contents.

use super::{Body, Graph, InstancePort, Program, TileId};
use crate::base::source::Symbol;

#[derive(Clone, Copy, Debug)]
pub struct Connection {
    pub from: InstancePort,
    pub to: InstancePort,
    pub cost: u64,
    pub label: Option<Symbol>,
}

#[derive(Debug)]
pub struct Expansion {
    /// The basic tile of each instance.
    pub tiles: Vec<TileId>,
    pub connections: Vec<Connection>,
}

impl Expansion {
    /// The graph and its tiles must be sound.
    pub fn of(program: &Program, graph: &Graph) -> Expansion {
        let mut tiles = vec![TileId(0); graph.instances as usize];
        let mut connections = Vec::with_capacity(graph.connections as usize);
        let mut pending = vec![(graph, 0)];
        while let Some((graph, offset)) = pending.pop() {
            for part in &graph.parts {
                let tile = program.resolve(part.tile);
                match &program[tile].body {
                    Body::Composite(composite) => pending.push((&composite.graph, offset + part.first)),
                    _ => tiles[(offset + part.first) as usize] = tile,
                }
            }
            connections.extend(graph.links.iter().map(|link| Connection {
                from: link.from.at.shifted(offset),
                to: link.to.at.shifted(offset),
                cost: link.cost,
                label: link.label,
            }));
        }
        Expansion { tiles, connections }
    }

    pub fn tile_of(&self, port: InstancePort) -> TileId {
        self.tiles[port.instance as usize]
    }

    /// Each tile once, in order of first use.
    pub fn distinct_tiles(&self, program: &Program) -> Vec<TileId> {
        let mut seen = vec![false; program.tiles.len()];
        self.tiles.iter().copied().filter(|tile| !std::mem::replace(&mut seen[tile.index()], true)).collect()
    }

    /// C: the largest constant in the flattening. An output's guarantee counts only if something is connected to it.
    pub fn max_constant(&self, program: &Program) -> u64 {
        let inside = self.distinct_tiles(program).into_iter().map(|tile| program.basic(tile).max_constant());
        let guarantees = self.connections.iter().map(|connection| {
            program.basic(self.tile_of(connection.from)).outputs[connection.from.port as usize].guard.max_constant
        });
        inside.chain(guarantees).max().unwrap_or(0)
    }
}
