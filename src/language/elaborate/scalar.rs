//! What an expression can evaluate to.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{Cmp, Rational};
use crate::base::source::Span;

/// There is no value, and the user has already been told why or need not be.
#[derive(Clone, Copy, Debug)]
pub struct Poisoned;

pub type Evaluated<T> = Result<T, Poisoned>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Number(Rational),
    Infinity,
    /// `slope * mu + offset`.
    Linear {
        slope: Rational,
        offset: Rational,
    },
    /// An index into the frame's terms in several parameters.
    Affine(usize),
    /// An index into the frame's expressions on variables.
    Integer(usize),
    /// A whole array, by its place among the tile's variables.
    Array(usize),
    Clock(usize),
    Operator(Cmp),
}

impl Scalar {
    pub const MU: Scalar = Scalar::Linear { slope: Rational::ONE, offset: Rational::ZERO };

    pub fn describe(self) -> String {
        match self {
            Scalar::Number(value) => value.to_string(),
            Scalar::Infinity => "`inf`".to_owned(),
            Scalar::Linear { .. } => "an expression in `mu`".to_owned(),
            Scalar::Clock(_) => "a clock".to_owned(),
            Scalar::Affine(_) => "an expression in the parameters".to_owned(),
            Scalar::Integer(_) => "an expression on variables".to_owned(),
            Scalar::Array(_) => "an array".to_owned(),
            Scalar::Operator(op) => format!("the operator `{op}`"),
        }
    }

    /// Slope and offset.
    pub fn as_linear(self) -> Option<(Rational, Rational)> {
        match self {
            Scalar::Number(value) => Some((Rational::ZERO, value)),
            Scalar::Linear { slope, offset } => Some((slope, offset)),
            _ => None,
        }
    }
}

pub fn type_error(message: impl Into<String>, span: Span, label: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Type, message).at(span, label)
}

pub fn overflow(span: Span) -> Diagnostic {
    Diagnostic::limit("this calculation", 64, "bits").at(span, "too large")
}
