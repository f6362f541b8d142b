//! Bounds of the form `a * mu + b`, and how to compare them.

use crate::base::number::{Cut, Interval, Rational, Side};
use crate::language::model::Bound;

/// `< slope * mu + offset`, or `<=`. `packed` is twice the offset, plus one for `<=`, so tighter means smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    slope: i64,
    packed: i64,
}

/// An entry sums at most one bound for each clock, so from below this size no operation can reach 64 bits.
const LARGEST: u64 = 1 << 55;

impl Entry {
    pub const UNBOUNDED: Entry = Entry { slope: 0, packed: i64::MAX };
    pub const ZERO: Entry = Entry { slope: 0, packed: 1 };

    pub fn upper(bound: Bound, strict: bool) -> Entry {
        match bound {
            Bound::Constant(value) => Entry { slope: 0, packed: 2 * value as i64 + i64::from(!strict) },
            Bound::Mu => Entry { slope: 1, packed: i64::from(!strict) },
        }
    }

    /// The bound on the opposite difference that holds exactly where this one fails.
    pub fn complement(self) -> Entry {
        Entry { slope: -self.slope, packed: 1 - self.packed }
    }

    pub fn is_bounded(self) -> bool {
        self.packed != i64::MAX
    }

    pub fn is_strict(self) -> bool {
        self.packed & 1 == 0
    }

    pub fn with_strictness(self, strict: bool) -> Entry {
        Entry { packed: self.packed & !1 | i64::from(!strict), ..self }
    }

    pub fn negated(self) -> Entry {
        self.complement().with_strictness(self.is_strict())
    }

    pub fn offset(self) -> i64 {
        self.packed >> 1
    }

    /// Two numbers between which it lies for every `mu`, in the order of tightness.
    pub fn range(self) -> [i64; 2] {
        if self.slope == 0 { [self.packed; 2] } else { [i64::MIN, i64::MAX] }
    }

    pub fn value_at(self, mu: Rational) -> Option<Rational> {
        Rational::whole(self.slope).checked_mul(mu)?.checked_add(Rational::whole(self.offset()))
    }

    pub fn is_safe_to_add(self) -> bool {
        !self.is_bounded() || (self.slope.unsigned_abs() < LARGEST && self.packed.unsigned_abs() < LARGEST)
    }

    pub fn plus(self, other: Entry) -> Entry {
        if !self.is_bounded() || !other.is_bounded() {
            return Entry::UNBOUNDED;
        }
        Entry {
            slope: self.slope + other.slope,
            packed: self.packed + other.packed - ((self.packed | other.packed) & 1),
        }
    }

    /// Whether `self` is tighter than `other`, or else the cut at which that changes and whether it holds below it.
    fn tighter(self, other: Entry) -> Result<bool, (Cut, bool)> {
        if self.slope == other.slope || !self.is_bounded() || !other.is_bounded() {
            return Ok(self.packed < other.packed);
        }
        let slope = self.slope - other.slope;
        let distance = other.offset() - self.offset();
        let below = slope > 0;
        if distance != 0 && (distance > 0) != below {
            return Ok(!below);
        }
        let at_root = self.is_strict() && !other.is_strict();
        let root =
            if slope.abs() == 1 { Some(Rational::whole(distance * slope)) } else { Rational::new(distance, slope) };
        let side = if at_root == below { Side::After } else { Side::Before };
        Err((root.map_or(Cut::Infinity, |root| Cut::At(root, side)), below))
    }

    /// The part of `domain` on which `self` allows all that `other` does.
    pub fn covers_on(self, other: Entry, domain: Interval) -> Interval {
        match self.tighter(other) {
            Ok(false) => domain,
            Ok(true) => Interval { high: domain.low, ..domain },
            Err((cut, true)) => Interval { low: domain.low.max(cut), ..domain },
            Err((cut, false)) => Interval { high: domain.high.min(cut), ..domain },
        }
    }
}

/// Answers comparisons for the lowest values of `mu` in an interval, and shrinks the interval to where all its
/// answers so far hold. Code written for numbers thus runs on bounds in `mu`, and is run again for the rest.
pub struct Probe {
    pub domain: Interval,
}

impl Probe {
    pub fn tighter(&mut self, a: Entry, b: Entry) -> bool {
        a.tighter(b).unwrap_or_else(|(cut, below)| {
            if cut <= self.domain.low {
                return !below;
            }
            self.domain.high = self.domain.high.min(cut);
            below
        })
    }
}
