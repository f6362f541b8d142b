//! One convex polyhedron.

use std::ops::Range;

use dashu_base::Signed;
use dashu_int::IBig;

use super::Constraint;
use super::simplex::has_solution;
use crate::base::number::{Budget, Cmp, Cut, Exhausted, Interval, Rational, Side};

/// It is not empty, and none of its constraints follows from the others. The default is all values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polyhedron(pub(super) Vec<Constraint>);

impl Polyhedron {
    /// `None` if it is empty.
    pub fn new(mut constraints: Vec<Constraint>, budget: &mut Budget) -> Result<Option<Polyhedron>, Exhausted> {
        constraints.sort();
        constraints.dedup();
        if !has_solution(constraints.iter(), budget)? {
            return Ok(None);
        }
        for index in (0..constraints.len()).rev() {
            let negated = constraints[index].negated();
            if !has_solution(constraints[..index].iter().chain(&constraints[index + 1..]).chain([&negated]), budget)? {
                constraints.remove(index);
            }
        }
        Ok(Some(Polyhedron(constraints)))
    }

    pub fn and(&self, more: &[Constraint], budget: &mut Budget) -> Result<Option<Polyhedron>, Exhausted> {
        Polyhedron::new([&self.0, more].concat(), budget)
    }

    pub(super) fn implies(&self, constraint: &Constraint, budget: &mut Budget) -> Result<bool, Exhausted> {
        Ok(self.0.contains(constraint) || !has_solution(self.0.iter().chain([&constraint.negated()]), budget)?)
    }

    pub(super) fn contains(&self, point: &[Rational]) -> bool {
        self.0.iter().all(|constraint| constraint.holds_at(point))
    }

    /// Their union, if that is convex. Bemporad, Fukuda and Torrisi call the candidate the envelope.
    pub(super) fn merged(&self, other: &Polyhedron, budget: &mut Budget) -> Result<Option<Polyhedron>, Exhausted> {
        let weak = |constraint: &Constraint| Constraint { is_strict: false, ..constraint.clone() };
        let closures: Vec<Constraint> = self.0.iter().chain(&other.0).map(weak).collect();
        if !has_solution(closures.iter(), budget)? {
            return Ok(None);
        }
        let mut envelope = Vec::new();
        for (one, another) in [(self, other), (other, self)] {
            for constraint in &one.0 {
                if another.implies(constraint, budget)? {
                    envelope.push(constraint.clone());
                }
            }
        }
        if first_outside(envelope.clone(), &[self, other], budget)?.is_some() {
            return Ok(None);
        }
        Polyhedron::new(envelope, budget)
    }

