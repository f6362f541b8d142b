//! One test of a clock.

use std::fmt;

use crate::base::number::Cmp;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Bound {
    Constant(u64),
    Mu,
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Bound::Constant(value) => value.fmt(f),
            Bound::Mu => f.write_str("mu"),
        }
    }
}

/// `clock op bound`, where `op` is never `!=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    pub clock: usize,
    pub op: Cmp,
    pub bound: Bound,
}
