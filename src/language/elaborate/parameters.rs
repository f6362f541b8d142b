//! A model's named parameters, and linear terms in them.

use rustc_hash::FxHashMap;

use super::frame::Frame;
use super::scalar::{Scalar, overflow, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::{Affine, LinearTerm, Rational};
use crate::base::source::Span;
use crate::language::syntax::ast::{self, Arithmetic, ExprId, Kind};

/// The terms that `mu` stands for in one model, each once.
#[derive(Default)]
pub struct Meanings {
    pub terms: Vec<LinearTerm>,
    places: FxHashMap<LinearTerm, u32>,
}

impl Meanings {
    pub fn insert(&mut self, term: LinearTerm) -> u32 {
        *self.places.entry(term).or_insert_with_key(|term| {
            self.terms.push(term.clone());
            self.terms.len() as u32 - 1
        })
    }
}

impl Elaborator<'_> {
    /// A single parameter is another name for `mu`.
    pub(super) fn declare_parameters(&mut self, frame: &mut Frame, model: &ast::Model) {
        let Some(first) = model.parameters.first() else { return };
        frame.parameters = model.parameters.len();
        if model.kind != Kind::Parametric {
            let diagnostic = Diagnostic::new(Code::Kind, format!("a {} model has no parameters", model.kind.name()));
            frame.fail(self.report(diagnostic.at(first.span, "").hint("declare a `parametric model`")));
        } else if frame.parameters > limits::PARAMETERS {
            return frame.fail(
                self.halt(Diagnostic::limit("this model", limits::PARAMETERS, "parameters").at(model.name.span, "")),
            );
        }
        for (index, name) in model.parameters.iter().enumerate() {
            let value = if frame.parameters == 1 {
                Ok(Scalar::MU)
            } else if self.name(name.symbol) == "mu" {
                let diagnostic = Diagnostic::new(Code::Name, "one of several parameters cannot be named `mu`");
                Err(self.report(
                    diagnostic
                        .at(name.span, "")
                        .hint("choose another name, and give it to instances by `with mu = ...`"),
                ))
            } else {
                Ok(frame.affine_scalar(Affine::parameter(index, frame.parameters)))
            };
            frame.keep(value);
            self.bind(frame, *name, value);
        }
    }

    pub(super) fn as_affine(&mut self, frame: &Frame, value: Scalar, span: Span) -> Evaluated<Affine> {
        match value {
            Scalar::Affine(index) => frame.affine.get(index).cloned().ok_or(Poisoned),
            Scalar::Number(constant) => Ok(Affine::constant(constant, frame.parameters)),
            Scalar::Linear { slope, offset } if frame.parameters == 1 => {
                Ok(Affine { coefficients: vec![slope], constant: offset })
            }
            Scalar::Linear { .. } => {
                let diagnostic = type_error("this model has several parameters, so `mu` is none of them", span, "");
                Err(self.report(diagnostic.hint("use the parameters' names")))
            }
            _ => Err(self.report(type_error(
                "expected a linear term in the parameters",
                span,
                format!("here is {}", value.describe()),
            ))),
        }
    }

    pub(super) fn on_parameters(
        &mut self,
        frame: &mut Frame,
        left: Scalar,
        op: Arithmetic,
        right: Scalar,
        span: Span,
    ) -> Evaluated<Scalar> {
        self.spend(8 + 2 * frame.parameters as u64, span)?;
        let left = self.as_affine(frame, left, span)?;
        let right = self.as_affine(frame, right, span)?;
        let result = match (op, left.as_constant(), right.as_constant()) {
            (Arithmetic::Add, ..) => left.plus(&right),
            (Arithmetic::Subtract, ..) => left.minus(&right),
            (Arithmetic::Multiply, Some(factor), _) => right.times(factor),
            (Arithmetic::Multiply, _, Some(factor)) => left.times(factor),
            (Arithmetic::Divide, _, Some(divisor)) if divisor == Rational::ZERO => {
                return Err(self.report(type_error("division by zero", span, "the divisor is 0")));
            }
            (Arithmetic::Divide, _, Some(divisor)) => {
                Rational::ONE.checked_div(divisor).and_then(|factor| left.times(factor))
            }
            _ => return Err(self.report(type_error("this is not linear in the parameters", span, ""))),
        };
        result.map(|term| frame.affine_scalar(term)).ok_or_else(|| self.report(overflow(span)))
    }

    /// The term after `with mu =`.
    pub(super) fn meaning(&mut self, frame: &mut Frame, id: ExprId, is_in_model: bool) -> Evaluated<LinearTerm> {
        let span = self.ast(frame.module)[id].span;
        if frame.parameters == 0 {
            let (message, hint) = if is_in_model {
                ("`with` needs named parameters", "name them, as in `parametric model M(p, q)`")
            } else {
                ("only a model can say what `mu` means", "give the `with` to an instance of this tile")
            };
            return Err(self.report(Diagnostic::new(Code::Kind, message).at(span, "").hint(hint)));
        }
        let Affine { coefficients, constant } =
            self.term(frame, id).and_then(|value| self.as_affine(frame, value, span))?;
        let whole = coefficients
            .iter()
            .map(|coefficient| coefficient.as_whole())
            .collect::<Option<_>>()
            .zip(constant.as_whole());
        whole.map(|(coefficients, constant)| LinearTerm { coefficients, constant }).ok_or_else(|| {
            self.report(
                type_error("the coefficients of this term must be whole", span, "")
                    .hint("measure the parameter in a smaller unit"),
            )
        })
    }
}
