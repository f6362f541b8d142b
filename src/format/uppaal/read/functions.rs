//! Functions. Each call is spelt out where it stands, with a flag in place of `return`.

use std::rc::Rc;

use super::ast::{Action, Binder, Expr, Function, Kind, Parameter, Statement as Written};
use super::lowering::{Lowering, Scope, Value, mismatch};
use super::places::{Place, Shape, Store, WORD};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Range, Statement, Term, Variable};

/// Where a call puts its result, and notes that it has returned.
struct Exit {
    result: Option<Place>,
    /// `None` if nothing can follow a `return`.
    has_returned: Option<Variable>,
}

/// The expression that a function does nothing but return.
fn only_result(function: &Function) -> Option<&Expr> {
    let Action::Block(statements) = &function.body.action else { return None };
    if let [Written { action: Action::Return(result), .. }] = &statements[..] { result.as_ref() } else { None }
}

/// Whether each `return` is the last thing that a statement does.
fn returns_only_last(statement: &Written) -> bool {
    match &statement.action {
        Action::Block(all) => all.split_last().is_none_or(|(last, others)| {
            returns_only_last(last) && others.iter().all(|statement| !statement.may_return)
        }),
        Action::If(_, then, otherwise) => returns_only_last(then) && otherwise.as_deref().is_none_or(returns_only_last),
        Action::Return(_) => true,
        _ => !statement.may_return,
    }
}

fn sets_a_global(statement: &Statement) -> bool {
    matches!(
        statement,
        Statement::SetClock { .. } | Statement::SetInt { variable: Variable { is_local: false, .. }, .. }
    )
}

impl Lowering {
    pub fn call(&mut self, callee: &Expr, arguments: &[Expr], scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let (function, home) = match self.value(callee, scope, out)? {
            Value::Function(function, home) => (function, home),
            Value::Family(name) => {
                let values = arguments
                    .iter()
                    .map(|argument| self.constant(argument, scope).map(|value| value.to_string()))
                    .collect::<Read<Vec<_>>>()?;
                return self.find(scope, &format!("{name}({})", values.join(",")), callee.span);
            }
            _ => return Err(mismatch("this is no function", callee.span)),
        };
        if arguments.len() != function.parameters.len() {
            return Err(mismatch(
                format!("`{}` takes {} arguments", function.name.text, function.parameters.len()),
                callee.span,
            ));
        } else if !self.is_pure {
            return self.inline(&function, home, arguments, scope, callee.span, out);
        }
        self.is_pure = false;
        let mut body = Vec::new();
        let result = self.inline(&function, home, arguments, scope, callee.span, &mut body);
        self.is_pure = true;
        if body.is_empty() {
            return result;
        } else if body.iter().any(|statement| statement.contains(&sets_a_global)) {
            return Err(mismatch("a guard, an invariant or a query may set nothing, and this call does", callee.span));
        }
        Ok(Value::Number(Term::Call(body, Box::new(self.as_number(result?, callee.span)?))))
    }

    fn inline(
        &mut self,
        function: &Rc<Function>,
        home: Scope,
        arguments: &[Expr],
        scope: Scope,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let is_plain = only_result(function).is_some_and(|result| result.is_plain)
            && arguments.iter().all(|argument| argument.is_plain);
        self.within(home, |lowering, inner| {
            for (parameter, argument) in function.parameters.iter().zip(arguments) {
                let value = lowering.value(argument, scope, out)?;
                let passed = lowering.pass(parameter, value, is_plain, inner, argument.span, out)?;
                lowering.declare(inner, &parameter.name, passed)?;
            }
            if lowering.calls.contains(&function.name.span) {
                return Err(unsupported("a recursive call", span));
            }
            lowering.calls.push(function.name.span);
            let result = lowering.body(function, inner, out);
            lowering.calls.pop();
            result
        })
    }

