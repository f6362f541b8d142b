//! Intervals of the non-negative line, described by cuts so that open and closed ends need no cases.

use std::fmt;

use super::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Before,
    After,
}

/// A place between numbers: just before a value, just after it, or past them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cut {
    At(Rational, Side),
    Infinity,
}

impl Cut {
    pub const ORIGIN: Cut = Cut::At(Rational::ZERO, Side::Before);

    pub fn value(self) -> Option<Rational> {
        match self {
            Cut::At(value, _) => Some(value),
            Cut::Infinity => None,
        }
    }
}

/// The numbers between two cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: Cut,
    pub high: Cut,
}

impl Interval {
    pub const ALL: Interval = Interval { low: Cut::ORIGIN, high: Cut::Infinity };

    pub fn point(value: Rational) -> Interval {
        Interval { low: Cut::At(value, Side::Before), high: Cut::At(value, Side::After) }
    }

    pub fn is_empty(&self) -> bool {
        self.low >= self.high
    }

    pub fn is_point(&self) -> bool {
        self.low.value() == self.high.value()
    }

    pub fn low_closed(&self) -> bool {
        matches!(self.low, Cut::At(_, Side::Before))
    }

    pub fn high_closed(&self) -> bool {
        matches!(self.high, Cut::At(_, Side::After))
    }

    pub fn contains(&self, value: Rational) -> bool {
        self.low <= Cut::At(value, Side::Before) && Cut::At(value, Side::After) <= self.high
    }

    pub fn intersection(&self, other: &Interval) -> Interval {
        Interval { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// What is left on either side of a non-empty `hole`.
    pub fn without(&self, hole: &Interval) -> impl Iterator<Item = Interval> + use<> {
        let below = Interval { low: self.low, high: self.high.min(hole.low) };
        let above = Interval { low: self.low.max(hole.high), high: self.high };
        [below, above].into_iter().filter(|part| !part.is_empty())
    }

    /// The member with the smallest denominator, then the smallest. `None` if empty, or if it needs more than 64 bits.
    pub fn simplest(&self) -> Option<Rational> {
        let Cut::At(low, side) = self.low else { return None };
        if self.is_empty() {
            return None;
        }
        let floor = Rational::whole(low.floor());
        let first_whole =
            if floor == low && side == Side::Before { floor } else { floor.checked_add(Rational::ONE)? };
        if self.contains(first_whole) {
            return Some(first_whole);
        }
        // One step of the continued fraction: x becomes 1 / (x - floor), which swaps the ends.
        let invert = |cut: Cut| match cut {
            Cut::At(value, side) if value != floor => {
                let side = if side == Side::Before { Side::After } else { Side::Before };
                Some(Cut::At(Rational::ONE.checked_div(value.checked_sub(floor)?)?, side))
            }
            _ => Some(Cut::Infinity),
        };
        let tail = Interval { low: invert(self.high)?, high: invert(self.low)? }.simplest()?;
        floor.checked_add(Rational::ONE.checked_div(tail)?)
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value() {
            Some(value) => value.fmt(f),
            None => f.write_str("inf"),
        }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_point() {
            return write!(f, "{{{}}}", self.low);
        }
        let open = if self.low_closed() { '[' } else { '(' };
        let close = if self.high_closed() { ']' } else { ')' };
        write!(f, "{open}{}, {}{close}", self.low, self.high)
    }
}
