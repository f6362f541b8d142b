//! The names in force in one body, and what is known of it so far.

use crate::base::number::Affine;
use crate::language::model::{IntTerm, Structure, Use};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scalar::{Evaluated, Poisoned, Scalar};
use crate::base::source::{Span, Symbol};
use crate::language::syntax::ast::{Ident, Name};

#[derive(Clone, Copy)]
pub struct Local {
    pub value: Evaluated<Scalar>,
    pub span: Span,
    pub level: usize,
}

/// A name that a tile declares for all of its body, whichever loop declares it.
#[derive(Clone, Copy)]
pub enum Member {
    /// One whose name has indices.
    Clock(usize),
    Variable(usize),
    /// Its declaration has a fault.
    Poisoned,
}

/// A location of a process, and the variable that is 1 while the process is there.
pub struct Place {
    pub process: Ident,
    pub location: Ident,
    pub variable: usize,
}

/// The state of one tile's or model's body.
pub struct Frame {
    pub module: usize,
    /// Parameters, clocks, constants and loop variables.
    pub locals: FxHashMap<Symbol, Local>,
    /// Each with the place of its declaration.
    pub members: FxHashMap<Symbol, (Member, Span)>,
    /// Places in `structure.channels`.
    pub channels: FxHashMap<Symbol, usize>,
    pub structure: Structure,
    /// Whether the tile declares variables, even faulty ones.
    pub has_variables: bool,
    /// The expressions of the clause at hand, which scalars refer to.
    pub integers: Vec<IntTerm>,
    pub affine: Vec<Affine>,
    /// How many parameters the model names.
    pub parameters: usize,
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
    pub branch_use: Option<Span>,
    /// Those that its guards ask about.
    pub places: Vec<Place>,
    pub is_beyond_the_paper: bool,
}

impl Frame {
    pub fn new(module: usize) -> Frame {
        Frame {
            module,
            locals: FxHashMap::default(),
            members: FxHashMap::default(),
            channels: FxHashMap::default(),
            structure: Structure::default(),
            has_variables: false,
            integers: Vec::new(),
            affine: Vec::new(),
            parameters: 0,
            hidden: Vec::new(),
            level: 0,
            sound: true,
            damaged: false,
            doubtful: FxHashSet::default(),
            mu_use: None,
            price_use: None,
            branch_use: None,
            places: Vec::new(),
            is_beyond_the_paper: false,
        }
    }

    /// Takes a value, or notes that it is missing.
    pub fn keep<T>(&mut self, value: Evaluated<T>) -> Option<T> {
        self.sound &= value.is_ok();
        value.ok()
    }

    pub fn integer(&mut self, term: IntTerm) -> Scalar {
        self.integers.push(term);
        Scalar::Integer(self.integers.len() - 1)
    }

    pub fn affine_scalar(&mut self, term: Affine) -> Scalar {
        self.affine.push(term);
        Scalar::Affine(self.affine.len() - 1)
    }

    /// Notes something that the paper's class of parametric models forbids.
    pub fn uses(&mut self, feature: &'static str, span: Span) {
        self.is_beyond_the_paper = true;
        self.structure.beyond_the_paper.get_or_insert(Use { feature, span });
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
