//! Arithmetic: expressions that are not conditions.

use super::frame::{Frame, Member};
use super::scalar::{Scalar, overflow, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::{Span, Symbol};
use crate::language::model::IntOp;
use crate::language::syntax::ast::{Arithmetic, ExprId, ExprKind, Ident};

impl Elaborator<'_> {
    pub(super) fn term(&mut self, frame: &mut Frame, id: ExprId) -> Evaluated<Scalar> {
        let file = self.ast(frame.module);
        let span = file[id].span;
        self.spend(1, span)?;
        match &file[id].kind {
            ExprKind::Number(value) => Ok(Scalar::Number(*value)),
            ExprKind::LongNumber(_) => {
                Err(self.report(Diagnostic::limit("this number", 64, "bits").at(span, "too many digits")))
            }
            ExprKind::Name(symbol) => self.lookup(frame, *symbol, span),
            ExprKind::Indexed(name) => self.element(frame, name.base, &name.indices, span),
            ExprKind::Mu => Ok(Scalar::MU),
            ExprKind::Infinity => Ok(Scalar::Infinity),
            ExprKind::Operator(op) => Ok(Scalar::Operator(*op)),
            ExprKind::Call(call) => self.extreme(frame, call.tile, &call.args, span),
            ExprKind::Negate(inner) => {
                let inner = self.term(frame, *inner)?;
                self.apply(frame, Scalar::Number(Rational::ZERO), Arithmetic::Subtract, inner, span)
            }
            ExprKind::Arithmetic(first, rest) => {
                let mut total = self.term(frame, *first);
                for (op, operand) in rest {
                    let value = self.term(frame, *operand);
                    total = total.and_then(|total| self.apply(frame, total, *op, value?, span.to(file[*operand].span)));
                }
                total
            }
            ExprKind::Error => Err(Poisoned),
            _ => Err(self.report(type_error("expected a number", span, "this is a condition"))),
        }
    }

    pub(super) fn lookup(&mut self, frame: &mut Frame, name: Symbol, span: Span) -> Evaluated<Scalar> {
        if let Some(local) = frame.locals.get(&name) {
            return local.value;
        }
        match frame.members.get(&name) {
            Some((Member::Clock(clock), _)) => return Ok(Scalar::Clock(*clock)),
            Some((Member::Variable(variable), _)) => return Ok(Elaborator::variable(frame, *variable, span)),
            Some((Member::Poisoned, _)) => return Err(Poisoned),
            None => {}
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
                let known = frame
                    .locals
                    .keys()
                    .chain(frame.members.keys())
                    .chain(scope.constants.keys())
                    .map(|known| self.name(*known));
                Diagnostic::new(Code::Name, format!("there is no clock, variable, parameter or constant `{wrong}`"))
                    .at(span, "unknown")
                    .hint("declare it; a constant must come before its use")
                    .suggest(wrong, known.chain(["mu", "inf", "true", "false"]))
            }
        };
        Err(self.report(diagnostic))
    }

    fn extreme(&mut self, frame: &mut Frame, function: Ident, args: &[ExprId], span: Span) -> Evaluated<Scalar> {
        let name = self.name(function.symbol).to_owned();
        if name != "min" && name != "max" {
            let diagnostic = Diagnostic::new(Code::Name, format!("there is no function `{name}`"));
            return Err(self.report(diagnostic.at(function.span, "unknown").hint("the functions are `min` and `max`")));
        }
        let [left, right] = args else {
            return Err(self.report(type_error(format!("`{name}` takes two numbers"), span, "")));
        };
        let left = self.term(frame, *left);
        let right = self.term(frame, *right);
        match (left?, right?) {
            (Scalar::Number(a), Scalar::Number(b)) => {
                Ok(Scalar::Number(if name == "min" { a.min(b) } else { a.max(b) }))
            }
            (left @ Scalar::Integer(_), right) | (left, right @ Scalar::Integer(_)) => {
                self.on_variables(frame, left, if name == "min" { IntOp::Min } else { IntOp::Max }, right, span)
            }
            (Scalar::Infinity, other @ (Scalar::Number(_) | Scalar::Infinity))
            | (other @ Scalar::Number(_), Scalar::Infinity) => Ok(if name == "min" { other } else { Scalar::Infinity }),
            _ => Err(self.report(type_error(format!("`{name}` takes two numbers"), span, ""))),
        }
    }

    fn apply(
        &mut self,
        frame: &mut Frame,
        left: Scalar,
        op: Arithmetic,
        right: Scalar,
        span: Span,
    ) -> Evaluated<Scalar> {
        match (left, right) {
            (Scalar::Clock(_), _) | (_, Scalar::Clock(_)) => {}
            (Scalar::Integer(_), _) | (_, Scalar::Integer(_)) => {
                return self.arithmetic_on_variables(frame, left, op, right, span);
            }
            (Scalar::Affine(_), _) | (_, Scalar::Affine(_)) => return self.on_parameters(frame, left, op, right, span),
            _ => {}
        }
        let (Some((a, b)), Some((c, d))) = (left.as_linear(), right.as_linear()) else {
            let culprit = if left.as_linear().is_none() && !matches!(right, Scalar::Clock(_)) { left } else { right };
            let diagnostic = type_error(format!("cannot calculate with {}", culprit.describe()), span, "");
            return Err(self.report(match culprit {
                Scalar::Clock(_) => diagnostic.hint("compare one clock with a number or with `mu`, as in `x < 2`"),
                _ => diagnostic,
            }));
        };
        let left_fixed = a == Rational::ZERO;
        let right_fixed = c == Rational::ZERO;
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
            _ => {
                return Err(self.report(type_error(
                    if frame.parameters == 0 {
                        "this is not linear in `mu`"
                    } else {
                        "this is not linear in the parameter"
                    },
                    span,
                    "",
                )));
            }
        };
        match (slope, offset, left, right) {
            (Some(_), Some(value), Scalar::Number(_), Scalar::Number(_)) => Ok(Scalar::Number(value)),
            (Some(slope), Some(offset), ..) => Ok(Scalar::Linear { slope, offset }),
            _ => Err(self.report(overflow(span))),
        }
    }

    /// `what` names the expression's role, for the message.
    pub(super) fn whole(&mut self, frame: &mut Frame, id: ExprId, what: &str) -> Evaluated<i64> {
        match self.term(frame, id)? {
            Scalar::Number(value) if value.as_whole().is_some() => Ok(value.numerator()),
            other => {
                let span = self.ast(frame.module)[id].span;
                let label = format!("this is {}", other.describe());
                Err(self.report(type_error(format!("{what} must be a whole number"), span, label)))
            }
        }
    }

    pub(super) fn natural(&mut self, term: Scalar, span: Span, what: &str) -> Evaluated<u64> {
        let value = if let Scalar::Number(value) = term { value.as_whole() } else { None };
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
                    Scalar::Number(value) if value > Rational::ZERO => {
                        diagnostic.hint(format!("multiply all such numbers in the model by {}", value.denominator()))
                    }
                    _ => diagnostic,
                }))
            }
        }
    }
}
