//! Reachability, which skips a state when a stored one simulates it.
//!
//! Nodes leave the queue in batches. Other threads only look ahead, and one thread then stores what they found, in
//! order. So the search is the same on any number of threads.

use super::antichain::NodeId;
use super::bound::{Block, Bound};
use super::lookahead::{Lookahead, SHARE, look_ahead};
use super::program::Program;
use super::step::Stepper;
use super::store::{Departure, Node, Store};
use crate::engine::error::SearchError;
use crate::engine::resources::{Budget, Usage};
use crate::engine::run::{Move, Run};
use crate::engine::zone::Dbm;

const BATCH: usize = 1024;
/// The budget hears of the search after this many nodes.
const REPORT: u64 = 256;

pub type IsGoal<'a> = dyn FnMut(&[i32]) -> Result<bool, SearchError> + 'a;
pub type IsGoalWithZone<'a> = dyn FnMut(&[i32], Dbm) -> Result<bool, SearchError> + 'a;

/// What a search looks for.
pub enum Wanted<'a> {
    Discrete(&'a mut IsGoal<'a>),
    WithZone(&'a mut IsGoalWithZone<'a>),
}

pub enum Progress {
    Found(Run),
    Exhausted,
    Paused,
}

pub struct Reach<'a, B> {
    program: &'a Program<'a>,
    budget: &'a Budget<'a>,
    store: Store<B>,
    stepper: Stepper<'a, B>,
    victims: Vec<NodeId>,
    pub usage: Usage,
    /// What another search holds.
    elsewhere: Usage,
}

