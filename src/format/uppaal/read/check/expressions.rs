//! Gives each expression its type, and finds what it reads and sets.

use super::operators;
use super::scopes::{Checker, Effects, Formal, Meaning, Reach};
use super::types::{Timing, Type};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::format::uppaal::read::ast::{Binary, Expr, Kind, Name};
use crate::format::uppaal::read::built_in::{BuiltIn, Yields, built_in};
use crate::format::uppaal::read::faults::mismatch;
use crate::network::{Arithmetic, BitOperator, Idiom};

pub struct Typed {
    pub kind: Type,
    pub effects: Effects,
    /// The variables that it may be a part of, each by its declaration. Empty unless it can be set.
    roots: Vec<(u32, Reach)>,
    /// Whether it is the same variable in every state.
    pub is_fixed: bool,
}

impl Typed {
    fn value(kind: Type, parts: &[&Typed]) -> Typed {
        let mut effects = Effects { tests_a_clock: matches!(kind, Type::OnClocks(_)), ..Effects::default() };
        for part in parts {
            effects |= part.effects;
        }
        Typed { kind, effects, roots: Vec::new(), is_fixed: false }
    }
}

/// A text that two expressions share if they are written alike, but for brackets.
pub fn spelling(expr: &Expr, checker: &Checker) -> String {
    let of = |part: &Expr| spelling(part, checker);
    let all = |parts: &[Expr]| Vec::from_iter(parts.iter().map(of)).join(", ");
    match &expr.kind {
        Kind::Number(value) => value.to_string(),
        Kind::Name(name) => format!("{name}@{}", checker.look_up(name).map_or(0, |(_, place)| *place)),
        Kind::Negate(inner) => format!("-{}", of(inner)),
        Kind::Chain(first, rest) => {
            let steps = rest.iter().map(|(op, part)| format!(" {} {})", op.symbol(), of(part)));
            "(".repeat(rest.len()) + &of(first) + &String::from_iter(steps)
        }
        Kind::Binary(op, parts) => format!("{op:?}({})", all(&parts[..])),
        Kind::Index(parts) => format!("[{}]", all(&parts[..])),
        Kind::Choice(parts) => format!("?({})", all(&parts[..])),
        Kind::Field(whole, field) => format!("{}.{}", of(whole), field.text),
        Kind::Call(callee, arguments) => format!("{}({})", of(callee), all(arguments)),
        // Anything rarer is taken to be the same.
        _ => String::new(),
    }
}

fn misfit(operands: &[&Typed], span: Span) -> Diagnostic {
    let kinds = Vec::from_iter(operands.iter().map(|operand| operand.kind.in_words()));
    mismatch(format!("this operator does not take {}", kinds.join(" and ")), span)
}

impl Checker {
    /// `place` says where it stands, for the message.
    pub fn without_effects(&mut self, expr: &Expr, place: &str) -> Read<Typed> {
        let typed = self.expression(expr)?;
        if typed.effects.sets != Reach::Nothing {
            let note = "passing a variable by a reference that is not `const` counts as setting it";
            return Err(mismatch(format!("{place} may set nothing"), expr.span).note(note));
        }
        Ok(typed)
    }

    /// One whose value is not used.
    pub fn effect(&mut self, expr: &Expr) -> Read<Effects> {
        Ok(self.discardable(expr)?.effects)
    }

    fn discardable(&mut self, expr: &Expr) -> Read<Typed> {
        let typed = self.expression(expr)?;
        match typed.kind.element() {
            kind @ (Type::Channel { .. } | Type::Difference | Type::Rate | Type::OnClocks(_)) => {
                Err(mismatch(format!("{} is no update", kind.in_words()), expr.span))
            }
            _ => Ok(typed),
        }
    }

