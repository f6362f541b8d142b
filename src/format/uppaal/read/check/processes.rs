//! Checks a file: its items, templates, instances and `system` line.

use super::scopes::{Checker, Effects, Facts, Formal, Meaning, Reach, Signature};
use super::types::{PLAIN_INT, Timing, Type};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Cmp;
use crate::format::reader::Read;
use crate::format::uppaal::read::ast::{Binary, Dialect, Edge, Expr, Instance, Item, Kind, Name, Template};
use crate::format::uppaal::read::faults::mismatch;
use crate::network::Idiom;

/// With `is_open`, a guard need not be convex.
pub fn check(prelude: &[Item], items: &[Item], dialect: Dialect, is_open: bool) -> Read<Facts> {
    let mut checker = Checker::new(dialect);
    let guards = if is_open { Timing::Query } else { Timing::Guard };
    checker.file(prelude, guards)?;
    checker.within(|checker| checker.file(items, guards))?;
    Ok(checker.facts)
}

/// The bit of a template's parameter. Those beyond the 64th go unnoticed.
fn bit(place: usize) -> u64 {
    u32::try_from(place).ok().and_then(|place| 1_u64.checked_shl(place)).unwrap_or(0)
}

impl Checker {
    fn file(&mut self, items: &[Item], guards: Timing) -> Read<()> {
        let mut has_ended = false;
        for item in items {
            if has_ended {
                return Err(Diagnostic::new(Code::Syntax, "nothing may follow the `system` line").at(item.span(), ""));
            }
            match item {
                Item::Template(template) => self.template(template, guards)?,
                Item::Instance(instance) => self.instance(instance)?,
                Item::Refused(name, _) => self.declare(name, Meaning::Refused)?,
                Item::Priorities(levels, _) => {
                    levels.iter().flatten().flatten().try_for_each(|expr| self.prioritised(expr))?
                }
                Item::System(levels) => {
                    levels.iter().flatten().try_for_each(|name| self.listed(name))?;
                    has_ended = true;
                }
                _ => self.local_item(item)?,
            }
        }
        Ok(())
    }

    /// One that a template may have too.
    fn local_item(&mut self, item: &Item) -> Read<()> {
        match item {
            Item::Declaration(declaration) => self.declaration(declaration).map(drop),
            Item::Function(function) => self.function(function),
            Item::Nothing(span) => {
                Err(Diagnostic::new(Code::Syntax, "expected a declaration, found `;`").at(*span, ""))
            }
            _ => {
                Err(Diagnostic::new(Code::Syntax, "a template has only types, variables and functions")
                    .at(item.span(), ""))
            }
        }
    }

    fn prioritised(&mut self, expr: &Expr) -> Read<()> {
        let typed = self.without_effects(expr, "a priority")?;
        if typed.kind.element().channel_rank().is_none() {
            Err(mismatch("this is no channel", expr.span))
        } else if matches!(expr.kind, Kind::Index(_)) && !typed.is_fixed {
            Err(mismatch("this index must be a constant", expr.span))
        } else {
            Ok(())
        }
    }

    fn declare_formals(&mut self, formals: &[Formal]) -> Read<()> {
        for (place, formal) in formals.iter().enumerate() {
            self.note(if formal.is_reference { Idiom::ReferenceParameters } else { Idiom::Templates });
            let is_known =
                formal.declared.is_const && !formal.is_reference && !matches!(formal.declared.kind, Type::Double);
            let reads = if is_known { Reach::Nothing } else { Reach::State };
            let effects = Effects { reads, parameters: bit(place), ..Effects::default() };
            self.declare(&formal.name, Meaning::Variable(formal.declared.clone(), effects))?;
        }
        Ok(())
    }

    fn declare_template(&mut self, name: &Name, formals: Vec<Formal>, sizing: u64) -> Read<()> {
        let effects = Effects { parameters: sizing, ..Effects::default() };
        self.declare(name, Meaning::Template(Signature { formals, result: Type::Void, effects }.into()))
    }

    fn template(&mut self, template: &Template, guards: Timing) -> Read<()> {
        if template.name.text.is_empty() {
            return Err(Diagnostic::new(Code::Syntax, "expected one `<name>`").at(template.span, "here"));
        }
        let formals = self.formals(&template.parameters)?;
        self.sizing = 0;
        self.within(|checker| {
            checker.declare_formals(&formals)?;
            template.items.iter().try_for_each(|item| checker.local_item(item))?;
            for location in &template.locations {
                if let Some(invariant) = &location.invariant {
                    checker.invariant(invariant)?;
                }
                for part in &location.exponential_rate {
                    checker.label(part, "a rate", &|kind| kind.is_integral() || matches!(kind, Type::Double))?;
                }
                if !location.name.text.is_empty() {
                    checker.declare(&location.name, Meaning::Location)?;
                }
            }
            template.edges.iter().try_for_each(|edge| checker.within(|checker| checker.edge(edge, guards)))
        })?;
        self.declare_template(&template.name, formals, self.sizing)
    }

