//! Variables: their declarations, expressions on them, and updates.

use std::sync::Arc;

use super::frame::{Frame, Member};
use super::scalar::{Scalar, type_error};
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::Span;
use crate::language::model::{Assignment, Element, IntOp, IntTerm, Variable};
use crate::language::syntax::ast::{self, Arithmetic, ExprId, Ident};

impl Elaborator<'_> {
    pub(super) fn declare_member(&mut self, frame: &mut Frame, name: Ident, member: Member) {
        let local = frame.locals.get(&name.symbol).map(|local| local.span);
        if let Some(first) = frame.members.insert(name.symbol, (member, name.span)).map(|(_, span)| span).or(local) {
            frame.fail(self.declared_twice(name, first));
        }
    }

    pub(super) fn declare_variable(&mut self, frame: &mut Frame, declaration: &ast::Variable) {
        frame.uses("variables", declaration.name.span);
        let variable = self.evaluate_variable(frame, declaration);
        let member = frame.keep(variable).map_or(Member::Poisoned, |variable| {
            frame.structure.variables.push(variable);
            Member::Variable(frame.structure.variables.len() - 1)
        });
        self.declare_member(frame, declaration.name, member);
    }

    fn evaluate_variable(&mut self, frame: &mut Frame, declaration: &ast::Variable) -> Evaluated<Variable> {
        let file = self.ast(frame.module);
        let size = declaration.size.map(|size| self.whole(frame, size, "an array's size")).transpose();
        let [from, to] = [declaration.from, declaration.to].map(|end| self.whole(frame, end, "the end of a range"));
        let initial = declaration.initial.map(|initial| self.whole(frame, initial, "an initial value")).transpose();
        let size = size?;
        let min = from?;
        let to = to?;
        let initial = initial?;
        let range = file[declaration.from].span.to(file[declaration.to].span);
        let others: usize = frame.structure.variables.iter().map(Variable::cells).sum();
        self.spend(frame.structure.variables.len() as u64 / 16, range)?;
        let fault = if min >= to {
            type_error("this range is empty", range, format!("this is {min}..{to}"))
                .hint("a range excludes its upper end")
        } else if min < -limits::INTEGER || to - 1 > limits::INTEGER {
            Diagnostic::limit("this range", limits::INTEGER, "in magnitude").at(range, "")
        } else if let Some((id, value)) = declaration.size.zip(size).filter(|(_, size)| *size < 1) {
            type_error("an array needs at least one element", file[id].span, format!("this is {value}"))
        } else if size.unwrap_or(1).saturating_add(others as i64) > limits::TILE_INTEGERS as i64 {
            Diagnostic::limit("this tile", limits::TILE_INTEGERS, "integers").at(declaration.name.span, "")
        } else if let Some((id, value)) =
            declaration.initial.zip(initial).filter(|(_, value)| !(min..to).contains(value))
        {
            Diagnostic::new(
                Code::Range,
                format!("`{}` starts at {value}, outside its range {min}..{to}", self.name(declaration.name.symbol)),
            )
            .at(file[id].span, "")
            .hint("widen the range, which excludes its upper end")
        } else {
            let size = size.map(|size| size as usize);
            let initial = initial.unwrap_or(min);
            return Ok(Variable { name: declaration.name, size, min, max: to - 1, initial });
        };
        Err(self.report(fault))
    }

    pub(super) fn variable(frame: &mut Frame, variable: usize, span: Span) -> Scalar {
        match frame.structure.variables[variable].size {
            Some(_) => Scalar::Array(variable),
            None => frame.integer(IntTerm::Element(Element { variable, index: None, span })),
        }
    }

    /// A name with any number of indices: an element of an array, or a clock such as `x[i]`.
    pub(super) fn element(
        &mut self,
        frame: &mut Frame,
        base: Ident,
        indices: &[ExprId],
        span: Span,
    ) -> Evaluated<Scalar> {
        let variable = match frame.members.get(&base.symbol) {
            _ if indices.is_empty() => return self.lookup(frame, base.symbol, span),
            Some((Member::Variable(variable), _)) => *variable,
            Some(_) => return Err(Poisoned),
            None => {
                let name = self.with_indices(frame, base, indices, span)?;
                if frame.doubtful.contains(&base.symbol) && !frame.members.contains_key(&name.symbol) {
                    return Err(Poisoned);
                }
                return self.lookup(frame, name.symbol, span);
            }
        };
        let declared = &frame.structure.variables[variable];
        let ([index], Some(_)) = (indices, declared.size) else {
            let wanted = if declared.size.is_some() { "one index" } else { "no index" };
            let diagnostic = type_error(format!("`{}` takes {wanted}", self.name(base.symbol)), span, "");
            return Err(self.report(diagnostic.at(declared.name.span, "declared here")));
        };
        let index = self
            .term(frame, *index)
            .and_then(|value| self.as_integer(frame, value, self.ast(frame.module)[*index].span))?;
        Ok(frame.integer(IntTerm::Element(Element { variable, index: Some(Arc::new(index)), span })))
    }

    pub(super) fn as_integer(&mut self, frame: &Frame, value: Scalar, span: Span) -> Evaluated<IntTerm> {
        match value {
            Scalar::Integer(index) => frame.integers.get(index).cloned().ok_or(Poisoned),
            Scalar::Number(number) if number.as_whole().is_some() => Ok(IntTerm::Constant(number.numerator())),
            _ => {
                let diagnostic =
                    type_error("expected a whole number or a variable", span, format!("here is {}", value.describe()));
                Err(self.report(match value {
                    Scalar::Array(_) => diagnostic.hint("name one of its elements, as in `a[0]`"),
                    _ => diagnostic,
                }))
            }
        }
    }

    pub(super) fn arithmetic_on_variables(
        &mut self,
        frame: &mut Frame,
        left: Scalar,
        op: Arithmetic,
        right: Scalar,
        span: Span,
    ) -> Evaluated<Scalar> {
        let op = match op {
            Arithmetic::Add => IntOp::Add,
            Arithmetic::Subtract => IntOp::Subtract,
            Arithmetic::Multiply => IntOp::Multiply,
            Arithmetic::Remainder => IntOp::Remainder,
            Arithmetic::Divide => {
                let diagnostic = type_error("variables cannot be divided", span, "");
                return Err(
                    self.report(diagnostic.hint("the operators on variables are `+`, `-`, `*`, `%`, `min` and `max`"))
                );
            }
        };
        self.on_variables(frame, left, op, right, span)
    }

    pub(super) fn on_variables(
        &mut self,
        frame: &mut Frame,
        left: Scalar,
        op: IntOp,
        right: Scalar,
        span: Span,
    ) -> Evaluated<Scalar> {
        let left = self.as_integer(frame, left, span)?;
        let right = self.as_integer(frame, right, span)?;
        if op == IntOp::Remainder && matches!(right, IntTerm::Constant(0)) {
            return Err(self.report(type_error("division by zero", span, "the divisor is 0")));
        }
        self.spend(8, span)?;
        let term = IntTerm::operation(left, op, right, span);
        if term.size() > limits::TERM_SIZE {
            let limit = Diagnostic::limit("this expression", limits::TERM_SIZE, "operands and operators");
            return Err(self.report(limit.at(span, "").hint("compute it in several updates")));
        }
        Ok(frame.integer(term))
    }

    pub(super) fn assignment(&mut self, frame: &mut Frame, assignment: &ast::Assignment) -> Evaluated<Assignment> {
        let name = &assignment.target;
        let value_span = self.ast(frame.module)[assignment.value].span;
        self.spend(8, name.span)?;
        let target = self.element(frame, name.base, &name.indices, name.span);
        let value = self.term(frame, assignment.value);
        let target = match target? {
            target @ (Scalar::Integer(_) | Scalar::Array(_)) => self.as_integer(frame, target, name.span)?,
            other => {
                let diagnostic =
                    type_error("only a variable can be assigned", name.span, format!("this is {}", other.describe()));
                return Err(self.report(match other {
                    Scalar::Clock(_) => diagnostic.hint("a clock can only be set to 0, by `reset` before the braces"),
                    _ => diagnostic,
                }));
            }
        };
        let IntTerm::Element(target) = target else { return Err(Poisoned) };
        Ok(Assignment { target, value: self.as_integer(frame, value?, value_span)?, span: name.span.to(value_span) })
    }
}
