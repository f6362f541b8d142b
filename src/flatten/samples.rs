//! The values of `mu` that the paper's EmpCheck tries (its Theorem 1).

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Rational;

/// One value in each of the 8C + 2 cells, in the order of the cells: `n/2`, then `n/2 + α`, and last Ξ.
pub fn sample_values(max_constant: u64, locations: usize) -> Result<Vec<Rational>, Diagnostic> {
    let values = || {
        let c = i64::try_from(max_constant).ok()?;
        let q = i64::try_from(locations).ok()?;
        if 8 * max_constant + 2 > limits::CELLS {
            return None;
        }
        // The first whole number above 1 + C(1 + |Q|), and the first even denominator above 4(1 + C max(|Q|, 4C)).
        let xi = Rational::whole(2 + c * (1 + q));
        let alpha = Rational::new(1, 4 * (1 + c * q.max(4 * c)) + 2)?;
        let cell =
            |index: i64| Rational::new(index / 2, 2)?.checked_add(if index % 2 == 1 { alpha } else { Rational::ZERO });
        (0..=8 * c).map(cell).chain([Some(xi)]).collect()
    };
    values().ok_or_else(|| {
        let limit = Diagnostic::limit("EmpCheck", limits::CELLS, "cells")
            .note(format!("there are 8C + 2, and C is {max_constant}"));
        limit.hint("the exact method does not depend on C")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_meet_the_theorem_strictly() {
        let text = |c, q| sample_values(c, q).unwrap().iter().map(Rational::to_string).collect::<Vec<_>>().join(" ");
        assert_eq!(text(0, 3), "0 2");
        assert_eq!(text(1, 5), "0 1/26 1/2 7/13 1 27/26 3/2 20/13 2 8");
        assert_eq!(sample_values(10, 500).unwrap()[1], Rational::new(1, 20_006).unwrap());
    }
}
