//! The statements of a function, with a flag in place of `return`.

use super::ast::{Action, Binder, Expr, Statement as Written};
use super::faults::mismatch;
use super::lowering::Lowering;
use super::places::{Place, Shape, Store};
use super::value::{Scope, Value};
use crate::base::number::Cmp;
use crate::format::reader::Read;
use crate::network::{Range, Statement, Term, Variable};

/// Where a call puts its result, and notes that it has returned.
struct Exit {
    result: Option<Place>,
    /// `None` if nothing can follow a `return`.
    has_returned: Option<Variable>,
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

impl Lowering {
    /// A function's statements, which leave its value in `result`.
    pub fn body(&mut self, body: &Written, result: Option<Place>, scope: Scope, out: &mut Vec<Statement>) -> Read<()> {
        let has_returned = (!returns_only_last(body)).then(|| self.local("returned", 1, Range { min: 0, max: 1 }, out));
        self.statement(body, scope, &Exit { result, has_returned }, out)
    }

    fn statement(&mut self, written: &Written, scope: Scope, exit: &Exit, out: &mut Vec<Statement>) -> Read<()> {
        self.nested(written.span, |lowering| match &written.action {
            Action::Declare(declaration) => lowering.declare_locals(declaration, scope, out),
            Action::Block(all) => lowering.within(scope, |lowering, inner| lowering.block(all, inner, exit, out)),
            Action::Evaluate(all) => lowering.effects(all, scope, out),
            Action::Return(result) => {
                match (result, &exit.result) {
                    (Some(result), Some(place)) => lowering
                        .value(result, scope, out)
                        .and_then(|value| lowering.store(place.clone(), value, result.span, out))?,
                    (None, None) => {}
                    _ => return Err(mismatch("this `return` does not fit its function's type", written.span)),
                }
                out.extend(exit.has_returned.iter().map(|flag| flag.set(Term::Constant(1))));
                Ok(())
            }
            Action::Assert(claim) => {
                // A run aborts if it is set to 0.
                let holds = lowering.number(claim, scope, out)?.into_condition();
                let flag = lowering.local("assert", 1, Range { min: 1, max: 1 }, out);
                out.push(flag.set(holds));
                Ok(())
            }
            Action::If(condition, then, otherwise) => {
                let condition = lowering.number(condition, scope, out)?;
                let mut branches = [Vec::new(), Vec::new()];
                for ((written, truth), branch) in
                    [(Some(then), true), (otherwise.as_ref(), false)].into_iter().zip(&mut branches)
                {
                    if let Some(written) = written
                        && !matches!(condition, Term::Constant(value) if (value != 0) != truth)
                    {
                        lowering.statement(written, scope, exit, branch)?;
                    }
                }
                let [then, otherwise] = branches;
                out.push(Statement::If { condition, then, otherwise });
                Ok(())
            }
            Action::For { first, condition, step, body } => {
                lowering.effects(first, scope, out)?;
                lowering.repeat(condition, body, step, scope, exit, out)
            }
            Action::DoWhile(body, condition) => {
                lowering.statement(body, scope, exit, out)?;
                lowering.repeat(condition, body, &[], scope, exit, out)
            }
            Action::Each(binder, body) => lowering.each(binder, body, scope, exit, out),
        })
    }

    fn block(&mut self, all: &[Written], scope: Scope, exit: &Exit, out: &mut Vec<Statement>) -> Read<()> {
        let mut may_have_returned = false;
        for written in all {
            let mut own = Vec::new();
            self.statement(written, scope, exit, &mut own)?;
            out.extend(exit.unless_returned(may_have_returned, own));
            may_have_returned |= written.may_return;
        }
        Ok(())
    }

    fn repeat(
        &mut self,
        condition: &Expr,
        body: &Written,
        step: &[Expr],
        scope: Scope,
        exit: &Exit,
        out: &mut Vec<Statement>,
    ) -> Read<()> {
        let mut before = Vec::new();
        let mut round = Vec::new();
        let mut after = Vec::new();
        let tests_before = self.cases.met();
        let mut condition = self.number(condition, scope, &mut before)?;
        self.statement(body, scope, exit, &mut round)?;
        self.effects(step, scope, &mut after)?;
        self.cases.must_stand_since(tests_before)?;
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
        // Each round may test another clock, so it is spelt out.
        if self.facts.timed_loops.contains(&body.span.start) {
            return (range.min..=range.max).try_for_each(|value| {
                let mut round = Vec::new();
                self.within(scope, |lowering, inner| {
                    lowering.declare(inner, &binder.name, Value::Number(Term::Constant(value)))?;
                    lowering.statement(body, inner, exit, &mut round)
                })?;
                out.extend(exit.unless_returned(body.may_return, round));
                Ok(())
            });
        }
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
