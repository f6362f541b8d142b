//! The successors of many nodes at once, on any number of threads, with the same result.
//!
//! First each thread takes shares of the batch, and keeps the successors that nothing stored before covers. Then each
//! takes shards of the store, and adds those in the order of the batch. One thread alone adds each as it is made.

use std::ops::{ControlFlow, Range};
use std::sync::{Mutex, PoisonError};

use super::antichain::NodeId;
use super::bound::{Block, Bound};
use super::program::Program;
use super::simulation::Signed;
use super::store::{Candidate, Departure, Fresh, SHARDS, Shard, Store, Taken};
use super::worker::Worker;
use crate::base::system::parallel;
use crate::engine::error::SearchError;

/// The nodes that a thread takes at a time.
const SHARE: usize = 16;

/// Its ranges are in an [`Inbox`]. Its zone follows its signature.
struct Survivor {
    parent: Departure,
    hash: u64,
    discrete: Option<u32>,
    signature: Range<usize>,
    key_length: usize,
    zone_length: usize,
    victims: Range<usize>,
}

/// What one share has found for one shard.
struct Inbox<B> {
    survivors: Vec<Survivor>,
    packed: Vec<u64>,
    blocks: Vec<Block<B>>,
    victims: Vec<NodeId>,
}

#[derive(Default)]
pub struct Tally {
    pub steps: u64,
    /// The nodes that have too many choices, or one that is at fault. They are left to be expanded alone.
    pub deferred: Vec<Taken>,
}

struct Share<B> {
    inboxes: [Inbox<B>; SHARDS],
    tally: Tally,
}

pub struct Batch<'b> {
    pub nodes: &'b [Taken],
    /// For each node.
    pub most_choices: u32,
    /// The goals that are not met yet.
    pub open: &'b [usize],
}

/// Workplaces that last from one batch to the next.
pub struct Crew<'a, B> {
    program: &'a Program<'a>,
    threads: usize,
    idle: Mutex<Vec<Worker<'a, B>>>,
    shares: Vec<Share<B>>,
    /// For each shard, the nodes that the last batch added.
    pub fresh: [Vec<Fresh>; SHARDS],
}

impl Tally {
    /// Makes the successors of a node. `offer` gets each as the worker's target.
    #[inline]
    fn expand<'a, B: Bound>(
        &mut self,
        worker: &mut Worker<'a, B>,
        taken: Taken,
        choices: Option<u32>,
        mut offer: impl FnMut(&mut Worker<'a, B>, Departure) -> Result<(), SearchError>,
    ) {
        let take = |choice| {
            if worker.choices.fire(choice, &mut worker.stepper)? {
                self.steps += 1;
                offer(worker, Departure { node: taken.node, choice })?;
            }
            Ok::<_, SearchError>(())
        };
        if choices.is_none_or(|count| (0..count).try_for_each(take).is_err()) {
            self.deferred.push(taken);
        }
    }
}

impl Batch<'_> {
    fn open<B: Bound>(&self, worker: &mut Worker<B>, store: &Store<B>, taken: Taken) -> Option<u32> {
        worker.open(store, taken).ok().filter(|count| *count <= self.most_choices)
    }
}

impl<B: Bound> Share<B> {
    fn new() -> Share<B> {
        let inbox = |_| Inbox { survivors: Vec::new(), packed: Vec::new(), blocks: Vec::new(), victims: Vec::new() };
        Share { inboxes: std::array::from_fn(inbox), tally: Tally::default() }
    }

    fn look_ahead(&mut self, worker: &mut Worker<B>, store: &Store<B>, batch: &Batch, nodes: &[Taken]) {
        for Inbox { survivors, packed, blocks, victims } in &mut self.inboxes {
            survivors.clear();
            packed.clear();
            blocks.clear();
            victims.clear();
        }
        for taken in nodes {
            let choices = batch.open(worker, store, *taken);
            self.tally.expand(worker, *taken, choices, |worker, parent| {
                if let Some((hash, discrete)) = worker.look_up(store)? {
                    self.inboxes[store.place_of(hash)].push(worker, parent, hash, discrete);
                }
                Ok(())
            });
        }
    }
}

