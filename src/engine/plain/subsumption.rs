//! For each discrete state, the stored zones that no other contains.

use smallvec::SmallVec;

use super::graph::{Graph, NodeId};
use crate::engine::zone::includes;

/// A loop that counts makes thousands of zones of which none contains another, and comparing them all would cost the
/// square. So after this many fruitless scans in a row, only the newest few are compared.
const PATIENCE: u32 = 512;
const NEWEST: usize = 4;

#[derive(Clone, Default)]
struct Bucket {
    nodes: SmallVec<[NodeId; 4]>,
    fruitless: u32,
}

impl Bucket {
    fn first_compared(&self) -> usize {
        if self.fruitless > PATIENCE { self.nodes.len().saturating_sub(NEWEST) } else { 0 }
    }
}

#[derive(Default)]
pub struct Maximal(Vec<Bucket>);

impl Maximal {
    fn bucket(&mut self, discrete: u32) -> &mut Bucket {
        if self.0.len() <= discrete as usize {
            self.0.resize(discrete as usize + 1, Bucket::default());
        }
        &mut self.0[discrete as usize]
    }

    /// Whether [`Self::covers`] may miss a zone here, even an equal one.
    pub fn is_hasty(&mut self, discrete: u32) -> bool {
        self.bucket(discrete).fruitless > PATIENCE
    }

    pub fn covers(&mut self, graph: &Graph, discrete: u32, zone: &[i64]) -> bool {
        let bucket = self.bucket(discrete);
        let covered =
            bucket.nodes[bucket.first_compared()..].iter().rev().any(|node| includes(graph.zone(*node), zone));
        if covered && bucket.fruitless <= PATIENCE {
            bucket.fruitless = 0;
        }
        covered
    }

    /// Adds a node, and reports those that it replaces.
    pub fn insert(&mut self, graph: &Graph, node: NodeId, mut replaced: impl FnMut(NodeId)) {
        let bucket = self.bucket(graph.discrete(node));
        let first = bucket.first_compared();
        let count = bucket.nodes.len();
        let mut kept = first;
        for index in first..count {
            let old = bucket.nodes[index];
            if includes(graph.zone(node), graph.zone(old)) {
                replaced(old);
            } else {
                bucket.nodes[kept] = old;
                kept += 1;
            }
        }
        bucket.fruitless =
            if kept < count && bucket.fruitless <= PATIENCE { 0 } else { bucket.fruitless.saturating_add(1) };
        bucket.nodes.truncate(kept);
        bucket.nodes.push(node);
    }
}
