//! Tree to model: names, constants, loops and imports.
//!
//! A fault is reported once and leaves a [`Poisoned`] value, which silences whatever depends on it. A tile that nothing
//! uses is elaborated with poisoned arguments, which checks all that does not depend on them.

mod basic;
mod block;
mod claims;
mod clauses;
mod condition;
mod containment;
mod graph;
mod instantiate;
mod load;
mod ports;
mod scope;
mod term;
mod unused;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use load::{Loaded, Module, is_standard_tile, load};

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::model::{Arg, Direction, Program, Tile, TileId};
use crate::source::{Names, Span, Symbol};
use crate::syntax::ast;
use scope::{Definition, Scope};

/// There is no value, and the user has already been told why or need not be.
#[derive(Clone, Copy, Debug)]
struct Poisoned;

type Evaluated<T> = Result<T, Poisoned>;

struct Elaborator<'a> {
    modules: &'a [Module],
    scopes: Vec<Scope>,
    definitions: Vec<Definition<'a>>,
    program: Program,
    instantiated: FxHashMap<(usize, SmallVec<[Arg; 2]>), TileId>,
    /// Ports by name, for tiles with too many to search.
    port_tables: FxHashMap<(TileId, Direction), FxHashMap<Symbol, usize>>,
    diagnostics: &'a mut Diagnostics,
    /// The calls in users' files that are being expanded, outermost first.
    calls: Vec<Span>,
    depth: usize,
    steps_left: u64,
    distinct_size: usize,
    /// Set when a limit is passed. Nothing more is then evaluated or reported.
    halted: bool,
}

/// Elaborates the models of the last module, and every tile outside the standard library.
pub fn elaborate(modules: &[Module], names: Names, diagnostics: &mut Diagnostics) -> Program {
    let mut elaborator = Elaborator {
        modules,
        scopes: Vec::new(),
        definitions: Vec::new(),
        program: Program { names, tiles: Vec::new(), models: Vec::new() },
        instantiated: FxHashMap::default(),
        port_tables: FxHashMap::default(),
        diagnostics,
        calls: Vec::new(),
        depth: 0,
        steps_left: limits::STEPS,
        distinct_size: 0,
        halted: false,
    };
    for module in 0..modules.len() {
        elaborator.declare_module(module);
    }
    elaborator.find_self_containment();
    if let Some(root) = modules.len().checked_sub(1) {
        elaborator.tiles_without_parameters();
        elaborator.models(root);
        elaborator.tiles_never_used();
        if !elaborator.diagnostics.has_errors() {
            unused::warn(&modules[root].ast, &elaborator.program.names, elaborator.diagnostics);
        }
    }
    if elaborator.halted {
        elaborator.program.tiles.clear();
        elaborator.program.models.clear();
    }
    elaborator.program
}

impl<'a> Elaborator<'a> {
    fn ast(&self, module: usize) -> &'a ast::File {
        &self.modules[module].ast
    }

    fn name(&self, symbol: Symbol) -> &str {
        &self.program.names[symbol]
    }

    fn used_at(&self) -> SmallVec<[Span; 2]> {
        let outermost = self.calls.first().filter(|_| self.calls.len() > 1);
        self.calls.last().into_iter().chain(outermost).copied().collect()
    }

    fn report(&mut self, diagnostic: Diagnostic) -> Poisoned {
        if !self.halted {
            self.diagnostics.push(Tile::trace(&self.used_at(), diagnostic));
            // Wording a message takes far longer than a step, and a loop may repeat it.
            self.steps_left = self.steps_left.saturating_sub(limits::STEPS / 2_000);
            self.halted = self.steps_left == 0 || self.diagnostics.is_full();
        }
        Poisoned
    }

    fn halt(&mut self, diagnostic: Diagnostic) -> Poisoned {
        self.report(diagnostic);
        self.halted = true;
        Poisoned
    }

    fn spend(&mut self, steps: u64, span: Span) -> Evaluated<()> {
        match self.steps_left.checked_sub(steps) {
            _ if self.halted => Err(Poisoned),
            Some(left) => {
                self.steps_left = left;
                Ok(())
            }
            None => Err(self.halt(
                Diagnostic::limit("the expansion", limits::STEPS, "steps")
                    .at(span, "stopped here")
                    .hint("shorten the loops"),
            )),
        }
    }

    /// Runs `inside` one level deeper in tiles and loops.
    fn nested<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> T) -> Evaluated<T> {
        if self.depth == limits::TILE_DEPTH {
            let limit = Diagnostic::limit("the nesting of tiles and loops", limits::TILE_DEPTH, "levels");
            return Err(self.halt(limit.at(span, "too deep")));
        }
        self.depth += 1;
        let result = inside(self);
        self.depth -= 1;
        Ok(result)
    }
}
