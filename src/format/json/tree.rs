//! Conditions and updates as trees, for a checker that has no parser for their text.

use std::io;

use serde_json::{Value, json};

use crate::network::{Arithmetic, Clock, Network, Statement, Term, Test, Variable};

pub struct Trees<'a>(pub &'a Network);

impl Trees<'_> {
    pub fn condition(&self, tests: &[Test]) -> io::Result<Value> {
        tests.iter().map(|test| self.test(test)).collect()
    }

    pub fn block(&self, statements: &[Statement]) -> io::Result<Value> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn test(&self, test: &Test) -> io::Result<Value> {
        let term = self.term(test.term())?;
        Ok(match test {
            Test::Clock { clock, op, .. } => {
                json!({"kind": "clock", "clock": self.clock(clock)?, "op": op.symbol(), "bound": term})
            }
            Test::Diagonal { left, right, op, .. } => json!({
                "kind": "diagonal", "left": self.clock(left)?, "right": self.clock(right)?, "op": op.symbol(),
                "bound": term,
            }),
            Test::Int(_) => json!({"kind": "integer", "condition": term}),
        })
    }

    fn clock(&self, clock: &Clock) -> io::Result<Value> {
        Ok(match &clock.index {
            Some(index) => json!({"array": self.0.clock_stem(clock.id), "index": self.term(index)?}),
            None => json!(self.0.clocks[clock.id]),
        })
    }

    fn variable(&self, variable: &Variable) -> io::Result<Value> {
        let index = variable.index.as_deref().map(|index| self.term(index)).transpose()?;
        Ok(json!({"kind": "variable", "name": self.0.declared(variable).name, "index": index}))
    }

    fn term(&self, term: &Term) -> io::Result<Value> {
        Ok(match term {
            Term::Constant(value) => json!(value),
            Term::Variable(variable) => self.variable(variable)?,
            // A long sum stays flat, since readers bound their nesting.
            Term::Arithmetic(first, rest) => {
                let step =
                    |(op, operand): &(Arithmetic, Term)| Ok(json!({"op": symbol(*op), "operand": self.term(operand)?}));
                let rest: io::Result<Value> = rest.iter().map(step).collect();
                json!({"kind": "arithmetic", "first": self.term(first)?, "rest": rest?})
            }
            Term::Compare(left, op, right) => {
                json!({"kind": "compare", "left": self.term(left)?, "op": op.symbol(), "right": self.term(right)?})
            }
            Term::Negate(operand) => json!({"kind": "negate", "operand": self.term(operand)?}),
            Term::Not(operand) => json!({"kind": "not", "operand": self.term(operand)?}),
            Term::All(parts) => {
                let operands: io::Result<Value> = parts.iter().map(|part| self.term(part)).collect();
                json!({"kind": "all", "operands": operands?})
            }
            Term::Choice(parts) => json!({
                "kind": "choice", "condition": self.term(&parts[0])?, "then": self.term(&parts[1])?,
                "else": self.term(&parts[2])?,
            }),
            Term::Checked { index, .. } => self.term(index)?,
            Term::Mu(_) | Term::Bits(..) | Term::Call(..) | Term::At { .. } | Term::Unbounded => {
                return Err(io::Error::other("the network has a term that JSON cannot express"));
            }
        })
    }

    fn statement(&self, statement: &Statement) -> io::Result<Value> {
        Ok(match statement {
            Statement::SetClock { clock, from, value } => {
                let from = from.as_ref().map(|from| self.clock(from)).transpose()?;
                json!({"kind": "set-clock", "clock": self.clock(clock)?, "from": from, "value": self.term(value)?})
            }
            Statement::SetInt { variable, value } => {
                json!({"kind": "set-integer", "variable": self.variable(variable)?, "value": self.term(value)?})
            }
            Statement::If { condition, then, otherwise } => json!({
                "kind": "if", "condition": self.term(condition)?, "then": self.block(then)?,
                "else": self.block(otherwise)?,
            }),
            Statement::While { condition, body } => {
                json!({"kind": "while", "condition": self.term(condition)?, "body": self.block(body)?})
            }
            Statement::Local { id, value } => {
                let local = &self.0.locals[*id];
                let value = value.as_ref().map_or(Ok(json!(0)), |value| self.term(value))?;
                json!({"kind": "local", "name": local.name, "size": local.size, "value": value})
            }
        })
    }
}

fn symbol(op: Arithmetic) -> &'static str {
    match op {
        Arithmetic::Add => "+",
        Arithmetic::Subtract => "-",
        Arithmetic::Multiply => "*",
        Arithmetic::Divide => "/",
        Arithmetic::Remainder => "%",
    }
}
