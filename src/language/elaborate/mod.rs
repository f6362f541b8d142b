//! Tree to model: names, constants, loops and imports.
//!
//! A fault is reported once and leaves a [`Poisoned`] value, which silences whatever depends on it. A tile that nothing
//! uses is elaborated with poisoned arguments, which checks all that does not depend on them.

mod basic;
mod block;
mod branches;
mod chances;
mod claims;
mod clauses;

mod containment;
mod declare;
mod elaborator;
mod frame;
mod graph;
mod guard;
mod instantiate;
mod load;
mod logic;
mod parameters;
mod places;
mod ports;
mod predicate;
mod scalar;
mod scope;
mod term;
mod unused;
mod variables;

use rustc_hash::FxHashMap;

pub use load::{Loaded, Module, is_standard_tile, load};

use crate::base::diagnostic::Diagnostics;
use crate::base::limits;
use crate::base::source::Names;
use crate::language::model::Program;

use elaborator::Elaborator;
use scalar::{Evaluated, Poisoned};

/// Elaborates the models of the last module, and every tile outside the standard library.
pub fn elaborate(modules: &[Module], names: Names, diagnostics: &mut Diagnostics) -> Program {
    let mut elaborator = Elaborator {
        modules,
        scopes: Vec::new(),
        definitions: Vec::new(),
        program: Program { names, tiles: Vec::new(), models: Vec::new() },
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
