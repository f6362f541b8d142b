//! IMITATOR's model and property, and the constraints that it reports.

mod constraint;
mod write;

use super::facts::{Format, QueryFile};
use crate::network::Feature;

pub const FORMAT: Format = Format {
    reserved_words: RESERVED_WORDS,
    features: &[
        Feature::SeveralStarts,
        Feature::UnusedClocks,
        Feature::Invariants,
        Feature::SeveralClocks,
        Feature::ClockEqualities,
        Feature::StrictBounds,
    ],
    has_costs: false,
    keeps_mu: true,
    needs_one_initial_location: true,
    query: Some(QueryFile { extension: "imiprop", write: write::write_property }),
    command: Some(|_, file, query| format!("imitator {file} {query}")),
    read_set: Some(constraint::parse),
    ..Format::new("IMITATOR", "imi", write::write)
};

/// The words of IMITATOR's lexers, and the parameter's name.
const RESERVED_WORDS: &str = "
    AF AG AGnot AccCycle AccLoop AcceptingCycle AcceptingLoop BCborder BCcover BClearn BCrandom BCrandomseq BCshuffle Cycle
    CycleThrough DeadlockFree EF EFpmax EFpmin EFtmin False IM IMK IMconvex IMunion InverseMethod Loop LoopThrough NZCycle
    PRP PRPC TracePreservation True Valid Win accepting action actions always array automatically_generated_observer
    automatically_generated_x_obs automaton before begin binary constant continuous controllable discrete done downto
    eventually everytime flow fn from function goto happened has in infinity inside instantiate invariant is list loc next
    nosync_obs once parameter pattern projectresult property queue rat rational sequence special_0_clock stack step stop
    synclabs template to uncontrollable var wait when within global_time mu";