    pub fn expression(&mut self, expr: &Expr) -> Read<Typed> {
        let span = expr.span;
        let unary = |checker: &mut Checker, inner: &Expr, rule: fn(&Type) -> Option<Type>| {
            let inner = checker.expression(inner)?;
            Ok(Typed::value(rule(&inner.kind).ok_or_else(|| misfit(&[&inner], span))?, &[&inner]))
        };
        match &expr.kind {
            Kind::Number(_) => Ok(Typed::value(Type::Int(None), &[])),
            Kind::Truth(_) => Ok(Typed::value(Type::Bool, &[])),
            Kind::Real(_) => Ok(Typed::value(Type::Double, &[])),
            Kind::String => Ok(Typed::value(Type::String, &[])),
            Kind::Deadlock => Ok(Typed::value(Type::OnClocks(Timing::Query), &[])),
            Kind::Name(name) => self.variable(name, span),
            Kind::Call(callee, arguments) => self.call(callee, arguments, span),
            Kind::Index(parts) => self.element(parts),
            Kind::Field(whole, field) => self.field(whole, field),
            Kind::Negate(inner) => unary(self, inner, operators::minus),
            Kind::Not(inner) => unary(self, inner, operators::negation),
            Kind::Rate(inner) => unary(self, inner, |kind| matches!(kind, Type::Clock).then_some(Type::Rate)),
            Kind::Sequence(parts) => {
                let mut effects = Effects::default();
                for part in &parts[..parts.len() - 1] {
                    effects |= self.effect(part)?;
                }
                let mut last = self.discardable(&parts[parts.len() - 1])?;
                last.effects |= effects;
                Ok(last)
            }
            Kind::Step { target, gives_old, .. } => {
                let mut place = self.target(target)?;
                if !place.kind.is_integer() {
                    return Err(misfit(&[&place], span));
                } else if *gives_old {
                    place.roots.clear();
                }
                Ok(Typed { kind: Type::Int(None), ..place })
            }
            Kind::Junction { is_all, parts } => {
                let op = if *is_all { Binary::And } else { Binary::Or };
                self.row(&parts[0], parts[1..].iter().map(|part| (op, part)))
            }
            Kind::Chain(first, rest) => self.row(first, rest.iter().map(|(op, part)| (Binary::Arithmetic(*op), part))),
            Kind::Binary(op, parts) => self.row(&parts[0], [(*op, &parts[1])].into_iter()),
            Kind::Assign(op, parts) => self.assignment(*op, parts, span),
            Kind::Choice(parts) => self.choice(parts, span),
            Kind::Quantified(quantifier, binder, body) => self.within(|checker| {
                checker.note(Idiom::Quantifiers);
                checker.bind(binder, Reach::Nothing)?;
                let body = checker.without_effects(body, "a quantifier")?;
                let kind = operators::quantified(*quantifier, &body.kind).ok_or_else(|| misfit(&[&body], span))?;
                Ok(Typed::value(kind, &[&body]))
            }),
        }
    }

    fn variable(&mut self, name: &str, span: Span) -> Read<Typed> {
        let what = match self.find(name, span)? {
            (Meaning::Variable(declared, effects), place) => {
                let roots = Vec::from_iter((!declared.is_const).then_some((place, effects.reads)));
                return Ok(Typed { kind: declared.kind, effects, roots, is_fixed: true });
            }
            (Meaning::Type(_), _) => "a type",
            (Meaning::Function(_) | Meaning::Unfinished, _) => "a function",
            (Meaning::Template(_) | Meaning::Refused, _) => "a template",
            // Uppaal's parser takes it, and its manual gives it no meaning.
            (Meaning::Location, _) => return Err(unsupported("a location as a value, in its own template,", span)),
        };
        Err(mismatch(format!("expected a value, and `{name}` is {what}"), span))
    }

