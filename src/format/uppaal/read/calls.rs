//! Calls. Each is spelt out where it stands.

use std::rc::Rc;

use super::ast::{Action, Base, Expr, Function, Kind, Parameter, Statement as Written};
use super::built_in::built_in;
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Place, Shape, Store, WORD};
use super::value::{Scope, Value};
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::network::{Range, Statement, Term, Variable};

/// The expression that a function does nothing but return.
fn only_result(function: &Function) -> Option<&Expr> {
    let Action::Block(statements) = &function.body.action else { return None };
    if let [Written { action: Action::Return(result), .. }] = &statements[..] { result.as_ref() } else { None }
}

fn sets_a_global(statement: &Statement) -> bool {
    matches!(
        statement,
        Statement::SetClock { .. } | Statement::SetInt { variable: Variable { is_local: false, .. }, .. }
    )
}

/// A function with its arguments.
struct Call<'a> {
    function: Rc<Function>,
    /// Where the function is declared.
    home: Scope,
    arguments: &'a [Expr],
    /// Where the call stands.
    scope: Scope,
    /// Whether nothing is set while it runs.
    is_plain: bool,
}

impl Lowering {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let span = callee.span;
        if let Kind::Name(name) = &callee.kind
            && self.look_up(scope, name).is_none()
            && let Some(function) = built_in(name)
        {
            return self.call_built_in(name, &function, arguments, scope, span, out);
        }
        let value = self.value(callee, scope, out)?;
        self.on_each(value, span, out, &mut |lowering, value, out| match value {
            Value::Function(function, _) if arguments.len() != function.parameters.len() => {
                Err(mismatch(format!("`{}` takes {} arguments", function.name.text, function.parameters.len()), span))
            }
            Value::Function(function, home) => {
                let is_plain = only_result(&function).into_iter().chain(arguments).all(|expr| expr.is_plain)
                    && only_result(&function).is_some();
                let call = Call { function, home, arguments, scope, is_plain };
                if lowering.is_pure {
                    lowering.as_one_call(span, |lowering, body| lowering.inline(&call, body))
                } else {
                    lowering.inline(&call, out)
                }
            }
            Value::Family(name, ranges) => lowering.family_member(&name, &ranges, arguments, scope, span),
            _ => Err(mismatch("this is no function", span)),
        })
    }

    pub fn gives_a_struct(&self, callee: &Expr, scope: Scope) -> bool {
        let Kind::Name(name) = &callee.kind else { return false };
        let Some(Value::Function(function, home)) = self.look_up(scope, name) else { return false };
        match &function.result.base {
            Base::Named(name) => {
                matches!(self.look_up(*home, &name.text), Some(Value::Type { shape: Shape::Struct(_), .. }))
            }
            base => matches!(base, Base::Struct(_)),
        }
    }

    /// Where nothing may be set, as in a guard, the statements of a call go inside its term.
    pub fn as_one_call(
        &mut self,
        span: Span,
        read: impl FnOnce(&mut Self, &mut Vec<Statement>) -> Read<Value>,
    ) -> Read<Value> {
        self.is_pure = false;
        let mut body = Vec::new();
        let result = read(self, &mut body);
        self.is_pure = true;
        match result? {
            _ if body.iter().any(|statement| statement.contains(&sets_a_global)) => {
                Err(mismatch("a guard, an invariant or a query may set nothing, and this call does", span))
            }
            result if body.is_empty() || result.is_real() => Ok(result),
            result => Ok(Value::Number(Term::Call(body, Box::new(self.as_number(result, span)?)))),
        }
    }

    fn inline(&mut self, call: &Call, out: &mut Vec<Statement>) -> Read<Value> {
        self.within(call.home, |lowering, inner| {
            for (parameter, argument) in call.function.parameters.iter().zip(call.arguments) {
                let value = lowering.value(argument, call.scope, out)?;
                let passed = lowering.pass(parameter, value, call, argument.span, out)?;
                lowering.declare(inner, &parameter.name, passed)?;
            }
            lowering.result(&call.function, call.home, inner, out)
        })
    }

    fn pass(
        &mut self,
        parameter: &Parameter,
        value: Value,
        call: &Call,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let (mut shape, is_const) = self.shape(&parameter.kind, &parameter.sizes, call.home)?;
        let stays = !self.facts.set.contains(&parameter.name.span.start);
        let fits = value.shape().is_some_and(|given| shape.is_like(given));
        if fits && (parameter.is_reference || (call.is_plain && shape.is_compound())) {
            return Ok(if call.is_plain { value } else { self.pinned(value, out) });
        } else if parameter.is_reference && !is_const {
            return Err(mismatch(format!("this does not fit the parameter `{}`", parameter.name.text), span));
        } else if shape == Shape::Real && stays {
            return Ok(self.as_real(&value, span));
        } else if is_const && shape == Shape::Int(None) {
            shape = Shape::Int(Some(WORD));
        }
        let Some(range) = shape.range() else { return self.copy(parameter, &shape, value, span, out) };
        let term = self.as_number(value, span)?;
        let is_itself = match term {
            Term::Constant(_) => stays,
            Term::Variable(Variable { index: None, .. }) => call.is_plain,
            _ => false,
        };
        if is_itself && self.network.range(&term).is_within(range) {
            return Ok(Value::Number(term));
        }
        self.copy(parameter, &shape, Value::Number(term), span, out)
    }

    fn copy(
        &mut self,
        parameter: &Parameter,
        shape: &Shape,
        value: Value,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let place = self.allocate_local(&parameter.name.text, shape, parameter.name.span, out)?;
        self.store(place.clone(), value, span, out)?;
        Ok(Value::Place(place))
    }

    fn result(&mut self, function: &Function, home: Scope, scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let Function { name, body, .. } = function;
        let shape = self.shape(&function.result, &[], home)?.0;
        let start = out.len();
        let place = match (only_result(function), shape.range()) {
            (Some(result), _) if shape == Shape::Real => {
                let value = self.value(result, scope, out)?;
                return Ok(self.as_real(&value, result.span));
            }
            (Some(result), Some(range)) => {
                let term = self.number(result, scope, out)?;
                if shape == Shape::Bool {
                    return Ok(Value::Number(term.into_condition()));
                } else if self.network.range(&term).is_within(range) {
                    return Ok(Value::Number(term));
                }
                let place = self.allocate_local(&name.text, &shape, name.span, out)?;
                self.store(place.clone(), Value::Number(term), result.span, out)?;
                place
            }
            _ if shape == Shape::Void => return self.body(body, None, scope, out).map(|()| Value::Nothing),
            _ => {
                let place = self.allocate_local(&name.text, &shape, name.span, out)?;
                self.body(body, Some(place.clone()), scope, out)?;
                place
            }
        };
        if let (Shape::Int(None), Store::Local(id)) = (shape, place.stores[0]) {
            self.narrow(id, &out[start..]);
        }
        Ok(Value::Place(Place { is_const: true, ..place }))
    }

    /// Gives a result the range of what is returned, since a clock may be compared with it.
    fn narrow(&mut self, result: usize, body: &[Statement]) {
        let mut all = Range { min: 0, max: 0 };
        for statement in body {
            statement.walk(&mut |inner| {
                if let Statement::SetInt { variable, value } = inner
                    && variable.is_local
                    && variable.id == result
                {
                    let Range { min, max } = self.network.range(value);
                    all = Range { min: all.min.min(min), max: all.max.max(max) };
                }
            });
        }
        let local = &mut self.network.locals[result];
        // Where it may be too large, the error is to name the declared range.
        if all.max <= local.max {
            (local.min, local.max) = (local.min.max(all.min), all.max);
        }
    }
}
