//! Expressions to terms. What an expression sets goes to `out`, and is run before the term that is left of it is read.

use super::ast::{Binary, Binder, Expr, Kind, Name, Quantifier};
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Shape, count};
use super::updates::Use;
use super::value::{Scope, Timed, Value};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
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
        if self.is_pure && self.takes_a_result_apart(expr, scope) {
            return self.as_one_call(span, |lowering, body| lowering.evaluate(expr, scope, body));
        }
        match &expr.kind {
            Kind::Number(value) => Ok(Value::Number(Term::Constant(*value))),
            Kind::Truth(truth) => Ok(Value::Number(Term::Constant((*truth).into()))),
            Kind::Real(real) => Ok(Value::Real(*real)),
            Kind::String => Ok(Value::Number(self.unknown(unsupported("a string", span)))),
            Kind::Name(name) => {
                let value = self.find(scope, name, span)?;
                self.spend(value.size() - 1, span).map(|()| value)
            }
            Kind::Deadlock => Ok(Value::Formula(Formula::Deadlock(true))),
            Kind::Call(callee, arguments) => self.call(callee, arguments, scope, out),
            Kind::Index(parts) => self.element(parts, scope, out),
            Kind::Field(whole, name) => {
                let value = self.value(whole, scope, out)?;
                self.on_each(value, span, out, &mut |lowering, value, _| lowering.field(value, root_name(whole), name))
            }
            Kind::Rate(clock) => match self.value(clock, scope, out)?.as_timed() {
                Some(Timed { plus: Some(clock), .. }) => Ok(Value::Rate(clock)),
                _ => Err(mismatch("only a clock has a rate", span)),
            },
            Kind::Sequence(parts) => {
                self.effects(&parts[..parts.len() - 1], scope, out)?;
                self.value(&parts[parts.len() - 1], scope, out)
            }
            Kind::Negate(inner) => match self.value(inner, scope, out)? {
                real if real.is_real() => Ok(self.on_reals(&Value::Real(0.0), Binary::SUBTRACT, &real, span)),
                value => self.as_number(value, span).map(|term| Value::Number(self.fold(Term::Negate(Box::new(term))))),
            },
            Kind::Not(inner) => {
                let value = self.value(inner, scope, out)?;
                Ok(Value::of_formula(self.as_formula(value, inner.span)?.negated()))
            }
            Kind::Step { target, by, gives_old } => self.step(target, *by, *gives_old, scope, out),
            Kind::Assign(op, parts) => self.assignment(*op, parts, Use::Value, scope, out),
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
            number if number.is_integer() => {
                let term = self.as_number(number, next.span)?;
                Value::Number(self.kept(term, out))
            }
            other => self.pinned(other, out),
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

    /// Whether it looks into a struct that a function gives, or compares one.
    fn takes_a_result_apart(&self, expr: &Expr, scope: Scope) -> bool {
        let gives_a_struct = |call: &Expr| match &call.kind {
            Kind::Call(callee, _) => self.gives_a_struct(callee, scope),
            _ => false,
        };
        match &expr.kind {
            Kind::Field(whole, _) => gives_a_struct(whole) || self.takes_a_result_apart(whole, scope),
            Kind::Binary(Binary::Compare(Cmp::Eq | Cmp::Ne), sides) => sides.iter().any(gives_a_struct),
            _ => false,
        }
    }

    /// An index as it counts from 0. A run aborts if it is not among the `indices`.
    pub fn offset(&self, mut index: Term, indices: Range, array: &str) -> Term {
        if indices.min != 0 {
            index = self.fold(index.calculate(Arithmetic::Subtract, Term::Constant(indices.min)));
        }
        if self.network.range(&index).is_within(Range { min: 0, max: indices.max - indices.min }) {
            return index;
        }
        Term::Checked { index: Box::new(index), size: count(indices), array: array.into() }
    }

    fn element(&mut self, [array, index]: &[Expr; 2], scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        let whole = self.value(array, scope, out)?;
        let [whole, chosen] = self.after(whole, index, scope, out)?;
        let chosen = self.as_number(chosen, index.span)?;
        self.on_each(whole, array.span, out, &mut |lowering, whole, _| {
            lowering.spend(chosen.size(), index.span)?;
            if let Value::Place(place) = &whole
                && let Shape::Array { indices, .. } = place.shape
                && let Some(element) = place.element(lowering.offset(chosen.clone(), indices, root_name(array)))
            {
                return Ok(Value::Place(element));
            }
            Err(mismatch("this is no array", array.span))
        })
    }

    fn field(&mut self, whole: Value, owner: &str, name: &Name) -> Read<Value> {
        let unknown = || Diagnostic::new(Code::Name, format!("`{owner}` has no `{}`", name.text)).at(name.span, "");
        match whole {
            Value::Process(scope) => {
                self.member(scope, &name.text).cloned().ok_or_else(|| unknown().suggest(&name.text, self.names(scope)))
            }
            Value::Place(place) if matches!(place.shape, Shape::Struct(_)) => {
                self.spend(place.stores.len() * place.index.size(), name.span)?;
                let member = place.parts().into_iter().find(|(field, _)| *field == name.text);
                member.map(|(_, member)| Value::Place(member)).ok_or_else(unknown)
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
            sum = self.apply(sum, Binary::ADD, value, body.span)?;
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
