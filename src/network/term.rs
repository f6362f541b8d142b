//! The expressions and statements of a network.

use smallvec::{SmallVec, smallvec};

use crate::base::number::Cmp;
pub use crate::language::syntax::ast::Arithmetic;

/// Nearly always a few, and asked for very often.
pub type Terms<'a> = SmallVec<[&'a Term; 4]>;

/// An integer variable, or an element of an array of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub id: usize,
    pub index: Option<Box<Term>>,
    /// Whether `id` counts among the network's locals, and not its integers.
    pub is_local: bool,
}

/// A clock, or the element of an array of clocks that a term chooses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Clock {
    /// The clock, or the first of the array.
    pub id: usize,
    /// 1 without an index.
    pub size: usize,
    pub index: Option<Box<Term>>,
}

impl From<usize> for Clock {
    fn from(id: usize) -> Clock {
        Clock { id, size: 1, index: None }
    }
}

impl PartialEq<usize> for Clock {
    fn eq(&self, id: &usize) -> bool {
        self.id == *id && self.index.is_none()
    }
}

impl Clock {
    /// The clocks that it may be.
    pub fn candidates(&self) -> std::ops::Range<usize> {
        self.id..self.id + self.size
    }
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
    Negate(Box<Term>),
    Not(Box<Term>),
    All(Vec<Term>),
    /// A condition, and the values for true and for false.
    Choice(Box<[Term; 3]>),
    Bits(BitOperator, Box<[Term; 2]>),
    /// An index into one dimension of an array. The run aborts unless it is below `size`.
    Checked {
        index: Box<Term>,
        size: usize,
        array: Box<str>,
    },
    /// A function in a guard: statements that set only their own locals, and then its result.
    Call(Vec<Statement>, Box<Term>),
    /// Whether a process is in a location. Only a query asks.
    At {
        process: u32,
        location: u32,
    },
    /// The second value of a choice that is a clock's bound. The test then passes.
    Unbounded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitOperator {
    And,
    Or,
    Xor,
    Left,
    Right,
    /// It is about no bits, but like the others only Uppaal has it.
    Power,
}

impl BitOperator {
    pub fn symbol(self) -> &'static str {
        match self {
            BitOperator::And => "&",
            BitOperator::Or => "|",
            BitOperator::Xor => "^",
            BitOperator::Left => "<<",
            BitOperator::Right => ">>",
            BitOperator::Power => "**",
        }
    }

    /// On 32 bits. `None` where C gives no value.
    pub fn on_integers(self, left: i64, right: i64) -> Option<i64> {
        let left = i32::try_from(left).ok()?;
        let right = i32::try_from(right).ok()?;
        let result = match self {
            BitOperator::And => left & right,
            BitOperator::Or => left | right,
            BitOperator::Xor => left ^ right,
            BitOperator::Left => left.checked_shl(right.try_into().ok()?)?,
            BitOperator::Right => left.checked_shr(right.try_into().ok()?)?,
            BitOperator::Power => left.checked_pow(right.try_into().ok()?)?,
        };
        Some(result.into())
    }
}

impl Term {
    pub fn compare(self, op: Cmp, right: Term) -> Term {
        Term::Compare(Box::new(self), op, Box::new(right))
    }

    pub fn calculate(self, op: Arithmetic, right: Term) -> Term {
        match self {
            // A long sum stays flat, since readers bound their nesting.
            Term::Arithmetic(first, mut rest) if op.is_sum() && rest.iter().all(|(next, _)| next.is_sum()) => {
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
    pub fn parts(&self) -> Terms<'_> {
        match self {
            Term::Constant(_) | Term::Mu(_) | Term::At { .. } | Term::Unbounded => SmallVec::new(),
            Term::Variable(variable) => SmallVec::from_iter(variable.index.as_deref()),
            Term::Arithmetic(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part)).collect()
            }
            Term::Compare(left, _, right) => smallvec![&**left, &**right],
            Term::Negate(inner) | Term::Not(inner) => smallvec![&**inner],
            Term::All(parts) => parts.iter().collect(),
            Term::Choice(parts) => parts.iter().collect(),
            Term::Bits(_, parts) => parts.iter().collect(),
            Term::Checked { index, .. } => smallvec![&**index],
            Term::Call(body, result) => body.iter().flat_map(Statement::terms).chain([&**result]).collect(),
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Term::Constant(_) | Term::Mu(_) | Term::At { .. } | Term::Unbounded => Vec::new(),
            Term::Variable(variable) => Vec::from_iter(variable.index.as_deref_mut()),
            Term::Arithmetic(first, rest) => {
                std::iter::once(&mut **first).chain(rest.iter_mut().map(|(_, part)| part)).collect()
            }
            Term::Compare(left, _, right) => vec![left, right],
            Term::Negate(inner) | Term::Not(inner) => vec![inner],
            Term::All(parts) => parts.iter_mut().collect(),
            Term::Choice(parts) => parts.iter_mut().collect(),
            Term::Bits(_, parts) => parts.iter_mut().collect(),
            Term::Checked { index, .. } => vec![index],
            Term::Call(body, result) => body.iter_mut().flat_map(Statement::terms_mut).chain([&mut **result]).collect(),
        }
    }

