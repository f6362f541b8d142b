//! The search for states, which skips one when a stored one simulates it.

use super::antichain::NodeId;
use super::batch::{Batch, Crew};
use super::bound::{Block, Bound, LANES};
use super::program::Program;
use super::queue::Queue;
use super::replay::run_along;
use super::store::{Departure, Fresh, SHARDS, Store, Taken};
use super::worker::Worker;
use crate::engine::error::SearchError;
use crate::engine::quest::{Findings, Visitor};
use crate::engine::resources::{Budget, Usage};

/// So many nodes leave the queue at a time: in a search that is meant to be short, and in any other.
const BATCHES: [usize; 2] = [64, 1024];
/// The budget hears of the search after this many nodes.
const REPORT: u64 = 256;

/// A search of any width.
pub trait Exploration {
    /// Goes on until it has made `steps` successors in all, and says whether it has ended. `elsewhere` is what other
    /// searches hold.
    fn advance(&mut self, visit: &mut Visitor, steps: u64, elsewhere: Usage) -> Result<bool, SearchError>;
    fn usage(&self) -> Usage;
    fn discrete_count(&self) -> u64;
    fn discrete_states(&self) -> Vec<Vec<i32>>;
    fn findings(&self) -> Result<Findings, SearchError>;
}

pub struct Reach<'a, B> {
    program: &'a Program<'a>,
    budget: &'a Budget<'a>,
    store: Store<B>,
    queue: Queue,
    worker: Worker<'a, B>,
    crew: Crew<'a, B>,
    /// For each goal, the node that meets it.
    met: Vec<Option<NodeId>>,
    open: Vec<usize>,
    /// The most that one node had.
    most_choices: u32,
    usage: Usage,
    elsewhere: Usage,
}

impl<B: Bound> Exploration for Reach<'_, B> {
    fn advance(&mut self, visit: &mut Visitor, steps: u64, elsewhere: Usage) -> Result<bool, SearchError> {
        self.elsewhere = elsewhere;
        if self.usage.stored == 0 {
            self.start(visit)?;
        }
        let mut batch = Vec::new();
        let mut reported = self.usage.visited;
        while !self.is_done() {
            if self.usage.steps >= steps {
                return Ok(false);
            }
            let most = BATCHES[usize::from(self.store.shards.len() > 1)];
            let needed = (steps - self.usage.steps) / (self.usage.steps / (self.usage.visited + 1) + 1);
            self.queue.pop(needed.clamp(BATCHES[0] as u64 / 4, most as u64) as usize, &mut batch);
            if batch.is_empty() {
                break;
            } else if self.suits_threads(batch.len()) {
                self.expand_at_once(&batch, visit)?;
            } else {
                self.expand_in_turn(&batch, visit)?;
            }
            if !self.is_done() && self.usage.visited >= reported + REPORT {
                reported = self.usage.visited;
                self.budget.report(self.usage + elsewhere)?;
            }
        }
        Ok(true)
    }

    fn usage(&self) -> Usage {
        self.usage
    }

    fn discrete_count(&self) -> u64 {
        self.store.discrete_states()
    }

    fn discrete_states(&self) -> Vec<Vec<i32>> {
        let mut packed = vec![0; self.program.packing.words()];
        let ids = self.store.shards.iter().flat_map(|shard| (0..shard.states.count()).map(move |id| (shard, id)));
        Vec::from_iter(ids.map(|(shard, id)| {
            let mut state = vec![0; self.program.width];
            shard.states.read(id, &mut packed);
            self.program.packing.unpack(&packed, &mut state);
            state
        }))
    }

    fn findings(&self) -> Result<Findings, SearchError> {
        let run = |node: &Option<NodeId>| {
            node.map(|node| run_along::<B>(self.program, &self.store.path_to(node))).transpose()
        };
        let runs = self.met.iter().map(run).collect::<Result<_, _>>()?;
        Ok(Findings { runs, is_complete: !self.is_done() && self.queue.is_empty() })
    }
}

