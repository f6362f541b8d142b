//! One linear inequality.

use dashu_base::{Gcd, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::base::number::{Cmp, LinearTerm, Rational};

/// The sum of each coefficient times its variable, plus the constant, is at least 0 or above it. In lowest terms.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Constraint {
    pub(super) coefficients: Vec<IBig>,
    pub(super) constant: IBig,
    pub(super) is_strict: bool,
}

impl Constraint {
    pub(super) fn new(mut coefficients: Vec<IBig>, mut constant: IBig, is_strict: bool) -> Constraint {
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        let mut divisor = UBig::ZERO;
        for number in coefficients.iter().chain([&constant]).filter(|number| !number.is_zero()) {
            divisor = divisor.gcd(number.unsigned_abs());
        }
        if divisor > UBig::ONE {
            for number in coefficients.iter_mut().chain([&mut constant]) {
                *number /= &divisor;
            }
        }
        Constraint { coefficients, constant, is_strict }
    }

    /// The conjunction that says `sum op 0`. `op` is not `!=`.
    pub fn comparing(coefficients: &[Rational], constant: Rational, op: Cmp) -> Vec<Constraint> {
        let common: IBig =
            coefficients.iter().chain([&constant]).map(|number| IBig::from(number.denominator())).product();
        let whole = |number: &Rational| &common / number.denominator() * number.numerator();
        Constraint::new(coefficients.iter().map(whole).collect(), whole(&constant), op.is_strict()).both_ways(op)
    }

    /// The conjunction that says `term op value`. `op` is not `!=`.
    pub fn bounding(term: &LinearTerm, op: Cmp, value: Rational) -> Vec<Constraint> {
        let stretched = |number: &i64| IBig::from(*number) * value.denominator();
        let coefficients = term.coefficients.iter().map(stretched).collect();
        let above = Constraint::new(coefficients, stretched(&term.constant) - value.numerator(), op.is_strict());
        above.both_ways(op)
    }

    fn both_ways(self, op: Cmp) -> Vec<Constraint> {
        let below = Constraint { is_strict: op.is_strict(), ..self.negated() };
        [op.bounds_below().then_some(self), op.bounds_above().then_some(below)].into_iter().flatten().collect()
    }

    pub(super) fn negated(&self) -> Constraint {
        let coefficients = self.coefficients.iter().map(|number| -number).collect();
        Constraint { coefficients, constant: -&self.constant, is_strict: !self.is_strict }
    }

    pub(super) fn coefficient(&self, variable: usize) -> IBig {
        self.coefficients.get(variable).cloned().unwrap_or_default()
    }

    /// With another coefficient for one variable.
    pub(super) fn with(&self, variable: usize, coefficient: IBig) -> Constraint {
        let mut coefficients = self.coefficients.clone();
        coefficients.resize(coefficients.len().max(variable + 1), IBig::ZERO);
        coefficients[variable] = coefficient;
        Constraint::new(coefficients, self.constant.clone(), self.is_strict)
    }

    /// What follows from this lower bound on a variable and an upper one, and does not mention the variable.
    pub(super) fn resolved(&self, upper: &Constraint, variable: usize) -> Constraint {
        let own = -upper.coefficient(variable);
        let other = self.coefficient(variable);
        let width = self.coefficients.len().max(upper.coefficients.len());
        let coefficients = (0..width).map(|at| &own * self.coefficient(at) + &other * upper.coefficient(at)).collect();
        Constraint::new(
            coefficients,
            &own * &self.constant + &other * &upper.constant,
            self.is_strict || upper.is_strict,
        )
    }

    /// The variables that are missing from `point` are 0.
    pub(super) fn holds_at(&self, point: &[Rational]) -> bool {
        let common: IBig = point.iter().map(|value| IBig::from(value.denominator())).product();
        let parts = self
            .coefficients
            .iter()
            .zip(point)
            .map(|(factor, value)| &common / value.denominator() * value.numerator() * factor);
        let sum = parts.sum::<IBig>() + &common * &self.constant;
        sum > IBig::ZERO || (sum.is_zero() && !self.is_strict)
    }

    /// As the language writes it, with its first variable on the left. With `is_equation`, `==` stands for `>=`.
    pub(super) fn text(&self, names: &[String], is_equation: bool) -> String {
        let sign = self.coefficients.iter().find(|number| !number.is_zero()).map_or(Sign::Positive, IBig::sign);
        let op = match (is_equation, self.is_strict) {
            (true, _) => Cmp::Eq,
            (_, true) => Cmp::Gt,
            (_, false) => Cmp::Ge,
        };
        let left =
            LinearTerm::sum_text(self.coefficients.iter().map(|number| number.clone() * sign).zip(names), IBig::ZERO);
        format!("{left} {} {}", if sign == Sign::Negative { op.mirrored() } else { op }, -self.constant.clone() * sign)
    }
}