    /// With `is_plain`, nothing is set while the function runs.
    fn pass(
        &mut self,
        parameter: &Parameter,
        value: Value,
        is_plain: bool,
        scope: Scope,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let (shape, is_const) = self.shape(&parameter.kind, &parameter.sizes, scope)?;
        match value {
            Value::Place(mut place) if parameter.is_reference || (is_plain && shape.range().is_none()) => {
                if !shape.fits(&place.shape) || (place.is_const && !is_const && !is_plain) {
                    return Err(mismatch(format!("this does not fit the parameter `{}`", parameter.name.text), span));
                }
                place.index = if is_plain { place.index } else { self.kept(place.index, out) };
                place.is_const |= is_const;
                Ok(Value::Place(place))
            }
            _ if parameter.is_reference && !is_const => Err(mismatch("a reference needs a variable", span)),
            value => {
                let shape = if is_const && shape == Shape::Int(None) { Shape::Int(Some(WORD)) } else { shape };
                if let Some(range) = shape.range() {
                    let term = self.as_number(value.clone(), span)?;
                    let is_simple = matches!(term, Term::Constant(_) | Term::Variable(Variable { index: None, .. }));
                    if is_simple
                        && (is_plain || (is_const && !term.has_variable()))
                        && self.network.range(&term).is_within(range)
                    {
                        return Ok(Value::Number(term));
                    }
                }
                let place = self.allocate_local(&parameter.name, &shape, out)?;
                self.store(place.clone(), value, span, out)?;
                Ok(Value::Place(Place { is_const, ..place }))
            }
        }
    }

