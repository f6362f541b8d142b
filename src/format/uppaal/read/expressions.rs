//! Expressions to terms. What an expression sets goes to `out`, and is run before the term that is left of it is read.

use super::ast::{Binary, Binder, Expr, Kind, Name, Quantifier};
use super::lowering::{Lowering, Scope, Value, mismatch};
use super::places::{Shape, WORD, count};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::network::{Arithmetic, Formula, Range, Statement, Term};

impl Lowering {
    pub fn number(&mut self, expr: &Expr, scope: Scope, out: &mut Vec<Statement>) -> Read<Term> {
        let value = self.value(expr, scope, out)?;
        self.as_number(value, expr.span)
    }

    pub fn formula(&mut self, expr: &Expr, scope: Scope) -> Read<Formula> {
        let was_pure = std::mem::replace(&mut self.is_pure, true);
        let value = self.value(expr, scope, &mut Vec::new());
        self.is_pure = was_pure;
        self.as_formula(value?, expr.span)
    }

    pub fn value(&mut self, expr: &Expr, scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        self.nested(expr.span, |lowering| lowering.evaluate(expr, scope, out))
    }

    fn evaluate(&mut self, expr: &Expr, scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let span = expr.span;
        match &expr.kind {
            Kind::Number(value) => Ok(Value::Number(Term::Constant(*value))),
            Kind::Name(name) => self.find(scope, name, span),
            Kind::Deadlock => Ok(Value::Formula(Formula::Deadlock(true))),
            Kind::Call(callee, arguments) => self.call(callee, arguments, scope, out),
            Kind::Index(parts) => self.element(parts, scope, out),
            Kind::Field(whole, name) => self.field(whole, name, scope, out),
            Kind::Negate(inner) => {
                self.number(inner, scope, out).map(|term| Value::Number(self.fold(Term::Negate(Box::new(term)))))
            }
            Kind::Not(inner) => {
                let value = self.value(inner, scope, out)?;
                Ok(Value::of_formula(self.as_formula(value, inner.span)?.negated()))
            }
            Kind::Step { target, by, gives_old } => self.step(target, *by, *gives_old, scope, out),
            Kind::Assign(op, parts) => self.assignment(*op, parts, scope, out),
            Kind::Junction { is_all, parts } => {
                self.junction(*is_all, parts.len(), span, out, |lowering, index, out| {
                    lowering.value(&parts[index], scope, out)
                })
            }
            Kind::Binary(Binary::Imply, parts) => self.junction(false, 2, span, out, |lowering, index, out| {
                let value = lowering.value(&parts[index], scope, out)?;
                Ok(if index == 0 { Value::of_formula(lowering.as_formula(value, span)?.negated()) } else { value })
            }),
            Kind::Binary(op, parts) => {
                let left = self.value(&parts[0], scope, out)?;
                self.then_apply(left, *op, &parts[1], scope, out)
            }
            Kind::Chain(first, rest) => {
                let first = self.value(first, scope, out)?;
                rest.iter().try_fold(first, |left, (op, right)| {
                    self.then_apply(left, Binary::Arithmetic(*op), right, scope, out)
                })
            }
            Kind::Choice(parts) => self.choice(parts, scope, out),
            Kind::Quantified(quantifier, binder, body) => self.quantified(*quantifier, binder, body, scope, out),
        }
    }

    /// Evaluates `next` after `earlier`, whose value it may not change.
    fn after(&mut self, earlier: Value, next: &Expr, scope: Scope, out: &mut Vec<Statement>) -> Read<[Value; 2]> {
        let mut effects = Vec::new();
        let next_value = self.value(next, scope, &mut effects)?;
        let earlier = match earlier {
            unchanged if effects.is_empty() => unchanged,
            Value::Place(mut place) if place.shape.range().is_none() => {
                place.index = self.kept(place.index, out);
                Value::Place(place)
            }
            Value::Timed(timed) => Value::Timed(timed),
            number => {
                let term = self.as_number(number, next.span)?;
                Value::Number(self.kept(term, out))
            }
        };
        out.extend(effects);
        Ok([earlier, next_value])
    }

    fn then_apply(
        &mut self,
        left: Value,
        op: Binary,
        right: &Expr,
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let [left, value] = self.after(left, right, scope, out)?;
        self.apply(left, op, value, right.span)
    }

    fn element(&mut self, [array, index]: &[Expr; 2], scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let whole = self.value(array, scope, out)?;
        let [whole, chosen] = self.after(whole, index, scope, out)?;
        let (Value::Place(place), mut offset) = (whole, self.as_number(chosen, index.span)?) else {
            return Err(mismatch("this is no array", array.span));
        };
        let Shape::Array { indices, .. } = place.shape else { return Err(mismatch("this is no array", array.span)) };
        if indices.min != 0 {
            offset = self.fold(offset.calculate(Arithmetic::Subtract, Term::Constant(indices.min)));
        }
        if !self.network.range(&offset).is_within(Range { min: 0, max: indices.max - indices.min }) {
            offset = Term::Checked { index: Box::new(offset), size: count(indices), array: root_name(array).into() };
        }
        place.element(offset).map(Value::Place).ok_or_else(|| mismatch("this is no array", array.span))
    }

