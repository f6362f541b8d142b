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

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::antichain::NodeId;
use super::bound::{Block, Bound};
use super::choices::Choices;
use super::coverage::Coverage;
use super::pool::{Index, hash_of};
use super::program::Program;
use super::simulation::{Signed, Simulation};
use super::states::States;
use super::step::Stepper;
use crate::engine::distances::Distances;
use crate::engine::error::{SearchError, no_run};
use crate::engine::resources::{Budget, Usage};
use crate::engine::run::{Move, Run};
use crate::engine::semantics::all_marks;
use crate::engine::zone::Dbm;
use crate::network::IgnoredClocks;
use crate::question::Goal;

/// How often a path may meet one discrete state at first, and by what factor that grows.
const FIRST_PATIENCE: u32 = 512;
const MORE_PATIENCE: u32 = 16;

pub enum Progress {
    Found(Run),
    Exhausted,
    Paused,
}

/// A search of any width.
pub trait CycleSearch {
    /// Goes on until it has made `steps` successors in all. `elsewhere` is what another search holds.
    fn advance(&mut self, steps: u64, elsewhere: Usage) -> Result<Progress, SearchError>;
    fn usage(&self) -> Usage;
}

/// A node of an unfinished component.
struct Open {
    discrete: u32,
    /// Where its signature starts.
    signature: usize,
    key_length: u32,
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
    starts: Option<Box<dyn Iterator<Item = Vec<i32>> + 'a>>,
    simulation: Simulation<'a, B>,
    states: States,
    /// A node's number is its place here.
    open: Vec<Open>,
    signatures: Vec<Block<B>>,
    numbers: Index,
    roots: Vec<Root>,
    path: Vec<Frame<B>>,
    /// The choices that the path has still to try.
    pending: Vec<(Move, Option<Box<Dbm>>)>,
    /// For each discrete state, its nodes on the path.
    repeats: Vec<u32>,
    patience: u32,
    /// From the first cut on, a dead node may still reach an accepting cycle.
    has_cut: bool,
    /// For each discrete state, what reaches no accepting cycle.
    dead: Coverage<B>,
    buried: NodeId,
    victims: Vec<NodeId>,
    /// Those of the zones.
    bytes: usize,
    usage: Usage,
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
    ) -> Cycles<'a, B> {
        Cycles {
            program,
            budget,
            goal,
            distances,
            starts: None,
            simulation: Simulation::new(program),
            states: States::new(program.packing.words()),
            open: Vec::new(),
            signatures: Vec::new(),
            numbers: Index::default(),
            roots: Vec::new(),
            path: Vec::new(),
            pending: Vec::new(),
            repeats: Vec::new(),
            patience: FIRST_PATIENCE,
            has_cut: false,
            dead: Coverage::new(),
            buried: 0,
            victims: Vec::new(),
            bytes: 0,
            usage: Usage::default(),
        }
    }

    fn next_start(&mut self) -> Result<Option<Vec<i32>>, SearchError> {
        if self.starts.is_none() {
            self.starts = Some(Box::new(self.program.semantics.initial_states()?));
        }
        Ok(self.starts.as_mut().and_then(Iterator::next))
    }

    fn start_again(&mut self) {
        *self = Cycles {
            patience: self.patience.saturating_mul(MORE_PATIENCE),
            usage: Usage { stored: 0, bytes: 0, ..self.usage },
            ..Cycles::new(self.program, self.goal, self.distances, self.budget)
        };
    }

    fn load(&self, stepper: &mut Stepper<B>, node: NodeId, zone: &[Block<B>]) {
        self.states.read(self.open[node as usize].discrete, &mut stepper.source.packed);
        stepper.load(zone);
    }

    fn discrete(&self, signed: Signed<B>) -> Option<u32> {
        self.states.find(signed.packed, hash_of(signed.packed))
    }

    fn number(&mut self, discrete: u32, signed: Signed<B>) -> Option<NodeId> {
        self.numbers.find(signed.hash(), |node| {
            self.open[node as usize].discrete == discrete
                && self.simulation.is_same(signed, signature_of(node, &self.open, &self.signatures))
        })
    }

    fn look_up(&mut self, signed: Signed<B>) -> Seen {
        let Some(discrete) = self.discrete(signed) else { return Seen::Never };
        self.victims.clear();
        match self.number(discrete, signed) {
            Some(node) => Seen::Open(node),
            None if self.dead.covers(discrete, signed, 0, &mut self.victims, &mut self.simulation) => Seen::Dead,
            None if self.repeats[discrete as usize] >= self.patience => {
                self.has_cut = true;
                Seen::Dead
            }
            None => Seen::Never,
        }
    }

    /// Makes the stepper's target a node, and the stepper's source.
    fn enter(&mut self, stepper: &mut Stepper<B>, arrival: Option<Move>) -> Result<NodeId, SearchError> {
        let signed = stepper.signed();
        let discrete =
            self.discrete(signed).unwrap_or_else(|| self.states.insert(signed.packed, hash_of(signed.packed)));
        let node = self.open.len() as NodeId;
        let marks = self.program.semantics.marks(self.goal, &stepper.target.memory);
        self.open.push(Open {
            discrete,
            signature: self.signatures.len(),
            key_length: signed.key_length as u32,
            marks,
        });
        self.repeats.resize(self.repeats.len().max(discrete as usize + 1), 0);
        self.repeats[discrete as usize] += 1;
        self.signatures.extend_from_slice(signed.signature);
        self.numbers.insert(signed.hash(), node);
        self.roots.push(Root { node, marks });
        stepper.advance()?;
        let zone = Box::from(stepper.source.zone.blocks());
        self.bytes += size_of_val(stepper.source.zone.blocks());
        self.path.push(Frame { node, zone, arrival, pending: self.pending.len() });
        let stacks = size_of_val(&self.open[..]) + size_of_val(&self.path[..]) + size_of_val(&self.pending[..]);
        let tables = self.states.bytes() + self.numbers.bytes() + self.dead.bytes() + size_of_val(&self.repeats[..]);
        self.usage.bytes = (self.bytes + stacks + tables + size_of_val(&self.signatures[..])) as u64;
        self.usage.stored += 1;
        self.usage.visited += 1;
        Ok(node)
    }

    /// Looks at all successors of the source before it goes deeper, and says whether one closes an accepting cycle.
    fn survey(&mut self, stepper: &mut Stepper<B>, choices: &mut Choices) -> Result<bool, SearchError> {
        choices.make(stepper)?;
        let mut unseen = SmallVec::<[_; 16]>::new();
        for choice in 0..choices.count() {
            if !choices.fire(choice, stepper)? {
                continue;
            }
            self.usage.steps += 1;
            match self.look_up(stepper.signed()) {
                Seen::Open(node) if self.close_cycle(node) => return Ok(true),
                Seen::Open(_) | Seen::Dead => {}
                Seen::Never => unseen.push((self.reluctance(stepper, choices.get(choice).0), choice)),
            }
        }
        unseen.sort_unstable();
        let unseen = unseen.into_iter().rev().map(|(_, choice)| choices.get(choice));
        self.pending.extend(unseen.map(|(step, part)| (step.clone(), part.cloned().map(Box::new))));
        Ok(false)
    }

    /// A cycle is shortest if the processes that have the goal's labels go round, and the others stay where they are.
    fn reluctance(&self, stepper: &Stepper<B>, step: &Move) -> (bool, u32) {
        let is_aside = !step.iter().any(|edge| self.distances.has_label(edge.process));
        (is_aside, self.distances.at(&stepper.target.memory))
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

    fn leave(&mut self, stepper: &mut Stepper<B>) {
        let Some(frame) = self.path.pop() else { return };
        self.bytes -= size_of_val(&*frame.zone);
        self.repeats[self.open[frame.node as usize].discrete as usize] -= 1;
        if self.roots.pop_if(|root| root.node == frame.node).is_some() {
            for node in (frame.node..self.open.len() as NodeId).rev() {
                self.bury(node, &mut stepper.target.packed);
            }
        }
    }

    /// The last open node is dead.
    fn bury(&mut self, node: NodeId, packed: &mut [u64]) {
        let Open { discrete, signature: start, key_length, .. } = self.open[node as usize];
        self.states.read(discrete, packed);
        let signed = Signed { packed, signature: &self.signatures[start..], key_length: key_length as usize };
        self.numbers.remove(signed.hash(), node);
        self.victims.clear();
        if !self.dead.covers(discrete, signed, 0, &mut self.victims, &mut self.simulation) {
            self.dead.insert(discrete, self.buried, signed.signature, &mut self.victims);
            self.buried += 1;
        }
        self.signatures.truncate(start);
        self.open.pop();
    }

    /// A shortest way of at least one step inside the component of `root`, to a node that, with its marks,
    /// `is_wanted`.
    fn walk(
        &mut self,
        stepper: &mut Stepper<B>,
        root: NodeId,
        from: &mut (NodeId, Box<[Block<B>]>),
        is_wanted: impl Fn(NodeId, u64) -> bool,
    ) -> Result<Vec<Move>, SearchError> {
        let first = from.0;
        let mut parents = FxHashMap::default();
        let mut waiting = VecDeque::from([from.clone()]);
        while let Some((node, zone)) = waiting.pop_front() {
            self.load(stepper, node, &zone);
            let mut choices = Choices::default();
            choices.make(stepper)?;
            for choice in 0..choices.count() {
                let discrete = choices.fire(choice, stepper)?.then(|| self.discrete(stepper.signed())).flatten();
                let next = discrete.and_then(|discrete| self.number(discrete, stepper.signed()));
                let Some(next) = next.filter(|next| *next >= root && !parents.contains_key(next)) else { continue };
                parents.insert(next, (node, choices.get(choice).0.clone()));
                stepper.target.keep(self.program)?;
                let zone = Box::from(stepper.target.zone.blocks());
                if is_wanted(next, self.open[next as usize].marks) {
                    *from = (next, zone);
                    let back = std::iter::successors(parents.get(&next), |(parent, _)| {
                        if *parent == first { None } else { parents.get(parent) }
                    });
                    return Ok(Vec::from_iter(back).into_iter().rev().map(|(_, step)| step.clone()).collect());
                }
                waiting.push_back((next, zone));
            }
        }
        Err(no_run())
    }

    /// A run to the last component, and round a cycle that meets every mark.
    fn lasso(&mut self, stepper: &mut Stepper<B>) -> Result<Run, SearchError> {
        let root = self.roots.last().map_or(0, |root| root.node);
        let semantics = self.program.semantics;
        let stem = &self.path[..self.path.partition_point(|frame| frame.node <= root)];
        let mut at = (root, stem[stem.len() - 1].zone.clone());
        let mut steps = Vec::from_iter(stem.iter().filter_map(|frame| frame.arrival.clone()));
        if self.open[root as usize].marks == 0 {
            steps.extend(self.walk(stepper, root, &mut at, |_, marks| marks != 0)?);
        }
        let first = at.0;
        let mut cycle_start = steps.len();
        let mut met = self.open[first as usize].marks;
        while met != all_marks(self.goal) {
            steps.extend(self.walk(stepper, root, &mut at, |_, marks| marks & !met != 0)?);
            met |= self.open[at.0 as usize].marks;
        }
        steps.extend(self.walk(stepper, root, &mut at, |node, _| node == first)?);
        self.load(stepper, 0, &self.path[0].zone);
        let start = stepper.source.memory[..self.program.width].to_vec();
        // Integers that are dead where the cycle starts may come back only from its second round on.
        if self.program.reductions.dead_integers.is_some() && !self.comes_back(&start, &steps, cycle_start)? {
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

impl<B: Bound> CycleSearch for Cycles<'_, B> {
    fn advance(&mut self, steps: u64, elsewhere: Usage) -> Result<Progress, SearchError> {
        let stepper = &mut Stepper::new(self.program);
        let mut choices = Choices::default();
        let mut loaded = None;
        while self.usage.steps < steps {
            let arrival = match self.path.last() {
                None => match self.next_start()?.map(|state| stepper.start(&state)).transpose()? {
                    None if self.has_cut => {
                        self.start_again();
                        continue;
                    }
                    None => return Ok(Progress::Exhausted),
                    Some(false) => continue,
                    Some(true) => None,
                },
                Some(frame) => {
                    let has_more = self.pending.len() > frame.pending;
                    let Some((step, part)) = self.pending.pop_if(|_| has_more) else {
                        self.leave(stepper);
                        loaded = None;
                        continue;
                    };
                    if loaded.replace(frame.node) != Some(frame.node) {
                        self.load(stepper, frame.node, &frame.zone);
                    }
                    stepper.fire(&step, part.as_deref())?;
                    Some(step)
                }
            };
            let is_accepting = match self.look_up(stepper.signed()) {
                Seen::Dead => false,
                Seen::Open(node) => self.close_cycle(node),
                Seen::Never => {
                    self.budget.allow(self.usage + elsewhere)?;
                    if self.usage.visited % 256 == 255 {
                        self.budget.report(self.usage + elsewhere)?;
                    }
                    loaded = Some(self.enter(stepper, arrival)?);
                    self.survey(stepper, &mut choices)?
                }
            };
            if is_accepting {
                return self.lasso(stepper).map(Progress::Found);
            }
        }
        Ok(Progress::Paused)
    }

    fn usage(&self) -> Usage {
        self.usage
    }
}