    /// The values for which some value of this variable lies inside, by Fourier and Motzkin's elimination.
    pub fn without_variable(&self, variable: usize, budget: &mut Budget) -> Result<Polyhedron, Exhausted> {
        let not_negative = Constraint::new(Vec::new(), IBig::ZERO, false).with(variable, IBig::ONE);
        let (upper, rest): (Vec<_>, Vec<_>) =
            self.0.iter().chain([&not_negative]).partition(|constraint| constraint.coefficient(variable).is_negative());
        let (lower, free): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|constraint| constraint.coefficient(variable) > IBig::ZERO);
        budget.spend(lower.len() * upper.len() * (variable + 8))?;
        let pairs = lower.iter().flat_map(|lower| upper.iter().map(|upper| lower.resolved(upper, variable)));
        Ok(Polyhedron::new(free.into_iter().cloned().chain(pairs).collect(), budget)?.unwrap_or_default())
    }

    /// The constraints on the values that setting these variables to 0 takes inside.
    pub fn before_reset(&self, variables: impl Iterator<Item = usize> + Clone) -> Vec<Constraint> {
        let cleared = |constraint: &Constraint| {
            variables.clone().fold(constraint.clone(), |rest, variable| rest.with(variable, IBig::ZERO))
        };
        self.0.iter().map(cleared).collect()
    }

    /// The values that get inside when these variables, which are the last, all grow alike. `None` if there are none.
    pub fn before_growth(
        &self,
        variables: Range<usize>,
        is_strict: bool,
        budget: &mut Budget,
    ) -> Result<Option<Polyhedron>, Exhausted> {
        let growth = variables.end;
        let grown = self
            .0
            .iter()
            .map(|constraint| constraint.with(growth, variables.clone().map(|at| constraint.coefficient(at)).sum()));
        let positive = Constraint::new(Vec::new(), IBig::ZERO, is_strict).with(growth, IBig::ONE);
        Polyhedron::new(grown.chain([positive]).collect(), budget)?
            .map(|polyhedron| polyhedron.without_variable(growth, budget))
            .transpose()
    }

    /// The values of the only variable that it mentions.
    pub(super) fn interval(&self, variable: usize) -> Result<Interval, Exhausted> {
        let mut interval = Interval::ALL;
        for constraint in &self.0 {
            let factor = constraint.coefficient(variable);
            let parts = i64::try_from(-&constraint.constant).ok().zip(i64::try_from(&factor).ok());
            let end = parts
                .and_then(|(numerator, denominator)| Rational::new(numerator, denominator))
                .ok_or(Exhausted::Numbers)?;
            let is_lower = factor > IBig::ZERO;
            let cut = Cut::At(end, if is_lower == constraint.is_strict { Side::After } else { Side::Before });
            if is_lower {
                interval.low = interval.low.max(cut);
            } else {
                interval.high = interval.high.min(cut);
            }
        }
        Ok(interval)
    }

    /// The simplest value of each variable in turn, given those before.
    pub fn point(&self, variables: usize, budget: &mut Budget) -> Result<Vec<Rational>, Exhausted> {
        let mut point = Vec::new();
        let mut rest = self.clone();
        for variable in 0..variables {
            let shadow = (variable + 1..variables)
                .try_fold(rest.clone(), |projected, later| projected.without_variable(later, budget))?;
            let value = shadow.interval(variable)?.simplest().ok_or(Exhausted::Numbers)?;
            let mut unit = vec![Rational::ZERO; variable];
            unit.push(Rational::ONE);
            let fixed = rest.and(&Constraint::comparing(&unit, value.negated(), Cmp::Eq), budget)?;
            rest = fixed.unwrap_or_default().without_variable(variable, budget)?;
            point.push(value);
        }
        Ok(point)
    }

    /// Itself, and for each face the part on it and the part beyond it, where those exist.
    pub(super) fn with_surroundings(&self, budget: &mut Budget) -> Result<Vec<Polyhedron>, Exhausted> {
        let mut parts = vec![self.clone()];
        for (index, face) in self.0.iter().enumerate() {
            let others = Polyhedron([&self.0[..index], &self.0[index + 1..]].concat());
            let with_strictness = |constraint: Constraint, is_strict| Constraint { is_strict, ..constraint };
            parts.extend(
                others.and(&[with_strictness(face.clone(), false), with_strictness(face.negated(), false)], budget)?,
            );
            parts.extend(others.and(&[with_strictness(face.negated(), true)], budget)?);
        }
        Ok(parts)
    }

    pub(super) fn text(&self, names: &[String]) -> String {
        let mut faces: Vec<&Constraint> = self.0.iter().collect();
        faces.sort_by_cached_key(|face| {
            let mentioned: Vec<usize> =
                (0..face.coefficients.len()).filter(|at| !face.coefficients[*at].is_zero()).collect();
            (
                mentioned.len(),
                mentioned,
                face.coefficients.iter().find(|coefficient| !coefficient.is_zero()).is_some_and(IBig::is_negative),
            )
        });
        let mut texts: Vec<String> = Vec::new();
        for face in faces {
            let is_equation = !face.is_strict && self.0.contains(&Constraint { is_strict: false, ..face.negated() });
            let text = face.text(names, is_equation);
            if !texts.contains(&text) {
                texts.push(text);
            }
        }
        if texts.is_empty() { "true".to_owned() } else { texts.join(" && ") }
    }
}

/// The constraints of some part of `inner` that lies in none of `others`, if there is one.
pub(super) fn first_outside(
    inner: Vec<Constraint>,
    others: &[&Polyhedron],
    budget: &mut Budget,
) -> Result<Option<Vec<Constraint>>, Exhausted> {
    // Each part comes with the number of `others` that it is known to miss.
    let mut pending = vec![(inner, 0)];
    while let Some((mut part, missed)) = pending.pop() {
        let Some(other) = others.get(missed) else { return Ok(Some(part)) };
        if !has_solution(part.iter().chain(&other.0), budget)? {
            pending.push((part, missed + 1));
            continue;
        }
        for face in &other.0 {
            let beyond = face.negated();
            if !part.contains(face) && has_solution(part.iter().chain([&beyond]), budget)? {
                budget.spend(4 * part.len() * (face.coefficients.len() + 4))?;
                pending.push((part.iter().cloned().chain([beyond]).collect(), missed + 1));
                part.push(face.clone());
            }
        }
    }
    Ok(None)
}
