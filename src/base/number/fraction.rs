//! Chances, as fractions of any size.

use std::fmt;

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{Budget, Exhausted, Rational};
use crate::base::limits;

pub type Fraction = dashu_ratio::RBig;

/// The chances of winning that schedulers can bring about: all from one to the other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chances {
    pub min: Fraction,
    pub max: Fraction,
}

impl Chances {
    pub fn only(chance: Fraction) -> Chances {
        Chances { min: chance.clone(), max: chance }
    }

    /// As a `weight` or `expect` line states them.
    pub fn predicate(&self) -> String {
        let Chances { min, max } = self;
        if min == max { format!("chance == {min}") } else { format!("{min} <= chance <= {max}") }
    }
}

impl fmt::Display for Chances {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Chances { min, max } = self;
        if min == max { write!(f, "{{{min}}}") } else { write!(f, "[{min}, {max}]") }
    }
}

impl From<Rational> for Fraction {
    fn from(number: Rational) -> Fraction {
        Fraction::from_parts_signed(number.numerator().into(), number.denominator().into())
    }
}

/// Each positive number's share of their sum.
pub fn shares(parts: impl Iterator<Item = u64> + Clone) -> impl Iterator<Item = Fraction> {
    let sum = parts.clone().map(u128::from).sum::<u128>().max(1);
    parts.map(move |part| Fraction::from_parts(part.into(), sum.into()))
}

/// The least natural numbers with these [`shares`], which are positive and add up to 1. `None` if they are too large.
pub fn parts_of_one(chances: &[Fraction]) -> Option<Vec<u64>> {
    let mut whole = 1_u64;
    for chance in chances {
        whole = whole.checked_mul(u64::try_from((chance * Fraction::from(whole)).denominator()).ok()?)?;
    }
    chances.iter().map(|chance| u64::try_from((chance * Fraction::from(whole)).numerator()).ok()).collect()
}

/// Reads `3`, `-0.25` or `1.5E-7`. `None` if it is no such number, or has too many digits.
pub fn decimal(text: &str) -> Option<Fraction> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<isize>().ok()?.checked_sub_unsigned(decimals.len())?;
    if mantissa.len().max(exponent.unsigned_abs()) > limits::DIGITS || mantissa.contains('_') {
        return None;
    }
    let digits = Fraction::from(format!("{whole}{decimals}").parse::<IBig>().ok()?);
    let power = Fraction::from(UBig::from(10_u8).pow(exponent.unsigned_abs()));
    Some(if exponent < 0 { digits / power } else { digits * power })
}

/// A [`decimal`], or one over another.
pub fn quotient(text: &str) -> Option<Fraction> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    Some(decimal(numerator)? / decimal(denominator).filter(|number| !number.is_zero())?)
}

impl Budget {
    /// Pays for the calculation that gave a number. Reducing a fraction takes the square of its length.
    pub fn pay_for(&mut self, number: &Fraction) -> Result<(), Exhausted> {
        const OVERHEAD: usize = 30;
        const MOST_BITS: usize = limits::DIGITS * 3_322 / 1_000;
        let bits = number.denominator().bit_len().max(number.numerator().bit_len());
        if bits > MOST_BITS {
            return Err(Exhausted::Numbers);
        }
        self.spend(OVERHEAD + (bits / 64).pow(2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_read_exactly_or_not_at_all() {
        for (text, value) in [("0.1", "1/10"), ("-2", "-2"), ("1.25E-3", "1/800"), ("3e+2", "300"), ("1.0", "1")] {
            assert_eq!(decimal(text).unwrap().to_string(), value);
        }
        for text in ["", ".", "NaN", "1e", "1/2", "1_0", "1e99999999", "0x10"] {
            assert_eq!(decimal(text), None, "{text}");
        }
    }
}
