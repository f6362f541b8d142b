//! `? :`, and a process that a variable picks. Both may choose between places, which can then be set or passed on.

use super::ast::Expr;
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Place, Shape, WORD, combinations, count};
use super::value::{Either, Scope, Value};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::network::{Arithmetic, Formula, Range, Statement, Term};

/// What is done with one of the values of an [`Either`].
pub type Branch<'a> = dyn FnMut(&mut Lowering, Value, &mut Vec<Statement>) -> Read<Value> + 'a;

impl Lowering {
    pub fn choice(
        &mut self,
        [condition, then, otherwise]: &[Expr; 3],
        scope: Scope,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let is_real = self.facts.real_choices.contains(&then.span.start);
        let chosen = match self.number(condition, scope, out)? {
            Term::Constant(value) => self.value(if value != 0 { then } else { otherwise }, scope, out)?,
            condition => {
                let mut effects = [Vec::new(), Vec::new()];
                let values =
                    [self.value(then, scope, &mut effects[0])?, self.value(otherwise, scope, &mut effects[1])?];
                self.joined(condition, values, effects, then.span, out)?
            }
        };
        Ok(if is_real && !chosen.is_real() { self.as_real(&chosen, then.span) } else { chosen })
    }

    /// Does something with a value, or with each of those that it is a choice between.
    pub fn on_each(&mut self, value: Value, span: Span, out: &mut Vec<Statement>, branch: &mut Branch) -> Read<Value> {
        let Value::Either(either) = value else { return branch(self, value, out) };
        self.spend(either.condition.size(), span)?;
        let mut effects = [Vec::new(), Vec::new()];
        let one = self.on_each(either.values[0].clone(), span, &mut effects[0], branch)?;
        let other = self.on_each(either.values[1].clone(), span, &mut effects[1], branch)?;
        self.joined(either.condition.clone(), [one, other], effects, span, out)
    }

    /// One of two values, each after its own statements.
    fn joined(
        &mut self,
        condition: Term,
        values: [Value; 2],
        [mut then, mut otherwise]: [Vec<Statement>; 2],
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Read<Value> {
        let has_effects = !then.is_empty() || !otherwise.is_empty();
        let is_thing = |value: &Value| !matches!(value, Value::Number(_) | Value::Real(_));
        let result = if values.iter().any(|value| matches!(value, Value::Nothing)) {
            Value::Nothing
        } else if values.iter().any(|value| matches!(value, Value::Formula(_))) && !has_effects {
            self.spend(condition.size(), span)?;
            let [one, other] = values.map(|value| self.as_formula(value, span));
            let [holds, fails] = [condition.clone(), condition.negated()].map(Formula::of);
            return Ok(Value::Formula(Formula::All(vec![
                Formula::Any(vec![fails, one?]),
                Formula::Any(vec![holds, other?]),
            ])));
        } else if values.iter().all(is_thing) && values[0].is_real() == values[1].is_real() && !has_effects {
            return Ok(Value::Either(Either { condition, values }.into()));
        } else if values.iter().any(Value::is_real) {
            self.as_real(&Value::Nothing, span)
        } else if !has_effects {
            let [one, other] = values.map(|value| self.as_number(value, span));
            return Ok(Value::Number(Term::choice(condition, one?, other?)));
        } else if values.iter().all(|value| value.as_timed().is_some()) {
            // Only a statement may follow, as in `c ? x = 0 : y = 0`.
            Value::Number(self.unknown(unsupported("the value of a choice that sets clocks", span)))
        } else {
            let compound = values[0].shape().filter(|shape| shape.is_compound());
            let shape = compound.cloned().unwrap_or(Shape::Int(Some(WORD)));
            let place = self.allocate_local("chosen", &shape, span, out)?;
            for (value, effects) in values.into_iter().zip([&mut then, &mut otherwise]) {
                self.store(place.clone(), value, span, effects)?;
            }
            Value::Place(Place { is_const: true, ..place })
        };
        out.extend(has_effects.then_some(Statement::If { condition, then, otherwise }));
        Ok(result)
    }

    /// The same place, whatever is set later.
    pub fn pinned(&mut self, value: Value, out: &mut Vec<Statement>) -> Value {
        self.pinned_if(value, &[], out)
    }

    /// An index may have a value only where all the `conditions` hold.
    fn pinned_if(&mut self, value: Value, conditions: &[Term], out: &mut Vec<Statement>) -> Value {
        let mut kept = |lowering: &mut Lowering, term: Term| {
            if conditions.is_empty() || !term.has_variable() {
                return lowering.kept(term, out);
            }
            lowering.kept(Term::choice(Term::all(conditions.to_vec()), term, Term::Constant(0)), out)
        };
        match value {
            Value::Place(place) => Value::Place(Place { index: kept(self, place.index), ..place }),
            Value::Either(either) => {
                let condition = kept(self, either.condition.clone());
                let [one, other] = either.values.clone();
                let values = [(one, condition.clone()), (other, condition.clone().negated())]
                    .map(|(value, own)| self.pinned_if(value, &[conditions, &[own]].concat(), out));
                Value::Either(Either { condition, values }.into())
            }
            other => other,
        }
    }

    /// `P(i, j)` in a query.
    pub fn family_member(
        &mut self,
        name: &str,
        ranges: &[Range],
        arguments: &[Expr],
        scope: Scope,
        span: Span,
    ) -> Read<Value> {
        if ranges.len() != arguments.len() {
            return Err(mismatch(format!("`{name}` takes {} arguments", ranges.len()), span));
        }
        let terms =
            arguments.iter().map(|argument| self.number(argument, scope, &mut Vec::new())).collect::<Read<Vec<_>>>()?;
        let member = |lowering: &Lowering, values: Vec<i64>| lowering.find(scope, &member_name(name, &values), span);
        if let Some(values) = terms.iter().map(|term| self.network.constant_value(term)).collect() {
            return member(self, values);
        }
        let mut place = Term::Constant(0);
        for (term, range) in terms.into_iter().zip(ranges) {
            let offset = self.offset(term, *range, name);
            place = place
                .calculate(Arithmetic::Multiply, Term::Constant(count(*range) as i64))
                .calculate(Arithmetic::Add, offset);
        }
        let members = combinations(ranges.to_vec()).map(|values| member(self, values)).collect::<Read<Vec<_>>>()?;
        self.spend(members.len() * place.size(), span)?;
        Ok(by_place(&place, 0, &members))
    }
}

/// The name of one process of a family.
pub fn member_name(family: &str, values: &[i64]) -> String {
    format!("{family}({})", Vec::from_iter(values.iter().map(i64::to_string)).join(","))
}

/// The one of the `values`, which are numbered from `first`, whose number is `place`.
fn by_place(place: &Term, first: usize, values: &[Value]) -> Value {
    if let [only] = values {
        return only.clone();
    }
    let half = values.len() / 2;
    let condition = place.clone().compare(Cmp::Lt, Term::Constant((first + half) as i64));
    let values = [by_place(place, first, &values[..half]), by_place(place, first + half, &values[half..])];
    Value::Either(Either { condition, values }.into())
}
