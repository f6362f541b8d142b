//! On-the-fly Büchi emptiness, after Couvreur, "On-the-fly Verification of Linear Temporal Logic".
//!
//! Two states are one node if each simulates the other, so a cycle of nodes can be taken for ever.
//! Subsumption in general would close cycles that no run has (Herbreteau, Srivathsan, Tran and
//! Walukiewicz, "Why Liveness for Timed Automata Is Hard, and What We Can Do About It"). It is sound
//! against nodes that are known to reach no accepting cycle.
//!
//! A loop that counts up to a large constant would draw the search away from a short cycle. So a path may meet one
//! discrete state only so often. If that cut a path and no cycle was found, the search starts again with more patience.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::antichain::{Antichain, NodeId};
use super::bound::{Block, Bound};
use super::packing::States;
use super::program::Program;
use super::reach::Progress;
use super::step::Stepper;
use crate::engine::distances::Distances;
use crate::engine::error::SearchError;
use crate::engine::resources::{Budget, Usage};
use crate::engine::run::{Move, Run};
use crate::engine::semantics::all_marks;
use crate::network::IgnoredClocks;
use crate::question::Goal;

/// How often a path may meet one discrete state at first, and by what factor that grows.
const FIRST_PATIENCE: u32 = 512;
const MORE_PATIENCE: u32 = 16;

/// A node of an unfinished component.
struct Open {
    discrete: u32,
    /// Where its signature starts.
    signature: usize,
    marks: u64,
}

/// The first node of a component that is still growing.
struct Root {
    node: NodeId,
    /// Those of all its nodes.
    marks: u64,
}

/// A node on the search path. Only these have zones.
struct Frame<B> {
    node: NodeId,
    zone: Box<[Block<B>]>,
    /// The move that led here.
    arrival: Option<Move>,
    /// The length of `pending` without its moves.
    pending: usize,
}

enum Seen {
    Never,
    Open(NodeId),
    Dead,
}

pub struct Cycles<'a, B> {
    program: &'a Program<'a>,
    budget: &'a Budget<'a>,
    goal: &'a Goal,
    distances: &'a Distances,
    starts: Box<dyn Iterator<Item = Vec<i32>> + 'a>,
    states: States,
    /// A node's number is its place here.
    open: Vec<Open>,
    signatures: Vec<Block<B>>,
    numbers: HashTable<NodeId>,
    roots: Vec<Root>,
    path: Vec<Frame<B>>,
    pending: Vec<Move>,
    /// For each discrete state, its nodes on the path.
    repeats: Vec<u32>,
    patience: u32,
    /// From the first cut on, a dead node may still reach an accepting cycle.
    has_cut: bool,
    /// For each discrete state, what reaches no accepting cycle.
    dead: Vec<Antichain<B>>,
    buried: NodeId,
    victims: Vec<NodeId>,
    /// Those of the antichains and the zones.
    bytes: usize,
    pub usage: Usage,
}

fn hash<B: Bound>(discrete: u32, signature: &[Block<B>]) -> u64 {
    FxBuildHasher.hash_one((discrete, signature.as_flattened()))
}

fn signature_of<'s, B>(node: NodeId, open: &[Open], signatures: &'s [Block<B>]) -> &'s [Block<B>] {
    &signatures
        [open[node as usize].signature..open.get(node as usize + 1).map_or(signatures.len(), |next| next.signature)]
}

