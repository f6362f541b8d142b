//! What a search for reachability has met.

use super::antichain::{Antichain, NodeId};
use super::bound::{Block, Bound};
use super::packing::States;
use super::program::Program;
use super::queue::Queue;
use crate::engine::error::SearchError;
use crate::engine::run::Run;

/// A node, and one of its moves by index.
#[derive(Clone, Copy)]
pub struct Departure {
    pub node: NodeId,
    pub step: u32,
}

pub struct Node<B> {
    pub discrete: u32,
    /// An initial node is its own parent.
    pub parent: Departure,
    /// Only while it waits.
    pub zone: Option<Box<[Block<B>]>>,
}

pub struct Store<B> {
    pub states: States,
    pub nodes: Vec<Node<B>>,
    pub queue: Queue,
    /// For each discrete state.
    antichains: Vec<Antichain<B>>,
    /// Those of the antichains and the zones.
    bytes: usize,
}

impl<B: Bound> Store<B> {
    pub fn new(program: &Program) -> Store<B> {
        Store {
            states: States::new(&program.packing),
            nodes: Vec::new(),
            queue: Queue::default(),
            antichains: Vec::new(),
            bytes: 0,
        }
    }

    pub fn next_node(&self) -> NodeId {
        self.nodes.len() as NodeId
    }

    pub fn bytes(&self) -> usize {
        self.bytes + self.states.bytes() + size_of_val(&self.nodes[..]) + size_of_val(&self.antichains[..])
    }

    /// As [`Antichain::covers`], for a discrete state that may be new.
    #[inline]
    pub fn covers(
        &self,
        discrete: Option<u32>,
        signature: &[Block<B>],
        since: NodeId,
        victims: &mut Vec<NodeId>,
    ) -> bool {
        discrete.is_some_and(|id| self.antichains[id as usize].covers(signature, since, victims))
    }

    /// A node stops waiting.
    pub fn take_zone(&mut self, node: NodeId) -> Option<Box<[Block<B>]>> {
        self.nodes[node as usize].zone.take().inspect(|zone| self.bytes -= size_of_val(&**zone))
    }

    /// It replaces the `victims`, and waits.
    pub fn insert(&mut self, node: Node<B>, signature: &[Block<B>], victims: &mut Vec<NodeId>) {
        let id = self.next_node();
        let discrete = node.discrete as usize;
        let mut is_late = false;
        if discrete == self.antichains.len() {
            self.antichains.push(Antichain::default());
        }
        self.bytes -= self.antichains[discrete].bytes();
        for victim in victims.drain(..) {
            is_late |= self.antichains[discrete].replace(victim) && self.take_zone(victim).is_none();
        }
        self.antichains[discrete].insert(id, signature);
        self.bytes += self.antichains[discrete].bytes() + node.zone.as_deref().map_or(0, size_of_val);
        self.nodes.push(node);
        self.queue.push(id, is_late);
    }

    pub fn state(&self, discrete: u32, program: &Program) -> Vec<i32> {
        let mut state = Vec::new();
        program.packing.unpack(self.states.get(discrete), &mut state);
        state
    }

    pub fn run_to(&self, node: NodeId, program: &Program) -> Result<Run, SearchError> {
        let parent = |node: NodeId| Some(self.nodes[node as usize].parent).filter(|parent| parent.node != node);
        let mut path = Vec::from_iter(std::iter::successors(parent(node), |departure| parent(departure.node)));
        path.reverse();
        let state = |node: NodeId| self.state(self.nodes[node as usize].discrete, program);
        let mut moves = Vec::new();
        let steps = path.iter().map(|Departure { node, step }| {
            program.semantics.moves(&state(*node), &mut moves)?;
            Ok(moves.swap_remove(*step as usize))
        });
        let steps = steps.collect::<Result<_, SearchError>>()?;
        Ok(Run::new(program.semantics.network, &state(path.first().map_or(node, |first| first.node)), steps, None))
    }
}
