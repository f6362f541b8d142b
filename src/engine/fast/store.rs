//! What a search for states has met. It is split by the hash of the discrete state, so that threads can add to it.

use super::antichain::NodeId;
use super::bound::{Block, Bound};
use super::coverage::Coverage;
use super::pool::{Handle, Slab};
use super::simulation::{Signed, Simulation};
use super::states::States;

/// The low bits of a node's number name its shard.
const SHARD_BITS: u32 = 3;
pub const SHARDS: usize = 1 << SHARD_BITS;

/// A node, and one of its choices. An initial node is its own parent, and the choice is that of the initial state.
#[derive(Clone, Copy)]
pub struct Departure {
    pub node: NodeId,
    pub choice: u32,
}

#[derive(Clone, Copy)]
struct Node {
    discrete: u32,
    parent: Departure,
    /// Empty unless it waits.
    zone: Handle,
}

/// A node whose successors are about to be made.
#[derive(Clone, Copy)]
pub struct Taken {
    pub node: NodeId,
    zone: Handle,
}

/// A state that may become a node.
#[derive(Clone, Copy)]
pub struct Candidate<'a, B> {
    pub signed: Signed<'a, B>,
    pub hash: u64,
    /// Its discrete state, if that is stored.
    pub discrete: Option<u32>,
    pub zone: &'a [Block<B>],
    pub parent: Departure,
}

/// A node that was just stored.
#[derive(Clone, Copy)]
pub struct Fresh {
    pub node: NodeId,
    /// Whether it replaces one whose successors are under way.
    pub is_late: bool,
    pub is_first_of_its_state: bool,
    /// Whether the visitor should see it.
    pub is_sighted: bool,
}

pub struct Shard<B> {
    number: u32,
    pub states: States,
    coverage: Coverage<B>,
    nodes: Vec<Node>,
    zones: Slab<Block<B>>,
    /// As of the last insertion.
    bytes: usize,
}

fn index(node: NodeId) -> usize {
    (node >> SHARD_BITS) as usize
}

impl<B: Bound> Shard<B> {
    pub fn next_node(&self) -> NodeId {
        (self.nodes.len() as NodeId) << SHARD_BITS | self.number
    }

    /// As [`Coverage::covers`], for a discrete state that may be new.
    #[inline]
    pub fn covers(
        &self,
        discrete: Option<u32>,
        new: Signed<B>,
        since: NodeId,
        victims: &mut Vec<NodeId>,
        simulation: &mut Simulation<B>,
    ) -> bool {
        discrete.is_some_and(|id| self.coverage.covers(id, new, since, victims, simulation))
    }

    /// It replaces the `victims`, and waits.
    pub fn insert(&mut self, candidate: Candidate<B>, victims: &mut Vec<NodeId>) -> Fresh {
        let Candidate { signed, hash, discrete: known, zone, parent } = candidate;
        let node = self.next_node();
        let discrete = known.unwrap_or_else(|| self.states.insert(signed.packed, hash));
        self.coverage.insert(discrete, node, signed.signature, victims);
        let mut is_late = false;
        for victim in victims.drain(..) {
            match std::mem::take(&mut self.nodes[index(victim)].zone) {
                zone if zone.is_empty() => is_late = true,
                zone => self.zones.remove(zone),
            }
        }
        self.nodes.push(Node { discrete, parent, zone: self.zones.insert(zone) });
        self.bytes = self.states.bytes() + self.coverage.bytes() + size_of_val(&self.nodes[..]) + self.zones.bytes();
        Fresh { node, is_late, is_first_of_its_state: known.is_none(), is_sighted: false }
    }
}

pub struct Store<B> {
    /// One, or all [`SHARDS`].
    pub shards: Vec<Shard<B>>,
}

impl<B: Bound> Store<B> {
    pub fn new(words: usize, shards: usize) -> Store<B> {
        let shard = |number| Shard {
            number,
            states: States::new(words),
            coverage: Coverage::new(),
            nodes: Vec::new(),
            zones: Slab::new(),
            bytes: 0,
        };
        Store { shards: (0..shards as u32).map(shard).collect() }
    }

    /// The low half of the hash serves the shard's own table.
    #[inline]
    pub fn place_of(&self, hash: u64) -> usize {
        (hash >> 40) as usize & (self.shards.len() - 1)
    }

    #[inline]
    fn shard(&self, node: NodeId) -> &Shard<B> {
        &self.shards[node as usize % SHARDS]
    }

    pub fn bytes(&self) -> usize {
        self.shards.iter().map(|shard| shard.bytes).sum()
    }

    pub fn discrete_states(&self) -> u64 {
        self.shards.iter().map(|shard| u64::from(shard.states.count())).sum()
    }

    /// `None` if it was replaced, or taken before.
    pub fn waiting(&self, node: NodeId) -> Option<Taken> {
        Some(Taken { node, zone: self.shard(node).nodes[index(node)].zone }).filter(|taken| !taken.zone.is_empty())
    }

    /// A node stops waiting. Its zone stays until it is [released](Self::release).
    pub fn take(&mut self, node: NodeId) -> Option<Taken> {
        let zone = std::mem::take(&mut self.shards[node as usize % SHARDS].nodes[index(node)].zone);
        (!zone.is_empty()).then_some(Taken { node, zone })
    }

    pub fn release(&mut self, taken: Taken) {
        self.shards[taken.node as usize % SHARDS].zones.remove(taken.zone);
    }

    pub fn zone(&self, taken: Taken) -> &[Block<B>] {
        self.shard(taken.node).zones.get(taken.zone)
    }

    pub fn read_state(&self, node: NodeId, packed: &mut [u64]) {
        let shard = self.shard(node);
        shard.states.read(shard.nodes[index(node)].discrete, packed);
    }

    /// The choices that lead to a node. The first is that of the initial state.
    pub fn path_to(&self, mut node: NodeId) -> Vec<u32> {
        let mut choices = Vec::new();
        loop {
            let parent = self.shard(node).nodes[index(node)].parent;
            choices.push(parent.choice);
            if parent.node == std::mem::replace(&mut node, parent.node) {
                choices.reverse();
                return choices;
            }
        }
    }
}
