//! The paper's cells `{0}, (0, 1/2), {1/2}, ..., {2C}, (2C, inf)`, and a set's word over them.

use bitvec::vec::BitVec;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Cut, Side, ValueSet};

#[derive(Clone, Copy, Debug)]
pub struct Cells {
    /// k, which is 8C + 2.
    pub count: usize,
}

impl Cells {
    pub fn for_constant(max_constant: u64) -> Result<Cells, Diagnostic> {
        match max_constant.checked_mul(8).map(|bits| bits + 2).filter(|bits| *bits <= limits::WORD_BITS) {
            Some(bits) => Ok(Cells { count: bits as usize }),
            None => Err(Diagnostic::limit("the word", limits::WORD_BITS, "bits")
                .note(format!("it has 8C + 2, and C is {max_constant}"))),
        }
    }

    /// The cell just above a cut, or just below it.
    fn beside(self, cut: Cut, above: bool) -> usize {
        let Cut::At(value, side) = cut else { return self.count - 1 };
        let twice = 2 * i128::from(value.numerator());
        let denominator = i128::from(value.denominator());
        let point = 2 * (twice / denominator);
        let cell = match (side, above) {
            _ if twice % denominator != 0 => point + 1,
            (Side::After, true) => point + 1,
            (Side::Before, false) => point - 1,
            _ => point,
        };
        usize::try_from(cell).map_or(self.count - 1, |cell| cell.min(self.count - 1))
    }

    /// Bit `i` is set when the set meets cell `i`.
    pub fn word(self, set: &ValueSet) -> BitVec {
        let mut word = BitVec::repeat(false, self.count);
        for part in set.intervals() {
            word[self.beside(part.low, true)..=self.beside(part.high, false)].fill(true);
        }
        word
    }
}

pub fn word_text(word: &BitVec) -> String {
    word.iter().map(|bit| if *bit { '1' } else { '0' }).collect()
}
