//! Discrete states, each in as few bits as its ranges allow, and each stored once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::network::Network;

#[derive(Clone, Copy)]
struct Field {
    least: i32,
    shift: u32,
    mask: u32,
}

pub struct Packing {
    /// Those of each word.
    words: Vec<Vec<Field>>,
}

impl Packing {
    pub fn of(network: &Network) -> Packing {
        let locations = network.processes.iter().map(|process| (0, process.locations.len() as i64 - 1));
        let ints = network.ints.iter().flat_map(|int| std::iter::repeat_n((int.min, int.max), int.size));
        let mut words = Vec::new();
        let mut word = Vec::new();
        let mut shift = 0;
        for (least, greatest) in locations.chain(ints) {
            let [least, greatest] = [least, greatest].map(|end| end.clamp(i32::MIN.into(), i32::MAX.into()) as i32);
            let bits = greatest.abs_diff(least).max(1).ilog2() + 1;
            if shift + bits > u64::BITS {
                words.push(std::mem::take(&mut word));
                shift = 0;
            }
            word.push(Field { least, shift, mask: u32::MAX >> (u32::BITS - bits) });
            shift += bits;
        }
        words.push(word);
        Packing { words }
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn pack(&self, state: &[i32], packed: &mut [u64]) {
        let mut rest = state;
        for (word, fields) in packed.iter_mut().zip(&self.words) {
            let bits = fields.iter().zip(rest).map(|(field, value)| {
                u64::from(value.wrapping_sub(field.least).cast_unsigned()).wrapping_shl(field.shift)
            });
            (*word, rest) = (bits.fold(0, |all, bit| all | bit), &rest[fields.len()..]);
        }
    }

    pub fn unpack(&self, packed: &[u64], state: &mut Vec<i32>) {
        state.clear();
        for (word, fields) in packed.iter().zip(&self.words) {
            let value = |field: &Field| (word.wrapping_shr(field.shift) as u32 & field.mask).cast_signed();
            state.extend(fields.iter().map(|field| value(field).wrapping_add(field.least)));
        }
    }
}

/// Packed states, numbered as they come.
pub struct States {
    words: usize,
    all: Vec<u64>,
    ids: HashTable<u32>,
}

impl States {
    pub fn new(packing: &Packing) -> States {
        States { words: packing.words(), all: Vec::new(), ids: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.all[..]) + self.ids.allocation_size()
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[u64] {
        &self.all[id as usize * self.words..][..self.words]
    }

    #[inline]
    pub fn find(&self, packed: &[u64]) -> Option<u32> {
        self.ids.find(FxBuildHasher.hash_one(packed), |id| self.get(*id).iter().eq(packed)).copied()
    }

    /// For a state that is not stored yet.
    pub fn insert(&mut self, packed: &[u64]) -> u32 {
        let id = self.len() as u32;
        let words = self.words;
        self.all.extend_from_slice(packed);
        let hash = |id: &u32| FxBuildHasher.hash_one(&self.all[*id as usize * words..][..words]);
        self.ids.insert_unique(hash(&id), id, hash);
        id
    }
}
