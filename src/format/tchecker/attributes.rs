//! The guards, invariants and statements of a `.tck` file.

use rustc_hash::FxHashMap;

use super::objections::{self, refused, shortcoming};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::infix::{Expr, Parser, Tree, links};
use crate::format::reader::{Read, unsupported};
use crate::network::{Arithmetic, Clock, IntVariable, Network, Statement, Term, Test, Variable, overflow};

#[derive(Clone, Copy)]
pub enum Declared {
    Clocks { first: usize, size: usize },
    Int { id: usize, is_local: bool },
}

/// Reads the attributes of one location or edge.
pub struct Programs<'r, 'a> {
    pub network: &'r mut Network,
    pub warnings: &'r mut Vec<Diagnostic>,
    pub globals: &'r FxHashMap<&'a str, Declared>,
    /// As in tChecker, a local that an `if` declares is still known after it, though a run cannot use it there.
    pub locals: Vec<(&'a str, usize)>,
    pub loops: usize,
}

/// One side of a comparison.
enum Side {
    Int(Term),
    Clock(Clock),
    Difference(Clock, Clock),
}

fn type_error(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Type, message).at(span, "")
}

fn lacks_index(name: &str, span: Span) -> Diagnostic {
    type_error(format!("`{name}` is an array, and needs an index"), span)
}

