//! A compiler for tiled timed automata.
//!
//! A *tile* is a small timed automaton with ports, whose effect is one weight. `ttac` checks tiles and the models that
//! connect them, derives each model's exact answer from the weights alone, and writes the flat automaton for a model
//! checker, which must then give the same answer.
//!
//! ```
//! use ttac::{Options, Source, Target};
//!
//! let source = Source::from_text(
//!     "window.tta",
//!     "use std::*; parametric model Window { start -> Above(2) -> AtMost(4) -> Accept; }",
//! );
//! let answer = source.oracle(&Options::default())?;
//! assert_eq!(answer.set(), Some("(2, 4]"));
//! assert_eq!(answer.witness_mu(), Some("3"));
//!
//! let file = source.build(Target::Tchecker, &Options::default().mu("9/2"))?;
//! assert!(file.contains("expect: CYCLE false"));
//! # Ok::<(), ttac::Error>(())
//! ```
//!
//! A checker that is written in Rust gets networks, their answers and a reducer from [`random`].
//!
//! The default feature `cli` holds the program: its commands, the language server, and all that starts a process.
//! A library that needs none of them sets `default-features = false`.

// Much of the compiler serves commands alone. The build with `cli` finds what is really unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Data moves down this list, and a module imports only from those above it.
mod base;

mod language;

mod network;

mod question;

mod engine;

mod regions;

mod oracle;

mod rewrite;

mod flatten;

mod format;

#[cfg(feature = "cli")]
mod verify;

#[cfg(feature = "cli")]
mod picture;

mod testing;

#[cfg(feature = "cli")]
mod lsp;

mod api;
#[cfg(feature = "cli")]
mod cli;

#[cfg(test)]
mod fuzz;

pub use api::{Answer, Diagnostic, Error, Options, Source, random};
#[cfg(feature = "cli")]
pub use cli::run;
pub use format::Target;
pub use language::model::Property;
