//! The names in force in one body, and what is known of it so far.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scalar::{Evaluated, Poisoned, Scalar};
use crate::base::source::{Span, Symbol};
use crate::language::syntax::ast::Name;

#[derive(Clone, Copy)]
pub struct Local {
    pub value: Evaluated<Scalar>,
    pub span: Span,
    pub level: usize,
}

/// The state of one tile's or model's body.
pub struct Frame {
    pub module: usize,
    /// Parameters, clocks, constants and loop variables.
    pub locals: FxHashMap<Symbol, Local>,
    /// What each binding hid, to restore when its block ends.
    pub hidden: Vec<(Symbol, Option<Local>)>,
    pub level: usize,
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

    pub fn forget_since(&mut self, mark: usize) {
        for (symbol, hidden) in self.hidden.drain(mark..).rev() {
            match hidden {
                Some(local) => self.locals.insert(symbol, local),
                None => self.locals.remove(&symbol),
            };
        }
    }
}