    fn row<'a>(&mut self, first: &Expr, rest: impl Iterator<Item = (Binary, &'a Expr)>) -> Read<Typed> {
        let mut left = self.expression(first)?;
        for (op, part) in rest {
            let right = self.expression(part)?;
            self.spend_on(&right.kind, part.span)?;
            match op {
                Binary::Or => self.note(Idiom::Booleans),
                Binary::Select(_) | Binary::Xor | Binary::Imply | Binary::Bits(BitOperator::Power) => {
                    self.note(Idiom::Shorthand);
                }
                _ => {}
            }
            let kind = operators::binary(&left.kind, op, &right.kind);
            let kind = kind.ok_or_else(|| misfit(&[&left, &right], first.span.to(part.span)))?;
            left = Typed::value(kind, &[&left, &right]);
        }
        Ok(left)
    }

    fn element(&mut self, [whole, index]: &[Expr; 2]) -> Read<Typed> {
        let mut place = self.expression(whole)?;
        let Type::Array(array) = place.kind.clone() else { return Err(mismatch("this is no array", whole.span)) };
        let chosen = self.expression(index)?;
        if !array.index.takes(&chosen.kind) {
            return Err(mismatch(format!("this array has no index that is {}", chosen.kind.in_words()), index.span));
        }
        place.effects |= chosen.effects;
        place.is_fixed &= chosen.effects.reads == Reach::Nothing;
        Ok(Typed { kind: array.element.clone(), ..place })
    }

    fn field(&mut self, whole: &Expr, name: &Name) -> Read<Typed> {
        let place = self.expression(whole)?;
        let Type::Struct(inner) = &place.kind else { return Err(mismatch("this is no struct", whole.span)) };
        self.spend_on(&place.kind, name.span)?;
        let Some((_, kind)) = inner.fields.iter().find(|(field, _)| *field == name.text) else {
            let fault = Diagnostic::new(Code::Name, format!("this struct has no `{}`", name.text)).at(name.span, "");
            return Err(fault.suggest(&name.text, inner.fields.iter().map(|(field, _)| field.as_str())));
        };
        Ok(Typed { kind: kind.clone(), ..place })
    }

    fn set(&mut self, place: &mut Typed) {
        for (declaration, reach) in &place.roots {
            self.facts.set.insert(*declaration);
            place.effects.sets = place.effects.sets.max(*reach);
        }
    }

    fn target(&mut self, expr: &Expr) -> Read<Typed> {
        let mut place = self.expression(expr)?;
        if place.roots.is_empty() {
            return Err(mismatch("this cannot be set", expr.span));
        }
        self.set(&mut place);
        Ok(place)
    }

    fn assignment(&mut self, op: Option<Binary>, [target, source]: &[Expr; 2], span: Span) -> Read<Typed> {
        let mut place = self.target(target)?;
        let value = self.expression(source)?;
        self.spend_on(&place.kind, span)?;
        let fits = match op {
            None => place.kind.takes(&value.kind),
            Some(Binary::Arithmetic(Arithmetic::Add)) => place.kind.is_integer() && value.kind.is_integral(),
            Some(_) => place.kind.is_integral() && value.kind.is_integral(),
        };
        if !fits {
            return Err(misfit(&[&place, &value], span));
        } else if op.is_some() {
            self.note(Idiom::Shorthand);
        }
        place.effects |= value.effects;
        Ok(place)
    }

    fn choice(&mut self, [condition, then, otherwise]: &[Expr; 3], span: Span) -> Read<Typed> {
        let test = self.expression(condition)?;
        if !test.kind.is_fit_for(Timing::Guard) {
            return Err(mismatch(format!("`? :` cannot choose by {}", test.kind.in_words()), condition.span));
        }
        let one = self.expression(then)?;
        let other = self.expression(otherwise)?;
        self.spend_on(&one.kind, span)?;
        let kind = operators::choice(&one.kind, &other.kind).ok_or_else(|| misfit(&[&one, &other], span))?;
        if matches!(kind, Type::Double) {
            self.facts.real_choices.insert(then.span.start);
        }
        let mut chosen = Typed::value(kind, &[&test, &one, &other]);
        if !one.roots.is_empty() && !other.roots.is_empty() && one.kind.is_same(&other.kind) {
            chosen.roots = [one.roots, other.roots].concat();
        }
        Ok(chosen)
    }

    pub fn argument(&mut self, formal: &Formal, expr: &Expr) -> Read<Typed> {
        let mut given = self.expression(expr)?;
        let wanted = &formal.declared.kind;
        self.spend_on(wanted, expr.span)?;
        let is_place = !given.roots.is_empty();
        let fits = match (wanted.channel_rank(), given.kind.channel_rank()) {
            _ if formal.is_reference && !formal.declared.is_const && !is_place => {
                return Err(mismatch("a reference needs a variable", expr.span));
            }
            (Some(least), Some(rank)) => rank >= least,
            _ if formal.is_reference && is_place => given.kind.is_same(wanted),
            _ => wanted.takes(&given.kind),
        };
        if !fits {
            let note = "the ranges of a reference, and the indices of an array, must be written alike";
            return Err(
                mismatch(format!("this does not fit the parameter `{}`", formal.name.text), expr.span).note(note)
            );
        }
        given.is_fixed &= is_place;
        Ok(given)
    }

    fn call(&mut self, callee: &Expr, arguments: &[Expr], span: Span) -> Read<Typed> {
        let Kind::Name(name) = &callee.kind else { return Err(mismatch("this is no function", callee.span)) };
        let must_have = |count: usize| {
            if count == arguments.len() {
                Ok(())
            } else {
                Err(mismatch(format!("`{name}` takes {count} arguments"), span))
            }
        };
        if let (None, Some(function)) = (self.look_up(name), built_in(name)) {
            must_have(function.arguments)?;
            return self.call_built_in(name, &function, arguments);
        }
        let signature = match self.find(name, callee.span)?.0 {
            Meaning::Function(signature) => signature,
            Meaning::Unfinished => return Err(unsupported("a recursive call", callee.span)),
            _ => return Err(mismatch("this is no function", callee.span)),
        };
        must_have(signature.formals.len())?;
        let mut result = Typed { effects: signature.effects, ..Typed::value(signature.result.clone(), &[]) };
        for (formal, argument) in signature.formals.iter().zip(arguments) {
            let mut given = self.argument(formal, argument)?;
            if formal.is_reference && !formal.declared.is_const {
                self.set(&mut given);
            }
            result.effects |= given.effects;
        }
        Ok(result)
    }

    fn call_built_in(&mut self, name: &str, function: &BuiltIn, arguments: &[Expr]) -> Read<Typed> {
        let kind = match function.yields {
            Yields::Integer => Type::Int(None),
            Yields::Truth => Type::Bool,
            Yields::Real => Type::Double,
        };
        let mut result = Typed::value(kind, &[]);
        if name.starts_with("random") {
            result.effects.reads = Reach::State;
        }
        for (place, argument) in arguments.iter().enumerate() {
            let given = self.expression(argument)?;
            let wants_an_integer = matches!((name, place), ("abs" | "fpclassify", _) | ("ldexp", 1));
            if !(if wants_an_integer { given.kind.is_integral() } else { given.kind.is_number() }) {
                return Err(mismatch(format!("`{name}` does not take {}", given.kind.in_words()), argument.span));
            }
            result.effects |= given.effects;
        }
        Ok(result)
    }
}
