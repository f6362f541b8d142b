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

mod verify;

mod picture;

mod testing;

mod lsp;

mod api;
mod cli;

#[cfg(test)]
mod fuzz;

pub use api::{Answer, Diagnostic, Error, Options, Source};
pub use cli::run;
pub use format::Target;
pub use language::model::Property;