    /// Classic benchmarks say `x == 0` for `x <= 0`.
    fn invariant(&mut self, expr: &Expr) -> Read<()> {
        let strictly = self.label(expr, "an invariant", &|kind| kind.is_fit_for(Timing::InvariantWithRates));
        let Kind::Binary(Binary::Compare(Cmp::Eq), sides) = &expr.kind else { return strictly };
        if strictly.is_ok() || !matches!((&sides[0].kind, &sides[1].kind), (Kind::Name(_), Kind::Number(0))) {
            return strictly;
        }
        self.label(expr, "an invariant", &|kind| kind.is_fit_for(Timing::Guard))?;
        let warning =
            Diagnostic::new(Code::Uppaal, "today's Uppaal has no `==` in an invariant, and refuses this file");
        self.facts.warnings.push(warning.at(expr.span, "").hint("write `<= 0`"));
        Ok(())
    }

    fn label(&mut self, expr: &Expr, place: &str, fits: &dyn Fn(&Type) -> bool) -> Read<()> {
        match self.without_effects(expr, place)?.kind {
            kind if fits(&kind) => Ok(()),
            Type::OnClocks(_) => {
                let note = "a guard joins bounds on clocks by `&&`, and an invariant also has no `==` on them";
                Err(mismatch(format!("Uppaal does not take this condition on clocks as {place}"), expr.span).note(note))
            }
            kind => Err(mismatch(format!("expected {place}, found {}", kind.in_words()), expr.span)),
        }
    }

    fn edge(&mut self, Edge { labels, .. }: &Edge, guards: Timing) -> Read<()> {
        for binder in &labels.select {
            self.note(Idiom::Select);
            self.bind(binder, Reach::State)?;
        }
        if let Some(guard) = &labels.guard {
            self.label(guard, "a guard", &|kind| kind.is_fit_for(guards))?;
        }
        if let Some(sync) = &labels.sync {
            self.label(&sync.channel, "a channel", &|kind| kind.channel_rank().is_some())?;
        }
        if let Some(weight) = &labels.probability {
            self.label(weight, "a probability", &|kind| matches!(kind, Type::Int(_) | Type::Double | Type::Clock))?;
        }
        self.effects(&labels.update).map(drop)
    }

    /// `None` if it cannot be read.
    fn signature(&self, name: &Name) -> Read<Option<std::rc::Rc<Signature>>> {
        match self.find(&name.text, name.span)?.0 {
            Meaning::Template(signature) => Ok(Some(signature)),
            Meaning::Refused => Ok(None),
            _ => Err(mismatch("this is no template", name.span)),
        }
    }

    fn instance(&mut self, instance: &Instance) -> Read<()> {
        self.must_name_no_type(&instance.name)?;
        let formals = self.formals(&instance.parameters)?;
        let Some(signature) = self.signature(&instance.template)? else {
            return self.declare(&instance.name, Meaning::Refused);
        };
        if signature.formals.len() != instance.arguments.len() {
            let message = format!("`{}` takes {} arguments", instance.template.text, signature.formals.len());
            return Err(mismatch(message, instance.template.span));
        }
        let mut sizing = 0;
        self.within(|checker| {
            checker.declare_formals(&formals)?;
            for (place, (formal, argument)) in signature.formals.iter().zip(&instance.arguments).enumerate() {
                let given = checker.argument(formal, argument)?;
                let is_shared = formal.is_reference && !formal.declared.is_const;
                if given.effects.sets != Reach::Nothing || (is_shared && !given.is_fixed) {
                    return Err(mismatch("this must be the same variable in every state", argument.span));
                } else if !is_shared && given.effects.reads != Reach::Nothing {
                    let hint = "a clock, a channel or a variable is passed by reference, with `&`";
                    return Err(mismatch("this must be a constant", argument.span).hint(hint));
                } else if signature.effects.parameters & bit(place) != 0 {
                    sizing |= given.effects.parameters;
                }
            }
            Ok(())
        })?;
        self.declare_template(&instance.name, formals, sizing)
    }

    /// A name in the `system` line stands for a process with each value of its parameters.
    fn listed(&self, name: &Name) -> Read<()> {
        let Some(signature) = self.signature(name)? else { return Ok(()) };
        for (place, formal) in signature.formals.iter().enumerate() {
            let fault =
                if formal.is_reference || formal.declared.kind.ends().is_none_or(|ends| ends.spelling == PLAIN_INT) {
                    "it must be a range of integers"
                } else if signature.effects.parameters & bit(place) != 0 {
                    "the size of no array may depend on it"
                } else {
                    continue;
                };
            return Err(mismatch(format!("`{}` gets no argument, so {fault}", formal.name.text), formal.name.span));
        }
        Ok(())
    }
}
