//! The entries that an input allows, and whether they all fare alike.

use crate::base::number::{Cmp, Interval, Rational, ValueSet};
use crate::language::model::{Atom, BasicTile, Bound, ClockSet, Dnf, Port};
use crate::oracle::zone::{Budget, Exhausted, Zone, first_outside};

/// A value for `mu` and for each clock.
#[derive(Clone, Debug)]
pub struct Sample {
    pub mu: Rational,
    pub clocks: Vec<Rational>,
}

impl Sample {
    pub fn of(zone: &Zone) -> Result<Sample, Exhausted> {
        let mu = zone.domain.simplest().ok_or(Exhausted::Numbers)?;
        Ok(Sample { mu, clocks: zone.matrix.sample(mu).ok_or(Exhausted::Numbers)? })
    }

    fn after(mut self, resets: ClockSet) -> Sample {
        for clock in resets.iter() {
            self.clocks[clock] = Rational::ZERO;
        }
        self
    }
}

/// Two entries to one input that differ in what they can do.
#[derive(Debug)]
pub struct Dependence {
    pub input: usize,
    /// In a priced model, the clock that is read and can be entered with either value.
    pub unfixed_clock: Option<usize>,
    /// Unless a clock is unfixed, this one gets through and the second does not.
    pub first: Sample,
    pub second: Sample,
}

/// The clock values from which resetting `resets` makes `guard` true.
pub fn allowed_by(guard: &Dnf, resets: ClockSet, clocks: usize, budget: &mut Budget) -> Result<Vec<Zone>, Exhausted> {
    let universe = Zone::universe(clocks);
    let mut zones = Vec::new();
    for atoms in &guard.0 {
        universe.map(budget, &mut zones, |matrix, probe| {
            matrix.restrict(atoms, probe)?;
            matrix.before_reset(resets, probe)
        })?;
    }
    Ok(zones)
}

/// The values of `mu` for which the input's entries lie in `winning`, or two entries of which only one does.
pub fn shared_fate(
    tile: &BasicTile,
    input: usize,
    winning: &[Zone],
    budget: &mut Budget,
) -> Result<Result<ValueSet, Dependence>, Exhausted> {
    let port = &tile.inputs[input];
    let allowed = allowed_by(&port.guard.dnf, ClockSet::EMPTY, tile.clocks.len(), budget)?;
    let mut before_resets = Vec::new();
    let mut passing = Vec::new();
    for zone in winning {
        zone.map(budget, &mut before_resets, |matrix, probe| matrix.before_reset(port.resets.clocks, probe))?;
    }
    for zone in &allowed {
        for other in before_resets.iter() {
            zone.meet(other, budget, &mut passing)?;
        }
    }
    let weight: ValueSet = passing.iter().map(|zone| zone.domain).collect();
    for zone in &allowed {
        for domain in weight.intervals().map(|part| part.intersection(&zone.domain)).filter(|part| !part.is_empty()) {
            if let Some(failing) = first_outside(&zone.restricted_to(domain), &before_resets, budget)? {
                let second = Sample::of(&failing)?.after(port.resets.clocks);
                let rival = passing.iter().find(|zone| zone.domain.contains(second.mu)).ok_or(Exhausted::Numbers)?;
                let first = Sample::of(&rival.restricted_to(Interval::point(second.mu)))?.after(port.resets.clocks);
                return Ok(Err(Dependence { input, unfixed_clock: None, first, second }));
            }
        }
    }
    Ok(Ok(weight))
}

/// What a priced input knows of its clocks.
pub enum PricedEntry {
    /// Its assumption is false.
    Never,
    /// The live clocks have these values. The others are given as 0.
    At(Vec<u64>),
    Unfixed(Dependence),
}

pub fn priced_entry(
    tile: &BasicTile,
    input: usize,
    live: ClockSet,
    budget: &mut Budget,
) -> Result<PricedEntry, Exhausted> {
    let Port { guard, resets, .. } = &tile.inputs[input];
    let allowed = allowed_by(&guard.dnf, ClockSet::EMPTY, tile.clocks.len(), budget)?;
    let Some(first) = allowed.first() else { return Ok(PricedEntry::Never) };
    let first = Sample::of(first)?.after(resets.clocks);
    let mut values = vec![0; tile.clocks.len()];
    for clock in live.without(resets.clocks).iter() {
        // If the sample is not whole, its zone holds all values between it and this one.
        values[clock] = first.clocks[clock].floor() as u64;
        let mut others = Vec::new();
        for (zone, op) in allowed.iter().flat_map(|zone| [(zone, Cmp::Lt), (zone, Cmp::Gt)]) {
            let atom = [Atom { clock, op, bound: Bound::Constant(values[clock]) }];
            zone.map(budget, &mut others, |matrix, probe| matrix.restrict(&atom, probe))?;
        }
        if let Some(other) = others.first() {
            let mut second = Sample::of(other)?.after(resets.clocks);
            if second.clocks[clock] == first.clocks[clock] {
                let nearer = first.clocks[clock].checked_add(Rational::whole(values[clock] as i64));
                second.clocks[clock] =
                    nearer.and_then(|sum| sum.checked_div(Rational::whole(2))).ok_or(Exhausted::Numbers)?;
            }
            return Ok(PricedEntry::Unfixed(Dependence { input, unfixed_clock: Some(clock), first, second }));
        }
    }
    Ok(PricedEntry::At(values))
}
