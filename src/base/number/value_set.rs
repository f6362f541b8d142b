//! Sets of values of the parameter: finite unions of intervals with rational ends.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Cmp, Cut, Interval, Rational, Side};

/// A subset of `[0, inf)`, as strictly increasing cuts: low, high, low, high... Equal sets have equal cuts.
/// Cloning shares the cuts, so a million tiles that pass one set along store it once.
#[derive(Clone, Debug, PartialEq, Eq, Default)]
pub struct ValueSet(Arc<[Cut]>);

impl ValueSet {
    pub fn empty() -> ValueSet {
        ValueSet::default()
    }

    pub fn all() -> ValueSet {
        ValueSet::from_iter([Interval::ALL])
    }

    pub fn all_if(condition: bool) -> ValueSet {
        if condition { ValueSet::all() } else { ValueSet::empty() }
    }

    /// The values `mu` with `mu op value`.
    pub fn compared_to(op: Cmp, value: Rational) -> ValueSet {
        let point = Interval::point(value);
        let below = Interval { low: Cut::ORIGIN, high: point.low };
        let above = Interval { low: point.high, high: Cut::Infinity };
        let parts = [(below, Ordering::Less), (point, Ordering::Equal), (above, Ordering::Greater)];
        parts.into_iter().filter(|(_, ordering)| op.accepts(*ordering)).map(|(part, _)| part).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn intervals(&self) -> impl ExactSizeIterator<Item = Interval> + '_ {
        self.0.chunks_exact(2).map(|ends| Interval { low: ends[0], high: ends[1] })
    }

    pub fn contains(&self, value: Rational) -> bool {
        self.0.partition_point(|cut| *cut <= Cut::At(value, Side::Before)) % 2 == 1
    }

    /// How many cuts this set alone keeps in memory.
    pub fn unshared_size(&self) -> usize {
        if Arc::strong_count(&self.0) == 1 { self.0.len() } else { 0 }
    }

    pub fn union(&self, other: &ValueSet) -> ValueSet {
        if self == other { self.clone() } else { self.combine(other, |a, b| a || b) }
    }

    pub fn intersection(&self, other: &ValueSet) -> ValueSet {
        self.combine(other, |a, b| a && b)
    }

    pub fn difference(&self, other: &ValueSet) -> ValueSet {
        self.combine(other, |a, b| a && !b)
    }

    fn combine(&self, other: &ValueSet, keep: impl Fn(bool, bool) -> bool) -> ValueSet {
        let left = &*self.0;
        let right = &*other.0;
        let mut cuts: SmallVec<[Cut; 8]> = SmallVec::new();
        let mut i = 0;
        let mut j = 0;
        while let Some(&cut) = left.get(i).into_iter().chain(right.get(j)).min() {
            i += usize::from(left.get(i) == Some(&cut));
            j += usize::from(right.get(j) == Some(&cut));
            if keep(i % 2 == 1, j % 2 == 1) != (cuts.len() % 2 == 1) {
                cuts.push(cut);
            }
        }
        match [self, other].into_iter().find(|operand| *operand.0 == *cuts) {
            Some(operand) => operand.clone(),
            None if cuts.is_empty() => ValueSet::empty(),
            None => ValueSet(Arc::from(&*cuts)),
        }
    }

    /// The member with the smallest denominator, then the smallest.
    pub fn simplest(&self) -> Option<Rational> {
        self.intervals().filter_map(|interval| interval.simplest()).min_by_key(|value| (value.denominator(), *value))
    }

    /// The set as a predicate of the language, ready for a `weight` or `expect` line.
    pub fn predicate(&self) -> String {
        if self.is_empty() {
            return "false".to_owned();
        }
        let spaced = |cut: Cut| cut.to_string().replace('/', " / ");
        let describe = |part: Interval| {
            let low = spaced(part.low);
            let high = spaced(part.high);
            let low_op = if part.low_closed() { Cmp::Le } else { Cmp::Lt };
            let high_op = if part.high_closed() { Cmp::Le } else { Cmp::Lt };
            match (part.low == Cut::ORIGIN, part.high == Cut::Infinity) {
                _ if part.is_point() => format!("mu == {low}"),
                (true, true) => "true".to_owned(),
                (true, false) => format!("mu {high_op} {high}"),
                (false, true) => format!("mu {} {low}", low_op.mirrored()),
                (false, false) => format!("{low} {low_op} mu {high_op} {high}"),
            }
        };
        self.intervals().map(describe).collect::<Vec<_>>().join(" || ")
    }
}

