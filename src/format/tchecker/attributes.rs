//! The guards, invariants and statements of a `.tck` file.

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::infix::{Expr, Parser, Read, Tree, links, unsupported};
use crate::network::{Arithmetic, Statement, Term, Test, Variable};

#[derive(Clone, Copy)]
pub enum Declared {
    Clocks { first: usize, size: usize },
    Int { id: usize, size: usize },
}

/// The clocks and integers declared so far.
#[derive(Default)]
pub struct Variables<'a>(pub FxHashMap<&'a str, Declared>);

fn type_error(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Type, message).at(span, "")
}

impl Variables<'_> {
    /// The clock that an expression names, if it does.
    fn clock(&self, expr: &Expr) -> Read<Option<usize>> {
        let Tree::Name(name, index) = &expr.tree else { return Ok(None) };
        let Some(&Declared::Clocks { first, size }) = self.0.get(name) else { return Ok(None) };
        match index.as_ref().map(|index| &index.tree) {
            None if size == 1 => Ok(Some(first)),
            None => Err(type_error(format!("`{name}` is an array, and needs an index"), expr.span)),
            Some(&Tree::Number(index)) if (index as usize) < size => Ok(Some(first + index as usize)),
            Some(Tree::Number(index)) => Err(type_error(format!("`{name}` has no element {index}"), expr.span)),
            Some(_) => Err(unsupported("a clock array with a computed index", expr.span)),
        }
    }

    fn variable(&self, expr: &Expr) -> Read<Variable> {
        let Tree::Name(name, index) = &expr.tree else {
            return Err(type_error("only a variable can be set", expr.span));
        };
        match self.0.get(name) {
            Some(&Declared::Int { id, size }) if index.is_some() || size == 1 => {
                Ok(Variable { id, index: index.as_ref().map(|index| self.term(index).map(Box::new)).transpose()? })
            }
            Some(Declared::Int { .. }) => {
                Err(type_error(format!("`{name}` is an array, and needs an index"), expr.span))
            }
            Some(Declared::Clocks { .. }) => Err(unsupported("a clock inside an expression", expr.span)
                .hint("compare one clock with an integer, as in `x <= 2`, in a guard or an invariant")),
            None => {
                let unknown = Diagnostic::new(Code::Name, format!("there is no variable `{name}`")).at(expr.span, "");
                let hint = if matches!(*name, "true" | "false") { "write 1 or 0" } else { "declare it before its use" };
                Err(unknown.hint(hint).suggest(name, self.0.keys().copied()))
            }
        }
    }

    fn term(&self, expr: &Expr) -> Read<Term> {
        let boxed = |inner: &Expr| self.term(inner).map(Box::new);
        Ok(match &expr.tree {
            Tree::Number(value) => Term::Constant(*value),
            Tree::Name(..) => Term::Variable(self.variable(expr)?),
            Tree::Negate(inner) => {
                Term::Arithmetic(Box::new(Term::Constant(0)), vec![(Arithmetic::Subtract, self.term(inner)?)])
            }
            Tree::Not(inner) => Term::Not(boxed(inner)?),
            Tree::Arithmetic(first, rest) => {
                if let [(Arithmetic::Subtract, second)] = &rest[..]
                    && self.clock(first)?.and(self.clock(second)?).is_some()
                {
                    return Err(unsupported("a difference of clocks", expr.span).note("tChecker refuses it too"));
                }
                self.arithmetic(first, rest)?
            }
            Tree::Comparison(first, rest) => {
                let link = |(left, op, right)| Ok(Term::Compare(boxed(left)?, op, boxed(right)?));
                Term::All(links(first, rest).map(link).collect::<Read<_>>()?)
            }
            Tree::All(parts) => Term::All(parts.iter().map(|part| self.term(part)).collect::<Read<_>>()?),
            Tree::Any(_) => return Err(unsupported("`||`", expr.span).hint("write one edge for each alternative")),
            Tree::Choice(parts) => {
                Term::Choice(Box::new([self.term(&parts[0])?, self.term(&parts[1])?, self.term(&parts[2])?]))
            }
        })
    }

    fn arithmetic(&self, first: &Expr, rest: &[(Arithmetic, Expr)]) -> Read<Term> {
        let rest = rest.iter().map(|(op, operand)| Ok((*op, self.term(operand)?)));
        Ok(Term::Arithmetic(Box::new(self.term(first)?), rest.collect::<Read<_>>()?))
    }

    pub fn condition(&self, parser: &mut Parser) -> Read<Vec<Test>> {
        let (whole, mut tests) = (parser.expr()?, Vec::new());
        parser.expect("")?;
        for part in whole.conjuncts() {
            let Tree::Comparison(first, rest) = &part.tree else {
                tests.push(Test::Int(self.term(part)?));
                continue;
            };
            for (left, op, right) in links(first, rest) {
                tests.push(match (self.clock(left)?, self.clock(right)?) {
                    (None, None) => {
                        Test::Int(Term::Compare(Box::new(self.term(left)?), op, Box::new(self.term(right)?)))
                    }
                    (Some(_), Some(_)) => return Err(unsupported("a comparison of two clocks", part.span)),
                    _ if op == Cmp::Ne => return Err(unsupported("`!=` on a clock", part.span)),
                    (Some(clock), None) => Test::Clock { clock, op, bound: self.term(right)? },
                    (None, Some(clock)) => Test::Clock { clock, op: op.mirrored(), bound: self.term(left)? },
                });
            }
        }
        Ok(tests)
    }

    /// Statements up to one of the words that end a block, or to the end.
    pub fn statements(&self, parser: &mut Parser) -> Read<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            match parser.peek() {
                "while" => return Err(unsupported("a `while` loop", parser.span())),
                "local" => return Err(unsupported("a `local` variable", parser.span())),
                "nop" => parser.advance(),
                "if" => statements.push(parser.nested(|parser| self.branch(parser))?),
                _ => statements.push(self.assignment(parser)?),
            }
            if !parser.eat(";") || matches!(parser.peek(), "" | "else" | "end") {
                return Ok(statements);
            }
        }
    }

    fn branch(&self, parser: &mut Parser) -> Read<Statement> {
        parser.advance();
        let condition = self.term(&parser.expr()?)?;
        parser.expect("then")?;
        let then = self.statements(parser)?;
        let otherwise = if parser.eat("else") { self.statements(parser)? } else { Vec::new() };
        parser.expect("end").map(|()| Statement::If { condition, then, otherwise })
    }

    fn assignment(&self, parser: &mut Parser) -> Read<Statement> {
        let target = parser.atom()?;
        parser.expect("=")?;
        let value = parser.expr()?;
        let Some(clock) = self.clock(&target)? else {
            return Ok(Statement::SetInt { variable: self.variable(&target)?, value: self.term(&value)? });
        };
        let (from, value) = match (&value.tree, self.clock(&value)?) {
            (_, Some(from)) => (Some(from), Term::Constant(0)),
            (Tree::Arithmetic(first, rest), _) => match (self.clock(first)?, rest.split_last()) {
                (Some(from), Some(((Arithmetic::Add, offset), []))) => (Some(from), self.term(offset)?),
                (_, Some(((Arithmetic::Add, last), middle))) if self.clock(last)?.is_some() => {
                    (self.clock(last)?, self.arithmetic(first, middle)?)
                }
                _ => (None, self.term(&value)?),
            },
            _ => (None, self.term(&value)?),
        };
        Ok(Statement::SetClock { clock, from, value })
    }
}
