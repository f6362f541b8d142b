//! The nodes that wait for their successors to be made.
//!
//! The search goes in breadth. But a zone that replaces one whose successors are under way goes first, so that its own
//! catch up with those (after Herbreteau and Tran, "Improving Search Order for Reachability Testing in
//! Timed Automata").

use std::collections::VecDeque;

use super::antichain::NodeId;

/// A few late nodes are too few for threads. So a queue that has this many others fills their batch up to this.
const FILLED: usize = 512;

#[derive(Default)]
pub struct Queue {
    late: VecDeque<NodeId>,
    others: VecDeque<NodeId>,
}

impl Queue {
    pub fn push(&mut self, node: NodeId, is_late: bool) {
        if is_late { &mut self.late } else { &mut self.others }.push_back(node);
    }

    pub fn is_empty(&self) -> bool {
        self.late.is_empty() && self.others.is_empty()
    }

    /// Replaces `batch` with up to `most` nodes.
    pub fn pop(&mut self, most: usize, batch: &mut Vec<NodeId>) {
        batch.clear();
        batch.extend(self.late.drain(..most.min(self.late.len())));
        let wanted = match self.others.len() {
            _ if batch.is_empty() => most,
            FILLED.. => most.min(FILLED),
            _ => 0,
        };
        batch.extend(self.others.drain(..wanted.saturating_sub(batch.len()).min(self.others.len())));
    }
}
