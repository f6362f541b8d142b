//! Giving `mu` a value. Time is stretched by its denominator, which keeps every verdict and leaves whole numbers.

use super::{Network, Process, Term, Test};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;

impl Network {
    /// Only a flattening has `mu`, and it sets clocks only to 0.
    pub fn fix_mu(&mut self, mu: Rational) -> Result<(), Diagnostic> {
        for test in self.conditions.iter_mut().flatten() {
            let Test::Clock { bound, .. } = test else { continue };
            let scaled = match *bound {
                Term::Constant(value) => value.checked_mul(mu.denominator()),
                _ => Some(mu.numerator()),
            };
            *bound = Term::Constant(scaled.filter(|value| *value as u64 <= limits::CONSTANT).ok_or_else(|| {
                let limit = limits::grouped(limits::CONSTANT);
                Diagnostic::new(Code::Limit, format!("for mu = {mu}, a scaled clock bound passes the limit of {limit}"))
            })?);
        }
        Ok(())
    }

    /// The largest number that a clock is compared with.
    pub fn max_constant(&self) -> u64 {
        let constant =
            |test: &Test| if let Test::Clock { bound: Term::Constant(value), .. } = test { *value } else { 0 };
        let used = self.processes.iter().flat_map(Process::conditions);
        let largest: Vec<i64> =
            self.conditions.iter().map(|tests| tests.iter().map(constant).fold(0, i64::max)).collect();
        used.map(|condition| largest[condition.0 as usize] as u64).max().unwrap_or(0)
    }
}
