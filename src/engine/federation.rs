//! Sets of clock values that need not be convex, as unions of zones.

use super::error::SearchError;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::engine::zone::{Dbm, Difference};

/// None of its zones holds another.
#[derive(Clone, Default)]
pub struct Federation(Vec<Dbm>);

impl FromIterator<Dbm> for Federation {
    fn from_iter<I: IntoIterator<Item = Dbm>>(zones: I) -> Federation {
        let mut federation = Federation::default();
        federation.extend(zones);
        federation
    }
}

impl Extend<Dbm> for Federation {
    fn extend<I: IntoIterator<Item = Dbm>>(&mut self, zones: I) {
        for zone in zones {
            if !self.0.iter().any(|known| known.includes(&zone)) {
                self.0.retain(|known| !zone.includes(known));
                self.0.push(zone);
            }
        }
    }
}

impl IntoIterator for Federation {
    type Item = Dbm;
    type IntoIter = std::vec::IntoIter<Dbm>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// Zones that make up the part of one that fails some of these tests.
pub fn failing(mut zone: Dbm, tests: &[Difference]) -> Vec<Dbm> {
    let mut parts = Vec::new();
    for test in tests {
        let mut outside = zone.clone();
        if outside.impose_all(&[test.negated()]) {
            parts.push(outside);
            if !zone.impose_all(&[*test]) {
                break;
            }
        }
    }
    parts
}

/// Zones that make up these without the `others`. They may overlap only if these do.
fn subtract(mut zones: Vec<Dbm>, others: &[Dbm]) -> Result<Vec<Dbm>, SearchError> {
    for other in others {
        let mut rest = Vec::with_capacity(zones.len());
        for zone in zones {
            if zone.is_apart_from(other) {
                rest.push(zone);
            } else if !other.includes(&zone) {
                rest.extend(zone.without(other));
                within_limit(&rest)?;
            }
        }
        zones = rest;
    }
    Ok(zones)
}

fn within_limit(zones: &[Dbm]) -> Result<(), SearchError> {
    if zones.first().is_some_and(|zone| zones.len().saturating_mul(zone.entries().len()) > limits::FEDERATION) {
        return Err(Diagnostic::limit("one set of zones", limits::FEDERATION, "matrix entries").into());
    }
    Ok(())
}

impl Federation {
    pub fn of(zone: Dbm) -> Federation {
        Federation(vec![zone])
    }

    pub fn zones(&self) -> &[Dbm] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Like `extend`, but a zone becomes one with each other with which it makes a convex set.
    pub fn merge(&mut self, zones: impl IntoIterator<Item = Dbm>) -> Result<(), SearchError> {
        for mut zone in zones {
            while let Some(both) = self.0.iter().find_map(|known| convex_union(known, &zone)) {
                self.0.retain(|known| !both.includes(known));
                zone = both;
            }
            self.extend([zone]);
            within_limit(&self.0)?;
        }
        Ok(())
    }

    pub fn covers(&self, zone: &Dbm) -> Result<bool, SearchError> {
        Ok(self.0.iter().any(|known| known.includes(zone)) || subtract(vec![zone.clone()], &self.0)?.is_empty())
    }

    pub fn without(self, others: &Federation) -> Result<Federation, SearchError> {
        if others.is_empty() {
            return Ok(self);
        }
        let mut rest = Federation::default();
        rest.merge(subtract(self.0, &others.0)?)?;
        Ok(rest)
    }

    pub fn intersection(&self, other: &Federation) -> Result<Federation, SearchError> {
        let mut both = Federation::default();
        for zone in &self.0 {
            both.merge(other.0.iter().filter_map(|other| zone.intersection(other)))?;
        }
        Ok(both)
    }

    /// The values of a zone from which some delay leads into it.
    pub fn past(&self, within: &Dbm) -> Federation {
        let past = |zone: &Dbm| {
            let mut past = zone.clone();
            past.rewind();
            past.intersection(within)
        };
        self.0.iter().filter_map(past).collect()
    }
}

fn convex_union(one: &Dbm, other: &Dbm) -> Option<Dbm> {
    if one.is_far_from(other) {
        return None;
    }
    let mut both = one.clone();
    both.join(other);
    both.without(one).iter().all(|part| other.includes(part)).then_some(both)
}
