//! The zone graph, built as far as a search asks for it.
//!
//! A node is a discrete state and a zone in which time has already passed, extrapolated by its local bounds. Nodes are
//! numbered as they are stored, and their parts lie in flat vectors.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::base::number::Rational;
use crate::engine::error::SearchError;
use crate::engine::prepared::Engine;
use crate::engine::resources::{Budget, Usage};
use crate::engine::run::{Move, Run};
use crate::engine::zone::Dbm;
use crate::network::{IgnoredClocks, TCHECKER_BOUND, overflow};
use crate::question::Goal;

pub type NodeId = u32;

struct Node {
    discrete: u32,
    /// How it was first reached.
    parent: Option<Departure>,
}

/// A node, and one of its moves by index.
#[derive(Clone, Copy)]
pub struct Departure {
    pub node: NodeId,
    pub step: u32,
}

/// A state that may become a node.
pub struct Candidate {
    state: Vec<i32>,
    pub zone: Dbm,
    pub discrete: u32,
    pub parent: Option<Departure>,
}

pub struct Graph<'a> {
    engine: &'a Engine<'a>,
    mu: Rational,
    budget: Budget<'a>,
    usage: Usage,
    nodes: Vec<Node>,
    zones: Vec<i64>,
    cells: usize,
    states: Vec<i32>,
    width: usize,
    state_ids: HashTable<u32>,
    node_ids: HashTable<NodeId>,
    /// Buffers that each expansion borrows.
    spare: Option<Box<(Candidate, Vec<Move>)>>,
    bounds: Vec<[i64; 2]>,
}

/// What a search does with each new state. It returns `true` to stop.
pub trait Visit<'a>: FnMut(&mut Graph<'a>, &Candidate) -> Result<bool, SearchError> {}

impl<'a, F: FnMut(&mut Graph<'a>, &Candidate) -> Result<bool, SearchError>> Visit<'a> for F {}

