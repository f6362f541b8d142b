//! The least cost of a set of runs.

use std::fmt;

/// An infimum of costs. The derived order is the order of preference: at equal amounts, an attained cost comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cost {
    Finite { amount: u128, unattained: bool },
    Infinite,
}

impl Cost {
    pub fn exactly(amount: u64) -> Cost {
        Cost::Finite { amount: amount.into(), unattained: false }
    }

    pub fn amount(self) -> Option<u128> {
        match self {
            Cost::Finite { amount, .. } => Some(amount),
            Cost::Infinite => None,
        }
    }

    pub fn is_attained(self) -> bool {
        matches!(self, Cost::Finite { unattained: false, .. })
    }

    /// The cost as `weight` and `expect` state it.
    pub fn literal(self) -> String {
        self.amount().map_or_else(|| "inf".to_owned(), |amount| amount.to_string())
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cost::Finite { amount, unattained: true } => write!(f, "{amount} (approached, not attained)"),
            _ => f.write_str(&self.literal()),
        }
    }
}
