//! Running a block: its constants and loops, and the names in force.

use crate::base::source::Span;
use std::fmt::Write;

use super::frame::{Frame, Local};
use super::scalar::Scalar;
use super::{Elaborator, Evaluated, Poisoned};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;

use crate::language::syntax::ast::{Block, ExprId, For, Ident, Name, Statement, StatementKind};

type Visitor<'v, 'a> = dyn FnMut(&mut Elaborator<'a>, &mut Frame, &'a Statement) + 'v;

impl<'a> Elaborator<'a> {
    pub(super) fn bind(&mut self, frame: &mut Frame, name: Ident, value: Evaluated<Scalar>) {
        let hidden = frame.locals.insert(name.symbol, Local { value, span: name.span, level: frame.level });
        frame.hidden.push((name.symbol, hidden));
        if let Some(first) =
            hidden.filter(|first| first.level == frame.level || matches!(first.value, Ok(Scalar::Clock(_))))
        {
            frame.fail(self.declared_twice(name, first.span));
        } else if let Some((_, declared)) = frame.members.get(&name.symbol).copied() {
            frame.fail(self.declared_twice(name, declared));
        }
    }

    /// Shows `visit` each statement as often as its loops say, with the constants before it in force.
    pub(super) fn run(&mut self, frame: &mut Frame, block: &'a Block, visit: &mut Visitor<'_, 'a>) {
        let mark = frame.hidden.len();
        for statement in &block.statements {
            if frame.keep(self.spend(1, statement.span)).is_none() {
                break;
            }
            match &statement.kind {
                StatementKind::Const(constant) => {
                    let value = self.term(frame, constant.value).and_then(|value| match value {
                        Scalar::Integer(_) | Scalar::Array(_) => {
                            let diagnostic = Diagnostic::new(Code::Type, "a constant cannot depend on a variable");
                            Err(self.report(
                                diagnostic.at(statement.span, "").hint("write the expression where it is used"),
                            ))
                        }
                        _ => Ok(value),
                    });
                    frame.keep(value);
                    self.bind(frame, constant.name, value);
                }
                StatementKind::For(repeat) => {
                    let done = self.nested(statement.span, |this| this.repeat(frame, repeat, visit));
                    frame.keep(done.and_then(|done| done));
                }
                _ => visit(self, frame, statement),
            }
        }
        frame.forget_since(mark);
    }

    fn repeat(&mut self, frame: &mut Frame, repeat: &'a For, visit: &mut Visitor<'_, 'a>) -> Evaluated<()> {
        let from = self.whole(frame, repeat.from, "a loop bound");
        let to = self.whole(frame, repeat.to, "a loop bound");
        let (Ok(from), Ok(to)) = (from, to) else {
            self.round(frame, repeat, Err(Poisoned), visit);
            return Err(Poisoned);
        };
        let header = repeat.variable.span.to(self.ast(frame.module)[repeat.to].span);
        let rounds = if from < to { to.abs_diff(from) } else { 0 };
        self.spend(rounds, header)?;
        if rounds > limits::INSTANCES
            && repeat.body.statements.iter().any(|statement| matches!(statement.kind, StatementKind::Let(_)))
        {
            return Err(self.halt(
                Diagnostic::limit("the model", limits::INSTANCES, "instances").at(header, "one for each round"),
            ));
        }
        for value in (from..to).take_while(|_| !repeat.body.statements.is_empty()) {
            self.spend(3, header)?;
            self.round(frame, repeat, Ok(Scalar::Number(Rational::whole(value))), visit);
        }
        Ok(())
    }

    fn round(&mut self, frame: &mut Frame, repeat: &'a For, value: Evaluated<Scalar>, visit: &mut Visitor<'_, 'a>) {
        let mark = frame.hidden.len();
        frame.level += 1;
        self.bind(frame, repeat.variable, value);
        self.run(frame, &repeat.body, visit);
        frame.level -= 1;
        frame.forget_since(mark);
    }

    /// A name with its indices worked out: `q[i + 1]` becomes `q[3]`.
    pub(super) fn indexed(&mut self, frame: &mut Frame, name: &Name) -> Evaluated<Ident> {
        self.with_indices(frame, name.base, &name.indices, name.span)
    }

    pub(super) fn with_indices(
        &mut self,
        frame: &mut Frame,
        base: Ident,
        indices: &[ExprId],
        span: Span,
    ) -> Evaluated<Ident> {
        if indices.is_empty() {
            return Ok(base);
        }
        let mut text = self.name(base.symbol).to_owned();
        self.spend(4 + text.len() as u64 / 8, span)?;
        for index in indices {
            write!(text, "[{}]", self.whole(frame, *index, "an index")?).map_err(|_| Poisoned)?;
        }
        Ok(Ident { symbol: self.program.names.intern(&text), span })
    }

    /// Like [`Self::indexed`], for the name that a statement declares.
    pub(super) fn declared(&mut self, frame: &mut Frame, name: &Name) -> Option<Ident> {
        let ident = self.indexed(frame, name);
        if ident.is_err() {
            frame.doubtful.insert(name.base.symbol);
        }
        frame.keep(ident)
    }

    /// Reports a statement that belongs in another kind of body.
    pub(super) fn misplaced(&mut self, frame: &mut Frame, statement: &Statement, place: &str) {
        let (what, hint) = match statement.kind {
            StatementKind::Clocks(_) => {
                ("a clock", "declare it in each basic tile that uses it, outside its processes")
            }
            StatementKind::Variable(_) => {
                ("a variable", "declare it in the basic tile that uses it, outside its processes")
            }
            StatementKind::Channels(..) => {
                ("a channel", "declare it in the basic tile that uses it, outside its processes")
            }
            StatementKind::WeakTime => {
                ("`time weak`", "say it in each basic tile that it is for, outside its processes")
            }
            StatementKind::Process(_) => ("a process", "declare it in a basic tile, beside the other processes"),
            StatementKind::Location(_) => ("a location", "move it into a basic tile of its own"),
            StatementKind::Export(_) => ("a port", "a model is entered by `start -> ...`"),
            StatementKind::Weight(_) => ("a weight", "a model states its answer with `expect`"),
            StatementKind::Expect(_) => ("`expect`", "a tile states its answer with `weight`"),
            _ => return,
        };
        let diagnostic = Diagnostic::new(Code::Type, format!("{what} does not belong in {place}"));
        frame.fail(self.report(diagnostic.at(statement.span, "").hint(hint)));
    }
}
