//! The flat network of automata, its features, and rewrites of it.
//!
//! [`flatten`] gives the automaton that a model means, under strict and divergent time. Checkers have neither, so
//! [`for_checkers`] writes both into it, and [`Network::fix_mu`] then leaves only whole numbers.

mod automata;
pub mod disguise;
mod divergence;
mod features;
mod flatten;
mod identifiers;
mod lower;
mod samples;
mod scale;
mod strict;
mod term;
mod view;

pub use automata::{
    ConditionId, Edge, EdgeId, FINAL, IntVariable, Location, Network, Origin, Process, SyncPart, UpdateId, Urgency,
};
pub use features::Feature;
pub use flatten::{flatten, measure};
pub use identifiers::{IsReserved, Namespace};
pub use lower::for_checkers;
pub use samples::sample_values;
pub use term::{Arithmetic, Statement, Term, Test, Variable};
pub use view::View;
