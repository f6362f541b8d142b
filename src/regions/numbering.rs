//! Numbers things in the order in which they are met.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Numbering<Key, Item> {
    numbers: FxHashMap<Key, usize>,
    /// The first that was met with each key.
    pub items: Vec<Item>,
}

impl<Key: Hash + Eq, Item> Numbering<Key, Item> {
    pub fn new() -> Self {
        Numbering { numbers: FxHashMap::default(), items: Vec::new() }
    }

    pub fn number(&mut self, key: Key, item: Item) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.items.push(item);
            self.items.len() - 1
        })
    }
}
