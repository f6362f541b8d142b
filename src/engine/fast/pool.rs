//! Two ways to keep many short slices in one vector.

use std::hash::BuildHasher;

use bytemuck::{Pod, cast_slice};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[inline]
pub fn hash_of<T: Pod>(items: &[T]) -> u64 {
    FxBuildHasher.hash_one(cast_slice::<T, u8>(items))
}

/// Numbers by their hashes. It keeps half of each hash, so it grows without a look at what the numbers stand for.
#[derive(Default)]
pub struct Index(HashTable<(u32, u32)>);

fn spread(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}

impl Index {
    pub fn bytes(&self) -> usize {
        self.0.allocation_size()
    }

    #[inline]
    pub fn find(&self, hash: u64, mut is_equal: impl FnMut(u32) -> bool) -> Option<u32> {
        let half = hash as u32;
        self.0.find(spread(half), |(own, id)| *own == half && is_equal(*id)).map(|(_, id)| *id)
    }

    #[inline]
    pub fn insert(&mut self, hash: u64, id: u32) {
        self.0.insert_unique(spread(hash as u32), (hash as u32, id), |(half, _)| spread(*half));
    }

    pub fn remove(&mut self, hash: u64, id: u32) {
        if let Ok(entry) = self.0.find_entry(spread(hash as u32), |own| *own == (hash as u32, id)) {
            entry.remove();
        }
    }
}

/// Slices, each stored once. One is known by its start, in units of `stride` items, and its length.
pub struct Pool<T> {
    stride: usize,
    items: Vec<T>,
    index: Index,
}

impl<T: Pod + PartialEq> Pool<T> {
    pub fn new(stride: usize) -> Pool<T> {
        Pool { stride, items: Vec::new(), index: Index::default() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + self.index.bytes()
    }

    /// The start of the next new slice.
    pub fn end(&self) -> u32 {
        (self.items.len() / self.stride) as u32
    }

    #[inline(always)]
    pub fn get(&self, start: u32, length: usize) -> &[T] {
        &self.items[start as usize * self.stride..][..length]
    }

    #[inline]
    fn find(&self, slice: &[T], hash: u64) -> Option<u32> {
        self.index.find(hash, |start| self.items[start as usize * self.stride..].starts_with(slice))
    }

    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = hash_of(slice);
        self.find(slice, hash).unwrap_or_else(|| {
            let start = self.end();
            self.index.insert(hash, start);
            self.items.extend_from_slice(slice);
            start
        })
    }

    /// Forgets the last slice that was new, if it lies beyond `end`.
    pub fn take_back(&mut self, end: u32) {
        let kept = end as usize * self.stride;
        if kept < self.items.len() {
            self.index.remove(hash_of(&self.items[kept..]), end);
            self.items.truncate(kept);
        }
    }
}

/// A slice in a [`Slab`].
#[derive(Clone, Copy, Default)]
pub struct Handle {
    start: u32,
    /// Twice the length, plus one if it is shared.
    form: u32,
}

impl Handle {
    pub fn is_empty(self) -> bool {
        self.form == 0
    }

    fn length(self) -> usize {
        self.form as usize / 2
    }

    fn is_shared(self) -> bool {
        self.form % 2 == 1
    }
}

/// Slices that come and go. As long as the same ones recur, they are shared instead, and stay.
pub struct Slab<T> {
    items: Vec<T>,
    /// For each length, the starts of the gaps.
    gaps: Vec<Vec<u32>>,
    shared: Pool<T>,
    /// The items that sharing may still add. It earns some with each slice that it spares.
    credit: usize,
}

impl<T: Pod + PartialEq> Slab<T> {
    pub fn new() -> Slab<T> {
        const FIRST_CREDIT_BYTES: usize = 256 << 10;
        Slab { items: Vec::new(), gaps: Vec::new(), shared: Pool::new(1), credit: FIRST_CREDIT_BYTES / size_of::<T>() }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + self.shared.bytes()
    }

    #[inline(always)]
    pub fn get(&self, handle: Handle) -> &[T] {
        if handle.is_shared() {
            self.shared.get(handle.start, handle.length())
        } else {
            &self.items[handle.start as usize..][..handle.length()]
        }
    }

    pub fn insert(&mut self, slice: &[T]) -> Handle {
        /// A new slice must be worth so many that are spared.
        const PRICE: usize = 4;
        let form = 2 * slice.len() as u32;
        if self.credit >= PRICE * slice.len() {
            let end = self.shared.end();
            let start = self.shared.intern(slice);
            self.credit = if start == end { self.credit - PRICE * slice.len() } else { self.credit + slice.len() };
            return Handle { start, form: form + 1 };
        }
        let Some(start) = self.gaps.get_mut(slice.len()).and_then(Vec::pop) else {
            self.items.extend_from_slice(slice);
            return Handle { start: (self.items.len() - slice.len()) as u32, form };
        };
        self.items[start as usize..][..slice.len()].copy_from_slice(slice);
        Handle { start, form }
    }

    pub fn remove(&mut self, handle: Handle) {
        if !handle.is_shared() {
            self.gaps.resize_with(self.gaps.len().max(handle.length() + 1), Vec::new);
            self.gaps[handle.length()].push(handle.start);
        }
    }
}
