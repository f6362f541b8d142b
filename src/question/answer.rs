//! The answer to a question, whoever gives it. A tile's weight is the answer for one way through that tile.

use std::fmt;
use std::sync::Arc;

use super::values::Values;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Budget, Chances, Cost, Exhausted, LinearTerm, Rational, ValueSet};
use crate::base::polyhedra::Region;
use crate::language::model::Claim;

/// One region has many forms, so answers are compared by [`Answer::difference`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Set(ValueSet),
    /// Values of several parameters, with their names.
    Region(Region, Arc<[String]>),
    Cost(Cost),
    Truth(bool),
    /// One for each quantity of a `sup` or `inf` query.
    Extremes(Vec<Extreme>),
    /// One for each quantity of a `bounds` query.
    Values(Vec<Values>),
    Chances(Box<Chances>),
}

impl From<Chances> for Answer {
    fn from(chances: Chances) -> Answer {
        Answer::Chances(Box::new(chances))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    /// No state meets the condition.
    Nowhere,
    At {
        value: i64,
        is_attained: bool,
    },
    Unbounded,
}

pub fn too_hard(reason: Exhausted, task: &str) -> Diagnostic {
    match reason {
        Exhausted::Work => Diagnostic::polyhedra(task),
        Exhausted::Numbers => Diagnostic::limit(&format!("a number met in {task}"), 64, "bits"),
    }
}

impl Answer {
    pub fn is_empty(&self) -> bool {
        match self {
            Answer::Set(set) => set.is_empty(),
            Answer::Region(region, _) => region.is_empty(),
            Answer::Cost(cost) => *cost == Cost::Infinite,
            Answer::Truth(truth) => !truth,
            Answer::Extremes(all) => all.contains(&Extreme::Nowhere),
            Answer::Values(all) => all.iter().any(Values::is_empty),
            Answer::Chances(chances) => chances.max.is_zero(),
        }
    }

    /// Whether it gives values of parameters.
    pub fn is_set(&self) -> bool {
        matches!(self, Answer::Set(_) | Answer::Region(..))
    }

    /// `empty` or `not empty`.
    pub fn verdict(&self) -> &'static str {
        if self.is_empty() { "empty" } else { "not empty" }
    }

    /// What is left of a set once each parameter has a value. Any other answer stays as it is.
    pub fn at(&self, point: &[Rational]) -> Answer {
        if self.is_set() && !point.is_empty() { Answer::Truth(self.holds_at(point)) } else { self.clone() }
    }

    /// Whether there is a run for these values of the parameters, or for any if none are given.
    pub fn holds_at(&self, point: &[Rational]) -> bool {
        match (self, point) {
            (Answer::Set(set), [mu]) => set.contains(*mu),
            (Answer::Region(region, _), [_, ..]) => region.contains(point),
            _ => !self.is_empty(),
        }
    }

    /// The values of a single parameter for which there is a run.
    pub fn as_set(&self) -> ValueSet {
        if let Answer::Set(set) = self { set.clone() } else { ValueSet::all_if(!self.is_empty()) }
    }

    fn parameters(&self) -> usize {
        match self {
            Answer::Set(_) => 1,
            Answer::Region(_, names) => names.len(),
            Answer::Cost(_) | Answer::Truth(_) | Answer::Extremes(_) | Answer::Values(_) | Answer::Chances(_) => 0,
        }
    }

    fn as_region(&self, budget: &mut Budget) -> Result<Region, Exhausted> {
        match self {
            Answer::Region(region, _) => Ok(region.clone()),
            _ => Region::pulled_back(&self.as_set(), &LinearTerm::only_parameter(), budget),
        }
    }

    /// `None` if the two are equal, and otherwise values of the parameters at which they differ.
    pub fn difference(&self, other: &Answer) -> Result<Option<Vec<Rational>>, Diagnostic> {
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
    pub fn point_outside(&self, other: &Answer) -> Result<Option<Vec<Rational>>, Diagnostic> {
        let parameters = self.parameters().max(other.parameters());
        let budget = &mut Budget::new(limits::POLYHEDRA_WORK);
        let mut compare = || {
            let outside = self.as_region(budget)?.first_outside(&other.as_region(budget)?, budget)?;
            outside.map(|part| part.point(parameters, budget)).transpose()
        };
        compare().map_err(|reason| too_hard(reason, "comparing two sets"))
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
            Answer::Set(set) => Vec::from_iter(set.simplest()),
            Answer::Region(region, names) => region
                .simplest(names.len(), &mut Budget::new(limits::POLYHEDRA_WORK))
                .ok()
                .flatten()
                .unwrap_or_default(),
            Answer::Cost(_) | Answer::Truth(_) | Answer::Extremes(_) | Answer::Values(_) | Answer::Chances(_) => {
                Vec::new()
            }
        }
    }

    pub fn as_claim(&self) -> Claim {
        match self {
            Answer::Cost(cost) => Claim::Cost(cost.amount()),
            Answer::Region(region, _) => Claim::Region(region.clone()),
            Answer::Chances(chances) => Claim::Chances(Some(chances.clone())),
            _ => Claim::Set(self.as_set()),
        }
    }

    /// The value as a `weight` or `expect` line states it.
    pub fn literal(&self) -> String {
        match self {
            Answer::Set(set) => set.predicate(),
            Answer::Cost(cost) => cost.literal(),
            Answer::Chances(chances) => chances.predicate(),
            Answer::Region(..) | Answer::Truth(_) | Answer::Extremes(_) | Answer::Values(_) => self.to_string(),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Set(set) => set.fmt(f),
            Answer::Region(region, names) => f.write_str(&region.text(names)),
            Answer::Cost(cost) => cost.fmt(f),
            Answer::Chances(chances) => chances.fmt(f),
            Answer::Truth(truth) => truth.fmt(f),
            Answer::Extremes(all) => f.write_str(&Vec::from_iter(all.iter().map(Extreme::to_string)).join("; ")),
            Answer::Values(all) => f.write_str(&Vec::from_iter(all.iter().map(Values::to_string)).join("; ")),
        }
    }
}

impl fmt::Display for Extreme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Extreme::Nowhere => f.write_str("no state meets the condition"),
            Extreme::At { value, is_attained: true } => write!(f, "{value}"),
            Extreme::At { value, is_attained: false } => write!(f, "{value}, not attained"),
            Extreme::Unbounded => f.write_str("unbounded"),
        }
    }
}