/// The union of the intervals, without what lies below zero.
impl FromIterator<Interval> for ValueSet {
    fn from_iter<I: IntoIterator<Item = Interval>>(intervals: I) -> ValueSet {
        let clipped = intervals.into_iter().map(|part| part.intersection(&Interval::ALL));
        let mut parts: SmallVec<[Interval; 4]> = clipped.filter(|part| !part.is_empty()).collect();
        parts.sort_unstable_by_key(|part| part.low);
        let mut cuts: SmallVec<[Cut; 8]> = SmallVec::new();
        for part in parts {
            match cuts.last_mut() {
                Some(high) if part.low <= *high => *high = part.high.max(*high),
                _ => cuts.extend([part.low, part.high]),
            }
        }
        ValueSet(Arc::from(&*cuts))
    }
}

impl fmt::Display for ValueSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("{}");
        }
        for (index, part) in self.intervals().enumerate() {
            write!(f, "{}{part}", if index == 0 { "" } else { " | " })?;
        }
        Ok(())
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::base::number::Random;

    impl ValueSet {
        /// A set whose ends are multiples of `1 / denominator` up to 3.
        pub fn random(random: &mut Random, denominator: i64) -> ValueSet {
            let cut = |random: &mut Random| {
                let value = Rational::new(random.between(0, 3 * denominator as u64) as i64, denominator).unwrap();
                if random.chance(10) {
                    Cut::Infinity
                } else {
                    Cut::At(value, *random.pick(&[Side::Before, Side::After]))
                }
            };
            (0..random.below(5)).map(|_| Interval { low: cut(random), high: cut(random) }).collect()
        }
    }

    fn fractions_by_simplicity() -> impl Iterator<Item = Rational> {
        (1..=40).flat_map(|denominator| (0..=4 * denominator).map(move |n| Rational::new(n, denominator).unwrap()))
    }

    #[test]
    fn operations_agree_with_membership() {
        let mut random = Random::new(1);
        for _ in 0..200 {
            let a = ValueSet::random(&mut random, 3);
            let b = ValueSet::random(&mut random, 2);
            for value in fractions_by_simplicity().take(400) {
                let in_a = a.intervals().any(|part| part.contains(value));
                let in_b = b.contains(value);
                assert_eq!(a.union(&b).contains(value), in_a || in_b);
                assert_eq!(a.intersection(&b).contains(value), in_a && in_b);
                assert_eq!(a.difference(&b).contains(value), in_a && !in_b);
            }
        }
    }

    #[test]
    fn simplest_is_the_first_member_by_denominator() {
        let mut random = Random::new(2);
        for _ in 0..2000 {
            let set = ValueSet::random(&mut random, 17).intersection(&ValueSet::random(&mut random, 12));
            if let Some(first) = fractions_by_simplicity().find(|value| set.contains(*value)) {
                assert_eq!(set.simplest(), Some(first), "{set}");
            }
        }
    }

    #[test]
    fn prints_in_order_and_in_lowest_terms() {
        let compared = |op, text: &str| ValueSet::compared_to(op, text.parse().unwrap());
        let set = compared(Cmp::Gt, "0").intersection(&compared(Cmp::Lt, "2/6"));
        let set = compared(Cmp::Ge, "2.5").union(&set).union(&compared(Cmp::Eq, "2"));
        assert_eq!(set.to_string(), "(0, 1/3) | {2} | [5/2, inf)");
        assert_eq!(set.predicate(), "0 < mu < 1 / 3 || mu == 2 || mu >= 5 / 2");
    }
}
