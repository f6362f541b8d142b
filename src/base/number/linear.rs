//! Linear terms in the named parameters.

use std::fmt::Display;

use super::Rational;

/// With rational coefficients. An operation returns `None` on overflow.
#[derive(Clone)]
pub struct Affine {
    pub coefficients: Vec<Rational>,
    pub constant: Rational,
}

impl Affine {
    pub fn constant(constant: Rational, parameters: usize) -> Affine {
        Affine { coefficients: vec![Rational::ZERO; parameters], constant }
    }

    pub fn parameter(index: usize, parameters: usize) -> Affine {
        Affine {
            coefficients: (0..parameters).map(|at| Rational::whole((at == index).into())).collect(),
            constant: Rational::ZERO,
        }
    }

    pub fn times(&self, factor: Rational) -> Option<Affine> {
        let coefficients =
            self.coefficients.iter().map(|coefficient| coefficient.checked_mul(factor)).collect::<Option<_>>()?;
        Some(Affine { coefficients, constant: self.constant.checked_mul(factor)? })
    }

    pub fn plus(&self, other: &Affine) -> Option<Affine> {
        let coefficients =
            self.coefficients.iter().zip(&other.coefficients).map(|(a, b)| a.checked_add(*b)).collect::<Option<_>>()?;
        Some(Affine { coefficients, constant: self.constant.checked_add(other.constant)? })
    }

    pub fn minus(&self, other: &Affine) -> Option<Affine> {
        self.plus(&other.times(Rational::whole(-1))?)
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.coefficients.iter().all(|coefficient| *coefficient == Rational::ZERO).then_some(self.constant)
    }
}

/// With whole coefficients.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LinearTerm {
    /// One for each parameter.
    pub coefficients: Vec<i64>,
    pub constant: i64,
}

impl LinearTerm {
    /// The one parameter of a model that has no other.
    pub fn only_parameter() -> LinearTerm {
        LinearTerm { coefficients: vec![1], constant: 0 }
    }

    pub fn may_be_negative(&self) -> bool {
        self.constant < 0 || self.coefficients.iter().any(|coefficient| *coefficient < 0)
    }

    /// `None` on overflow.
    pub fn value_at(&self, point: &[Rational]) -> Option<Rational> {
        let mut parts =
            self.coefficients.iter().zip(point).map(|(factor, value)| Rational::whole(*factor).checked_mul(*value));
        parts.try_fold(Rational::whole(self.constant), |sum, part| sum.checked_add(part?))
    }

    pub fn text(&self, names: &[String]) -> String {
        LinearTerm::sum_text(self.coefficients.iter().zip(names), &self.constant)
    }

    /// Such as `2 * p - q + 1`.
    pub fn sum_text<'a, N: Display>(parts: impl Iterator<Item = (N, &'a String)>, constant: N) -> String {
        let parts = parts.map(|(factor, name)| (factor.to_string(), name.as_str()));
        let mut text = String::new();
        for (factor, name) in parts.chain([(constant.to_string(), "")]).filter(|(factor, _)| factor != "0") {
            let is_negative = factor.starts_with('-');
            let magnitude = factor.trim_start_matches('-');
            text += match (text.is_empty(), is_negative) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            match (magnitude, name) {
                (_, "") => text += magnitude,
                ("1", _) => text += name,
                _ => text += &format!("{magnitude} * {name}"),
            }
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}
