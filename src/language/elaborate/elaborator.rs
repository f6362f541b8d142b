//! The state that all of elaboration shares: what has been built, what has been reported, and the steps that are left.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::load::Module;
use super::scalar::{Evaluated, Poisoned};
use super::scope::{Definition, Scope};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::limits;
use crate::base::source::{Span, Symbol};
use crate::language::model::{Direction, Program, Tile, TileId};
use crate::language::syntax::ast;

pub struct Elaborator<'a> {
    pub modules: &'a [Module],
    pub scopes: Vec<Scope>,
    pub definitions: Vec<Definition<'a>>,
    pub program: Program,
    /// Ports by name, for tiles with too many to search.
    pub port_tables: FxHashMap<(TileId, Direction), FxHashMap<Symbol, usize>>,
    pub diagnostics: &'a mut Diagnostics,
    /// The calls in users' files that are being expanded, outermost first.
    pub calls: Vec<Span>,
    pub depth: usize,
    pub steps_left: u64,
    pub distinct_size: usize,
    /// Set when a limit is passed. Nothing more is then evaluated or reported.
    pub halted: bool,
}

impl<'a> Elaborator<'a> {
    pub fn ast(&self, module: usize) -> &'a ast::File {
        &self.modules[module].ast
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.program.names[symbol]
    }

    pub fn used_at(&self) -> SmallVec<[Span; 2]> {
        let outermost = self.calls.first().filter(|_| self.calls.len() > 1);
        self.calls.last().into_iter().chain(outermost).copied().collect()
    }

    pub fn report(&mut self, diagnostic: Diagnostic) -> Poisoned {
        if !self.halted {
            self.diagnostics.push(Tile::trace(&self.used_at(), diagnostic));
            // Wording a message takes far longer than a step, and a loop may repeat it.
            self.steps_left = self.steps_left.saturating_sub(limits::STEPS / 2_000);
            self.halted = self.steps_left == 0 || self.diagnostics.is_full();
        }
        Poisoned
    }

    pub fn halt(&mut self, diagnostic: Diagnostic) -> Poisoned {
        self.report(diagnostic);
        self.halted = true;
        Poisoned
    }

    pub fn spend(&mut self, steps: u64, span: Span) -> Evaluated<()> {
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
    pub fn nested<T>(&mut self, span: Span, inside: impl FnOnce(&mut Self) -> T) -> Evaluated<T> {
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
