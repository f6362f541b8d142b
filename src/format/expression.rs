//! Conditions and updates as text. Each format says in a [`Dialect`] where it differs from C.

use crate::base::number::Cmp;
use crate::network::{Arithmetic, Clock, ConditionId, Network, Statement, Term, Test, UpdateId, Variable};

pub struct Dialect {
    pub and: &'static str,
    pub equals: &'static str,
    pub differs: &'static str,
    /// What stands between two statements.
    pub then: &'static str,
    /// A condition, and the values for true and for false, as one operand.
    pub choice: fn(&str, &str, &str) -> String,
    /// From what is set, and its value.
    pub assignment: fn(&str, &str) -> String,
    /// A number where a condition is wanted.
    pub truth_of: fn(&Printer, &Term) -> String,
    pub not: fn(&Printer, &Term) -> String,
    /// One more operation, on the text so far.
    pub operation: fn(&Printer, &str, Arithmetic, &Term) -> String,
}

pub const LIKE_C: Dialect = Dialect {
    and: " && ",
    equals: "==",
    differs: "!=",
    then: ", ",
    choice: |condition, then, otherwise| format!("({condition} ? {then} : {otherwise})"),
    assignment: |target, value| format!("{target} = {value}"),
    truth_of: |printer, number| printer.term(number),
    not: |printer, inner| match inner {
        // tChecker has no brackets around a negation.
        Term::Not(_) => format!("!{}", printer.term(inner)),
        _ => format!("!{}", printer.operand(inner)),
    },
    operation: |printer, left, op, right| format!("{left} {} {}", op.symbol(), printer.operand(right)),
};

/// A network's tables, printed once. The empty condition and the empty update are empty strings.
pub struct Printed {
    conditions: Vec<String>,
    updates: Vec<String>,
}

impl Printed {
    pub fn new(network: &Network, dialect: &Dialect) -> Printed {
        let printer = Printer::new(network, dialect);
        Printed {
            conditions: network
                .conditions
                .iter()
                .map(|tests| join(tests, dialect.and, |test| printer.test(test)))
                .collect(),
            updates: network.updates.iter().map(|statements| printer.statements(statements)).collect(),
        }
    }

    pub fn condition(&self, id: ConditionId) -> &str {
        &self.conditions[id.0 as usize]
    }

    pub fn set_condition(&mut self, id: ConditionId, text: String) {
        self.conditions[id.0 as usize] = text;
    }

    pub fn set_update(&mut self, id: UpdateId, text: String) {
        self.updates[id.0 as usize] = text;
    }

    pub fn update(&self, id: UpdateId) -> &str {
        &self.updates[id.0 as usize]
    }
}

pub fn join<T>(items: &[T], separator: &str, print: impl Fn(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(separator)
}

/// The parts that are not empty, joined.
pub fn join_present(parts: &[&str], separator: &str) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(separator)
}

pub struct Printer<'a> {
    network: &'a Network,
    dialect: &'a Dialect,
}

