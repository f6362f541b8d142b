//! Checks types as they are written, and the declarations of variables.

use std::rc::Rc;

use super::expressions::spelling;
use super::scopes::{Checker, Declared, Effects, Formal, Meaning, Reach};
use super::types::{Array, Ends, PLAIN_INT, Struct, Type};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::format::uppaal::read::ast::{
    self, Base, Binder, Declaration, Dialect, Expr, Initialiser, Kind, Name, Parameter, Qualifier, Size, too_deep,
};
use crate::format::uppaal::read::faults::mismatch;
use crate::network::Idiom;

fn can_be_initialised(kind: &Type) -> bool {
    kind.is_all(&|part| match part {
        Type::Array(array) => array.index.is_integer(),
        _ => !matches!(part, Type::Scalar(..) | Type::Channel { .. } | Type::Void),
    })
}

impl Checker {
    /// An end of a range, or a size, as it is written. Returns the parameters that it depends on too.
    fn end(&mut self, expr: &Expr) -> Read<(String, u64)> {
        let typed = self.expression(expr)?;
        if !typed.kind.is_integer() {
            return Err(mismatch(format!("expected an integer, found {}", typed.kind.in_words()), expr.span));
        } else if typed.effects.reads != Reach::Nothing {
            return Err(mismatch("this must be a constant", expr.span));
        }
        Ok((spelling(expr, self), typed.effects.parameters))
    }

    fn ends(&self, spelling: String, parameters: u64) -> Rc<Ends> {
        // Uppaal 3 did not tell ranges apart.
        Rc::new(Ends { spelling: if self.dialect == Dialect::Old { String::new() } else { spelling }, parameters })
    }

    fn counted(&mut self, count: &Expr) -> Read<Rc<Ends>> {
        let (count, parameters) = self.end(count)?;
        Ok(self.ends(format!("0, ({count} - 1)"), parameters))
    }

    fn base(&mut self, written: &ast::Type) -> Read<Declared> {
        let kind = match &written.base {
            Base::Named(name) => match self.find(&name.text, name.span)?.0 {
                Meaning::Type(declared) => return Ok(declared),
                _ => return Err(mismatch(format!("`{}` is no type", name.text), name.span)),
            },
            Base::Int if written.qualifiers.contains(&Qualifier::Const) => Type::Int(None),
            Base::Int => Type::Int(Some(self.ends(PLAIN_INT.to_owned(), 0))),
            Base::Range(ends) => {
                let (low, of_low) = self.end(&ends[0])?;
                let (high, of_high) = self.end(&ends[1])?;
                Type::Int(Some(self.ends(format!("{low}, {high}"), of_low | of_high)))
            }
            Base::Scalar(count) => {
                let ends = self.counted(count)?;
                self.sizing |= ends.parameters;
                Type::Scalar(written.span.start, ends)
            }
            Base::Bool => {
                self.note(Idiom::Booleans);
                Type::Bool
            }
            Base::Double => Type::Double,
            Base::String => Type::String,
            Base::Clock => Type::Clock,
            Base::Channel => Type::Channel { is_urgent: false, is_broadcast: false },
            Base::Void => Type::Void,
            Base::Struct(declarations) => self.structure(declarations)?,
        };
        Ok(Declared { kind, is_const: false })
    }

    fn structure(&mut self, declarations: &[Declaration]) -> Read<Type> {
        self.note(Idiom::Structs);
        let mut inner = Struct { fields: Vec::new(), size: 1, depth: 1 };
        for declaration in declarations {
            let declared = self.written(&declaration.kind)?;
            for member in &declaration.names {
                let span = member.name.span;
                let kind = self.sized(declared.kind.clone(), &member.sizes, span)?;
                if declaration.is_typedef || member.initial.is_some() {
                    return Err(Diagnostic::new(Code::Syntax, "a struct has only types and names").at(span, ""));
                } else if declared.is_const
                    || matches!(kind.element(), Type::Channel { .. } | Type::Void | Type::String)
                {
                    return Err(mismatch("a struct cannot hold a constant, a channel or a string", span));
                }
                inner.size = inner.size.saturating_add(kind.size());
                inner.depth = inner.depth.max(kind.depth() + 1);
                inner.fields.push((member.name.text.clone(), kind));
            }
        }
        Ok(Type::Struct(inner.into()))
    }