impl<'a, B: Bound> Reach<'a, B> {
    /// A search that `is_short` spares itself what threads need.
    pub fn new(program: &'a Program<'a>, budget: &'a Budget, is_short: bool) -> Reach<'a, B> {
        Reach {
            program,
            budget,
            store: Store::new(program.packing.words(), if is_short { 1 } else { SHARDS }),
            queue: Queue::default(),
            worker: Worker::new(program),
            crew: Crew::new(program, budget.threads()),
            met: vec![None; program.goals()],
            open: (0..program.goals()).collect(),
            most_choices: 1,
            usage: Usage::default(),
            elsewhere: Usage::default(),
        }
    }

    fn is_done(&self) -> bool {
        matches!(self.met.first(), Some(Some(_)))
    }

    fn start(&mut self, visit: &mut Visitor) -> Result<(), SearchError> {
        for (choice, state) in (0..).zip(self.program.semantics.initial_states()?) {
            if !self.is_done() && self.worker.stepper.start(&state)? {
                self.offer(None, choice, visit)?;
            }
        }
        Ok(())
    }

    fn expand_in_turn(&mut self, batch: &[NodeId], visit: &mut Visitor) -> Result<(), SearchError> {
        for node in batch {
            if let Some(taken) = self.store.take(*node).filter(|_| !self.is_done()) {
                self.usage.visited += 1;
                self.expand(taken, visit).map_err(|fault| self.traced(fault, *node))?;
                self.store.release(taken);
            }
        }
        Ok(())
    }

    fn expand(&mut self, taken: Taken, visit: &mut Visitor) -> Result<(), SearchError> {
        let choices = self.worker.open(&self.store, taken)?;
        self.most_choices = self.most_choices.max(choices);
        for choice in 0..choices {
            if !self.is_done() && self.worker.choices.fire(choice, &mut self.worker.stepper)? {
                self.usage.steps += 1;
                self.offer(Some(taken.node), choice, visit)?;
            }
        }
        Ok(())
    }

    /// Stores the worker's target unless it is covered.
    #[inline]
    fn offer(&mut self, parent: Option<NodeId>, choice: u32, visit: &mut Visitor) -> Result<(), SearchError> {
        let Some(found) = self.worker.look_up(&self.store)? else { return Ok(()) };
        self.budget.allow(self.usage + self.elsewhere)?;
        let node = parent.unwrap_or_else(|| self.store.shards[self.store.place_of(found.0)].next_node());
        let fresh = self.worker.insert(&mut self.store, found, Departure { node, choice }, &self.open);
        self.usage.bytes = self.store.bytes() as u64;
        self.welcome(fresh, visit)
    }

    fn welcome(&mut self, fresh: Fresh, visit: &mut Visitor) -> Result<(), SearchError> {
        self.usage.stored += 1;
        self.queue.push(fresh.node, fresh.is_late);
        if fresh.is_sighted && !self.is_done() { self.show(fresh.node, visit) } else { Ok(()) }
    }

    fn show(&mut self, node: NodeId, visit: &mut Visitor) -> Result<(), SearchError> {
        let (program, stepper) = (self.program, &mut self.worker.stepper);
        self.store.read_state(node, &mut stepper.target.packed);
        let mut zone = None;
        if program.focus.has_zones() {
            // What replaced it is shown too.
            let Some(waiting) = self.store.waiting(node) else { return Ok(()) };
            stepper.target.unpack(program, self.store.zone(waiting));
            zone = Some(stepper.target_zone());
        } else {
            program.packing.unpack(&stepper.target.packed, &mut stepper.target.memory);
        }
        let memory = &mut stepper.target.memory;
        for goal in &self.open {
            if program.allows(*goal, memory).unwrap_or(true) && visit(*goal, &memory[..program.width], zone.take())? {
                self.met[*goal] = Some(node);
            }
        }
        self.open.retain(|goal| self.met[*goal].is_none());
        Ok(())
    }

    /// Whether a batch is large enough to share, and sure to fit into the budget. The number of threads has no say.
    fn suits_threads(&self, nodes: usize) -> bool {
        let columns = self.program.columns();
        let zone = columns * columns.div_ceil(LANES) * size_of::<Block<B>>();
        let each = 4 * zone + 2 * size_of::<u64>() * self.program.packing.words() + 256;
        let stored = nodes as u64 * 2 * u64::from(self.most_choices);
        let at_worst = Usage { stored, bytes: stored.saturating_mul(each as u64), ..Usage::default() };
        self.store.shards.len() > 1
            && nodes >= self.budget.tuning().shared_batch
            && self.budget.has_room(self.usage + self.elsewhere + at_worst)
    }

    fn expand_at_once(&mut self, batch: &[NodeId], visit: &mut Visitor) -> Result<(), SearchError> {
        let nodes = Vec::from_iter(batch.iter().filter_map(|node| self.store.take(*node)));
        let batch = Batch { nodes: &nodes, most_choices: 2 * self.most_choices, open: &self.open };
        let tally = self.crew.expand(&mut self.worker, &mut self.store, &batch);
        self.usage.visited += nodes.len() as u64;
        self.usage.steps += tally.steps;
        self.usage.bytes = self.store.bytes() as u64;
        for shard in 0..SHARDS {
            let mut all = std::mem::take(&mut self.crew.fresh[shard]);
            for fresh in all.drain(..) {
                self.welcome(fresh, visit).map_err(|fault| self.traced(fault, fresh.node))?;
            }
            self.crew.fresh[shard] = all;
        }
        for taken in tally.deferred {
            if !self.is_done() {
                self.expand(taken, visit).map_err(|fault| self.traced(fault, taken.node))?;
            }
        }
        for taken in nodes {
            self.store.release(taken);
        }
        Ok(())
    }

    /// With the run to the node at which it happened. A search that is out of room may be far too deep for that.
    #[cold]
    fn traced(&self, fault: SearchError, node: NodeId) -> SearchError {
        let is_wanted = !fault.is_out_of_room && !fault.is_too_narrow;
        let run =
            || is_wanted.then(|| run_along::<B>(self.program, &self.store.path_to(node)).ok().map(Box::new)).flatten();
        SearchError { run: fault.run.or_else(run), ..fault }
    }
}