impl<'a> Programs<'_, 'a> {
    fn find(&self, name: &str) -> Option<Declared> {
        let local = self
            .locals
            .iter()
            .find(|(local, _)| *local == name)
            .map(|(_, id)| Declared::Int { id: *id, is_local: true });
        local.or_else(|| self.globals.get(name).copied())
    }

    /// The clock that an expression names, if it does.
    fn clock(&self, expr: &Expr) -> Read<Option<Clock>> {
        let Tree::Name(name, index) = &expr.tree else { return Ok(None) };
        let Some(Declared::Clocks { first, size }) = self.find(name) else { return Ok(None) };
        let Some(index) = index.as_ref().map(|index| self.term(index)).transpose()? else {
            return if size == 1 { Ok(Some(first.into())) } else { Err(lacks_index(name, expr.span)) };
        };
        // An index out of range is an error only if a run gets there.
        let fixed = self
            .network
            .constant_value(&index)
            .and_then(|index| usize::try_from(index).ok())
            .filter(|index| *index < size);
        Ok(Some(fixed.map_or(Clock { id: first, size, index: Some(Box::new(index)) }, |index| (first + index).into())))
    }

    fn variable(&self, expr: &Expr) -> Read<Variable> {
        let Tree::Name(name, index) = &expr.tree else {
            return Err(type_error("only a variable can be set", expr.span));
        };
        match self.find(name) {
            Some(Declared::Int { id, is_local }) => {
                let variable = Variable { id, index: None, is_local }
                    .at(index.as_ref().map(|index| self.term(index)).transpose()?);
                if index.is_none() && self.network.declared(&variable).size > 1 {
                    Err(lacks_index(name, expr.span))
                } else {
                    Ok(variable)
                }
            }
            Some(Declared::Clocks { .. }) => Err(unsupported("a clock inside an expression", expr.span)
                .hint("compare one clock with an integer, as in `x <= 2`, in a guard or an invariant")),
            None => {
                let unknown = Diagnostic::new(Code::Name, format!("there is no variable `{name}`")).at(expr.span, "");
                let hint = if matches!(*name, "true" | "false") { "write 1 or 0" } else { "declare it" };
                Err(unknown.hint(hint).suggest(name, self.globals.keys().copied()))
            }
        }
    }

    fn term(&self, expr: &Expr) -> Read<Term> {
        let boxed = |inner: &Expr| self.term(inner).map(Box::new);
        Ok(match &expr.tree {
            Tree::Number(value) if i32::try_from(*value).is_err() => {
                return Err(Diagnostic { notes: Vec::new(), ..*overflow("this number") }.at(expr.span, ""));
            }
            Tree::Number(value) => Term::Constant(*value),
            Tree::Name(..) => Term::Variable(self.variable(expr)?),
            Tree::Negate(inner) => match self.term(inner)? {
                Term::Constant(value) => Term::Constant(-value),
                inner => Term::Negate(Box::new(inner)),
            },
            Tree::Not(inner) => Term::Not(boxed(inner)?),
            Tree::Arithmetic(first, rest) => self.arithmetic(first, rest)?,
            Tree::Comparison(first, rest) => {
                let link = |(left, op, right)| Ok(Term::Compare(boxed(left)?, op, boxed(right)?));
                all(links(first, rest).map(link).collect::<Read<_>>()?)
            }
            Tree::All(parts) => all(parts.iter().map(|part| self.term(part)).collect::<Read<_>>()?),
            Tree::Any(_) => return Err(unsupported("`||`", expr.span).hint("write one edge for each alternative")),
            Tree::Choice(parts) => Term::choice(self.term(&parts[0])?, self.term(&parts[1])?, self.term(&parts[2])?),
        })
    }

    fn arithmetic(&self, first: &Expr, rest: &[(Arithmetic, Expr)]) -> Read<Term> {
        let rest: Vec<_> = rest.iter().map(|(op, operand)| Ok((*op, self.term(operand)?))).collect::<Read<_>>()?;
        Ok(if rest.is_empty() { self.term(first)? } else { Term::Arithmetic(Box::new(self.term(first)?), rest) })
    }

    /// A clock whose value is used.
    fn read_clock(&mut self, expr: &Expr) -> Read<Option<Clock>> {
        let clock = self.clock(expr)?;
        if clock.is_some() && expr.is_bracketed {
            self.warnings.push(objections::bracketed_clock(expr.span));
        }
        Ok(clock)
    }

    fn side(&mut self, expr: &Expr) -> Read<Side> {
        if let Tree::Arithmetic(first, rest) = &expr.tree
            && let [(Arithmetic::Subtract, second)] = &rest[..]
            && let Some((left, right)) = self.clock(first)?.zip(self.clock(second)?)
        {
            return Ok(Side::Difference(left, right));
        }
        self.read_clock(expr)?.map_or_else(|| self.term(expr).map(Side::Int), |clock| Ok(Side::Clock(clock)))
    }

    fn comparison(&mut self, left: &Expr, op: Cmp, right: &Expr, span: Span) -> Read<Test> {
        let test = match (self.side(left)?, self.side(right)?) {
            (Side::Int(left), Side::Int(right)) => Test::Int(left.compare(op, right)),
            _ if op == Cmp::Ne => return Err(unsupported("`!=` on a clock", span)),
            (Side::Clock(clock), Side::Int(bound)) => Test::Clock { clock, op, bound },
            (Side::Int(bound), Side::Clock(clock)) => Test::Clock { clock, op: op.mirrored(), bound },
            (Side::Clock(left), Side::Clock(right)) => Test::Diagonal { left, right, op, bound: Term::Constant(0) },
            (Side::Difference(left, right), Side::Int(bound)) => Test::Diagonal { left, right, op, bound },
            (Side::Int(bound), Side::Difference(left, right)) => {
                Test::Diagonal { left, right, op: op.mirrored(), bound }
            }
            _ => return Err(unsupported("a comparison of more than two clocks", span)),
        };
        if let Test::Diagonal { .. } = test {
            self.warnings.push(shortcoming("has no algorithm for a difference of clocks", span));
        }
        Ok(test)
    }

    pub fn condition(&mut self, parser: &mut Parser) -> Read<Vec<Test>> {
        let whole = parser.expr()?;
        let mut tests = Vec::new();
        parser.expect("")?;
        self.warnings.extend(objections::in_formula(&whole));
        for part in whole.conjuncts() {
            if let Tree::Comparison(first, rest) = &part.tree {
                for (left, op, right) in links(first, rest) {
                    tests.push(self.comparison(left, op, right, part.span)?);
                }
            } else {
                tests.push(Test::Int(self.term(part)?));
            }
        }
        // What always holds is no test, even on a weak edge.
        let always_holds = |term: &Term| self.network.constant_value(term).is_some_and(|value| value != 0);
        tests.retain(|test| !matches!(test, Test::Int(term) if always_holds(term)));
        Ok(tests)
    }

    /// Statements up to one of the words that end a block, or to the end.
    pub fn statements(&mut self, parser: &mut Parser<'a>) -> Read<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            match parser.peek() {
                "nop" => parser.advance(),
                "local" => statements.push(self.local(parser)?),
                "while" => statements.push(parser.nested(|parser| self.repeat(parser))?),
                "if" => statements.push(parser.nested(|parser| self.branch(parser))?),
                _ => statements.push(self.assignment(parser)?),
            }
            if !parser.eat(";") || matches!(parser.peek(), "" | "else" | "end") {
                return Ok(statements);
            }
        }
    }

    /// The condition between a keyword and `closing`.
    fn header(&mut self, parser: &mut Parser, closing: &str) -> Read<Term> {
        parser.advance();
        let condition = parser.expr()?;
        self.warnings.extend(objections::in_formula(&condition));
        let condition = self.term(&condition)?;
        parser.expect(closing).map(|()| condition)
    }

    fn branch(&mut self, parser: &mut Parser<'a>) -> Read<Statement> {
        let condition = self.header(parser, "then")?;
        let then = self.statements(parser)?;
        let otherwise = if parser.eat("else") { self.statements(parser)? } else { Vec::new() };
        parser.expect("end").map(|()| Statement::If { condition, then, otherwise })
    }

    fn repeat(&mut self, parser: &mut Parser<'a>) -> Read<Statement> {
        let condition = self.header(parser, "do")?;
        let outer = self.locals.len();
        self.loops += 1;
        let body = self.statements(parser)?;
        self.loops -= 1;
        self.locals.truncate(outer);
        parser.expect("end").map(|()| Statement::While { condition, body })
    }

    fn value<'e>(&mut self, parser: &mut Parser<'e>) -> Read<Expr<'e>> {
        parser.expr().inspect(|value| self.warnings.extend(objections::in_term(value)))
    }

    fn local(&mut self, parser: &mut Parser<'a>) -> Read<Statement> {
        parser.advance();
        let ((name, span), mut size) = (parser.name()?, 1);
        if let Some(Declared::Int { .. }) = self.find(name) {
            return Err(Diagnostic::new(Code::Name, format!("`{name}` is declared twice")).at(span, ""));
        }
        let is_array = parser.eat("[");
        if is_array {
            let given = self.value(parser)?;
            size = match self.network.constant_value(&self.term(&given)?).map(usize::try_from) {
                Some(Ok(size @ 1..=limits::INTEGERS)) => size,
                Some(Ok(1..)) => {
                    return Err(Diagnostic::limit("this array", limits::INTEGERS, "integers").at(given.span, ""));
                }
                _ => return Err(type_error("a size is a constant of at least 1", given.span)),
            };
            parser.expect("]")?;
        }
        let id = self.network.locals.len();
        self.network.locals.push(IntVariable {
            cells: Vec::new(),
            name: name.to_owned(),
            size,
            min: i32::MIN.into(),
            max: i32::MAX.into(),
            initial: 0,
        });
        self.locals.push((name, id));
        let value = (!is_array && parser.eat("="))
            .then(|| self.value(parser).and_then(|value| self.term(&value)))
            .transpose()?;
        Ok(Statement::Local { id, value })
    }

    fn assignment(&mut self, parser: &mut Parser) -> Read<Statement> {
        let target = parser.atom()?;
        parser.expect("=")?;
        self.warnings.extend(objections::in_term(&target));
        self.warnings.extend(target.is_bracketed.then(|| refused("brackets around what is set", target.span)));
        let expr = self.value(parser)?;
        let Some(clock) = self.clock(&target)? else {
            return Ok(Statement::SetInt { variable: self.variable(&target)?, value: self.term(&expr)? });
        };
        let (from, value) = self.clock_value(&expr)?;
        if self.loops > 0 && (from.is_some() || value.has_variable()) {
            self.warnings.push(refused("a loop that sets a clock to anything but a constant", expr.span));
        }
        Ok(Statement::SetClock { clock, from, value })
    }

    /// The clock that is copied, and what is added to it.
    fn clock_value(&mut self, expr: &Expr) -> Read<(Option<Clock>, Term)> {
        if let Some(from) = self.read_clock(expr)? {
            return Ok((Some(from), Term::Constant(0)));
        }
        let Tree::Arithmetic(first, rest) = &expr.tree else { return Ok((None, self.term(expr)?)) };
        let Some(((Arithmetic::Add, last), middle)) = rest.split_last() else { return Ok((None, self.term(expr)?)) };
        if let Some(from) = self.clock(first)?
            && middle.is_empty()
        {
            self.warnings.push(refused("a sum that starts with the clock", expr.span).hint("write `x = 1 + y`"));
            return Ok((Some(from), self.term(last)?));
        }
        let Some(from) = self.read_clock(last)? else { return Ok((None, self.term(expr)?)) };
        self.warnings.extend(expr.is_bracketed.then(|| objections::bracketed_clock(expr.span)));
        Ok((Some(from), self.arithmetic(first, middle)?))
    }
}

/// A conjunction, with those inside it spread out.
fn all(parts: Vec<Term>) -> Term {
    let mut parts: Vec<Term> =
        parts.into_iter().flat_map(|part| if let Term::All(inner) = part { inner } else { vec![part] }).collect();
    if parts.len() == 1 { parts.remove(0) } else { Term::All(parts) }
}
