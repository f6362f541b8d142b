//! The values that a clock or an integer takes.

use std::fmt;

/// Sorted stretches that do not touch. Their ends count in halves, so that an odd one stands for the values between two
/// whole numbers.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Values(Vec<Stretch>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stretch {
    pub low: i64,
    pub high: i64,
}

impl Stretch {
    /// As its upper end.
    pub const UNBOUNDED: i64 = i64::MAX;
}

impl Values {
    /// Of an integer, whose neighbouring values make one stretch.
    pub fn of_integer(stretches: impl IntoIterator<Item = Stretch>) -> Values {
        Values::merged(stretches, 2)
    }

    pub fn of_clock(stretches: impl IntoIterator<Item = Stretch>) -> Values {
        Values::merged(stretches, 1)
    }

    fn merged(stretches: impl IntoIterator<Item = Stretch>, step: i64) -> Values {
        let mut sorted = Vec::from_iter(stretches);
        sorted.sort_unstable();
        let mut merged = Vec::<Stretch>::new();
        for stretch in sorted {
            match merged.last_mut() {
                Some(last) if stretch.low <= last.high.saturating_add(step) => last.high = last.high.max(stretch.high),
                _ => merged.push(stretch),
            }
        }
        Values(merged)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let low = self.low.div_euclid(2);
        let opening = if self.low % 2 == 0 { '[' } else { '(' };
        match self.high {
            Stretch::UNBOUNDED => write!(f, "{opening}{low}, inf)"),
            high if high % 2 != 0 => write!(f, "{opening}{low}, {})", high.div_euclid(2) + 1),
            high if high == self.low => write!(f, "{{{low}}}"),
            high => write!(f, "{opening}{low}, {}]", high / 2),
        }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stretches = Vec::from_iter(self.0.iter().map(Stretch::to_string));
        f.write_str(&if stretches.is_empty() { "{}".to_owned() } else { stretches.join(" | ") })
    }
}