    fn body(&mut self, function: &Function, scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let shape = match self.shape(&function.result, &[], scope)?.0 {
            Shape::Int(None) => Shape::Int(Some(WORD)),
            shape => shape,
        };
        if let (Some(result), Shape::Int(Some(WORD)) | Shape::Bool) = (only_result(function), &shape) {
            let term = self.number(result, scope, out)?;
            return Ok(Value::Number(if shape == Shape::Bool { term.into_condition() } else { term }));
        }
        let result = (shape != Shape::Void).then(|| self.allocate_local(&function.name, &shape, out)).transpose()?;
        let has_returned =
            (!returns_only_last(&function.body)).then(|| self.local("returned", 1, Range { min: 0, max: 1 }, out));
        let exit = Exit { result, has_returned };
        let start = out.len();
        self.statement(&function.body, scope, &exit, out)?;
        if let Some(result) = &exit.result
            && shape == Shape::Int(Some(WORD))
            && let Store::Local(id) = result.stores[0]
        {
            self.narrow(id, &out[start..]);
        }
        Ok(exit.result.map_or(Value::Nothing, |place| Value::Place(Place { is_const: true, ..place })))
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
                    all = Range { min: all.min.min(min).max(WORD.min), max: all.max.max(max).min(WORD.max) };
                }
            });
        }
        (self.network.locals[result].min, self.network.locals[result].max) = (all.min, all.max);
    }

    pub fn effects(&mut self, all: &[Expr], scope: Scope, out: &mut Vec<Statement>) -> Read<()> {
        for expr in all {
            // Its value is not read, but an index that is out of range is still a fault.
            if let (Value::Place(Place { index, .. }), Kind::Index(_)) = (self.value(expr, scope, out)?, &expr.kind) {
                self.kept(index, out);
            }
        }
        Ok(())
    }

    fn statement(&mut self, written: &Written, scope: Scope, exit: &Exit, out: &mut Vec<Statement>) -> Read<()> {
        self.nested(written.span, |other| match &written.action {
            Action::Declare(declaration) => other.declare_locals(declaration, scope, out),
            Action::Block(all) => other.within(scope, |lowering, inner| lowering.block(all, inner, exit, out)),
            Action::Evaluate(all) => other.effects(all, scope, out),
            Action::Return(result) => {
                match (result, &exit.result) {
                    (Some(result), Some(place)) => other
                        .value(result, scope, out)
                        .and_then(|value| other.store(place.clone(), value, result.span, out))?,
                    (None, None) => {}
                    _ => return Err(mismatch("this `return` does not fit its function's type", written.span)),
                }
                out.extend(exit.has_returned.iter().map(|flag| flag.set(Term::Constant(1))));
                Ok(())
            }
            Action::If(condition, then, otherwise) => {
                let condition = other.number(condition, scope, out)?;
                let mut branches = [Vec::new(), Vec::new()];
                for ((written, truth), branch) in
                    [(Some(then), true), (otherwise.as_ref(), false)].into_iter().zip(&mut branches)
                {
                    if let Some(written) = written
                        && !matches!(condition, Term::Constant(value) if (value != 0) != truth)
                    {
                        other.statement(written, scope, exit, branch)?;
                    }
                }
                let [then, otherwise] = branches;
                out.push(Statement::If { condition, then, otherwise });
                Ok(())
            }
            Action::For { first, condition, step, body } => {
                other.effects(first, scope, out)?;
                other.repeat(condition.as_ref(), body, step, scope, exit, out)
            }
            Action::DoWhile(body, condition) => {
                other.statement(body, scope, exit, out)?;
                other.repeat(Some(condition), body, &[], scope, exit, out)
            }
            Action::Each(binder, body) => other.each(binder, body, scope, exit, out),
        })
    }

    fn block(&mut self, all: &[Written], scope: Scope, exit: &Exit, out: &mut Vec<Statement>) -> Read<()> {
        let mut may_have_returned = false;
        for (index, written) in all.iter().enumerate() {
            let mut own = Vec::new();
            // The rest of the block needs what a declaration declares.
            if may_have_returned && matches!(written.action, Action::Declare(_)) {
                self.nested(written.span, |inner| inner.block(&all[index..], scope, exit, &mut own))?;
                out.extend(exit.unless_returned(true, own));
                break;
            }
            self.statement(written, scope, exit, &mut own)?;
            out.extend(exit.unless_returned(may_have_returned, own));
            may_have_returned |= written.may_return;
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        condition: Option<&Expr>,
        body: &Written,
        step: &[Expr],
        scope: Scope,
        exit: &Exit,
        out: &mut Vec<Statement>,
    ) -> Read<()> {
        let mut before = Vec::new();
        let mut round = Vec::new();
        let mut after = Vec::new();
        let mut condition = condition.map_or(Ok(Term::Constant(1)), |test| self.number(test, scope, &mut before))?;
        self.statement(body, scope, exit, &mut round)?;
        self.effects(step, scope, &mut after)?;
        round.extend(exit.unless_returned(body.may_return, after));
        if !before.is_empty() {
            let has_ended = self.local("ended", 1, Range { min: 0, max: 1 }, out);
            before.push(Statement::If { condition, then: round, otherwise: vec![has_ended.set(Term::Constant(1))] });
            (condition, round) = (has_ended.read().negated(), before);
        }
        out.push(Statement::While { condition: exit.while_running(body, condition), body: round });
        Ok(())
    }

    fn each(
        &mut self,
        binder: &Binder,
        body: &Written,
        scope: Scope,
        exit: &Exit,
        out: &mut Vec<Statement>,
    ) -> Read<()> {
        let range = self.bounded(&binder.kind, scope)?;
        let mut round = Vec::new();
        let counter = self.local(&binder.name.text, 1, range, out);
        let has_ended = self.local("ended", 1, Range { min: 0, max: 1 }, out);
        out.extend((range.min < 0).then(|| counter.set(Term::Constant(range.min))));
        self.within(scope, |lowering, inner| {
            lowering.declare(
                inner,
                &binder.name,
                Value::Place(Place {
                    shape: Shape::Int(Some(range)),
                    stores: vec![Store::Local(counter.id)],
                    index: Term::Constant(0),
                    is_const: false,
                }),
            )?;
            lowering.statement(body, inner, exit, &mut round)
        })?;
        let condition = counter.read().compare(Cmp::Lt, Term::Constant(range.max));
        round.push(Statement::If {
            condition,
            then: Vec::from_iter(counter.add(1)),
            otherwise: vec![has_ended.set(Term::Constant(1))],
        });
        out.push(Statement::While { condition: exit.while_running(body, has_ended.read().negated()), body: round });
        Ok(())
    }
}

impl Exit {
    fn unless_returned(&self, may_have: bool, then: Vec<Statement>) -> Vec<Statement> {
        match &self.has_returned {
            Some(flag) if may_have && !then.is_empty() => {
                vec![Statement::If { condition: flag.read().negated(), then, otherwise: Vec::new() }]
            }
            _ => then,
        }
    }

    fn while_running(&self, body: &Written, condition: Term) -> Term {
        match &self.has_returned {
            Some(flag) if body.may_return => Term::all(vec![flag.read().negated(), condition]),
            _ => condition,
        }
    }
}
