//! Running a block: its constants and loops, and the names in force.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::Term;
use super::{Elaborator, Evaluated, Poisoned};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::number::Rational;
use crate::source::{Span, Symbol};
use crate::syntax::ast::{Block, For, Ident, Name, Statement, StatementKind};

#[derive(Clone, Copy)]
pub struct Local {
    pub value: Evaluated<Term>,
    pub span: Span,
    level: usize,
}

/// The state of one tile's or model's body.
pub struct Frame {
    pub module: usize,
    /// Parameters, clocks, constants and loop variables.
    pub locals: FxHashMap<Symbol, Local>,
    /// What each binding hid, to restore when its block ends.
    hidden: Vec<(Symbol, Option<Local>)>,
    level: usize,
    /// Whether everything so far had a value.
    pub sound: bool,
    /// Whether a statement did not parse, and so may have declared anything.
    pub damaged: bool,
    /// Names with a declaration whose indices are unknown.
    pub doubtful: FxHashSet<Symbol>,
    pub mu_use: Option<Span>,
    pub price_use: Option<Span>,
}

impl Frame {
    pub fn new(module: usize) -> Frame {
        Frame {
            module,
            locals: FxHashMap::default(),
            hidden: Vec::new(),
            level: 0,
            sound: true,
            damaged: false,
            doubtful: FxHashSet::default(),
            mu_use: None,
            price_use: None,
        }
    }

    /// Takes a value, or notes that it is missing.
    pub fn keep<T>(&mut self, value: Evaluated<T>) -> Option<T> {
        self.sound &= value.is_ok();
        value.ok()
    }

    pub fn fail(&mut self, _: Poisoned) {
        self.sound = false;
    }

    pub fn may_have_lost(&self, name: &Name) -> bool {
        self.damaged || self.doubtful.contains(&name.base.symbol)
    }

    fn forget_since(&mut self, mark: usize) {
        for (symbol, hidden) in self.hidden.drain(mark..).rev() {
            match hidden {
                Some(local) => self.locals.insert(symbol, local),
                None => self.locals.remove(&symbol),
            };
        }
    }
}

type Visitor<'v, 'a> = dyn FnMut(&mut Elaborator<'a>, &mut Frame, &'a Statement) + 'v;

impl<'a> Elaborator<'a> {
    pub(super) fn bind(&mut self, frame: &mut Frame, name: Ident, value: Evaluated<Term>) {
        let hidden = frame.locals.insert(name.symbol, Local { value, span: name.span, level: frame.level });
        frame.hidden.push((name.symbol, hidden));
        if let Some(first) =
            hidden.filter(|first| first.level == frame.level || matches!(first.value, Ok(Term::Clock(_))))
        {
            frame.fail(self.declared_twice(name, first.span));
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
                    let value = self.term(frame, constant.value);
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
        let (from, to) = (self.whole(frame, repeat.from, "a loop bound"), self.whole(frame, repeat.to, "a loop bound"));
        let (Ok(from), Ok(to)) = (from, to) else {
            self.round(frame, repeat, Err(Poisoned), visit);
            return Err(Poisoned);
        };
        let header = repeat.variable.span.to(self.ast(frame.module)[repeat.to].span);
        let rounds = if from < to { to.abs_diff(from) } else { 0 };
        self.spend(rounds, header)?;
        if rounds > limits::INSTANCES
            && repeat.body.statements.iter().any(|own| matches!(own.kind, StatementKind::Let(_)))
        {
            return Err(self.halt(
                Diagnostic::limit("the model", limits::INSTANCES, "instances").at(header, "one for each round"),
            ));
        }
        for value in (from..to).take_while(|_| !repeat.body.statements.is_empty()) {
            self.spend(3, header)?;
            self.round(frame, repeat, Ok(Term::Number(Rational::whole(value))), visit);
        }
        Ok(())
    }

    fn round(&mut self, frame: &mut Frame, repeat: &'a For, value: Evaluated<Term>, visit: &mut Visitor<'_, 'a>) {
        let mark = frame.hidden.len();
        frame.level += 1;
        self.bind(frame, repeat.variable, value);
        self.run(frame, &repeat.body, visit);
        frame.level -= 1;
        frame.forget_since(mark);
    }

    /// A name with its indices worked out: `q[i + 1]` becomes `q[3]`.
    pub(super) fn indexed(&mut self, frame: &mut Frame, name: &Name) -> Evaluated<Ident> {
        if name.indices.is_empty() {
            return Ok(name.base);
        }
        let mut text = self.name(name.base.symbol).to_owned();
        self.spend(4 + text.len() as u64 / 8, name.span)?;
        for index in &name.indices {
            write!(text, "[{}]", self.whole(frame, *index, "an index")?).map_err(|_| Poisoned)?;
        }
        Ok(Ident { symbol: self.program.names.intern(&text), span: name.span })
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
            StatementKind::Clocks(_) => ("a clock", "declare it in each basic tile that uses it"),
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
