//! The successors of a batch of nodes that nothing stored before it covers, made on several threads.

use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

use super::antichain::NodeId;
use super::bound::{Block, Bound};
use super::program::Program;
use super::step::Stepper;
use super::store::{Departure, Node, Store};
use crate::base::system::parallel;
use crate::engine::error::SearchError;
use crate::engine::run::Move;

/// The nodes that a thread takes at a time.
pub const SHARE: usize = 64;

/// Its ranges are in a [`Lookahead`].
pub struct Survivor<B> {
    pub from: Departure,
    /// Which of its parent's successors it is, from 1.
    pub nth: u64,
    pub discrete: Option<u32>,
    pub signature: Range<usize>,
    pub victims: Range<usize>,
    pub zone: Box<[Block<B>]>,
}

/// What was found for one share.
pub struct Lookahead<B> {
    pub survivors: Vec<Survivor<B>>,
    /// The survivors' states.
    pub packed: Vec<u64>,
    pub signatures: Vec<Block<B>>,
    pub victims: Vec<NodeId>,
    /// For each node, how many successors it has. `None` if one of its steps aborts.
    pub steps: Vec<Option<u64>>,
}

pub fn look_ahead<B: Bound>(
    batch: &[NodeId],
    store: &Store<B>,
    program: &Program,
    threads: usize,
) -> Vec<Lookahead<B>> {
    let shares = Vec::from_iter(batch.chunks(SHARE).map(|share| (share, OnceLock::new())));
    parallel::for_each(threads, shares.len() as u64, |index| {
        let (share, found) = &shares[index as usize];
        found.get_or_init(|| Lookahead::of(share, store, program));
        ControlFlow::Continue(())
    });
    shares.into_iter().filter_map(|(_, found)| found.into_inner()).collect()
}

impl<B: Bound> Lookahead<B> {
    fn of(share: &[NodeId], store: &Store<B>, program: &Program) -> Lookahead<B> {
        let mut stepper = Stepper::new(program);
        let mut moves = Vec::new();
        let mut found = Lookahead {
            survivors: Vec::new(),
            packed: Vec::new(),
            signatures: Vec::new(),
            victims: Vec::new(),
            steps: Vec::new(),
        };
        for node in share {
            let steps = found.expand(*node, store, &mut stepper, &mut moves);
            found.steps.push(steps.ok());
        }
        found
    }

    fn expand(
        &mut self,
        node: NodeId,
        store: &Store<B>,
        stepper: &mut Stepper<B>,
        moves: &mut Vec<Move>,
    ) -> Result<u64, SearchError> {
        let (Node { discrete, zone: Some(zone), .. }, mut steps) = (&store.nodes[node as usize], 0) else {
            return Ok(0);
        };
        stepper.load(store.states.get(*discrete), zone);
        stepper.moves(moves)?;
        for (step, edges) in (0..).zip(moves.iter()) {
            if !stepper.fire(edges)? {
                continue;
            }
            steps += 1;
            let discrete = store.states.find(&stepper.packed);
            let signatures = self.signatures.len();
            let victims = self.victims.len();
            if !store.covers(discrete, &stepper.signature, 0, &mut self.victims) {
                self.packed.extend_from_slice(&stepper.packed);
                self.signatures.extend_from_slice(&stepper.signature);
                self.survivors.push(Survivor {
                    from: Departure { node, step },
                    nth: steps,
                    discrete,
                    signature: signatures..self.signatures.len(),
                    victims: victims..self.victims.len(),
                    zone: stepper.keep(),
                });
            }
        }
        Ok(steps)
    }
}
