//! Real clock values out of a zone, for counterexamples and for priced entries.

use super::Matrix;
use crate::base::number::{Cut, Interval, Rational, Side};

impl Matrix {
    /// The simplest value of each clock in turn, given `mu` and those before. `None` if a number passes 64 bits.
    pub fn sample(&self, mu: Rational) -> Option<Vec<Rational>> {
        let mut values = vec![Rational::ZERO];
        for x in 1..self.size() {
            let mut range = Interval::ALL;
            for (other, value) in values.iter().enumerate() {
                let above = self.get(x, other);
                let below = self.get(other, x);
                if above.is_bounded() {
                    let side = if above.is_strict() { Side::Before } else { Side::After };
                    range.high = range.high.min(Cut::At(value.checked_add(above.value_at(mu)?)?, side));
                }
                if below.is_bounded() {
                    let side = if below.is_strict() { Side::After } else { Side::Before };
                    range.low = range.low.max(Cut::At(value.checked_sub(below.value_at(mu)?)?, side));
                }
            }
            values.push(range.simplest()?);
        }
        values.remove(0);
        Some(values)
    }
}
