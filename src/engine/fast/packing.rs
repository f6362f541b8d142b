//! A discrete state in as few bits as its ranges allow.

use crate::network::{Network, Statement, Variable};

/// So many cells are compared at once.
const STRETCH: usize = 8;

#[derive(Clone, Copy)]
struct Field {
    least: i32,
    word: u32,
    shift: u32,
    /// 0 for a cell that never changes. `least` is then its value.
    mask: u32,
}

pub struct Packing {
    /// One for each cell.
    fields: Vec<Field>,
    words: usize,
}

impl Field {
    #[inline(always)]
    fn bits(self, value: i32) -> u64 {
        u64::from(value.wrapping_sub(self.least).cast_unsigned()).wrapping_shl(self.shift)
    }
}

impl Packing {
    pub fn of(network: &Network) -> Packing {
        let mut is_set = vec![false; network.ints.len()];
        for statement in network.updates.iter().flatten() {
            statement.walk(&mut |statement| {
                if let Statement::SetInt { variable: Variable { id, is_local: false, .. }, .. } = statement {
                    is_set[*id] = true;
                }
            });
        }
        let locations = network.processes.iter().map(|process| (0, process.locations.len() as i64 - 1));
        let ints = network.ints.iter().zip(is_set).flat_map(|(int, is_set)| {
            int.initial_values().map(move |value| if is_set { (int.min, int.max) } else { (value, value) })
        });
        let (mut word, mut shift) = (0, 0);
        let fields = locations.chain(ints).map(|(least, greatest)| {
            let [least, greatest] = [least, greatest].map(|end| end.clamp(i32::MIN.into(), i32::MAX.into()) as i32);
            let bits = u32::BITS - greatest.abs_diff(least).leading_zeros();
            if shift + bits > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            shift += bits;
            Field { least, word, shift: shift - bits, mask: ((1_u64 << bits) - 1) as u32 }
        });
        Packing { fields: fields.collect(), words: word as usize + 1 }
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn pack(&self, state: &[i32], packed: &mut [u64]) {
        packed.fill(0);
        for (field, value) in self.fields.iter().zip(state) {
            packed[field.word as usize] |= field.bits(*value);
        }
    }

    /// Turns the packing of one state into that of another. A step changes few cells of a large state.
    #[inline]
    pub fn repack(&self, before: &[i32], after: &[i32], packed: &mut [u64]) {
        let mut patch = |fields: &[Field], before: &[i32], after: &[i32]| {
            for ((field, old), new) in fields.iter().zip(before).zip(after) {
                if old != new {
                    packed[field.word as usize] ^= field.bits(*old) ^ field.bits(*new);
                }
            }
        };
        let (stretches, rest) = self.fields.as_chunks::<STRETCH>();
        for ((fields, old), new) in stretches.iter().zip(before.as_chunks::<STRETCH>().0).zip(after.as_chunks().0) {
            if old != new {
                patch(fields, old, new);
            }
        }
        let done = self.fields.len() - rest.len();
        patch(rest, &before[done..], &after[done..]);
    }

    pub fn unpack(&self, packed: &[u64], state: &mut [i32]) {
        for (field, cell) in self.fields.iter().zip(state) {
            let offset = packed[field.word as usize].wrapping_shr(field.shift) as u32 & field.mask;
            *cell = offset.cast_signed().wrapping_add(field.least);
        }
    }
}
