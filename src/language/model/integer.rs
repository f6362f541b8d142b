//! Bounded variables, and the expressions, tests and updates that use them.

use std::sync::Arc;

use super::{Atom, Ident};
use crate::base::number::Cmp;
use crate::base::source::Span;

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Ident,
    /// `None` unless it is an array.
    pub size: Option<usize>,
    pub min: i64,
    pub max: i64,
    pub initial: i64,
}

impl Variable {
    pub fn cells(&self) -> usize {
        self.size.unwrap_or(1)
    }
}

/// A variable, or an element of an array.
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub variable: usize,
    pub index: Option<Arc<IntTerm>>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Subtract,
    Multiply,
    /// Of a division that rounds down.
    Remainder,
    Min,
    Max,
}

#[derive(Debug, PartialEq)]
pub struct Operation {
    pub op: IntOp,
    pub left: IntTerm,
    pub right: IntTerm,
    pub span: Span,
    size: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum IntTerm {
    Constant(i64),
    Element(Element),
    Operation(Arc<Operation>),
}

impl IntTerm {
    pub fn operation(left: IntTerm, op: IntOp, right: IntTerm, span: Span) -> IntTerm {
        let (left_copies, right_copies) = match op {
            IntOp::Add | IntOp::Subtract | IntOp::Multiply => (1, 1),
            IntOp::Remainder => (1, 3),
            IntOp::Min | IntOp::Max => (2, 2),
        };
        let size = left
            .size()
            .saturating_mul(left_copies)
            .saturating_add(right.size().saturating_mul(right_copies))
            .saturating_add(1);
        IntTerm::Operation(Arc::new(Operation { op, left, right, span, size }))
    }

    pub fn mentions(&self, variable: usize) -> bool {
        match self {
            IntTerm::Constant(_) => false,
            IntTerm::Element(own) => {
                own.variable == variable || own.index.as_ref().is_some_and(|index| index.mentions(variable))
            }
            IntTerm::Operation(own) => own.left.mentions(variable) || own.right.mentions(variable),
        }
    }

    /// Its operands and operators, as a checker without `min`, `max` and our `%` gets them.
    pub fn size(&self) -> u32 {
        match self {
            IntTerm::Constant(_) => 1,
            IntTerm::Element(element) => element.index.as_ref().map_or(0, |index| index.size()).saturating_add(1),
            IntTerm::Operation(operation) => operation.size,
        }
    }
}

/// One conjunct of a guard in a tile with variables.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Clock(Atom),
    /// A clock against an expression. `op` is never `!=`.
    Bounded {
        clock: usize,
        op: Cmp,
        bound: IntTerm,
    },
    Int {
        left: IntTerm,
        op: Cmp,
        right: IntTerm,
    },
}

impl Literal {
    pub fn terms(&self) -> Vec<&IntTerm> {
        match self {
            Literal::Clock(_) => Vec::new(),
            Literal::Bounded { bound, .. } => vec![bound],
            Literal::Int { left, right, .. } => vec![left, right],
        }
    }
    /// The clock that it tests, and how.
    pub fn on_clock(&self) -> Option<(usize, Cmp)> {
        match *self {
            Literal::Clock(Atom { clock, op, .. }) | Literal::Bounded { clock, op, .. } => Some((clock, op)),
            Literal::Int { .. } => None,
        }
    }
}

/// A guard in a tile with variables. Tests of clocks are not simplified, since they do not count for `error[range]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formula {
    pub alternatives: Vec<Vec<Literal>>,
    /// Each expression of its text. All must have a value, since `&&` protects nothing.
    pub operands: Vec<IntTerm>,
}

#[derive(Clone, Debug)]
pub struct Assignment {
    pub target: Element,
    pub value: IntTerm,
    pub span: Span,
}

impl Assignment {
    pub fn mentions(&self, variable: usize) -> bool {
        self.value.mentions(variable) || IntTerm::Element(self.target.clone()).mentions(variable)
    }
}