    fn field(&mut self, whole: &Expr, name: &Name, scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let unknown =
            || Diagnostic::new(Code::Name, format!("`{}` has no `{}`", root_name(whole), name.text)).at(name.span, "");
        match self.value(whole, scope, out)? {
            Value::Process(scope) => {
                self.member(scope, &name.text).cloned().ok_or_else(|| unknown().suggest(&name.text, self.names(scope)))
            }
            Value::Place(place) if matches!(place.shape, Shape::Struct(_)) => {
                self.spend(place.stores.len(), name.span)?;
                place
                    .parts()
                    .into_iter()
                    .find(|(field, _)| *field == name.text)
                    .map(|(_, member)| Value::Place(member))
                    .ok_or_else(unknown)
            }
            _ => Err(unknown()),
        }
    }

    /// `&&` or `||` of `count` operands, from the left and no further than one that decides.
    fn junction(
        &mut self,
        is_all: bool,
        count: usize,
        span: Span,
        out: &mut Vec<Statement>,
        mut operand: impl FnMut(&mut Self, usize, &mut Vec<Statement>) -> Read<Value>,
    ) -> Read<Value> {
        let join = if is_all { Formula::all } else { Formula::any };
        let mut parts = Vec::new();
        for index in 0..count {
            let mut effects = Vec::new();
            let value = operand(self, index, &mut effects)?;
            let part = self.as_formula(value, span)?;
            let known = if let Some(Term::Constant(value)) = part.as_term() { Some(*value != 0) } else { None };
            if effects.is_empty() || parts.is_empty() {
                out.extend(effects);
                parts.extend((known != Some(is_all)).then_some(part));
            } else {
                let [so_far, next] = [join(parts), part].map(Value::of_formula);
                let result = self.local("both", 1, Range { min: 0, max: 1 }, out);
                out.push(result.set(self.as_number(so_far, span)?));
                effects.push(result.set(self.as_number(next, span)?.into_condition()));
                out.push(Statement::If {
                    condition: if is_all { result.read() } else { result.read().negated() },
                    then: effects,
                    otherwise: Vec::new(),
                });
                parts = vec![Formula::of(result.read())];
            }
            if known == Some(!is_all) {
                break;
            }
        }
        Ok(Value::of_formula(join(parts)))
    }

    fn choice(
        &mut self,
        [condition, then, otherwise]: &[Expr; 3],
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let condition = match self.number(condition, scope, out)? {
            Term::Constant(value) => return self.value(if value != 0 { then } else { otherwise }, scope, out),
            term => term,
        };
        let mut first = Vec::new();
        let mut second = Vec::new();
        let values = [self.value(then, scope, &mut first)?, self.value(otherwise, scope, &mut second)?];
        if values.iter().any(|value| matches!(value, Value::Formula(_))) {
            let [one, other] = values.map(|value| self.as_formula(value, then.span));
            let [holds, fails] = [condition.clone(), condition.negated()].map(Formula::of);
            return Ok(Value::Formula(Formula::All(vec![
                Formula::Any(vec![fails, one?]),
                Formula::Any(vec![holds, other?]),
            ])));
        } else if values.iter().any(|value| matches!(value, Value::Nothing)) {
            out.push(Statement::If { condition, then: first, otherwise: second });
            return Ok(Value::Nothing);
        }
        let [one, other] = values.map(|value| self.as_number(value, then.span));
        if first.is_empty() && second.is_empty() {
            return Ok(Value::Number(Term::choice(condition, one?, other?)));
        }
        let result = self.local("chosen", 1, WORD, out);
        first.push(result.set(one?));
        second.push(result.set(other?));
        out.push(Statement::If { condition, then: first, otherwise: second });
        Ok(Value::Number(result.read()))
    }

    fn quantified(
        &mut self,
        quantifier: Quantifier,
        binder: &Binder,
        body: &Expr,
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let range = self.bounded(&binder.kind, scope)?;
        let instance = |other: &mut Self, index: usize, out: &mut Vec<Statement>| {
            other.within(scope, |lowering, inner| {
                lowering.declare(inner, &binder.name, Value::Number(Term::Constant(range.min + index as i64)))?;
                lowering.value(body, inner, out)
            })
        };
        if quantifier != Quantifier::Sum {
            return self.junction(quantifier == Quantifier::All, count(range), body.span, out, instance);
        }
        let mut sum = Value::Number(Term::Constant(0));
        for index in 0..count(range) {
            let value = instance(self, index, out)?;
            let before = self.as_number(sum, body.span)?;
            let part = self.as_number(value, body.span)?;
            let part = if body.is_plain || self.is_pure { part } else { self.kept(part, out) };
            sum = self.apply(Value::Number(before), Binary::ADD, Value::Number(part), body.span)?;
        }
        Ok(sum)
    }
}

fn root_name(expr: &Expr) -> &str {
    match &expr.kind {
        Kind::Name(name) => name,
        Kind::Field(_, name) => &name.text,
        Kind::Index(parts) => root_name(&parts[0]),
        Kind::Call(callee, _) => root_name(callee),
        _ => "this",
    }
}
