//! A finite union of convex polyhedra.

use std::sync::Arc;

use super::polyhedron::first_outside;
use super::{Constraint, Polyhedron};
use crate::base::number::{Budget, Cmp, Cut, Exhausted, LinearTerm, Rational, ValueSet};

/// One set has many forms, so `==` is no test of equal sets: see [`Region::difference`]. But an operation that leaves
/// its first operand's set as it is leaves its form too, and only the default is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Region(Arc<[Polyhedron]>);

impl FromIterator<Polyhedron> for Region {
    fn from_iter<I: IntoIterator<Item = Polyhedron>>(parts: I) -> Region {
        Region(parts.into_iter().collect())
    }
}

impl Region {
    pub fn all_if(condition: bool) -> Region {
        Region::from_iter(condition.then(Polyhedron::default))
    }

    /// The values with `sum op 0`.
    pub fn comparing(
        coefficients: &[Rational],
        constant: Rational,
        op: Cmp,
        budget: &mut Budget,
    ) -> Result<Region, Exhausted> {
        let ops = if op == Cmp::Ne { &[Cmp::Lt, Cmp::Gt][..] } else { &[op] };
        let parts = ops.iter().map(|op| Polyhedron::new(Constraint::comparing(coefficients, constant, *op), budget));
        parts.filter_map(Result::transpose).collect()
    }

    /// The values at which a term lies in a set.
    pub fn pulled_back(set: &ValueSet, term: &LinearTerm, budget: &mut Budget) -> Result<Region, Exhausted> {
        let mut strips = Vec::new();
        for interval in set.intervals() {
            let ends = [
                (interval.low, if interval.low_closed() { Cmp::Ge } else { Cmp::Gt }),
                (interval.high, if interval.high_closed() { Cmp::Le } else { Cmp::Lt }),
            ];
            let faces =
                ends.into_iter().filter_map(|(cut, op): (Cut, Cmp)| Some(Constraint::bounding(term, op, cut.value()?)));
            strips.extend(Polyhedron::new(faces.flatten().collect(), budget)?);
        }
        Ok(Region::from_iter(strips))
    }

    /// For a region that mentions only the first variable.
    pub fn as_value_set(&self) -> Result<ValueSet, Exhausted> {
        self.0.iter().map(|part| part.interval(0)).collect()
    }

    pub fn parts(&self) -> &[Polyhedron] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, point: &[Rational]) -> bool {
        self.0.iter().any(|part| part.contains(point))
    }

    pub fn includes(&self, part: &Polyhedron, budget: &mut Budget) -> Result<bool, Exhausted> {
        budget.spend(self.0.len())?;
        Ok(self.0.contains(part) || first_outside(part.0.clone(), &Vec::from_iter(self.0.iter()), budget)?.is_none())
    }

    /// Some part of this region that lies outside the other, if there is one.
    pub fn first_outside(&self, other: &Region, budget: &mut Budget) -> Result<Option<Polyhedron>, Exhausted> {
        for part in self.0.iter().filter(|part| !other.0.contains(part)) {
            if let Some(outside) = first_outside(part.0.clone(), &Vec::from_iter(other.0.iter()), budget)? {
                return Polyhedron::new(outside, budget);
            }
        }
        Ok(None)
    }

    /// Some values that lie in just one of the two. `None` if the sets are equal.
    pub fn difference(&self, other: &Region, budget: &mut Budget) -> Result<Option<Polyhedron>, Exhausted> {
        self.first_outside(other, budget)?.map_or_else(|| other.first_outside(self, budget), |part| Ok(Some(part)))
    }

    /// Adds a part, and merges it with each that makes a convex union with it. Returns whether the set grew.
    pub fn insert(&mut self, mut new: Polyhedron, budget: &mut Budget) -> Result<bool, Exhausted> {
        if self.includes(&new, budget)? {
            return Ok(false);
        }
        let mut parts = self.0.to_vec();
        let mut index = 0;
        while let Some(old) = parts.get(index) {
            if let Some(merged) = old.merged(&new, budget)? {
                parts.remove(index);
                index = if merged == new { index } else { 0 };
                new = merged;
            } else {
                index += 1;
            }
        }
        *self = parts.into_iter().chain([new]).collect();
        Ok(true)
    }

    pub fn union(&self, other: &Region, budget: &mut Budget) -> Result<Region, Exhausted> {
        if self.is_empty() {
            return Ok(other.clone());
        }
        let mut union = self.clone();
        for part in other.0.iter() {
            union.insert(part.clone(), budget)?;
        }
        Ok(union)
    }

    pub fn intersection(&self, other: &Region, budget: &mut Budget) -> Result<Region, Exhausted> {
        if self.first_outside(other, budget)?.is_none() {
            return Ok(self.clone());
        }
        let mut shared = Region::default();
        for (one, another) in self.0.iter().flat_map(|one| other.0.iter().map(move |another| (one, another))) {
            if let Some(part) = one.and(&another.0, budget)? {
                shared.insert(part, budget)?;
            }
        }
        Ok(shared)
    }

    /// Without the parts that the others cover together.
    pub fn tidied(&self, budget: &mut Budget) -> Result<Region, Exhausted> {
        let mut parts: Vec<&Polyhedron> = self.0.iter().collect();
        for index in (0..parts.len()).rev() {
            let part = parts.remove(index);
            if first_outside(part.0.clone(), &parts, budget)?.is_some() {
                parts.insert(index, part);
            }
        }
        Ok(parts.into_iter().cloned().collect())
    }

    /// A member with small denominators.
    pub fn simplest(&self, variables: usize, budget: &mut Budget) -> Result<Option<Vec<Rational>>, Exhausted> {
        const COMPARED: usize = 16;
        let points: Vec<_> =
            self.0.iter().take(COMPARED).map(|part| part.point(variables, budget)).collect::<Result<_, _>>()?;
        Ok(points.into_iter().min_by_key(|point| (point.iter().map(|value| value.denominator()).max(), point.clone())))
    }

    /// Points inside each part, on each face and beyond it: those at which a wrong set would show.
    pub fn telling_points(&self, variables: usize, budget: &mut Budget) -> Result<Vec<Vec<Rational>>, Exhausted> {
        const PARTS: usize = 16;
        let mut points = vec![vec![Rational::ONE; variables]];
        for part in self.0.iter().take(PARTS) {
            for nearby in part.with_surroundings(budget)? {
                points.push(nearby.point(variables, budget)?);
            }
        }
        points.sort();
        points.dedup();
        Ok(points)
    }

    /// As an `expect` line states it.
    pub fn text(&self, names: &[String]) -> String {
        let parts: Vec<String> = self.0.iter().map(|part| part.text(names)).collect();
        if parts.is_empty() { "false".to_owned() } else { parts.join(" || ") }
    }
}
