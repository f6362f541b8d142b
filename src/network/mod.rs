//! The flat network of automata, its features, and rewrites of it.
//!
//! [`flatten`] gives the automaton that a model means, under strict and divergent time. Checkers have neither, so
//! [`for_checkers`] writes both into it, and [`Network::fix_parameters`] then leaves only whole numbers.

mod automata;
pub mod checksum;
mod compose;
pub mod disguise;
mod divergence;
mod edit;
mod evaluate;
mod features;
mod flatten;
mod identifiers;
mod lower;
mod overlap;
pub mod query;
mod range;
mod remove;
mod samples;
mod scale;
pub mod simplify;
mod strict;
mod template;
mod term;
mod translate;
mod variable_bounds;
mod view;

pub use automata::{
    Channel, ConditionId, Edge, EdgeId, FINAL, Idiom, IntVariable, Location, Network, Origin, Process, SyncPart,
    UpdateId, Urgency,
};
pub use compose::{Composer, Scope};
pub use evaluate::{Clocks, Evaluated, Evaluator, IgnoredClocks, TCHECKER_BOUND, overflow};
pub use features::{Feature, Used, users};
pub use flatten::{flatten, measure};
pub use identifiers::{IsReserved, Namespace};
pub use lower::for_checkers;
pub use range::Range;
pub use samples::sample_values;
pub use term::{Arithmetic, BitOperator, Clock, Statement, Term, Terms, Test, Variable};
pub use variable_bounds::{make_terms_total, mirror_variable_bounds, shift_variable_bounds};
pub use view::View;