    pub fn written(&mut self, written: &ast::Type) -> Read<Declared> {
        let mut declared = self.base(written)?;
        let is_plain = |kind: &Type| !matches!(kind, Type::Clock | Type::Channel { .. } | Type::Void);
        let fault = match (&written.qualifiers[..], &mut declared.kind) {
            ([], _) => None,
            ([Qualifier::Const | Qualifier::Meta], kind) if !is_plain(kind.element()) => {
                Some("a clock or a channel cannot be `const` or `meta`")
            }
            ([Qualifier::Const | Qualifier::Meta], _) | ([Qualifier::Hybrid], Type::Clock) => None,
            ([Qualifier::Hybrid], _) => Some("only a clock can be `hybrid`"),
            (
                qualifiers @ ([Qualifier::Urgent | Qualifier::Broadcast] | [Qualifier::Urgent, Qualifier::Broadcast]),
                Type::Channel { is_urgent, is_broadcast },
            ) => {
                *is_urgent |= qualifiers.contains(&Qualifier::Urgent);
                *is_broadcast |= qualifiers.contains(&Qualifier::Broadcast);
                None
            }
            ([_] | [Qualifier::Urgent, Qualifier::Broadcast], _) => Some("only a channel can be urgent or a broadcast"),
            _ => Some("a type has one prefix, or `urgent broadcast`"),
        };
        declared.is_const |= written.qualifiers.contains(&Qualifier::Const);
        fault.map_or(Ok(declared), |fault| Err(mismatch(fault, written.span)))
    }

    fn sized(&mut self, mut kind: Type, sizes: &[Size], span: Span) -> Read<Type> {
        if kind.depth() + sizes.len() > limits::NESTING {
            return Err(too_deep(span));
        }
        for size in sizes.iter().rev() {
            let index = match size {
                Size::Values(written) => self.written(written)?.kind,
                Size::Count(count) => {
                    if let Kind::Name(name) = &count.kind
                        && let Some((Meaning::Type(declared), _)) = self.look_up(name)
                    {
                        declared.kind.clone()
                    } else {
                        Type::Int(Some(self.counted(count)?))
                    }
                }
            };
            self.sizing |=
                index.ends().ok_or_else(|| mismatch("an array's size must be a range of integers", span))?.parameters;
            if matches!(kind, Type::Channel { .. }) {
                self.note(Idiom::ChannelArrays);
            }
            kind = Type::Array(Array { index, element: kind }.into());
        }
        self.spend_on(&kind, span)?;
        Ok(kind)
    }

    /// Declares the variable of a `select`, a loop or a quantifier.
    pub fn bind(&mut self, binder: &Binder, reads: Reach) -> Read<()> {
        let kind = self.written(&binder.kind)?.kind;
        if kind.ends().is_none() {
            return Err(mismatch("this must be a range of integers", binder.kind.span));
        }
        let effects = Effects { reads, ..Effects::default() };
        self.declare(&binder.name, Meaning::Variable(Declared { kind, is_const: true }, effects))
    }

    /// No parameter's type sees the earlier parameters.
    pub fn formals(&mut self, parameters: &[Parameter]) -> Read<Vec<Formal>> {
        let formal = |parameter: &Parameter| {
            self.must_name_no_type(&parameter.name)?;
            let Declared { kind, is_const } = self.written(&parameter.kind)?;
            let kind = self.sized(kind, &parameter.sizes, parameter.name.span)?;
            if parameter.is_reference && matches!(kind, Type::Void) {
                return Err(mismatch("a parameter cannot be `void`", parameter.name.span));
            }
            let declared = Declared { kind, is_const };
            Ok(Formal { declared, is_reference: parameter.is_reference, name: parameter.name.clone() })
        };
        parameters.iter().map(formal).collect()
    }

