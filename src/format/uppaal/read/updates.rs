//! Assignments, to numbers, clocks, and whole arrays and structs.

use super::ast::{Binary, Expr, Kind};
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Place, Shape};
use super::value::{Scope, Timed, Value};
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::network::{Arithmetic, Statement, Term};

/// What an assignment is there for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Effect,
    /// Also for its value, which is the place that it set.
    Value,
}

impl Lowering {
    pub fn effects(&mut self, all: &[Expr], scope: Scope, out: &mut Vec<Statement>) -> Read<()> {
        for expr in all {
            if let Kind::Assign(op, parts) = &expr.kind {
                self.nested(expr.span, |lowering| lowering.assignment(*op, parts, Use::Effect, scope, out))?;
            } else if let (Value::Place(place), Kind::Index(_)) = (self.value(expr, scope, out)?, &expr.kind) {
                // Its value is not read, but an index that is out of range is still a fault.
                self.kept(place.index, out);
            }
        }
        Ok(())
    }

    fn target(&mut self, expr: &Expr, scope: Scope, out: &mut Vec<Statement>) -> Read<Value> {
        match self.value(expr, scope, out)? {
            _ if self.is_pure => Err(mismatch("a guard, an invariant or a query may set nothing", expr.span)),
            target if target.can_be_set() => Ok(target),
            _ => Err(mismatch("this cannot be set", expr.span)),
        }
    }

    pub fn assignment(
        &mut self,
        op: Option<Binary>,
        [target, source]: &[Expr; 2],
        used_for: Use,
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let mut target = self.target(target, scope, out)?;
        let mut effects = Vec::new();
        let mut value = self.value(source, scope, &mut effects)?;
        if !effects.is_empty() || used_for == Use::Value {
            target = self.pinned(target, out);
            out.extend(effects);
        }
        if let Some(op) = op {
            value = self.apply(target.clone(), op, value, source.span)?;
        }
        // `x = y = 0` gives both clocks the number.
        let is_reset = target.shape() == Some(&Shape::Clock) && matches!(value, Value::Number(Term::Constant(_)));
        let result = if is_reset { value.clone() } else { target.clone() };
        self.set(target, value, source.span, out)?;
        Ok(result)
    }

    pub fn step(
        &mut self,
        target: &Expr,
        by: i64,
        gives_old: bool,
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let place = self.target(target, scope, out)?;
        let place = self.pinned(place, out);
        let now = self.as_number(place.clone(), target.span)?;
        let moved = |term: Term, by: i64| {
            term.calculate(if by > 0 { Arithmetic::Add } else { Arithmetic::Subtract }, Term::Constant(1))
        };
        self.set(place.clone(), Value::Number(moved(now.clone(), by)), target.span, out)?;
        Ok(if gives_old { Value::Number(moved(now, -by)) } else { place })
    }

    fn set(&mut self, target: Value, value: Value, span: Span, out: &mut Vec<Statement>) -> Read<()> {
        let is_copied = matches!(target, Value::Either(_));
        let mut value = Some(value);
        let mut store = |lowering: &mut Lowering, target: Value, out: &mut Vec<Statement>| {
            let (Value::Place(place), Some(value)) = (target, if is_copied { value.clone() } else { value.take() })
            else {
                return Err(mismatch("this cannot be set", span));
            };
            lowering.spend(if is_copied { value.size() } else { 0 }, span)?;
            lowering.store(place, value, span, out).map(|()| Value::Nothing)
        };
        self.on_each(target, span, out, &mut store).map(drop)
    }

    pub fn store(&mut self, mut place: Place, value: Value, span: Span, out: &mut Vec<Statement>) -> Read<()> {
        let statement = if place.shape == Shape::Real {
            self.left_out.note("`double`s");
            return Ok(());
        } else if matches!(value, Value::Either(_)) && !value.is_integer() {
            let mut store = |lowering: &mut Lowering, value: Value, out: &mut Vec<Statement>| {
                lowering.store(place.clone(), value, span, out).map(|()| Value::Nothing)
            };
            return self.on_each(value, span, out, &mut store).map(drop);
        } else if place.shape.is_compound() {
            let Value::Place(mut source) = value else { return Err(mismatch("these have different types", span)) };
            place.index = self.kept(place.index, out);
            source.index = self.kept(source.index, out);
            let pairs = self.side_by_side(place, source, span)?;
            return pairs.into_iter().try_for_each(|[to, from]| self.store(to, Value::Place(from), span, out));
        } else if let Some(Timed { plus: Some(clock), .. }) = Value::Place(place.clone()).as_timed() {
            match value.as_timed() {
                Some(Timed { plus: from, minus: None, offset }) => Statement::SetClock { clock, from, value: offset },
                _ => Statement::SetClock { clock, from: None, value: self.as_number(value, span)? },
            }
        } else {
            self.set_integer(&place, value, span, out)?
        };
        self.cases.note_set(&statement);
        out.push(statement);
        Ok(())
    }

    fn set_integer(&mut self, place: &Place, value: Value, span: Span, out: &mut Vec<Statement>) -> Read<Statement> {
        let (Some(variable), Some(range)) = (self.variable(place), place.shape.range()) else {
            return Err(mismatch("a channel cannot be set", span));
        };
        let mut term = self.as_number(value, span)?;
        if place.shape == Shape::Bool && !self.network.range(&term).is_within(range) {
            term = term.into_condition();
        }
        // A variable without a first value starts at 0, even if its range lacks that.
        let declared = self.network.declared(&variable);
        if !range.contains(0) && (declared.min..=declared.max).contains(&0) {
            let checked = self.local(&declared.name.clone(), 1, range, out);
            out.push(checked.set(term));
            term = checked.read();
        }
        Ok(variable.set(term))
    }
}