impl<B: Bound> Inbox<B> {
    fn push(&mut self, worker: &mut Worker<B>, parent: Departure, hash: u64, discrete: Option<u32>) {
        let Signed { packed, signature, key_length } = worker.stepper.signed();
        let zone = worker.stepper.target.zone.blocks();
        self.survivors.push(Survivor {
            parent,
            hash,
            discrete,
            signature: self.blocks.len()..self.blocks.len() + signature.len(),
            key_length,
            zone_length: zone.len(),
            victims: self.victims.len()..self.victims.len() + worker.victims.len(),
        });
        self.packed.extend_from_slice(packed);
        self.blocks.extend_from_slice(signature);
        self.blocks.extend_from_slice(zone);
        self.victims.append(&mut worker.victims);
    }

    /// The survivors have been compared with all nodes before `since`.
    fn merge(&self, worker: &mut Worker<B>, shard: &mut Shard<B>, since: NodeId, open: &[usize], all: &mut Vec<Fresh>) {
        let program = worker.stepper.program;
        for (own, packed) in self.survivors.iter().zip(self.packed.chunks_exact(program.packing.words())) {
            let signed = Signed { packed, signature: &self.blocks[own.signature.clone()], key_length: own.key_length };
            let discrete = own.discrete.or_else(|| shard.states.find(packed, own.hash));
            if shard.covers(discrete, signed, since, &mut worker.victims, &mut worker.simulation) {
                continue;
            }
            worker.victims.extend(&self.victims[own.victims.clone()]);
            let zone = &self.blocks[own.signature.end..][..own.zone_length];
            let candidate = Candidate { signed, hash: own.hash, discrete, zone, parent: own.parent };
            let mut fresh = shard.insert(candidate, &mut worker.victims);
            if worker.is_news(fresh) {
                worker.stepper.target.packed.copy_from_slice(packed);
                program.packing.unpack(packed, &mut worker.stepper.target.memory);
                worker.stepper.target.zone.load(zone);
                fresh.is_sighted = worker.sights(open);
            }
            all.push(fresh);
        }
    }
}

impl<'a, B: Bound> Crew<'a, B> {
    pub fn new(program: &'a Program<'a>, threads: usize) -> Crew<'a, B> {
        Crew { program, threads, idle: Mutex::default(), shares: Vec::new(), fresh: Default::default() }
    }

    pub fn expand(&mut self, worker: &mut Worker<'a, B>, store: &mut Store<B>, batch: &Batch) -> Tally {
        // A simulation that gives up is not transitive, so then the order of the comparisons matters.
        if self.threads > 1 || self.program.differences.is_some() {
            return self.expand_together(store, batch);
        }
        let mut tally = Tally::default();
        for taken in batch.nodes {
            let choices = batch.open(worker, store, *taken);
            tally.expand(worker, *taken, choices, |worker, parent| {
                if let Some(found) = worker.look_up(store)? {
                    let fresh = worker.insert(store, found, parent, batch.open);
                    self.fresh[store.place_of(found.0)].push(fresh);
                }
                Ok(())
            });
        }
        tally
    }

    fn expand_together(&mut self, store: &mut Store<B>, batch: &Batch) -> Tally {
        let Crew { program, threads, idle, shares, fresh } = self;
        let idle = &*idle;
        let count = batch.nodes.len().div_ceil(SHARE);
        shares.resize_with(count.max(shares.len()), Share::new);
        let with_worker = |job: &mut dyn FnMut(&mut Worker<'a, B>)| {
            let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
            let worker = idle().pop();
            let mut worker = worker.unwrap_or_else(|| Worker::new(program));
            job(&mut worker);
            idle().push(worker);
        };
        share_out(*threads, shares.iter_mut().zip(batch.nodes.chunks(SHARE)), |(share, nodes)| {
            with_worker(&mut |worker| share.look_ahead(worker, store, batch, nodes));
        });
        share_out(*threads, store.shards.iter_mut().zip(fresh).enumerate(), |(place, (shard, fresh))| {
            let since = shard.next_node();
            with_worker(&mut |worker| {
                for share in &shares[..count] {
                    share.inboxes[place].merge(worker, shard, since, batch.open, fresh);
                }
            });
        });
        let mut tally = Tally::default();
        for share in &mut shares[..count] {
            tally.steps += std::mem::take(&mut share.tally.steps);
            tally.deferred.append(&mut share.tally.deferred);
        }
        tally
    }
}

fn share_out<T>(threads: usize, items: impl ExactSizeIterator<Item = T> + Send, job: impl Fn(T) + Sync) {
    let count = items.len() as u64;
    let items = Mutex::new(items);
    parallel::for_each(threads, count, |_| {
        let item = items.lock().unwrap_or_else(PoisonError::into_inner).next();
        item.map(&job);
        ControlFlow::Continue(())
    });
}
