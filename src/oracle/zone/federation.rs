//! Any set of clock values of a tile without `mu`, as a union of zones.

use super::entry::Probe;
use super::{Budget, Delay, Exhausted, Matrix};
use crate::base::number::{Interval, Rational};
use crate::language::model::{ClockSet, Dnf};

/// None of its zones holds another.
#[derive(Clone, Debug, Default)]
pub struct Federation(Vec<Matrix>);

type Computed = Result<Federation, Exhausted>;

/// No bound depends on `mu`, so no comparison cuts its values.
fn probe() -> Probe {
    Probe { domain: Interval::ALL }
}

impl Federation {
    pub fn of(guard: &Dnf, clocks: usize, budget: &mut Budget) -> Computed {
        let mut all = Federation::default();
        for atoms in &guard.0 {
            let mut zone = Matrix::universe(clocks);
            if zone.restrict(atoms, &mut probe()).is_some() {
                all.insert(zone, budget)?;
            }
        }
        Ok(all)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// One of its values. `None` if it is empty.
    pub fn sample(&self) -> Option<Vec<Rational>> {
        self.0.first()?.sample(Rational::ZERO)
    }

    fn insert(&mut self, zone: Matrix, budget: &mut Budget) -> Result<(), Exhausted> {
        let holds = |outer: &Matrix, inner: &Matrix| outer.covers_on(inner, Interval::ALL).is_some();
        zone.account(budget)?;
        budget.spend(self.0.len() * zone.cells())?;
        if !self.0.iter().any(|known| holds(known, &zone)) {
            self.0.retain(|known| !holds(&zone, known));
            self.0.push(zone);
        }
        Ok(())
    }

    pub fn add(&mut self, other: Federation, budget: &mut Budget) -> Result<(), Exhausted> {
        other.0.into_iter().try_for_each(|zone| self.insert(zone, budget))
    }

    fn map(&self, budget: &mut Budget, operation: impl Fn(&mut Matrix) -> Option<()>) -> Computed {
        let mut results = Federation::default();
        for mut zone in self.0.iter().cloned() {
            budget.spend(zone.cells())?;
            if operation(&mut zone).is_some() {
                results.insert(zone, budget)?;
            }
        }
        Ok(results)
    }

    pub fn before_reset(&self, clocks: ClockSet, budget: &mut Budget) -> Computed {
        self.map(budget, |zone| zone.before_reset(clocks, &mut probe()))
    }

    pub fn before_delay(&self, delay: Delay, budget: &mut Budget) -> Computed {
        self.map(budget, |zone| zone.before_delay(delay, &mut probe()))
    }

    pub fn after_any_delay(&self, budget: &mut Budget) -> Computed {
        self.map(budget, |zone| {
            zone.let_time_pass();
            Some(())
        })
    }

    pub fn intersection(&self, other: &Federation, budget: &mut Budget) -> Computed {
        let mut both = Federation::default();
        for theirs in &other.0 {
            let part = self.map(budget, |zone| zone.intersect(theirs, &mut probe()))?;
            both.add(part, budget)?;
        }
        Ok(both)
    }

    pub fn without(&self, other: &Federation, budget: &mut Budget) -> Computed {
        let mut rest = self.clone();
        for theirs in &other.0 {
            for zone in std::mem::take(&mut rest.0) {
                budget.spend(zone.cells())?;
                rest.add(Federation(zone.without(theirs, &mut probe())), budget)?;
            }
        }
        Ok(rest)
    }
}
