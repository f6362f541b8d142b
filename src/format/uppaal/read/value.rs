//! What a name or an expression stands for.

use std::rc::Rc;

use super::ast::{Function, Instance, Template};
use super::places::{Place, Shape, Store};
use crate::base::diagnostic::Diagnostic;
use crate::network::{Clock, Formula, Range, Term, Test};

#[derive(Clone)]
pub enum Value {
    Number(Term),
    /// A constant `double`. Any other is a number that is [unknown](super::left_out).
    Real(f64),
    Place(Place),
    Timed(Timed),
    /// `x'`
    Rate(Clock),
    /// A condition on clocks or on deadlock.
    Formula(Formula),
    /// One of two places or processes.
    Either(Rc<Either>),
    Type {
        shape: Shape,
        is_const: bool,
    },
    Function(Rc<Function>, Scope),
    Template(Rc<Template>, Scope),
    Instance(Rc<Instance>, Scope),
    Refused(Rc<Diagnostic>),
    /// In a query: the processes `P(0)`, `P(1)` and so on, by their name `P` and the ranges of its parameters.
    Family(String, Vec<Range>),
    /// In a query: a process, with the scope of its variables and locations.
    Process(Scope),
    Nothing,
}

/// `plus - minus + offset`
#[derive(Clone)]
pub struct Timed {
    pub plus: Option<Clock>,
    pub minus: Option<Clock>,
    pub offset: Term,
}

pub struct Either {
    pub condition: Term,
    /// For true, and for false.
    pub values: [Value; 2],
}

/// The names of one block, as far as they were declared at some point.
#[derive(Clone, Copy)]
pub struct Scope {
    pub block: usize,
    pub visible: usize,
}

impl Value {
    pub fn of_formula(formula: Formula) -> Value {
        match formula {
            Formula::Test(Test::Int(term)) => Value::Number(term),
            other => Value::Formula(other),
        }
    }

    /// That of a place, or of either of two.
    pub fn shape(&self) -> Option<&Shape> {
        match self {
            Value::Place(place) => Some(&place.shape),
            Value::Either(either) => either.values[0].shape(),
            _ => None,
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Value::Number(_)) || self.shape().is_some_and(|shape| shape.range().is_some())
    }

    pub fn is_real(&self) -> bool {
        matches!(self, Value::Real(_)) || self.shape() == Some(&Shape::Real)
    }

    pub fn can_be_set(&self) -> bool {
        match self {
            Value::Place(place) => !place.is_const,
            Value::Either(either) => either.values.iter().all(Value::can_be_set),
            _ => false,
        }
    }

    /// The terms that a copy of it copies.
    pub fn size(&self) -> usize {
        match self {
            Value::Number(term) => term.size(),
            Value::Place(place) => place.index.size() + place.stores.len(),
            Value::Timed(timed) => timed.offset.size(),
            Value::Either(either) => either.condition.size() + either.values[0].size() + either.values[1].size(),
            _ => 1,
        }
    }

    pub fn as_timed(&self) -> Option<Timed> {
        let clock = match self {
            Value::Timed(timed) => return Some(timed.clone()),
            Value::Place(Place { shape: Shape::Clock, stores, index, .. }) => match (stores[0], index) {
                (Store::Clocks { first, .. }, Term::Constant(index)) => (first + *index as usize).into(),
                (Store::Clocks { first, size }, index) => {
                    Clock { id: first, size, index: Some(Box::new(index.clone())) }
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Timed { plus: Some(clock), minus: None, offset: Term::Constant(0) })
    }
}