    /// Visits it, and every term inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    /// Visits every term inside it, and then itself.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        for part in self.parts_mut() {
            part.walk_mut(visit);
        }
        visit(self);
    }

    /// Whether its value is only true or false.
    pub fn is_condition(&self) -> bool {
        matches!(self, Term::Compare(..) | Term::Not(_) | Term::All(_))
    }

    pub fn contains(&self, is_wanted: &impl Fn(&Term) -> bool) -> bool {
        is_wanted(self) || self.parts().into_iter().any(|part| part.contains(is_wanted))
    }

    /// The number of terms in it.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    pub fn has_variable(&self) -> bool {
        self.contains(&|term| matches!(term, Term::Variable(_)))
    }
}

impl Variable {
    pub fn global(id: usize) -> Variable {
        Variable { id, index: None, is_local: false }
    }

    pub fn at(self, index: Option<Term>) -> Variable {
        Variable { index: index.map(Box::new), ..self }
    }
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

/// One conjunct of a guard or an invariant. A test of clocks never has `!=`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Clock {
        clock: Clock,
        op: Cmp,
        bound: Term,
    },
    /// `left - right op bound`
    Diagonal {
        left: Clock,
        right: Clock,
        op: Cmp,
        bound: Term,
    },
    Int(Term),
}

impl Test {
    pub fn clock(clock: usize, op: Cmp, constant: i64) -> Test {
        Test::Clock { clock: clock.into(), op, bound: Term::Constant(constant) }
    }

    /// What must hold for a test of clocks to apply, if it does not always.
    pub fn condition(&self) -> Option<&Term> {
        match self.term() {
            Term::Choice(parts) if parts[2] == Term::Unbounded => Some(&parts[0]),
            _ => None,
        }
    }

    /// The bound, or the condition.
    pub fn term(&self) -> &Term {
        let (Test::Clock { bound: term, .. } | Test::Diagonal { bound: term, .. } | Test::Int(term)) = self;
        term
    }

    pub fn clocks(&self) -> SmallVec<[&Clock; 2]> {
        match self {
            Test::Clock { clock, .. } => smallvec![clock],
            Test::Diagonal { left, right, .. } => smallvec![left, right],
            Test::Int(_) => SmallVec::new(),
        }
    }

    pub fn clocks_mut(&mut self) -> Vec<&mut Clock> {
        match self {
            Test::Clock { clock, .. } => vec![clock],
            Test::Diagonal { left, right, .. } => vec![left, right],
            Test::Int(_) => Vec::new(),
        }
    }

