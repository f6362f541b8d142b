//! Checks functions.

use super::scopes::{Checker, Effects, Meaning, Reach, Signature};
use super::types::{Timing, Type};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::format::reader::Read;
use crate::format::uppaal::read::ast::{Action, Expr, Function, Statement};
use crate::format::uppaal::read::faults::mismatch;
use crate::network::Idiom;

/// By its last statement alone. Uppaal's parser lets an empty block pass.
fn ends_in_return(statement: &Statement) -> bool {
    match &statement.action {
        Action::Return(_) => true,
        Action::Block(all) => {
            all.last().is_none_or(|last| matches!(last.action, Action::Declare(_)) || ends_in_return(last))
        }
        Action::If(_, then, otherwise) => ends_in_return(then) && otherwise.as_deref().is_some_and(ends_in_return),
        Action::DoWhile(body, _) => ends_in_return(body),
        _ => false,
    }
}

impl Checker {
    pub fn function(&mut self, function: &Function) -> Read<()> {
        self.note(Idiom::Functions);
        let declared = self.written(&function.result)?;
        let result = declared.kind;
        self.spend_on(&result, function.result.span)?;
        let is_plain =
            |part: &Type| matches!(part, Type::Int(_) | Type::Bool | Type::Scalar(..) | Type::Double | Type::Struct(_));
        let is_void = matches!(result, Type::Void);
        if !is_void && (declared.is_const || !function.result.qualifiers.is_empty() || !result.is_all(&is_plain)) {
            return Err(mismatch(
                "a function gives a number, or a struct of numbers, without a prefix",
                function.result.span,
            ));
        } else if !is_void && !ends_in_return(&function.body) {
            return Err(mismatch(format!("`{}` must end in a `return`", function.name.text), function.name.span));
        }
        let formals = self.formals(&function.parameters)?;
        self.declare(&function.name, Meaning::Unfinished)?;
        self.result = Some(result.clone());
        let mut effects = self.within(|checker| {
            let reading = Effects { reads: Reach::Locals, ..Effects::default() };
            for formal in &formals {
                checker.declare(&formal.name, Meaning::Variable(formal.declared.clone(), reading))?;
            }
            let Action::Block(body) = &function.body.action else { return Ok(Effects::default()) };
            checker.block(body)
        })?;
        self.result = None;
        for reach in [&mut effects.sets, &mut effects.reads] {
            if *reach == Reach::Locals {
                *reach = Reach::Nothing;
            }
        }
        self.replace(&function.name, Meaning::Function(Signature { formals, result, effects }.into()));
        Ok(())
    }

    fn block(&mut self, all: &[Statement]) -> Read<Effects> {
        let is_declaration = |statement: &&Statement| matches!(statement.action, Action::Declare(_));
        if let Some(late) = all.iter().skip_while(is_declaration).find(is_declaration) {
            return Err(Diagnostic::new(Code::Syntax, "a declaration must come before the statements of its block")
                .at(late.span, ""));
        }
        let mut effects = Effects::default();
        for statement in all {
            effects |= self.statement(statement)?;
        }
        Ok(effects)
    }

    pub fn effects(&mut self, all: &[Expr]) -> Read<Effects> {
        let mut effects = Effects::default();
        for expr in all {
            effects |= self.effect(expr)?;
        }
        Ok(effects)
    }

    fn condition(&mut self, expr: &Expr) -> Read<Effects> {
        let typed = self.expression(expr)?;
        if !typed.kind.is_fit_for(Timing::Query) {
            return Err(mismatch(format!("expected a condition, found {}", typed.kind.in_words()), expr.span));
        }
        Ok(typed.effects)
    }

    fn statement(&mut self, statement: &Statement) -> Read<Effects> {
        let mut effects = Effects::default();
        match &statement.action {
            Action::Declare(declaration) => effects = self.declaration(declaration)?,
            Action::Block(all) => effects = self.within(|checker| checker.block(all))?,
            Action::Evaluate(all) => effects = self.effects(all)?,
            Action::Assert(claim) => effects = self.without_effects(claim, "an `assert`")?.effects,
            Action::Return(value) => {
                let value = value.as_ref().map(|value| self.expression(value)).transpose()?;
                let result = self.result.clone().unwrap_or(Type::Void);
                self.spend_on(&result, statement.span)?;
                if !value.as_ref().map_or(matches!(result, Type::Void), |value| result.takes(&value.kind)) {
                    return Err(mismatch("this `return` does not fit its function's type", statement.span));
                }
                effects = value.map(|value| value.effects).unwrap_or_default();
            }
            Action::If(condition, then, otherwise) => {
                effects |= self.condition(condition)?;
                for branch in [then].into_iter().chain(otherwise) {
                    effects |= self.statement(branch)?;
                }
            }
            Action::For { first, condition, step, body } => {
                effects |= self.effects(first)?;
                effects |= self.condition(condition)?;
                effects |= self.effects(step)?;
                effects |= self.statement(body)?;
            }
            Action::DoWhile(body, condition) => {
                effects |= self.statement(body)?;
                effects |= self.condition(condition)?;
            }
            Action::Each(binder, body) => {
                effects = self.within(|checker| {
                    checker.bind(binder, Reach::Locals)?;
                    checker.statement(body)
                })?;
                self.facts.timed_loops.extend(effects.tests_a_clock.then_some(body.span.start));
            }
        }
        Ok(effects)
    }
}