impl<'a> Graph<'a> {
    pub fn new(engine: &'a Engine<'a>, mu: Rational) -> Graph<'a> {
        let network = engine.semantics.network;
        Graph {
            engine,
            mu,
            budget: engine.resources.budget(),
            usage: Usage::default(),
            nodes: Vec::new(),
            zones: Vec::new(),
            cells: (network.clocks.len() + 1).pow(2),
            states: Vec::new(),
            width: network.processes.len() + network.ints.iter().map(|int| int.size).sum::<usize>(),
            state_ids: HashTable::new(),
            node_ids: HashTable::new(),
            spare: None,
            bounds: vec![[0; 2]; network.clocks.len()],
        }
    }

    pub fn with_at_most(mut self, states: u64) -> Graph<'a> {
        self.budget = self.budget.with_at_most(states);
        self
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn zone(&self, node: NodeId) -> &[i64] {
        &self.zones[node as usize * self.cells..][..self.cells]
    }

    pub fn discrete(&self, node: NodeId) -> u32 {
        self.nodes[node as usize].discrete
    }

    pub fn state(&self, node: NodeId) -> &[i32] {
        &self.states[self.discrete(node) as usize * self.width..][..self.width]
    }

    pub fn marks(&self, goal: &Goal, node: NodeId) -> u64 {
        self.engine.semantics.marks(goal, self.state(node))
    }

    /// Each discrete state that was met, in that order.
    pub fn discrete_states(&self) -> Vec<Vec<i32>> {
        self.states.chunks(self.width).map(<[i32]>::to_vec).collect()
    }

    fn blank(&self, state: Vec<i32>) -> Candidate {
        Candidate { state, zone: Dbm::zero(self.bounds.len()), discrete: 0, parent: None }
    }

    /// Lets time pass, numbers the discrete state, extrapolates, and visits what comes of that.
    fn complete(&mut self, candidate: &mut Candidate, visit: &mut impl Visit<'a>) -> Result<bool, SearchError> {
        let semantics = &self.engine.semantics;
        let state = &candidate.state[..];
        if semantics.may_delay(state) {
            candidate.zone.elapse();
            semantics.settle(self.mu, state, &mut candidate.zone)?;
        }
        if self.engine.may_overflow && candidate.zone.magnitude() > TCHECKER_BOUND {
            return Err(overflow("a sum of clock bounds").into());
        }
        let stored = |id: &u32| &self.states[*id as usize * self.width..][..self.width];
        let next = self.state_ids.len() as u32;
        let rehash = |id: &u32| FxBuildHasher.hash_one(stored(id));
        let entry = self.state_ids.entry(FxBuildHasher.hash_one(state), |id| stored(id) == state, rehash);
        candidate.discrete = *entry.or_insert(next).get();
        if candidate.discrete == next {
            self.states.extend_from_slice(state);
        }
        self.engine.bounds.at(state, self.mu, &mut self.bounds);
        let Some(diagonals) = &self.engine.diagonals else {
            candidate.zone.extrapolate(&self.bounds);
            return visit(self, candidate);
        };
        for piece in diagonals.extrapolate(&candidate.zone, &mut self.bounds) {
            candidate.zone = piece;
            if visit(self, candidate)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Visits the initial states, and says whether it was stopped.
    pub fn initial(&mut self, mut visit: impl Visit<'a>) -> Result<bool, SearchError> {
        for state in self.engine.semantics.initial_states()? {
            let mut candidate = self.blank(state);
            if self.engine.semantics.settle(self.mu, &candidate.state, &mut candidate.zone)?
                && self.complete(&mut candidate, &mut visit)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Visits a node's successors, and says whether it was stopped.
    pub fn successors(&mut self, node: NodeId, mut visit: impl Visit<'a>) -> Result<bool, SearchError> {
        let semantics = &self.engine.semantics;
        let mut spare = self.spare.take().unwrap_or_else(|| Box::new((self.blank(vec![0; self.width]), Vec::new())));
        let (candidate, moves) = &mut *spare;
        semantics.moves(self.state(node), moves)?;
        self.usage.visited += 1;
        // Without priorities each move starts from the whole zone.
        let mut unblocked = Vec::new();
        let mut free = 0..moves.len();
        if semantics.network.has_priorities() {
            candidate.zone.load(self.zone(node));
            unblocked = semantics.departures(self.state(node), &candidate.zone, moves)?;
            free = 0..0;
        }
        let departures = unblocked.iter().map(|(index, part)| (*index, Some(part)));
        for (index, part) in departures.chain(free.map(|index| (index, None))) {
            let step = &moves[index];
            if !semantics.admits(self.mu, self.state(node), step)? {
                continue;
            }
            candidate.state.copy_from_slice(self.state(node));
            candidate.zone.load(part.map_or(self.zone(node), Dbm::entries));
            candidate.parent = Some(Departure { node, step: index as u32 });
            if semantics.fire(self.mu, &mut candidate.state, &mut candidate.zone, step)? {
                self.usage.steps += 1;
                if self.complete(candidate, &mut visit)? {
                    return Ok(true);
                }
            } else if semantics.network.follows_tchecker && !semantics.network.ints.is_empty() {
                // tChecker runs the updates before it looks at a clock, so they can abort it even here.
                candidate.state.copy_from_slice(self.state(node));
                semantics.fire(self.mu, &mut candidate.state, &mut IgnoredClocks, step)?;
            }
        }
        self.spare = Some(spare);
        Ok(false)
    }

    /// Stores a node, whether or not it has an equal.
    pub fn push(&mut self, candidate: &Candidate) -> Result<NodeId, SearchError> {
        /// What a node takes in the tables of the graph and of a search.
        const OVERHEAD: usize = 80;
        self.budget.allow(self.usage)?;
        if self.nodes.len() % 16 == 15 {
            self.budget.report(self.usage)?;
        }
        self.usage.stored += 1;
        self.usage.bytes =
            (size_of_val(&self.zones[..]) + size_of_val(&self.states[..]) + OVERHEAD * self.len()) as u64;
        self.nodes.push(Node { discrete: candidate.discrete, parent: candidate.parent });
        self.zones.extend_from_slice(candidate.zone.entries());
        Ok(self.nodes.len() as NodeId - 1)
    }

    /// The equal node among those that were [interned](Self::intern).
    pub fn find(&self, candidate: &Candidate) -> Option<NodeId> {
        let key = (candidate.discrete, candidate.zone.entries());
        self.node_ids.find(FxBuildHasher.hash_one(key), |node| (self.discrete(*node), self.zone(*node)) == key).copied()
    }

    /// Stores a node that has no equal yet, so that it can be [found](Self::find).
    pub fn intern(&mut self, candidate: &Candidate) -> Result<NodeId, SearchError> {
        let node = self.push(candidate)?;
        let mut node_ids = std::mem::take(&mut self.node_ids);
        let hash = |node: &NodeId| FxBuildHasher.hash_one((self.discrete(*node), self.zone(*node)));
        node_ids.insert_unique(hash(&node), node, hash);
        self.node_ids = node_ids;
        Ok(node)
    }

    /// The run that first reached `node`, followed by `cycle`.
    pub fn run_to(&self, node: NodeId, cycle: &[Departure]) -> Result<Run, SearchError> {
        let parent = |node: NodeId| self.nodes[node as usize].parent;
        let mut prefix: Vec<_> = std::iter::successors(parent(node), |departure| parent(departure.node)).collect();
        prefix.reverse();
        let first = prefix.first().map_or(node, |first| first.node);
        let mut moves = Vec::new();
        let steps = prefix.iter().chain(cycle).map(|Departure { node, step }| {
            self.engine.semantics.moves(self.state(*node), &mut moves)?;
            Ok(moves.swap_remove(*step as usize))
        });
        let steps = steps.collect::<Result<_, SearchError>>()?;
        Ok(Run::new(
            self.engine.semantics.network,
            self.state(first),
            steps,
            (!cycle.is_empty()).then_some(prefix.len()),
        ))
    }
}

impl Drop for Graph<'_> {
    fn drop(&mut self) {
        self.budget.finish(self.usage);
    }
}