impl<'a> Printer<'a> {
    pub fn new(network: &'a Network, dialect: &'a Dialect) -> Printer<'a> {
        Printer { network, dialect }
    }

    fn op(&self, op: Cmp) -> &str {
        match op {
            Cmp::Eq => self.dialect.equals,
            Cmp::Ne => self.dialect.differs,
            _ => op.symbol(),
        }
    }

    pub fn test(&self, test: &Test) -> String {
        let (clocks, op, bound) = match test {
            Test::Clock { clock, op, bound } => (self.clock(clock), op, bound),
            Test::Diagonal { left, right, op, bound } => {
                (format!("{} - {}", self.clock(left), self.clock(right)), op, bound)
            }
            Test::Int(term) => return self.condition(term),
        };
        let compared = |bound: &Term| format!("{clocks} {} {}", self.op(*op), self.term(bound));
        match (test.condition(), bound) {
            (Some(condition), Term::Choice(parts)) => {
                format!("(!({}) || {})", self.condition(condition), compared(&parts[1]))
            }
            _ => compared(bound),
        }
    }

    pub fn condition(&self, term: &Term) -> String {
        match term {
            Term::Compare(..) | Term::Not(_) | Term::All(_) => self.term(term),
            _ => (self.dialect.truth_of)(self, term),
        }
    }

    fn clock(&self, clock: &Clock) -> String {
        match &clock.index {
            None => self.network.clocks[clock.id].clone(),
            Some(index) => format!("{}[{}]", self.network.clock_stem(clock.id), self.term(index)),
        }
    }

    pub fn variable(&self, variable: &Variable) -> String {
        let name = &self.network.declared(variable).name;
        variable.index.as_ref().map_or_else(|| name.clone(), |index| format!("{name}[{}]", self.term(index)))
    }

    pub fn operand(&self, term: &Term) -> String {
        match term {
            Term::Constant(0..) | Term::Mu(_) | Term::Variable(_) | Term::Choice(_) => self.term(term),
            _ => format!("({})", self.term(term)),
        }
    }

    pub fn term(&self, term: &Term) -> String {
        match term {
            // Its magnitude is no 32-bit number.
            Term::Constant(value) if *value == i64::from(i32::MIN) => format!("{} - 1", value + 1),
            Term::Constant(value) => value.to_string(),
            Term::Negate(inner) => format!("-{}", self.operand(inner)),
            Term::Mu(meaning) => self.network.meanings[*meaning as usize].text(&self.network.parameters),
            Term::Variable(variable) => self.variable(variable),
            Term::Bits(op, parts) => {
                format!("({} {} {})", self.operand(&parts[0]), op.symbol(), self.operand(&parts[1]))
            }
            Term::Checked { index, .. } => self.operand(index),
            // A network is rewritten without these before a checker gets it, so only pictures show them.
            Term::Call(..) => "f(...)".to_owned(),
            Term::At { process, .. } => format!("at({})", self.network.processes[*process as usize].name),
            Term::Unbounded => "inf".to_owned(),
            Term::Arithmetic(first, rest) => rest
                .iter()
                .fold(self.operand(first), |left, (op, right)| (self.dialect.operation)(self, &left, *op, right)),
            Term::Compare(left, op, right) => {
                format!("{} {} {}", self.operand(left), self.op(*op), self.operand(right))
            }
            Term::Not(inner) => (self.dialect.not)(self, inner),
            Term::All(terms) => join(terms, self.dialect.and, |term| self.condition(term)),
            Term::Choice(parts) => {
                (self.dialect.choice)(&self.condition(&parts[0]), &self.term(&parts[1]), &self.term(&parts[2]))
            }
        }
    }

    fn statements(&self, statements: &[Statement]) -> String {
        join(statements, self.dialect.then, |statement| self.statement(statement))
    }

    pub fn statement(&self, statement: &Statement) -> String {
        let assign = self.dialect.assignment;
        let branch = |statements: &[Statement]| {
            if statements.is_empty() { "nop".to_owned() } else { self.statements(statements) }
        };
        match statement {
            Statement::SetClock { clock, from: None, value } => assign(&self.clock(clock), &self.term(value)),
            Statement::SetClock { clock, from: Some(from), value: Term::Constant(0) } => {
                assign(&self.clock(clock), &self.clock(from))
            }
            Statement::SetClock { clock, from: Some(from), value } => {
                assign(&self.clock(clock), &format!("{} + {}", self.operand(value), self.clock(from)))
            }
            Statement::SetInt { variable, value } => assign(&self.variable(variable), &self.term(value)),
            Statement::While { condition, body } => {
                format!("while {} do {} end", self.condition(condition), branch(body))
            }
            Statement::Local { id, value } => match (&self.network.locals[*id], value) {
                (local, Some(value)) => format!("local {} = {}", local.name, self.term(value)),
                (local, None) if local.size > 1 => format!("local {}[{}]", local.name, local.size),
                (local, None) => format!("local {}", local.name),
            },
            Statement::If { condition, then, otherwise } if otherwise.is_empty() => {
                format!("if {} then {} end", self.condition(condition), branch(then))
            }
            Statement::If { condition, then, otherwise } => {
                format!("if {} then {} else {} end", self.condition(condition), branch(then), branch(otherwise))
            }
        }
    }
}
