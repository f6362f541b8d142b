//! The expressions and statements of a network.

use crate::base::number::Cmp;
pub use crate::language::syntax::ast::Arithmetic;

/// An integer variable, or an element of an array of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub id: usize,
    pub index: Option<Box<Term>>,
}

/// An integer expression. As a condition, anything but 0 is true.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(i64),
    Mu,
    Variable(Variable),
    Arithmetic(Box<Term>, Vec<(Arithmetic, Term)>),
    Compare(Box<Term>, Cmp, Box<Term>),
    Not(Box<Term>),
    All(Vec<Term>),
    /// A condition, and the values for true and for false.
    Choice(Box<[Term; 3]>),
}

/// One conjunct of a guard or an invariant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// `op` is never `!=`.
    Clock {
        clock: usize,
        op: Cmp,
        bound: Term,
    },
    Int(Term),
}

impl Test {
    pub fn clock(clock: usize, op: Cmp, constant: i64) -> Test {
        Test::Clock { clock, op, bound: Term::Constant(constant) }
    }

    pub fn rename_clocks(&mut self, rename: &impl Fn(usize) -> usize) {
        if let Test::Clock { clock, .. } = self {
            *clock = rename(*clock);
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    /// `clock = value`, or `clock = value + from`.
    SetClock {
        clock: usize,
        from: Option<usize>,
        value: Term,
    },
    SetInt {
        variable: Variable,
        value: Term,
    },
    If {
        condition: Term,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
}

impl Statement {
    pub fn reset(clock: usize) -> Statement {
        Statement::SetClock { clock, from: None, value: Term::Constant(0) }
    }

    pub fn rename_clocks(&mut self, rename: &impl Fn(usize) -> usize) {
        match self {
            Statement::SetClock { clock, from, .. } => (*clock, *from) = (rename(*clock), from.map(rename)),
            Statement::If { then, otherwise, .. } => {
                for inner in then.iter_mut().chain(otherwise) {
                    inner.rename_clocks(rename);
                }
            }
            Statement::SetInt { .. } => {}
        }
    }

    /// Visits the assignments, those inside an `if` too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        match self {
            Statement::If { then, otherwise, .. } => {
                for inner in then.iter().chain(otherwise) {
                    inner.walk(visit);
                }
            }
            _ => visit(self),
        }
    }

    pub fn uses_clock(&self, wanted: usize) -> bool {
        let mut used = false;
        self.walk(&mut |statement| {
            used |= matches!(*statement, Statement::SetClock { clock, from, .. } if clock == wanted || from == Some(wanted));
        });
        used
    }
}

impl Arithmetic {
    /// As in C, which tChecker and Uppaal follow: division rounds towards zero.
    pub fn on_integers(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Arithmetic::Add => left.checked_add(right),
            Arithmetic::Subtract => left.checked_sub(right),
            Arithmetic::Multiply => left.checked_mul(right),
            Arithmetic::Divide => left.checked_div(right),
            Arithmetic::Remainder => left.checked_rem(right),
        }
    }
}
