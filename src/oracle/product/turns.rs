//! The weights that are on their way to a state, in the order in which they are looked at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Places get their turns in rising order, pass after pass. The heap holds no weights, since moving those through a
/// large one is what would take the time.
pub struct Turns<T> {
    /// The place that had the last turn.
    at: Option<u32>,
    /// Each a place, and a slot of `items`.
    this_pass: BinaryHeap<Reverse<(u32, u32)>>,
    next_pass: Vec<Reverse<(u32, u32)>>,
    items: Vec<Option<T>>,
    free: Vec<u32>,
}

impl<T> Turns<T> {
    pub fn new() -> Turns<T> {
        Turns { at: None, this_pass: BinaryHeap::new(), next_pass: Vec::new(), items: Vec::new(), free: Vec::new() }
    }

    pub fn push(&mut self, place: u32, item: T) {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.items.push(None);
            self.items.len() as u32 - 1
        });
        self.items[slot as usize] = Some(item);
        if Some(place) > self.at {
            self.this_pass.push(Reverse((place, slot)));
        } else {
            self.next_pass.push(Reverse((place, slot)));
        }
    }

    /// Hands over all items of the next turn, and says whose that is.
    pub fn pop(&mut self, mut take: impl FnMut(T)) -> Option<u32> {
        if self.this_pass.is_empty() {
            self.this_pass.extend(self.next_pass.drain(..));
        }
        let Reverse((place, _)) = *self.this_pass.peek()?;
        while let Some(Reverse((_, slot))) = self.this_pass.peek().copied().filter(|next| next.0.0 == place) {
            self.this_pass.pop();
            self.free.push(slot);
            take(self.items[slot as usize].take()?);
        }
        self.at = Some(place);
        self.at
    }
}
