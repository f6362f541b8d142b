//! What a file's top-level names stand for.

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scalar::{Evaluated, Scalar};
use crate::base::source::{Span, Symbol};
use crate::language::model::TileId;
use crate::language::syntax::ast;

/// A tile as written, before it has arguments.
pub struct Definition<'a> {
    pub module: usize,
    pub tile: &'a ast::Tile,
    pub contains_itself: bool,
    /// The tiles made of it, each with the hash of its arguments.
    pub tiles: HashTable<(u64, TileId)>,
}

#[derive(Clone, Copy)]
pub struct Constant {
    pub value: Evaluated<Scalar>,
    pub declared: Span,
    /// Where its declaration ends in this file. `None` if it is imported.
    pub known_from: Option<u32>,
}

#[derive(Default)]
pub struct Scope {
    /// Indices of definitions, each with the place that brought its name into this file.
    pub tiles: FxHashMap<Symbol, (usize, Span)>,
    pub constants: FxHashMap<Symbol, Constant>,
    /// Names whose import failed.
    pub failed: FxHashSet<Symbol>,
    /// Whether any name at all may have been lost.
    pub damaged: bool,
}

impl Scope {
    pub fn may_have_lost(&self, name: Symbol) -> bool {
        self.damaged || self.failed.contains(&name)
    }
}
