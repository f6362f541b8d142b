//! The weights that are on their way to a state, in the order in which they are looked at.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// The fields are compared in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Round<Rank> {
    pub rank: Rank,
    /// How often the weights have gone against the graph's order.
    pub pass: u32,
}

/// The least round comes first, and in a round the least place. Only the round at hand is a heap, and that holds no
/// weights, since moving those through a large heap is what would take the time.
pub struct Turns<Rank, T> {
    round: Option<Round<Rank>>,
    /// Each a place, and a slot of `items`.
    heap: BinaryHeap<Reverse<(u32, u32)>>,
    later: BTreeMap<Round<Rank>, Vec<Reverse<(u32, u32)>>>,
    items: Vec<Option<T>>,
    free: Vec<u32>,
}

impl<Rank: Ord + Copy, T> Turns<Rank, T> {
    pub fn new() -> Turns<Rank, T> {
        Turns { round: None, heap: BinaryHeap::new(), later: BTreeMap::new(), items: Vec::new(), free: Vec::new() }
    }

    /// The round must not be before the one at hand.
    pub fn push(&mut self, round: Round<Rank>, place: u32, item: T) {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.items.push(None);
            self.items.len() as u32 - 1
        });
        self.items[slot as usize] = Some(item);
        if self.round == Some(round) {
            self.heap.push(Reverse((place, slot)));
        } else {
            self.later.entry(round).or_default().push(Reverse((place, slot)));
        }
    }

    /// Hands over all items of the next turn, and says which that is.
    pub fn pop(&mut self, mut take: impl FnMut(T)) -> Option<(Round<Rank>, u32)> {
        if self.heap.is_empty() {
            let (round, turns) = self.later.pop_first()?;
            (self.round, self.heap) = (Some(round), turns.into());
        }
        let Reverse((place, _)) = *self.heap.peek()?;
        while let Some(Reverse((_, slot))) = self.heap.peek().copied().filter(|next| next.0.0 == place) {
            self.heap.pop();
            self.free.push(slot);
            take(self.items[slot as usize].take()?);
        }
        Some((self.round?, place))
    }
}
