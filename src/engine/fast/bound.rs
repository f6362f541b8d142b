//! The entries of a zone, in each width. An entry is twice its value, plus one for `<=`.

use std::fmt::Debug;

use bytemuck::{Pod, cast};
use wide::{CmpEq, CmpGt, i16x16, i32x8, i64x4};

use crate::base::ASSERTS;

pub const LANES: usize = 16;

/// A piece of a row, on which vector instructions work.
pub type Block<B> = [B; LANES];

pub trait Bound: Pod + Ord + Debug + Send + Sync {
    const LEAST: Self;
    /// `<= 0`
    const ZERO: Self;
    const UNBOUNDED: Self;

    fn narrow(entry: i64) -> Self;
    fn wide(self) -> i64;
    fn plus(self, other: Self) -> Self;

    fn splat(self) -> Block<Self>;
    fn sums(left: Block<Self>, right: Block<Self>) -> Block<Self>;
    fn minima(left: Block<Self>, right: Block<Self>) -> Block<Self>;
    fn maxima(left: Block<Self>, right: Block<Self>) -> Block<Self>;
    /// For each finite entry, the least strict one that is not tighter.
    fn up_to_strict(block: Block<Self>) -> Block<Self>;
    /// `then` where `key` is below `limit`.
    fn choose(key: Block<Self>, limit: Self, then: Block<Self>, otherwise: Block<Self>) -> Block<Self>;
    fn is_anywhere_below(left: Block<Self>, right: Block<Self>) -> bool;
    fn least(block: Block<Self>) -> Self;

    /// The largest magnitude of a zone's values from which no step with such constants overflows.
    ///
    /// A step closes the matrix three times: after the guard, and after an invariant's lower and upper bounds. Each
    /// adds a row to a column. With the assignments that makes at most five of the zone's values, and nine constants.
    fn largest_magnitude(constant: i64) -> i64 {
        (Self::UNBOUNDED.wide() / 2 - 1).saturating_sub(constant.saturating_add(1).saturating_mul(10)) / 5
    }

    /// Whether a zone that was just extrapolated is safe. Its values are sums of at most one constant for each clock.
    fn suits(clocks: usize, constant: i64) -> bool {
        constant.saturating_add(1).saturating_mul(clocks as i64 + 1) <= Self::largest_magnitude(constant)
    }
}

/// Evaluates an expression on each vector of some blocks.
macro_rules! lanewise {
    ($vector:ty, $count:literal, $($block:ident),+ => $result:expr) => {{
        $(let $block: [$vector; $count] = cast($block);)+
        let mut all = [<$vector>::splat(0); $count];
        for (index, own) in all.iter_mut().enumerate() {
            $(let $block = $block[index];)+
            *own = $result;
        }
        all
    }};
}

// The arithmetic wraps. `suits` rules overflow out, and the unit tests assert that in each lane.
macro_rules! bound {
    ($integer:ty, $vector:ty, $count:literal, $min:expr, $max:expr, $least:expr) => {
        impl Bound for $integer {
            const LEAST: Self = <$integer>::MIN;
            const ZERO: Self = 1;
            const UNBOUNDED: Self = <$integer>::MAX;

            #[inline(always)]
            fn narrow(entry: i64) -> Self {
                assert!(!ASSERTS || Self::try_from(entry).is_ok());
                entry as Self
            }

            #[inline(always)]
            fn wide(self) -> i64 {
                self.into()
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                let is_unbounded = self == Self::UNBOUNDED || other == Self::UNBOUNDED;
                let fits = || self.checked_add(other).is_some_and(|sum| sum.abs() != Self::UNBOUNDED);
                assert!(!ASSERTS || is_unbounded || fits());
                if is_unbounded { Self::UNBOUNDED } else { self.wrapping_add(other).wrapping_sub((self | other) & 1) }
            }

            #[inline(always)]
            fn splat(self) -> Block<Self> {
                cast([<$vector>::splat(self); $count])
            }

            #[inline(always)]
            fn sums(left: Block<Self>, right: Block<Self>) -> Block<Self> {
                let one = <$vector>::splat(1);
                let unbounded = <$vector>::splat(Self::UNBOUNDED);
                let sums: Block<Self> = cast(lanewise!($vector, $count, left, right => {
                    $max(left, right).cmp_eq(unbounded).blend(unbounded, left + right - ((left | right) & one))
                }));
                #[cfg(test)]
                assert!((0..LANES).all(|lane| sums[lane] == left[lane].plus(right[lane])));
                sums
            }

            #[inline(always)]
            fn minima(left: Block<Self>, right: Block<Self>) -> Block<Self> {
                cast(lanewise!($vector, $count, left, right => $min(left, right)))
            }

            #[inline(always)]
            fn maxima(left: Block<Self>, right: Block<Self>) -> Block<Self> {
                cast(lanewise!($vector, $count, left, right => $max(left, right)))
            }

            #[inline(always)]
            fn up_to_strict(block: Block<Self>) -> Block<Self> {
                cast(lanewise!($vector, $count, block => $max(block, block + (block & <$vector>::splat(1)))))
            }

            #[inline(always)]
            fn choose(key: Block<Self>, limit: Self, then: Block<Self>, otherwise: Block<Self>) -> Block<Self> {
                cast(lanewise!($vector, $count, key, then, otherwise =>
                    <$vector>::splat(limit).cmp_gt(key).blend(then, otherwise)))
            }

            #[inline(always)]
            fn is_anywhere_below(left: Block<Self>, right: Block<Self>) -> bool {
                let below = lanewise!($vector, $count, left, right => right.cmp_gt(left));
                below.into_iter().fold(<$vector>::splat(0), |all, lanes| all | lanes).any()
            }

            #[inline(always)]
            fn least(block: Block<Self>) -> Self {
                let vectors: [$vector; $count] = cast(block);
                $least(vectors.into_iter().fold(vectors[0], $min))
            }
        }
    };
}

fn min_of_64(left: i64x4, right: i64x4) -> i64x4 {
    left.cmp_gt(right).blend(right, left)
}

fn max_of_64(left: i64x4, right: i64x4) -> i64x4 {
    left.cmp_gt(right).blend(left, right)
}

fn least_of_64(vector: i64x4) -> i64 {
    vector.to_array().into_iter().fold(i64::MAX, i64::min)
}

bound!(i16, i16x16, 1, i16x16::min, i16x16::max, i16x16::reduce_min);
bound!(i32, i32x8, 2, i32x8::min, i32x8::max, i32x8::reduce_min);
bound!(i64, i64x4, 4, min_of_64, max_of_64, least_of_64);

/// Whether no entry of `outer` is below that of `inner`.
#[inline(always)]
pub fn dominates<B: Bound>(outer: &[Block<B>], inner: &[Block<B>]) -> bool {
    for (outer, inner) in outer.iter().zip(inner) {
        if B::is_anywhere_below(*outer, *inner) {
            return false;
        }
    }
    true
}
