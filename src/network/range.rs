//! Bounds on the values of a term, from the ranges of its variables.

use smallvec::SmallVec;

use super::term::BitOperator;
use super::{Arithmetic, Network, Statement, Term, Test};

/// Both ends are included. An end that would pass 64 bits stays there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub min: i64,
    pub max: i64,
}

impl Range {
    pub fn magnitude(self) -> i64 {
        self.min.saturating_abs().max(self.max.saturating_abs())
    }

    pub fn is_within(self, outer: Range) -> bool {
        outer.min <= self.min && self.max <= outer.max
    }

    pub fn contains(self, value: i64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    /// The least range that holds both.
    pub fn hull(self, other: Range) -> Range {
        Range { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn only(value: i64) -> Range {
        Range { min: value, max: value }
    }

    fn around(values: [i64; 4]) -> Range {
        Range { min: values.into_iter().fold(i64::MAX, i64::min), max: values.into_iter().fold(i64::MIN, i64::max) }
    }

    pub fn apply(self, op: Arithmetic, right: Range) -> Range {
        let corners = |op: fn(i64, i64) -> i64| {
            Range::around([
                op(self.min, right.min),
                op(self.min, right.max),
                op(self.max, right.min),
                op(self.max, right.max),
            ])
        };
        match op {
            Arithmetic::Add => corners(i64::saturating_add),
            Arithmetic::Subtract => corners(i64::saturating_sub),
            Arithmetic::Multiply => corners(i64::saturating_mul),
            Arithmetic::Divide if !right.contains(0) => corners(i64::saturating_div),
            Arithmetic::Divide => Range { min: -self.magnitude(), max: self.magnitude() },
            Arithmetic::Remainder => {
                let largest = (right.magnitude() - 1).max(0);
                Range { min: self.min.clamp(-largest, 0), max: self.max.clamp(0, largest) }
            }
        }
    }
}

impl Network {
    /// `mu` counts as 0.
    pub fn range(&self, term: &Term) -> Range {
        self.constant_value(term).map_or_else(|| self.range_noting(term, &mut |_| {}), Range::only)
    }

    /// `note` sees the range of each result on the way.
    fn range_noting(&self, term: &Term, note: &mut impl FnMut(Range)) -> Range {
        let parts: SmallVec<[Range; 4]> = term.parts().into_iter().map(|part| self.range_noting(part, note)).collect();
        let range = match term {
            Term::Constant(value) => Range::only(*value),
            Term::Mu(_) | Term::Unbounded => Range { min: 0, max: 0 },
            Term::At { .. } => Range { min: 0, max: 1 },
            Term::Checked { size, .. } => Range { min: 0, max: *size as i64 - 1 },
            Term::Call(..) => parts[parts.len() - 1],
            Term::Bits(BitOperator::And, _) if parts[1].min >= 0 => Range { min: 0, max: parts[1].max },
            Term::Bits(..) => Range { min: i32::MIN.into(), max: i32::MAX.into() },
            Term::Variable(variable) => Range { min: self.declared(variable).min, max: self.declared(variable).max },
            Term::Negate(_) => Range { min: parts[0].max.saturating_neg(), max: parts[0].min.saturating_neg() },
            Term::Arithmetic(_, rest) => rest.iter().zip(&parts[1..]).fold(parts[0], |left, ((op, _), right)| {
                note(left);
                left.apply(*op, *right)
            }),
            Term::Compare(..) | Term::Not(_) | Term::All(_) => Range { min: 0, max: 1 },
            Term::Choice(_) => Range::around([parts[1].min, parts[1].max, parts[2].min, parts[2].max]),
        };
        // A constant has the same range inside another term as it has alone.
        let may_be_constant =
            range.min != range.max && !parts.is_empty() && parts.iter().all(|part| part.min == part.max);
        let range = may_be_constant.then(|| self.constant_value(term)).flatten().map_or(range, Range::only);
        note(range);
        range
    }

    /// Every term of its conditions and updates.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.conditions
            .iter()
            .flatten()
            .flat_map(Test::terms)
            .chain(self.updates.iter().flatten().flat_map(Statement::terms))
    }

    /// No calculation on its integers leaves this magnitude.
    pub fn largest_integer(&self) -> i64 {
        if self.ints.is_empty() {
            return 0;
        }
        let mut largest = 0;
        for term in self.terms().filter(|term| term.has_variable()) {
            self.range_noting(term, &mut |range| largest = range.magnitude().max(largest));
        }
        largest
    }
}
