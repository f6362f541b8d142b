//! Priced zones, run backwards: a zone, and on it the cost still to pay as a linear function of the clocks.
//!
//! Strict bounds stay strict, so no path opens that does not exist. Going backwards, a reset is a substitution and
//! only a delay splits a zone. Compare the forward form of Larsen et al., "As Cheap as Possible".

use super::Delay;
use super::entry::{Entry, Probe};
use super::transport::infimum;
use super::{Budget, Exhausted, Matrix};
use crate::base::number::{Cmp, Cost, Interval};
use crate::language::model::{Atom, Bound, ClockSet};

#[derive(Clone, Debug)]
pub struct PricedZone {
    pub matrix: Matrix,
    /// The cost is `base` plus the sum of `rates[c] * clock c`.
    rates: Vec<i128>,
    base: i128,
    /// Whether runs only approach that cost.
    unattained: bool,
}

/// Priced zones have no `mu`, so one probe settles every comparison.
fn probe() -> Probe {
    Probe { domain: Interval::ALL }
}

fn checked(value: Option<i128>) -> Result<i128, Exhausted> {
    value.ok_or(Exhausted::Numbers)
}

impl PricedZone {
    /// Nothing more to pay, wherever `invariant` holds.
    pub fn goal(clocks: usize, invariant: &[Atom]) -> Option<PricedZone> {
        let mut matrix = Matrix::universe(clocks);
        matrix.restrict(invariant, &mut probe())?;
        Some(PricedZone { matrix, rates: vec![0; clocks], base: 0, unattained: false })
    }

    /// The zone just before an edge, on which `tests` hold.
    pub fn before_edge(
        &self,
        tests: [&[Atom]; 2],
        resets: ClockSet,
        cost: u64,
    ) -> Result<Option<PricedZone>, Exhausted> {
        let mut before = PricedZone { base: checked(self.base.checked_add(cost.into()))?, ..self.clone() };
        for clock in resets.iter() {
            before.rates[clock] = 0;
        }
        let possible = before.matrix.before_reset(resets, &mut probe()).is_some()
            && tests.iter().all(|atoms| before.matrix.restrict(atoms, &mut probe()).is_some());
        Ok(possible.then_some(before))
    }

    /// The zones before such a delay at `rate`, each with the cost of its best delay.
    pub fn before_delay(&self, delay: Delay, rate: u64, budget: &mut Budget) -> Result<Vec<PricedZone>, Exhausted> {
        self.matrix.account(budget)?;
        let mut past = self.clone();
        if past.matrix.before_delay(delay, &mut probe()).is_none() {
            return Ok(Vec::new());
        }
        let slope = checked(self.rates.iter().try_fold(i128::from(rate), |sum, rate| sum.checked_add(*rate)))?;
        if slope == 0 || delay == Delay::Zero {
            return Ok(vec![past]);
        }
        // The best delay is the shortest or the longest. It ends on a wall `x = value`, where `x_0` stands for no
        // delay at all, which strict time only approaches.
        let shortest = slope > 0;
        let wall = |x: usize| match x {
            0 => shortest.then_some(Entry::ZERO.with_strictness(delay == Delay::Positive)),
            _ if shortest => Some(self.matrix.get(0, x).negated())
                .filter(|lower| lower.offset() > 0 || (lower.is_strict() && delay == Delay::Any)),
            _ => Some(self.matrix.get(x, 0)).filter(|upper| upper.is_bounded()),
        };
        let walls: Vec<(usize, Entry)> = (0..self.matrix.size()).filter_map(|x| Some((x, wall(x)?))).collect();
        let mut pieces = Vec::new();
        for &(x, value) in &walls {
            let mut piece = past.clone();
            let decides = walls.iter().filter(|(other, _)| *other != x).all(|&(other, rival)| {
                // On a tie the strict wall decides, since the delay cannot end on it.
                let gap = value.plus(rival.negated()).with_strictness(rival.is_strict() && !value.is_strict());
                let (i, j, gap) = if shortest { (x, other, gap) } else { (other, x, gap.negated()) };
                piece.matrix.constrain(i, j, gap, &mut probe()).is_some()
            });
            self.matrix.account(budget)?;
            if decides {
                piece.unattained |= value.is_strict();
                if let Some(clock) = x.checked_sub(1) {
                    piece.rates[clock] = checked(piece.rates[clock].checked_sub(slope))?;
                    piece.base = checked(
                        slope.checked_mul(value.offset().into()).and_then(|paid| paid.checked_add(piece.base)),
                    )?;
                }
                piece.matrix.account(budget)?;
                pieces.push(piece);
            }
        }
        Ok(pieces)
    }

    fn cost(&self, amount: i128) -> Result<Cost, Exhausted> {
        let amount = u128::try_from(checked(amount.checked_add(self.base))?).map_err(|_| Exhausted::Numbers)?;
        Ok(Cost::Finite { amount, unattained: self.unattained })
    }

    /// No value in the zone costs less than this.
    pub fn least_cost(&self, budget: &mut Budget) -> Result<Cost, Exhausted> {
        self.cost(checked(infimum(&self.matrix, &self.rates, budget)?)?)
    }

    pub fn cost_at(&self, values: &[u64]) -> Result<Cost, Exhausted> {
        let is = |(clock, value): (usize, &u64)| Atom { clock, op: Cmp::Eq, bound: Bound::Constant(*value) };
        let point: Vec<Atom> = values.iter().enumerate().map(is).collect();
        if self.matrix.clone().restrict(&point, &mut probe()).is_none() {
            return Ok(Cost::Infinite);
        }
        let mut terms = self.rates.iter().zip(values).map(|(rate, value)| rate.checked_mul((*value).into()));
        self.cost(checked(terms.try_fold(0_i128, |sum, term| sum.checked_add(term?)))?)
    }

    /// Whether this zone holds all of `other`, at a cost that is nowhere worse.
    pub fn dominates(&self, other: &PricedZone, budget: &mut Budget) -> Result<bool, Exhausted> {
        budget.spend(self.matrix.cells())?;
        if self.matrix.covers_on(&other.matrix, Interval::ALL).is_none() {
            return Ok(false);
        }
        let rates = other.rates.iter().zip(&self.rates).map(|(theirs, mine)| checked(theirs.checked_sub(*mine)));
        let Some(least) = infimum(&other.matrix, &rates.collect::<Result<Vec<_>, _>>()?, budget)? else {
            return Ok(false);
        };
        let margin = checked(least.checked_add(other.base).and_then(|theirs| theirs.checked_sub(self.base)))?;
        Ok(margin > 0 || (margin == 0 && self.unattained <= other.unattained))
    }
}
