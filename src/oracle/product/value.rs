//! A weight, or a model's answer, in the semiring of the model's kind.

use std::fmt;
use std::sync::Arc;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::number::{Budget, Cost, Exhausted, LinearTerm, Rational, ValueSet};
use crate::base::polyhedra::Region;
use crate::language::model::Claim;

/// One region has many forms, so answers are compared by [`Value::difference`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Set(ValueSet),
    /// Values of several parameters, with their names.
    Region(Region, Arc<[String]>),
    Cost(Cost),
    Truth(bool),
}

pub fn too_hard(reason: Exhausted, task: &str) -> Diagnostic {
    match reason {
        Exhausted::Work => Diagnostic::polyhedra(task),
        Exhausted::Numbers => Diagnostic::limit(&format!("a number met in {task}"), 64, "bits"),
    }
}

impl Value {
    pub fn is_empty(&self) -> bool {
        match self {
            Value::Set(set) => set.is_empty(),
            Value::Region(region, _) => region.is_empty(),
            Value::Cost(cost) => *cost == Cost::Infinite,
            Value::Truth(truth) => !truth,
        }
    }

    /// Whether there is a run for these values of the parameters, or for any if none are given.
    pub fn holds_at(&self, point: &[Rational]) -> bool {
        match (self, point) {
            (Value::Set(set), [mu]) => set.contains(*mu),
            (Value::Region(region, _), [_, ..]) => region.contains(point),
            _ => !self.is_empty(),
        }
    }

    /// The values of a single parameter for which there is a run.
    pub fn as_set(&self) -> ValueSet {
        if let Value::Set(set) = self { set.clone() } else { ValueSet::all_if(!self.is_empty()) }
    }

    fn parameters(&self) -> usize {
        match self {
            Value::Set(_) => 1,
            Value::Region(_, names) => names.len(),
            Value::Cost(_) | Value::Truth(_) => 0,
        }
    }

    fn as_region(&self, budget: &mut Budget) -> Result<Region, Exhausted> {
        match self {
            Value::Region(region, _) => Ok(region.clone()),
            _ => Region::pulled_back(&self.as_set(), &LinearTerm::only_parameter(), budget),
        }
    }

    /// `None` if the two are equal, and otherwise values of the parameters at which they differ.
    pub fn difference(&self, other: &Value) -> Result<Option<Vec<Rational>>, Diagnostic> {
        let parameters = self.parameters().max(other.parameters());
        if parameters == 0 || self == other {
            return Ok((self != other).then(Vec::new));
        }
        let budget = &mut Budget::new(limits::POLYHEDRA_WORK);
        let mut compare = || {
            let outside = self.as_region(budget)?.difference(&other.as_region(budget)?, budget)?;
            outside.map(|part| part.point(parameters, budget)).transpose()
        };
        compare().map_err(|reason| too_hard(reason, "comparing two sets"))
    }

    /// Values of the parameters that it has, and `other` lacks.
    pub fn point_outside(&self, other: &Value) -> Result<Option<Vec<Rational>>, Diagnostic> {
        let (parameters, budget) =
            (self.parameters().max(other.parameters()), &mut Budget::new(limits::POLYHEDRA_WORK));
        let mut compare = || {
            let outside = self.as_region(budget)?.first_outside(&other.as_region(budget)?, budget)?;
            outside.map(|part| part.point(parameters, budget)).transpose()
        };
        compare().map_err(|reason| too_hard(reason, "comparing two sets"))
    }

    /// For a set of one parameter, all values from its least on.
    pub fn upwards(&self) -> Value {
        let Some(first) = self.as_set().intervals().next() else { return self.clone() };
        let Some(least) = first.low.value() else { return self.clone() };
        Value::Set(ValueSet::compared_to(if self.holds_at(&[least]) { Cmp::Ge } else { Cmp::Gt }, least))
    }

    /// For a cost, the budgets within which some run stays. `None` if it is too large for that.
    pub fn as_budgets(&self) -> Option<Value> {
        let Value::Cost(cost) = self else { return Some(self.clone()) };
        let Some(amount) = cost.amount() else { return Some(Value::Set(ValueSet::empty())) };
        let op = if cost.is_attained() { Cmp::Ge } else { Cmp::Gt };
        Some(Value::Set(ValueSet::compared_to(op, Rational::whole(amount.try_into().ok()?))))
    }

    /// Values of the parameters inside the set, on its faces and beyond them.
    pub fn telling_points(&self) -> Result<Vec<Vec<Rational>>, Diagnostic> {
        let budget = &mut Budget::new(limits::POLYHEDRA_WORK);
        let points = self.as_region(budget).and_then(|region| region.telling_points(self.parameters(), budget));
        points.map_err(|reason| too_hard(reason, "choosing values of the parameters"))
    }

    /// A member of the set with small denominators. Empty if there is none, or no parameter.
    pub fn simplest(&self) -> Vec<Rational> {
        match self {
            Value::Set(set) => Vec::from_iter(set.simplest()),
            Value::Region(region, names) => region
                .simplest(names.len(), &mut Budget::new(limits::POLYHEDRA_WORK))
                .ok()
                .flatten()
                .unwrap_or_default(),
            Value::Cost(_) | Value::Truth(_) => Vec::new(),
        }
    }

    pub fn as_claim(&self) -> Claim {
        match self {
            Value::Cost(cost) => Claim::Cost(cost.amount()),
            Value::Region(region, _) => Claim::Region(region.clone()),
            _ => Claim::Set(self.as_set()),
        }
    }

    /// The value as a `weight` or `expect` line states it.
    pub fn literal(&self) -> String {
        match self {
            Value::Set(set) => set.predicate(),
            Value::Cost(cost) => cost.literal(),
            Value::Region(..) | Value::Truth(_) => self.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Set(set) => set.fmt(f),
            Value::Region(region, names) => f.write_str(&region.text(names)),
            Value::Cost(cost) => cost.fmt(f),
            Value::Truth(truth) => truth.fmt(f),
        }
    }
}
