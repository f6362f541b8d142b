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
    /// What `mu` stands for, by its place among the network's meanings.
    Mu(u32),
    Variable(Variable),
    Arithmetic(Box<Term>, Vec<(Arithmetic, Term)>),
    Compare(Box<Term>, Cmp, Box<Term>),
    Not(Box<Term>),
    All(Vec<Term>),
    /// A condition, and the values for true and for false.
    Choice(Box<[Term; 3]>),
}

impl Term {
    pub fn compare(self, op: Cmp, right: Term) -> Term {
        Term::Compare(Box::new(self), op, Box::new(right))
    }

    pub fn calculate(self, op: Arithmetic, right: Term) -> Term {
        let is_sum = |op: Arithmetic| matches!(op, Arithmetic::Add | Arithmetic::Subtract);
        match self {
            // A long sum stays flat, since readers bound their nesting.
            Term::Arithmetic(first, mut rest) if is_sum(op) && rest.iter().all(|(own, _)| is_sum(*own)) => {
                rest.push((op, right));
                Term::Arithmetic(first, rest)
            }
            left => Term::Arithmetic(Box::new(left), vec![(op, right)]),
        }
    }

    pub fn choice(condition: Term, then: Term, otherwise: Term) -> Term {
        Term::Choice(Box::new([condition, then, otherwise]))
    }

    /// The terms just below it.
    pub fn parts(&self) -> Vec<&Term> {
        match self {
            Term::Constant(_) | Term::Mu(_) => Vec::new(),
            Term::Variable(variable) => Vec::from_iter(variable.index.as_deref()),
            Term::Arithmetic(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part)).collect()
            }
            Term::Compare(left, _, right) => vec![left, right],
            Term::Not(inner) => vec![inner],
            Term::All(parts) => parts.iter().collect(),
            Term::Choice(parts) => parts.iter().collect(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Term::Constant(_) | Term::Mu(_) => Vec::new(),
            Term::Variable(variable) => Vec::from_iter(variable.index.as_deref_mut()),
            Term::Arithmetic(first, rest) => {
                std::iter::once(&mut **first).chain(rest.iter_mut().map(|(_, part)| part)).collect()
            }
            Term::Compare(left, _, right) => vec![left, right],
            Term::Not(inner) => vec![inner],
            Term::All(parts) => parts.iter_mut().collect(),
            Term::Choice(parts) => parts.iter_mut().collect(),
        }
    }

    /// Visits it, and every term inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    pub fn contains(&self, is_wanted: &impl Fn(&Term) -> bool) -> bool {
        is_wanted(self) || self.parts().into_iter().any(|part| part.contains(is_wanted))
    }

    pub fn has_variable(&self) -> bool {
        self.contains(&|term| matches!(term, Term::Variable(_)))
    }
}

impl Variable {
    pub fn read(&self) -> Term {
        Term::Variable(self.clone())
    }

    pub fn is(&self, op: Cmp, value: i64) -> Test {
        Test::Int(self.read().compare(op, Term::Constant(value)))
    }

    pub fn set(&self, value: Term) -> Statement {
        Statement::SetInt { variable: self.clone(), value }
    }

    /// `None` for 0.
    pub fn add(&self, amount: i64) -> Option<Statement> {
        let op = if amount < 0 { Arithmetic::Subtract } else { Arithmetic::Add };
        (amount != 0).then(|| self.set(self.read().calculate(op, Term::Constant(amount.abs()))))
    }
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

    /// The clock's bound, or the condition.
    pub fn term(&self) -> &Term {
        let (Test::Clock { bound: term, .. } | Test::Int(term)) = self;
        term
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

    /// Its terms, and those of the statements inside it.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Statement::SetClock { value, .. } => vec![value],
            Statement::SetInt { variable, value } => variable.index.as_deref().into_iter().chain([value]).collect(),
            Statement::If { condition, then, otherwise } => {
                then.iter().chain(otherwise).flat_map(Statement::terms).chain([condition]).collect()
            }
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
