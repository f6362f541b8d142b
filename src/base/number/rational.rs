//! Fractions of 64-bit integers. Every operation is exact or returns `None`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};

/// Always in lowest terms, with a positive denominator and a numerator that can be negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Rational(Ratio<i64>);

impl Rational {
    pub const ZERO: Rational = Rational::whole(0);
    pub const ONE: Rational = Rational::whole(1);

    pub const fn whole(value: i64) -> Rational {
        Rational(Ratio::new_raw(value, 1))
    }

    pub fn new(numerator: i64, denominator: i64) -> Option<Rational> {
        let representable = denominator != 0 && numerator != i64::MIN && denominator != i64::MIN;
        let reduced = || if denominator == 1 { Ratio::from(numerator) } else { Ratio::new(numerator, denominator) };
        representable.then(|| Rational(reduced()))
    }

    fn guarded(result: Option<Ratio<i64>>) -> Option<Rational> {
        result.filter(|ratio| *ratio.numer() != i64::MIN).map(Rational)
    }

    pub fn numerator(self) -> i64 {
        *self.0.numer()
    }

    pub fn denominator(self) -> i64 {
        *self.0.denom()
    }

    pub fn as_whole(self) -> Option<i64> {
        (self.denominator() == 1).then_some(self.numerator())
    }

    pub fn floor(self) -> i64 {
        self.numerator().div_euclid(self.denominator())
    }

    pub fn negated(self) -> Rational {
        Rational(-self.0)
    }

    pub fn checked_add(self, other: Rational) -> Option<Rational> {
        Rational::guarded(self.0.checked_add(&other.0))
    }

    pub fn checked_sub(self, other: Rational) -> Option<Rational> {
        Rational::guarded(self.0.checked_sub(&other.0))
    }

    pub fn checked_mul(self, other: Rational) -> Option<Rational> {
        Rational::guarded(self.0.checked_mul(&other.0))
    }

    pub fn checked_div(self, other: Rational) -> Option<Rational> {
        Rational::guarded(self.0.checked_div(&other.0))
    }

    /// The remainder of a division that rounds down, so that `(i - 1) % n` walks a ring.
    pub fn checked_rem(self, other: Rational) -> Option<Rational> {
        self.checked_sub(other.checked_mul(Rational::whole(self.checked_div(other)?.floor()))?)
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Rational) -> Ordering {
        let cross = |a: &Rational, b: &Rational| i128::from(a.numerator()) * i128::from(b.denominator());
        cross(self, other).cmp(&cross(other, self))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Reads a non-negative `3`, `7/2` or `3.5`.
impl FromStr for Rational {
    type Err = String;

    fn from_str(text: &str) -> Result<Rational, String> {
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if let (true, Ok(whole)) = (is_digits(text), text.parse()) {
            return Ok(Rational::whole(whole));
        }
        let (left, right) = text.split_once(['/', '.']).unwrap_or((text, "1"));
        if !is_digits(left) || !is_digits(right) {
            return Err(format!("`{text}` is not a number such as 3, 7/2 or 3.5"));
        }
        let read = || -> Option<Rational> {
            if text.contains('.') {
                let decimals = right.trim_end_matches('0');
                let denominator = 10_i64.checked_pow(u32::try_from(decimals.len()).ok()?)?;
                Rational::new(format!("{left}{decimals}").parse().ok()?, denominator)
            } else {
                Rational::new(left.parse().ok()?, right.parse().ok()?)
            }
        };
        read().ok_or_else(|| format!("`{text}` divides by zero or does not fit in 64 bits"))
    }
}

impl TryFrom<String> for Rational {
    type Error = String;

    fn try_from(text: String) -> Result<Rational, String> {
        text.parse()
    }
}

impl From<Rational> for String {
    fn from(value: Rational) -> String {
        value.to_string()
    }
}

/// `p = 1, q = 3/2`
pub fn assignments(names: &[String], point: &[Rational]) -> String {
    names.iter().zip(point).map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_three_spellings_and_nothing_else() {
        for text in ["7/2", "3.5", "14/4", "3.50000000000000000000000"] {
            assert_eq!(text.parse(), Ok(Rational::new(7, 2).unwrap()));
        }
        for text in ["", "-1", "1/0", "1.", "1/2/3", "1,5", "99999999999999999999"] {
            assert!(text.parse::<Rational>().is_err(), "{text}");
        }
    }

    #[test]
    fn overflow_is_none() {
        let largest = Rational::whole(i64::MAX);
        assert_eq!(largest.checked_add(Rational::ONE), None);
        assert_eq!(largest.negated().checked_sub(Rational::ONE), None);
        assert_eq!(Rational::ONE.checked_div(Rational::ZERO), None);
    }

    #[test]
    fn remainder_rounds_down() {
        assert_eq!(Rational::whole(-1).checked_rem(Rational::whole(3)), Some(Rational::whole(2)));
    }
}