impl<'a, B: Bound> Reach<'a, B> {
    pub fn new(program: &'a Program<'a>, budget: &'a Budget) -> Reach<'a, B> {
        let store = Store::new(program);
        let stepper = Stepper::new(program);
        let usage = Usage::default();
        Reach { program, budget, store, stepper, victims: Vec::new(), usage, elsewhere: usage }
    }

    /// Each discrete state that was met, in that order.
    pub fn discrete_states(&self) -> Vec<Vec<i32>> {
        (0..self.store.states.len() as u32).map(|id| self.store.state(id, self.program)).collect()
    }

    /// Goes on until it has made `steps` successors in all. `elsewhere` is what another search holds.
    pub fn advance(&mut self, goal: &mut Wanted, steps: u64, elsewhere: Usage) -> Result<Progress, SearchError> {
        self.elsewhere = elsewhere;
        let mut is_found = self.store.nodes.is_empty() && self.start(goal)?;
        let mut batch = Vec::new();
        let mut moves = Vec::new();
        let mut reported = 0;
        while !is_found {
            if self.usage.steps >= steps {
                return Ok(Progress::Paused);
            }
            self.store.queue.pop(BATCH, &mut batch);
            is_found = match goal {
                _ if batch.is_empty() => return Ok(Progress::Exhausted),
                Wanted::Discrete(_) if self.budget.threads() > 1 && batch.len() > 2 * SHARE => {
                    self.expand_together(&batch, goal)?
                }
                _ => self.expand(&batch, &mut moves, goal)?,
            };
            if !is_found && self.usage.visited >= reported + REPORT {
                reported = self.usage.visited;
                self.budget.report(self.usage + elsewhere)?;
            }
        }
        self.store.run_to(self.store.next_node() - 1, self.program).map(Progress::Found)
    }

    fn start(&mut self, goal: &mut Wanted) -> Result<bool, SearchError> {
        for state in self.program.semantics.initial_states()? {
            if self.stepper.start(state)? && self.offer(Departure { node: self.store.next_node(), step: 0 }, goal)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn expand(&mut self, batch: &[NodeId], moves: &mut Vec<Move>, goal: &mut Wanted) -> Result<bool, SearchError> {
        for node in batch.iter().copied() {
            if self.expand_one(node, moves, goal).map_err(|fault| self.traced(fault, node))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn expand_one(&mut self, node: NodeId, moves: &mut Vec<Move>, goal: &mut Wanted) -> Result<bool, SearchError> {
        let Some(zone) = self.store.take_zone(node) else { return Ok(false) };
        self.usage.visited += 1;
        self.stepper.load(self.store.states.get(self.store.nodes[node as usize].discrete), &zone);
        self.stepper.moves(moves)?;
        for (step, edges) in (0..).zip(moves.iter()) {
            if self.stepper.fire(edges)? {
                self.usage.steps += 1;
                if self.offer(Departure { node, step }, goal)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Stores the stepper's target unless it is covered, and says whether it is a goal.
    fn offer(&mut self, parent: Departure, goal: &mut Wanted) -> Result<bool, SearchError> {
        let known = self.store.states.find(&self.stepper.packed);
        if self.store.covers(known, &self.stepper.signature, 0, &mut self.victims) {
            return Ok(false);
        }
        let discrete = known.unwrap_or_else(|| self.store.states.insert(&self.stepper.packed));
        let zone = Some(self.stepper.keep());
        let signature = std::mem::take(&mut self.stepper.signature);
        self.insert(Node { discrete, parent, zone }, &signature)?;
        self.stepper.signature = signature;
        let target = &self.stepper.target;
        match goal {
            Wanted::Discrete(is_goal) => Ok(known.is_none() && is_goal(&target.state)?),
            Wanted::WithZone(is_goal) => is_goal(&target.state, target.whole_zone()),
        }
    }

    fn insert(&mut self, node: Node<B>, signature: &[Block<B>]) -> Result<(), SearchError> {
        self.budget.allow(self.usage + self.elsewhere)?;
        self.store.insert(node, signature, &mut self.victims);
        (self.usage.stored, self.usage.bytes) = (self.usage.stored + 1, self.store.bytes() as u64);
        Ok(())
    }

    fn expand_together(&mut self, batch: &[NodeId], goal: &mut Wanted) -> Result<bool, SearchError> {
        let since = self.store.next_node();
        let shares = look_ahead(batch, &self.store, self.program, self.budget.threads());
        for (share, found) in batch.chunks(SHARE).zip(shares) {
            if self.merge(share, found, since, goal)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Does what [`Self::expand`] would. The survivors have been compared with all nodes before `since`.
    fn merge(
        &mut self,
        share: &[NodeId],
        found: Lookahead<B>,
        since: NodeId,
        goal: &mut Wanted,
    ) -> Result<bool, SearchError> {
        let Lookahead { survivors, packed, signatures, victims, steps } = found;
        let mut survivors = survivors.into_iter().zip(packed.chunks(self.program.packing.words())).peekable();
        for (node, steps) in share.iter().copied().zip(steps) {
            let before = self.usage.steps;
            let is_visited = steps.is_some() && self.store.take_zone(node).is_some();
            self.usage.visited += u64::from(is_visited);
            while let Some((own, packed)) = survivors.next_if(|(survivor, _)| survivor.from.node == node) {
                let known = own.discrete.or_else(|| self.store.states.find(packed));
                let signature = &signatures[own.signature];
                if !is_visited || self.store.covers(known, signature, since, &mut self.victims) {
                    continue;
                }
                self.victims.extend(&victims[own.victims]);
                self.usage.steps = before + own.nth;
                let discrete = known.unwrap_or_else(|| self.store.states.insert(packed));
                let is_goal = self
                    .insert(Node { discrete, parent: own.from, zone: Some(own.zone) }, signature)
                    .and_then(|()| match goal {
                        Wanted::Discrete(is_goal) if known.is_none() => {
                            self.program.packing.unpack(packed, &mut self.stepper.target.state);
                            is_goal(&self.stepper.target.state)
                        }
                        _ => Ok(false),
                    });
                if is_goal.map_err(|fault| self.traced(fault, node))? {
                    return Ok(true);
                }
            }
            self.usage.steps = before + if is_visited { steps.unwrap_or(0) } else { 0 };
            if steps.is_none() && self.expand(&[node], &mut Vec::new(), goal)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// With the run to the node at which it happened. A search that is out of room may be far too deep for that.
    #[cold]
    fn traced(&self, fault: SearchError, node: NodeId) -> SearchError {
        let run =
            || (!fault.is_out_of_room).then(|| self.store.run_to(node, self.program).ok().map(Box::new)).flatten();
        SearchError { run: fault.run.or_else(run), ..fault }
    }
}
