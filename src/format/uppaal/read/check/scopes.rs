//! What the checker knows at a point of a file.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::types::Type;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::format::uppaal::read::ast::{Dialect, Name};
use crate::format::uppaal::read::built_in::is_reserved_lately;
use crate::format::uppaal::read::faults::{declared_twice, mismatch, undeclared};
use crate::network::Idiom;

/// What checking finds out. A part of the file goes by the offset at which it starts.
#[derive(Default)]
pub struct Facts {
    /// The variables and parameters that something may set.
    pub set: FxHashSet<u32>,
    /// The bodies of `for (i : T)` that test a clock.
    pub timed_loops: FxHashSet<u32>,
    /// The first values of each `? :` whose result is a `double`.
    pub real_choices: FxHashSet<u32>,
    pub idioms: Vec<Idiom>,
    pub warnings: Vec<Diagnostic>,
}

/// The widest kind of variable that something reads or sets.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    Nothing,
    /// Those of a function.
    Locals,
    State,
}

#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub sets: Reach,
    /// Constants that are known before a run do not count.
    pub reads: Reach,
    pub tests_a_clock: bool,
    /// A bit for each parameter of the template that it depends on.
    pub parameters: u64,
}

impl std::ops::BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Effects) {
        self.sets = self.sets.max(other.sets);
        self.reads = self.reads.max(other.reads);
        self.tests_a_clock |= other.tests_a_clock;
        self.parameters |= other.parameters;
    }
}

/// A type, as a declaration has it.
#[derive(Clone)]
pub struct Declared {
    pub kind: Type,
    pub is_const: bool,
}

pub struct Formal {
    pub declared: Declared,
    pub is_reference: bool,
    pub name: Name,
}

pub struct Signature {
    pub formals: Vec<Formal>,
    pub result: Type,
    /// Those of a function. For a template, the parameters on which the size of an array depends.
    pub effects: Effects,
}

#[derive(Clone)]
pub enum Meaning {
    Type(Declared),
    /// With the effects of reading it.
    Variable(Declared, Effects),
    Function(Rc<Signature>),
    /// A function whose body is being checked.
    Unfinished,
    Template(Rc<Signature>),
    /// A template that cannot be read.
    Refused,
    Location,
}

pub struct Checker {
    pub dialect: Dialect,
    pub facts: Facts,
    /// The result of the function that is being checked.
    pub result: Option<Type>,
    /// The parameters of the template on which the size of an array depends.
    pub sizing: u64,
    /// Each name with the offset of its declaration. The innermost scope is last.
    scopes: Vec<FxHashMap<String, (Meaning, u32)>>,
    spent: usize,
}

impl Checker {
    pub fn new(dialect: Dialect) -> Checker {
        Checker {
            dialect,
            facts: Facts::default(),
            result: None,
            sizing: 0,
            scopes: vec![FxHashMap::default()],
            spent: 0,
        }
    }

    pub fn within<T>(&mut self, inside: impl FnOnce(&mut Checker) -> Read<T>) -> Read<T> {
        self.scopes.push(FxHashMap::default());
        let result = inside(self);
        self.scopes.pop();
        result
    }

    /// Pays for a look at all of a type.
    pub fn spend_on(&mut self, kind: &Type, span: Span) -> Read<()> {
        self.spent = self.spent.saturating_add(kind.size() - 1);
        if self.spent > limits::SPELT_OUT {
            return Err(
                Diagnostic::limit("the model, spelt out,", limits::SPELT_OUT, "operands and statements").at(span, "")
            );
        }
        Ok(())
    }

    pub fn note(&mut self, idiom: Idiom) {
        if !self.facts.idioms.contains(&idiom) {
            self.facts.idioms.push(idiom);
        }
    }

    pub fn declare(&mut self, name: &Name, meaning: Meaning) -> Read<()> {
        if self.dialect == Dialect::New && !matches!(meaning, Meaning::Location) && is_reserved_lately(&name.text) {
            let message = format!("today's Uppaal reserves the word `{}`, and refuses this file", name.text);
            self.facts.warnings.push(Diagnostic::new(Code::Uppaal, message).at(name.span, ""));
        }
        self.replace(name, meaning).map_or(Ok(()), |_| Err(declared_twice(name)))
    }

    /// Returns what the name meant in the innermost scope.
    pub fn replace(&mut self, name: &Name, meaning: Meaning) -> Option<Meaning> {
        Some(self.scopes.last_mut()?.insert(name.text.clone(), (meaning, name.span.start))?.0)
    }

    /// Where a type's name stands, Uppaal's parser takes it for the type.
    pub fn must_name_no_type(&self, name: &Name) -> Read<()> {
        match self.look_up(&name.text) {
            Some((Meaning::Type(_), _)) => Err(mismatch(format!("`{}` is the name of a type", name.text), name.span)),
            _ => Ok(()),
        }
    }

    pub fn look_up(&self, name: &str) -> Option<&(Meaning, u32)> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name))
    }

    pub fn find(&self, name: &str, span: Span) -> Read<(Meaning, u32)> {
        let known = self.scopes.iter().flat_map(|scope| scope.keys()).map(String::as_str);
        self.look_up(name).cloned().ok_or_else(|| undeclared(name, span, known))
    }
}
