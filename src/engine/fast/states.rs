//! Packed states, each stored once and numbered as they come.
//!
//! Large states differ in few places. So one is cut into pieces, which states share, and only their numbers are kept.

use super::pool::{Index, Pool};

/// The fewest words in a piece.
const PIECE: usize = 3;

enum Kept {
    Whole(Vec<u64>),
    /// A piece has `length` words, and is padded to that.
    InPieces {
        numbers: Vec<u32>,
        pieces: Pool<u64>,
        length: usize,
    },
}

pub struct States {
    words: usize,
    count: u32,
    kept: Kept,
    index: Index,
}

impl States {
    pub fn new(words: usize) -> States {
        let length = words.isqrt().max(PIECE);
        let kept = if words <= PIECE {
            Kept::Whole(Vec::new())
        } else {
            Kept::InPieces { numbers: Vec::new(), pieces: Pool::new(length), length }
        };
        States { words, count: 0, kept, index: Index::default() }
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn bytes(&self) -> usize {
        self.index.bytes()
            + match &self.kept {
                Kept::Whole(all) => size_of_val(&all[..]),
                Kept::InPieces { numbers, pieces, .. } => size_of_val(&numbers[..]) + pieces.bytes(),
            }
    }

    /// Visits the parts of a state, each with its first word's place, while `visit` says so.
    #[inline(always)]
    fn all_parts(&self, id: u32, mut visit: impl FnMut(usize, &[u64]) -> bool) -> bool {
        match &self.kept {
            Kept::Whole(all) => visit(0, &all[id as usize * self.words..][..self.words]),
            Kept::InPieces { numbers, pieces, length } => {
                let starts = (0..self.words).step_by(*length);
                let own = &numbers[id as usize * starts.len()..];
                starts
                    .zip(own)
                    .all(|(start, number)| visit(start, pieces.get(*number, (self.words - start).min(*length))))
            }
        }
    }

    #[inline]
    pub fn read(&self, id: u32, packed: &mut [u64]) {
        self.all_parts(id, |start, part| {
            packed[start..][..part.len()].copy_from_slice(part);
            true
        });
    }

    #[inline]
    pub fn find(&self, packed: &[u64], hash: u64) -> Option<u32> {
        self.index.find(hash, |id| {
            self.all_parts(id, |start, part| part.iter().zip(&packed[start..]).all(|(own, other)| own == other))
        })
    }

    /// For a state that is not stored yet.
    pub fn insert(&mut self, packed: &[u64], hash: u64) -> u32 {
        match &mut self.kept {
            Kept::Whole(all) => all.extend_from_slice(packed),
            Kept::InPieces { numbers, pieces, length } => {
                let whole = packed.chunks_exact(*length);
                let mut last = smallvec::SmallVec::<[u64; 16]>::from_slice(whole.remainder());
                numbers.extend(whole.map(|piece| pieces.intern(piece)));
                if !last.is_empty() {
                    last.resize(*length, 0);
                    numbers.push(pieces.intern(&last));
                }
            }
        }
        self.index.insert(hash, self.count);
        self.count += 1;
        self.count - 1
    }
}
