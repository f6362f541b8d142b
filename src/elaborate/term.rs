//! Arithmetic: expressions that are not conditions.

use super::block::Frame;
use super::{Elaborator, Evaluated, Poisoned};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::number::{Cmp, Rational};
use crate::source::{Span, Symbol};
use crate::syntax::ast::{Arithmetic, ExprId, ExprKind, Ident};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Number(Rational),
    Infinity,
    /// `slope * mu + offset`.
    Linear {
        slope: Rational,
        offset: Rational,
    },
    Clock(usize),
    Operator(Cmp),
}

impl Term {
    pub const MU: Term = Term::Linear { slope: Rational::ONE, offset: Rational::ZERO };

    pub fn describe(self) -> String {
        match self {
            Term::Number(value) => value.to_string(),
            Term::Infinity => "`inf`".to_owned(),
            Term::Linear { .. } => "an expression in `mu`".to_owned(),
            Term::Clock(_) => "a clock".to_owned(),
            Term::Operator(op) => format!("the operator `{op}`"),
        }
    }

    /// Slope and offset.
    pub fn as_linear(self) -> Option<(Rational, Rational)> {
        match self {
            Term::Number(value) => Some((Rational::ZERO, value)),
            Term::Linear { slope, offset } => Some((slope, offset)),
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

impl Elaborator<'_> {
    pub(super) fn term(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<Term> {
        let file = self.ast(frame.module);
        let span = file[id].span;
        self.spend(1, span)?;
        match &file[id].kind {
            ExprKind::Number(value) => Ok(Term::Number(*value)),
            ExprKind::Name(symbol) => self.lookup(frame, *symbol, span),
            ExprKind::Mu => Ok(Term::MU),
            ExprKind::Infinity => Ok(Term::Infinity),
            ExprKind::Operator(op) => Ok(Term::Operator(*op)),
            ExprKind::Call(function, args) => self.extreme(frame, *function, args, span),
            ExprKind::Negate(inner) => {
                let inner = self.term(frame, *inner)?;
                self.apply(Term::Number(Rational::ZERO), Arithmetic::Subtract, inner, span)
            }
            ExprKind::Arithmetic(first, rest) => {
                let mut total = self.term(frame, *first);
                for (op, operand) in rest {
                    let value = self.term(frame, *operand);
                    total = total.and_then(|total| self.apply(total, *op, value?, span.to(file[*operand].span)));
                }
                total
            }
            ExprKind::Error => Err(Poisoned),
            _ => Err(self.report(type_error("expected a number", span, "this is a condition"))),
        }
    }

    pub(super) fn lookup(&mut self, frame: &Frame, name: Symbol, span: Span) -> Evaluated<Term> {
        if let Some(local) = frame.locals.get(&name) {
            return local.value;
        }
        let scope = &self.scopes[frame.module];
        let wrong = self.name(name);
        let diagnostic = match scope.constants.get(&name) {
            Some(constant) if constant.known_from.is_none_or(|from| from <= span.start) => return constant.value,
            Some(constant) => Diagnostic::new(Code::Name, format!("`{wrong}` is used before it is declared"))
                .at(span, "used here")
                .at(constant.declared, "declared here")
                .hint("move the constant up"),
            None if frame.damaged || scope.may_have_lost(name) => return Err(Poisoned),
            None => {
                let known = frame.locals.keys().chain(scope.constants.keys()).map(|known| self.name(*known));
                Diagnostic::new(Code::Name, format!("there is no clock, parameter or constant `{wrong}`"))
                    .at(span, "unknown")
                    .hint("declare it; a constant must come before its use")
                    .suggest(wrong, known.chain(["mu", "inf", "true", "false"]))
            }
        };
        Err(self.report(diagnostic))
    }

    fn extreme(&mut self, frame: &mut Frame, function: Ident, args: &[ExprId], span: Span) -> Evaluated<Term> {
        let name = self.name(function.symbol).to_owned();
        if name != "min" && name != "max" {
            let diagnostic = Diagnostic::new(Code::Name, format!("there is no function `{name}`"));
            return Err(self.report(diagnostic.at(function.span, "unknown").hint("the functions are `min` and `max`")));
        }
        let [left, right] = args else {
            return Err(self.report(type_error(format!("`{name}` takes two numbers"), span, "")));
        };
        let (left, right) = (self.term(frame, *left), self.term(frame, *right));
        match (left?, right?) {
            (Term::Number(a), Term::Number(b)) => Ok(Term::Number(if name == "min" { a.min(b) } else { a.max(b) })),
            (Term::Infinity, other @ (Term::Number(_) | Term::Infinity))
            | (other @ Term::Number(_), Term::Infinity) => Ok(if name == "min" { other } else { Term::Infinity }),
            _ => Err(self.report(type_error(format!("`{name}` takes two numbers"), span, ""))),
        }
    }

    fn apply(&mut self, left: Term, op: Arithmetic, right: Term, span: Span) -> Evaluated<Term> {
        let (Some((a, b)), Some((c, d))) = (left.as_linear(), right.as_linear()) else {
            let culprit = if left.as_linear().is_none() { left } else { right };
            let diagnostic = type_error(format!("cannot calculate with {}", culprit.describe()), span, "");
            return Err(self.report(match culprit {
                Term::Clock(_) => diagnostic.hint("compare one clock with a number or with `mu`, as in `x < 2`"),
                _ => diagnostic,
            }));
        };
        let (left_fixed, right_fixed) = (a == Rational::ZERO, c == Rational::ZERO);
        let (slope, offset) = match op {
            Arithmetic::Divide | Arithmetic::Remainder if right_fixed && d == Rational::ZERO => {
                return Err(self.report(type_error("division by zero", span, "the divisor is 0")));
            }
            Arithmetic::Add => (a.checked_add(c), b.checked_add(d)),
            Arithmetic::Subtract => (a.checked_sub(c), b.checked_sub(d)),
            Arithmetic::Multiply if left_fixed => (c.checked_mul(b), d.checked_mul(b)),
            Arithmetic::Multiply if right_fixed => (a.checked_mul(d), b.checked_mul(d)),
            Arithmetic::Divide if right_fixed => (a.checked_div(d), b.checked_div(d)),
            Arithmetic::Remainder if left_fixed && right_fixed => (Some(a), b.checked_rem(d)),
            _ => return Err(self.report(type_error("this is not linear in `mu`", span, ""))),
        };
        match (slope, offset, left, right) {
            (Some(_), Some(value), Term::Number(_), Term::Number(_)) => Ok(Term::Number(value)),
            (Some(slope), Some(offset), ..) => Ok(Term::Linear { slope, offset }),
            _ => Err(self.report(overflow(span))),
        }
    }

    /// `what` names the expression's role, for the message.
    pub(super) fn whole(&mut self, frame: &mut Frame, id: ExprId, what: &str) -> Evaluated<i64> {
        match self.term(frame, id)? {
            Term::Number(value) if value.as_whole().is_some() => Ok(value.numerator()),
            other => {
                let (span, label) = (self.ast(frame.module)[id].span, format!("this is {}", other.describe()));
                Err(self.report(type_error(format!("{what} must be a whole number"), span, label)))
            }
        }
    }

    pub(super) fn natural(&mut self, term: Term, span: Span, what: &str) -> Evaluated<u64> {
        let value = if let Term::Number(value) = term { value.as_whole() } else { None };
        match value.and_then(|value| u64::try_from(value).ok()) {
            Some(value) if value <= limits::CONSTANT => Ok(value),
            Some(value) => {
                let message = format!("{what} passes the limit of {}", limits::grouped(limits::CONSTANT));
                Err(self.report(Diagnostic::new(Code::Limit, message).at(span, format!("this is {value}"))))
            }
            None => {
                let label = format!("this is {}", term.describe());
                let diagnostic = type_error(format!("{what} must be a natural number"), span, label);
                Err(self.report(match term {
                    Term::Number(value) if value > Rational::ZERO => {
                        diagnostic.hint(format!("multiply all such numbers in the model by {}", value.denominator()))
                    }
                    _ => diagnostic,
                }))
            }
        }
    }
}
