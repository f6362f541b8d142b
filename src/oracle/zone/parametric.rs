//! Zones whose bounds depend on `mu`, each with the interval of `mu` on which it holds.

use super::entry::Probe;
use super::{Budget, Exhausted, Matrix};
use crate::base::number::Interval;

#[derive(Clone, Debug)]
pub struct Zone {
    pub domain: Interval,
    pub matrix: Matrix,
}

/// Runs `step` on consecutive parts of `domain`, cut wherever one of its comparisons changes its outcome.
fn sweep<T>(
    mut domain: Interval,
    mut step: impl FnMut(&mut Probe) -> T,
    mut keep: impl FnMut(Interval, T) -> Result<(), Exhausted>,
) -> Result<(), Exhausted> {
    while !domain.is_empty() {
        let mut probe = Probe { domain };
        let result = step(&mut probe);
        keep(probe.domain, result)?;
        domain.low = probe.domain.high;
    }
    Ok(())
}

impl Zone {
    pub fn universe(clocks: usize) -> Zone {
        Zone { domain: Interval::ALL, matrix: Matrix::universe(clocks) }
    }

    /// Appends to `results` what `operation` makes of this zone: no zone, one, or several on different intervals.
    pub fn map(
        &self,
        budget: &mut Budget,
        results: &mut Vec<Zone>,
        operation: impl Fn(&mut Matrix, &mut Probe) -> Option<()>,
    ) -> Result<(), Exhausted> {
        let step = |probe: &mut Probe| {
            let mut matrix = self.matrix.clone();
            operation(&mut matrix, probe).map(|()| matrix)
        };
        sweep(self.domain, step, |domain, matrix| {
            matrix.as_ref().unwrap_or(&self.matrix).account(budget)?;
            match (matrix, results.last_mut()) {
                (Some(matrix), Some(last)) if last.domain.high == domain.low && last.matrix == matrix => {
                    last.domain.high = domain.high;
                }
                (Some(matrix), _) => results.push(Zone { domain, matrix }),
                (None, _) => {}
            }
            Ok(())
        })
    }

    /// Appends to `results` what this zone shares with `other`.
    pub fn meet(&self, other: &Zone, budget: &mut Budget, results: &mut Vec<Zone>) -> Result<(), Exhausted> {
        budget.spend(self.matrix.cells())?;
        let shared = Zone { domain: self.domain.intersection(&other.domain), matrix: self.matrix.clone() };
        shared.map(budget, results, |matrix, probe| matrix.intersect(&other.matrix, probe))
    }

    /// The values of `mu` for which this zone contains `other`.
    pub fn covers(&self, other: &Zone) -> Option<Interval> {
        let shared = self.domain.intersection(&other.domain);
        if shared.is_empty() { None } else { self.matrix.covers_on(&other.matrix, shared) }
    }

    pub fn restricted_to(&self, domain: Interval) -> Zone {
        Zone { domain, matrix: self.matrix.clone() }
    }
}

/// Some part of `zone` that lies in none of `others`, if there is one.
pub fn first_outside(zone: &Zone, others: &[Zone], budget: &mut Budget) -> Result<Option<Zone>, Exhausted> {
    budget.spend(others.len() * zone.matrix.cells())?;
    if others.iter().any(|other| other.covers(zone) == Some(zone.domain)) {
        return Ok(None);
    }
    // Each part comes with the number of `others` that it is known to miss.
    let mut pending = vec![(zone.clone(), 0)];
    while let Some((part, missed)) = pending.pop() {
        let overlaps = |other: &Zone| !other.domain.intersection(&part.domain).is_empty();
        let Some(skipped) = others[missed..].iter().position(overlaps) else { return Ok(Some(part)) };
        budget.spend(skipped + 8 * part.matrix.cells())?;
        let other = &others[missed + skipped];
        let next = missed + skipped + 1;
        let covered = other.covers(&part);
        let shared = covered.unwrap_or_else(|| other.domain.intersection(&part.domain));
        let resume = if covered.is_some() { next - 1 } else { next };
        pending.extend(part.domain.without(&shared).map(|domain| (part.restricted_to(domain), resume)));
        if covered.is_none() {
            sweep(
                shared,
                |probe| part.matrix.without(&other.matrix, probe),
                |domain, remains| {
                    part.matrix.account(budget)?;
                    for matrix in remains {
                        matrix.account(budget)?;
                        pending.push((Zone { domain, matrix }, next));
                    }
                    Ok(())
                },
            )?;
        }
    }
    Ok(None)
}
