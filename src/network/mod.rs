//! The flat network of automata, and how its conditions and updates are evaluated.

mod alternatives;
mod automata;
mod contents;
mod edit;
mod evaluate;
mod formula;
mod identifiers;
mod invariants;
mod priorities;
mod range;
mod scale;
mod term;
mod tosses;

pub use automata::{
    ACCEPTING, Channel, ConditionId, Edge, EdgeId, FINAL, Idiom, IntVariable, Location, Network, Origin, Process,
    SyncPart, UpdateId, Urgency,
};
pub use evaluate::{Clocks, Evaluated, Evaluator, IgnoredClocks, TCHECKER_BOUND, overflow};
pub use formula::Formula;
pub use identifiers::{IsReserved, Namespace};
pub use priorities::{Priorities, Priority};
pub use range::Range;
pub use scale::stretched;
pub use term::{Arithmetic, BitOperator, Clock, Statement, Term, Terms, Test, Variable};
pub use tosses::{Outcome, Tosses};
