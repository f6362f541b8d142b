//! For each discrete state, the signatures that no other covers.
//!
//! In a model with much data nearly every discrete state has one, and the same few recur. So a first signature is
//! shared, and only a second one starts an antichain.

use super::antichain::{Antichain, NodeId};
use super::bound::{Block, Bound, dominates};
use super::pool::Pool;
use super::simulation::{Signed, Simulation};

#[derive(Clone, Copy)]
enum Known {
    Nothing,
    One { node: NodeId, signature: u32 },
    Many { chain: u32 },
}

pub struct Coverage<B> {
    known: Vec<Known>,
    shared: Pool<Block<B>>,
    chains: Vec<Antichain<B>>,
    /// Those that the antichains hold.
    bytes: usize,
}

impl<B: Bound> Coverage<B> {
    pub fn new() -> Coverage<B> {
        Coverage { known: Vec::new(), shared: Pool::new(1), chains: Vec::new(), bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes + self.shared.bytes() + size_of_val(&self.known[..]) + size_of_val(&self.chains[..])
    }

    /// Whether a node from `since` on covers it. If none does, it appends those that it covers to `victims`.
    #[inline]
    pub fn covers(
        &self,
        discrete: u32,
        new: Signed<B>,
        since: NodeId,
        victims: &mut Vec<NodeId>,
        simulation: &mut Simulation<B>,
    ) -> bool {
        match self.known.get(discrete as usize) {
            Some(Known::One { node, signature }) if *node >= since => {
                let old = self.shared.get(*signature, new.signature.len());
                if dominates(old, new.key()) && simulation.confirms::<true>(new, old) {
                    return true;
                }
                victims.extend((dominates(new.key(), old) && simulation.confirms::<false>(new, old)).then_some(*node));
                false
            }
            Some(Known::Many { chain }) => self.chains[*chain as usize].covers(new, since, victims, simulation),
            _ => false,
        }
    }

    /// Adds a node that is later than all others. Of the `victims`, those stay that were not replaced before.
    pub fn insert(&mut self, discrete: u32, node: NodeId, signature: &[Block<B>], victims: &mut Vec<NodeId>) {
        if self.known.len() <= discrete as usize {
            self.known.resize(discrete as usize + 1, Known::Nothing);
        }
        let known = &mut self.known[discrete as usize];
        if let Known::One { node: old, signature: start } = *known {
            victims.retain(|victim| *victim == old);
            if victims.is_empty() {
                let mut chain = Antichain::default();
                chain.insert(old, self.shared.get(start, signature.len()));
                self.bytes += chain.bytes();
                *known = Known::Many { chain: self.chains.len() as u32 };
                self.chains.push(chain);
            }
        }
        let Known::Many { chain } = *known else {
            *known = Known::One { node, signature: self.shared.intern(signature) };
            return;
        };
        let chain = &mut self.chains[chain as usize];
        self.bytes -= chain.bytes();
        victims.retain(|victim| chain.replace(*victim));
        chain.insert(node, signature);
        self.bytes += chain.bytes();
    }
}
