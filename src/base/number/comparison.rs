//! The six comparison operators.

use std::cmp::Ordering;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cmp {
    Lt,
    Le,
    Eq,
    Ne,
    Ge,
    Gt,
}

impl Cmp {
    pub const ALL: [Cmp; 6] = [Cmp::Lt, Cmp::Le, Cmp::Eq, Cmp::Ne, Cmp::Ge, Cmp::Gt];

    /// The operator that says the same with its operands swapped.
    pub fn mirrored(self) -> Cmp {
        match self {
            Cmp::Lt => Cmp::Gt,
            Cmp::Le => Cmp::Ge,
            Cmp::Ge => Cmp::Le,
            Cmp::Gt => Cmp::Lt,
            symmetric => symmetric,
        }
    }

    pub fn negated(self) -> Cmp {
        match self {
            Cmp::Lt => Cmp::Ge,
            Cmp::Le => Cmp::Gt,
            Cmp::Eq => Cmp::Ne,
            Cmp::Ne => Cmp::Eq,
            Cmp::Ge => Cmp::Lt,
            Cmp::Gt => Cmp::Le,
        }
    }

    pub fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Cmp::Lt => ordering.is_lt(),
            Cmp::Le => ordering.is_le(),
            Cmp::Eq => ordering.is_eq(),
            Cmp::Ne => ordering.is_ne(),
            Cmp::Ge => ordering.is_ge(),
            Cmp::Gt => ordering.is_gt(),
        }
    }

    pub fn bounds_above(self) -> bool {
        matches!(self, Cmp::Lt | Cmp::Le | Cmp::Eq)
    }

    pub fn bounds_below(self) -> bool {
        matches!(self, Cmp::Gt | Cmp::Ge | Cmp::Eq)
    }

    pub fn is_strict(self) -> bool {
        matches!(self, Cmp::Lt | Cmp::Gt)
    }

    /// The next stricter inequality over the natural numbers' regions: `<= 3`, then `< 3`, then `<= 2`.
    pub fn tightened(self, bound: i64) -> Option<(Cmp, i64)> {
        match self {
            Cmp::Le => Some((Cmp::Lt, bound)),
            Cmp::Ge => Some((Cmp::Gt, bound)),
            Cmp::Lt if bound > 1 => Some((Cmp::Le, bound - 1)),
            Cmp::Gt => Some((Cmp::Ge, bound + 1)),
            _ => None,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Cmp::Lt => "<",
            Cmp::Le => "<=",
            Cmp::Eq => "==",
            Cmp::Ne => "!=",
            Cmp::Ge => ">=",
            Cmp::Gt => ">",
        }
    }
}

impl fmt::Display for Cmp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol())
    }
}
