//! What the fast search knows of a network's clocks, for all values of `mu`.

use crate::base::number::Rational;
use crate::engine::bounds::Bounds;
use crate::engine::differences::Differences;
use crate::network::{Network, Statement, Term, Test};

pub struct Timing {
    /// The largest number that a clock is compared with or set to.
    constant: i64,
    /// With the bounds that go with them.
    pub(super) differences: Option<(Differences, Bounds)>,
}

impl Timing {
    /// `None` if it has too many differences.
    pub fn of(network: &Network) -> Option<Timing> {
        let mut constant = 0;
        let mut has_differences = false;
        let mut note = |term: &Term| constant = network.range(term).max.max(constant);
        for test in network.conditions.iter().flatten() {
            match test {
                Test::Clock { bound, .. } => note(bound),
                Test::Diagonal { .. } => has_differences = true,
                Test::Int(_) => {}
            }
        }
        for statement in network.updates.iter().flatten() {
            statement.walk(&mut |statement| {
                if let Statement::SetClock { value, .. } = statement {
                    note(value);
                }
            });
        }
        if !has_differences {
            return Some(Timing { constant, differences: None });
        }
        let differences = Differences::of(network)?;
        let bounds = Bounds::beside(network, &differences).ok()?;
        Some(Timing { constant: constant.max(differences.constant), differences: Some((differences, bounds)) })
    }

    pub fn equalise(&mut self) {
        if let Some((differences, bounds)) = &mut self.differences {
            differences.equalise();
            bounds.equalise();
        }
    }

    /// The largest number that a clock meets, with time stretched for `mu`.
    pub fn constant(&self, mu: Rational) -> i64 {
        self.constant.saturating_mul(mu.denominator()).max(mu.numerator())
    }
}