impl<'a, B: Bound> Cycles<'a, B> {
    pub fn new(
        program: &'a Program<'a>,
        goal: &'a Goal,
        distances: &'a Distances,
        budget: &'a Budget,
    ) -> Result<Cycles<'a, B>, SearchError> {
        Ok(Cycles {
            program,
            budget,
            goal,
            distances,
            starts: Box::new(program.semantics.initial_states()?),
            states: States::new(&program.packing),
            open: Vec::new(),
            signatures: Vec::new(),
            numbers: HashTable::new(),
            roots: Vec::new(),
            path: Vec::new(),
            pending: Vec::new(),
            repeats: Vec::new(),
            patience: FIRST_PATIENCE,
            has_cut: false,
            dead: Vec::new(),
            buried: 0,
            victims: Vec::new(),
            bytes: 0,
            usage: Usage::default(),
        })
    }

    /// Goes on until it has made `steps` successors in all. `elsewhere` is what another search holds.
    pub fn advance(&mut self, steps: u64, elsewhere: Usage) -> Result<Progress, SearchError> {
        let stepper = &mut Stepper::new(self.program);
        let mut moves = Vec::new();
        let mut loaded = None;
        while self.usage.steps < steps {
            let arrival = match self.path.last() {
                None => match self.starts.next().map(|state| stepper.start(state)).transpose()? {
                    None if self.has_cut => {
                        self.start_again()?;
                        continue;
                    }
                    None => return Ok(Progress::Exhausted),
                    Some(false) => continue,
                    Some(true) => None,
                },
                Some(frame) => {
                    let has_more = self.pending.len() > frame.pending;
                    let Some(step) = self.pending.pop_if(|_| has_more) else {
                        self.leave();
                        loaded = None;
                        continue;
                    };
                    if loaded.replace(frame.node) != Some(frame.node) {
                        stepper.load(self.states.get(self.open[frame.node as usize].discrete), &frame.zone);
                    }
                    stepper.fire(&step)?;
                    Some(step)
                }
            };
            let is_accepting = match self.look_up(stepper) {
                Seen::Dead => false,
                Seen::Open(node) => self.close_cycle(node),
                Seen::Never => {
                    self.budget.allow(self.usage + elsewhere)?;
                    if self.usage.visited % 256 == 255 {
                        self.budget.report(self.usage + elsewhere)?;
                    }
                    loaded = Some(self.enter(stepper, arrival));
                    self.survey(stepper, &mut moves)?
                }
            };
            if is_accepting {
                return self.lasso(stepper).map(Progress::Found);
            }
        }
        Ok(Progress::Paused)
    }

    fn start_again(&mut self) -> Result<(), SearchError> {
        *self = Cycles {
            patience: self.patience.saturating_mul(MORE_PATIENCE),
            usage: Usage { stored: 0, bytes: 0, ..self.usage },
            ..Cycles::new(self.program, self.goal, self.distances, self.budget)?
        };
        Ok(())
    }

    fn number(&self, discrete: u32, signature: &[Block<B>]) -> Option<NodeId> {
        let is_equal = |node: &NodeId| {
            self.open[*node as usize].discrete == discrete
                && signature_of(*node, &self.open, &self.signatures) == signature
        };
        self.numbers.find(hash(discrete, signature), is_equal).copied()
    }

    fn look_up(&mut self, stepper: &Stepper<B>) -> Seen {
        let Some(discrete) = self.states.find(&stepper.packed) else { return Seen::Never };
        self.victims.clear();
        match (self.number(discrete, &stepper.signature), self.dead.get(discrete as usize)) {
            (Some(node), _) => Seen::Open(node),
            (_, Some(dead)) if dead.covers(&stepper.signature, 0, &mut self.victims) => Seen::Dead,
            _ if self.repeats[discrete as usize] >= self.patience => {
                self.has_cut = true;
                Seen::Dead
            }
            _ => Seen::Never,
        }
    }

    /// Makes the stepper's target a node, and the stepper's source.
    fn enter(&mut self, stepper: &mut Stepper<B>, arrival: Option<Move>) -> NodeId {
        let discrete = self.states.find(&stepper.packed).unwrap_or_else(|| self.states.insert(&stepper.packed));
        let node = self.open.len() as NodeId;
        let marks = self.program.semantics.marks(self.goal, &stepper.target.state);
        self.open.push(Open { discrete, signature: self.signatures.len(), marks });
        self.repeats.resize(self.repeats.len().max(discrete as usize + 1), 0);
        self.repeats[discrete as usize] += 1;
        self.signatures.extend_from_slice(&stepper.signature);
        let rehash =
            |open: &NodeId| hash(self.open[*open as usize].discrete, signature_of(*open, &self.open, &self.signatures));
        self.numbers.insert_unique(rehash(&node), node, rehash);
        self.roots.push(Root { node, marks });
        let zone = stepper.keep();
        stepper.load(self.states.get(discrete), &zone);
        self.bytes += size_of_val(&*zone);
        self.path.push(Frame { node, zone, arrival, pending: self.pending.len() });
        let stacks = size_of_val(&self.open[..]) + size_of_val(&self.path[..]) + size_of_val(&self.pending[..]);
        let by_state = size_of_val(&self.dead[..]) + size_of_val(&self.repeats[..]);
        let tables = self.states.bytes() + self.numbers.allocation_size() + by_state;
        self.usage.bytes = (self.bytes + stacks + tables + size_of_val(&self.signatures[..])) as u64;
        self.usage.stored += 1;
        self.usage.visited += 1;
        node
    }

    /// Looks at all successors of the source before it goes deeper, and says whether one closes an accepting cycle.
    fn survey(&mut self, stepper: &mut Stepper<B>, moves: &mut Vec<Move>) -> Result<bool, SearchError> {
        stepper.moves(moves)?;
        let mut unseen = SmallVec::<[_; 16]>::new();
        for (index, step) in moves.iter().enumerate() {
            if !stepper.fire(step)? {
                continue;
            }
            self.usage.steps += 1;
            match self.look_up(stepper) {
                Seen::Open(node) if self.close_cycle(node) => return Ok(true),
                Seen::Open(_) | Seen::Dead => {}
                Seen::Never => unseen.push((self.reluctance(stepper, step), index)),
            }
        }
        unseen.sort_unstable();
        self.pending.extend(unseen.into_iter().rev().map(|(_, index)| std::mem::take(&mut moves[index])));
        Ok(false)
    }

    /// A cycle is shortest if the processes that have the goal's labels go round, and the others stay where they are.
    fn reluctance(&self, stepper: &Stepper<B>, step: &Move) -> (bool, u32) {
        let is_aside = !step.iter().any(|edge| self.distances.has_label(edge.process));
        (is_aside, self.distances.at(&stepper.target.state))
    }

    /// Merges the components on a cycle back to a node, and says whether they have every mark.
    fn close_cycle(&mut self, node: NodeId) -> bool {
        let mut marks = 0;
        while let Some(inner) = self.roots.pop_if(|root| root.node > node) {
            marks |= inner.marks;
        }
        self.roots.last_mut().is_some_and(|root| {
            root.marks |= marks;
            root.marks != 0 && root.marks == all_marks(self.goal)
        })
    }

    fn leave(&mut self) {
        let Some(frame) = self.path.pop() else { return };
        self.bytes -= size_of_val(&*frame.zone);
        self.repeats[self.open[frame.node as usize].discrete as usize] -= 1;
        if self.roots.pop_if(|root| root.node == frame.node).is_some() {
            for node in (frame.node..self.open.len() as NodeId).rev() {
                self.bury(node);
            }
        }
    }

    /// The last open node is dead.
    fn bury(&mut self, node: NodeId) {
        let Open { discrete, signature: start, .. } = self.open[node as usize];
        let signature = &self.signatures[start..];
        if let Ok(entry) = self.numbers.find_entry(hash(discrete, signature), |member| *member == node) {
            entry.remove();
        }
        if self.dead.len() <= discrete as usize {
            self.dead.resize_with(discrete as usize + 1, Antichain::default);
        }
        let dead = &mut self.dead[discrete as usize];
        self.victims.clear();
        if !dead.covers(signature, 0, &mut self.victims) {
            let before = dead.bytes();
            for victim in &self.victims {
                dead.replace(*victim);
            }
            dead.insert(self.buried, signature);
            self.bytes = self.bytes + dead.bytes() - before;
            self.buried += 1;
        }
        self.signatures.truncate(start);
        self.open.pop();
    }

    /// A shortest way of at least one step inside the component of `root`, to a node that `is_wanted`.
    fn walk(
        &self,
        stepper: &mut Stepper<B>,
        root: NodeId,
        from: &mut (NodeId, Box<[Block<B>]>),
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> Result<Vec<Move>, SearchError> {
        let first = from.0;
        let mut parents = FxHashMap::default();
        let mut waiting = VecDeque::from([from.clone()]);
        while let Some((node, zone)) = waiting.pop_front() {
            stepper.load(self.states.get(self.open[node as usize].discrete), &zone);
            let mut moves = Vec::new();
            stepper.moves(&mut moves)?;
            for step in moves {
                let discrete = stepper.fire(&step)?.then(|| self.states.find(&stepper.packed)).flatten();
                let next = discrete.and_then(|discrete| self.number(discrete, &stepper.signature));
                let Some(next) = next.filter(|next| *next >= root && !parents.contains_key(next)) else { continue };
                parents.insert(next, (node, step));
                if is_wanted(next) {
                    *from = (next, stepper.keep());
                    let back = std::iter::successors(parents.get(&next), |(parent, _)| {
                        if *parent == first { None } else { parents.get(parent) }
                    });
                    return Ok(Vec::from_iter(back).into_iter().rev().map(|(_, step)| step.clone()).collect());
                }
                waiting.push_back((next, stepper.keep()));
            }
        }
        Ok(Vec::new())
    }

    /// A run to the last component, and round a cycle that meets every mark.
    fn lasso(&self, stepper: &mut Stepper<B>) -> Result<Run, SearchError> {
        let root = self.roots.last().map_or(0, |root| root.node);
        let semantics = self.program.semantics;
        let stem = &self.path[..self.path.partition_point(|frame| frame.node <= root)];
        let mut at = (root, stem[stem.len() - 1].zone.clone());
        let marks = |node: NodeId| self.open[node as usize].marks;
        let mut steps = Vec::from_iter(stem.iter().filter_map(|frame| frame.arrival.clone()));
        if marks(root) == 0 {
            steps.extend(self.walk(stepper, root, &mut at, |node| marks(node) != 0)?);
        }
        let first = at.0;
        let mut cycle_start = steps.len();
        let mut met = marks(first);
        while met != all_marks(self.goal) {
            steps.extend(self.walk(stepper, root, &mut at, |node| marks(node) & !met != 0)?);
            met |= marks(at.0);
        }
        steps.extend(self.walk(stepper, root, &mut at, |node| node == first)?);
        let mut start = Vec::new();
        self.program.packing.unpack(self.states.get(self.open[0].discrete), &mut start);
        // Integers that are dead where the cycle starts may come back only from its second round on.
        if self.program.dead_integers.is_some() && !self.comes_back(&start, &steps, cycle_start)? {
            let length = steps.len();
            steps.extend_from_within(cycle_start..);
            cycle_start = length;
        }
        Ok(Run::new(semantics.network, &start, steps, Some(cycle_start)))
    }

    fn comes_back(&self, start: &[i32], steps: &[Move], cycle_start: usize) -> Result<bool, SearchError> {
        let mut state = start.to_vec();
        let mut at_cycle_start = Vec::new();
        for (index, step) in steps.iter().enumerate() {
            if index == cycle_start {
                at_cycle_start.clone_from(&state);
            }
            self.program.semantics.fire(self.program.evaluator.mu, &mut state, &mut IgnoredClocks, step)?;
        }
        Ok(state == at_cycle_start)
    }
}