    pub fn declaration(&mut self, declaration: &Declaration) -> Read<Effects> {
        let Declared { kind, is_const } = self.written(&declaration.kind)?;
        let is_local = self.result.is_some();
        let mut all = Effects::default();
        for ast::Declarator { name, sizes, initial } in &declaration.names {
            let declared = Declared { kind: self.sized(kind.clone(), sizes, name.span)?, is_const };
            let fault = match (declaration.is_typedef, initial) {
                (true, None) => {
                    self.declare(name, Meaning::Type(declared))?;
                    continue;
                }
                (true, Some(_)) => Some("a type has no value"),
                (false, None) if is_const => Some("a constant needs a value"),
                _ if can_be_initialised(&declared.kind) => None,
                _ if is_local => Some("a function can have a channel or a scalar only as a parameter"),
                (false, initial) => initial.as_ref().map(|_| "a channel or a scalar has no first value"),
            };
            if let Some(fault) = fault {
                return Err(mismatch(fault, name.span));
            }
            let value = initial.as_ref().map(|initial| self.initialiser(&declared.kind, initial)).transpose()?;
            let value = value.unwrap_or_default();
            all |= value;
            let reads = match (is_local, is_const) {
                (true, _) => Reach::Locals,
                (false, true) => Reach::Nothing,
                (false, false) => Reach::State,
            };
            let effects = Effects { reads, parameters: value.parameters, ..Effects::default() };
            self.declare(name, Meaning::Variable(declared, effects))?;
        }
        Ok(all)
    }

    fn initialiser(&mut self, kind: &Type, initialiser: &Initialiser) -> Read<Effects> {
        let (parts, span) = match initialiser {
            Initialiser::Value(expr) => return self.first_value(kind, expr),
            Initialiser::List(parts, span) => (parts, *span),
        };
        let kinds = match kind {
            Type::Struct(inner) => {
                let names = Vec::from_iter(inner.fields.iter().map(|(name, _)| name.as_str()));
                Vec::from_iter(field_places(&names, parts, span)?.into_iter().map(|place| &inner.fields[place].1))
            }
            Type::Array(array) if parts.iter().all(|(field, _)| field.is_none()) => vec![&array.element; parts.len()],
            _ => return Err(mismatch("this does not fit its type", span)),
        };
        let mut all = Effects::default();
        for (kind, (_, part)) in kinds.into_iter().zip(parts) {
            all |= self.initialiser(kind, part)?;
        }
        Ok(all)
    }

    fn first_value(&mut self, kind: &Type, expr: &Expr) -> Read<Effects> {
        let value = self.without_effects(expr, "a first value")?;
        self.spend_on(kind, expr.span)?;
        if self.result.is_none() && value.effects.reads != Reach::Nothing {
            Err(mismatch("this must be a constant", expr.span))
        } else if !kind.takes(&value.kind) || matches!((kind, &value.kind), (Type::Double, Type::Clock)) {
            Err(mismatch("this does not fit its type", expr.span))
        } else {
            Ok(value.effects)
        }
    }
}

/// The field that each part of a struct's first value is for: the one that it names, or else the one after the last.
pub fn field_places(fields: &[&str], parts: &[(Option<Name>, Initialiser)], span: Span) -> Read<Vec<usize>> {
    if parts.len() != fields.len() {
        return Err(mismatch(format!("this has {} values, and its type {} parts", parts.len(), fields.len()), span));
    }
    let mut is_given = vec![false; fields.len()];
    let mut places = Vec::<usize>::new();
    for (name, _) in parts {
        let place = match name {
            Some(name) => {
                let place = fields.iter().position(|field| *field == name.text);
                place.ok_or_else(|| mismatch(format!("there is no field `{}`", name.text), name.span))?
            }
            None => places.last().map_or(0, |last| last + 1),
        };
        if is_given.get_mut(place).is_none_or(|is_given| std::mem::replace(is_given, true)) {
            return Err(mismatch("this does not give each field one value", span));
        }
        places.push(place);
    }
    Ok(places)
}