    /// The indices of its clocks, and its bound or condition.
    pub fn terms(&self) -> Terms<'_> {
        self.clocks().into_iter().filter_map(|clock| clock.index.as_deref()).chain([self.term()]).collect()
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        let all = match self {
            Test::Clock { clock, bound, .. } => [clock.index.as_deref_mut(), None, Some(bound)],
            Test::Diagonal { left, right, bound, .. } => {
                [left.index.as_deref_mut(), right.index.as_deref_mut(), Some(bound)]
            }
            Test::Int(term) => [None, None, Some(term)],
        };
        all.into_iter().flatten().collect()
    }

    pub fn rename_clocks(&mut self, rename: &impl Fn(usize) -> usize) {
        for clock in self.clocks_mut() {
            clock.id = rename(clock.id);
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    /// `clock = value`, or `clock = value + from`.
    SetClock {
        clock: Clock,
        from: Option<Clock>,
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
    While {
        condition: Term,
        body: Vec<Statement>,
    },
    /// Declares one of the network's locals, up to the end of its block. Without a value it starts at 0.
    Local {
        id: usize,
        value: Option<Term>,
    },
}

impl Statement {
    pub fn reset(clock: usize) -> Statement {
        Statement::SetClock { clock: clock.into(), from: None, value: Term::Constant(0) }
    }

    /// The sequences just inside it.
    pub fn blocks(&self) -> SmallVec<[&Vec<Statement>; 2]> {
        match self {
            Statement::If { then, otherwise, .. } => smallvec![then, otherwise],
            Statement::While { body, .. } => smallvec![body],
            _ => SmallVec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Statement>> {
        match self {
            Statement::If { then, otherwise, .. } => vec![then, otherwise],
            Statement::While { body, .. } => vec![body],
            _ => Vec::new(),
        }
    }

    /// The clock that it sets, and then the one that it copies.
    pub fn clocks(&self) -> SmallVec<[&Clock; 2]> {
        if let Statement::SetClock { clock, from, .. } = self {
            [clock].into_iter().chain(from).collect()
        } else {
            SmallVec::new()
        }
    }

    pub fn clocks_mut(&mut self) -> Vec<&mut Clock> {
        if let Statement::SetClock { clock, from, .. } = self {
            [clock].into_iter().chain(from).collect()
        } else {
            Vec::new()
        }
    }

    pub fn rename_clocks(&mut self, rename: &impl Fn(usize) -> usize) {
        self.walk_mut(&mut |statement| {
            for clock in statement.clocks_mut() {
                clock.id = rename(clock.id);
            }
        });
    }

    /// Its terms, and those of the statements inside it.
    pub fn terms(&self) -> Terms<'_> {
        let mut all = Terms::new();
        self.walk(&mut |statement| match statement {
            Statement::SetClock { value, .. } => {
                all.extend(statement.clocks().into_iter().filter_map(|clock| clock.index.as_deref()).chain([value]));
            }
            Statement::SetInt { variable, value } => all.extend(variable.index.as_deref().into_iter().chain([value])),
            Statement::If { condition, .. } | Statement::While { condition, .. } => all.push(condition),
            Statement::Local { value, .. } => all.extend(value),
        });
        all
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Statement::If { condition, then, otherwise } => {
                [condition].into_iter().chain(then.iter_mut().chain(otherwise).flat_map(Statement::terms_mut)).collect()
            }
            Statement::While { condition, body } => {
                [condition].into_iter().chain(body.iter_mut().flat_map(Statement::terms_mut)).collect()
            }
            simple => simple.own_terms_mut(),
        }
    }

    /// Its own terms, without those of the statements inside it.
    pub fn own_terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Statement::SetClock { clock, from, value } => {
                [clock].into_iter().chain(from).filter_map(|clock| clock.index.as_deref_mut()).chain([value]).collect()
            }
            Statement::SetInt { variable, value } => variable.index.as_deref_mut().into_iter().chain([value]).collect(),
            Statement::If { condition, .. } | Statement::While { condition, .. } => vec![condition],
            Statement::Local { value, .. } => Vec::from_iter(value),
        }
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Statement)) {
        visit(self);
        for inner in self.blocks_mut().into_iter().flatten() {
            inner.walk_mut(visit);
        }
    }

    pub fn contains(&self, is_wanted: &impl Fn(&Statement) -> bool) -> bool {
        is_wanted(self) || self.blocks().into_iter().flatten().any(|inner| inner.contains(is_wanted))
    }

    /// Visits it, and every statement inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Statement)) {
        visit(self);
        for inner in self.blocks().into_iter().flatten() {
            inner.walk(visit);
        }
    }

    pub fn uses_clock(&self, wanted: usize) -> bool {
        self.contains(&|statement| statement.clocks().iter().any(|clock| clock.candidates().contains(&wanted)))
    }
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Arithmetic::Add => "+",
            Arithmetic::Subtract => "-",
            Arithmetic::Multiply => "*",
            Arithmetic::Divide => "/",
            Arithmetic::Remainder => "%",
        }
    }

    pub fn is_sum(self) -> bool {
        matches!(self, Arithmetic::Add | Arithmetic::Subtract)
    }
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
