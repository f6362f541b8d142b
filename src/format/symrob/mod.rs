//! The part of Uppaal's XML that symrob reads.

use super::facts::Format;
use super::uppaal;
use crate::base::diagnostic::Diagnostic;
use crate::question::{Problem, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

pub const FORMAT: Format = Format {
    name: "symrob",
    features: &[
        SeveralLabels,
        SeveralProcesses,
        SeveralStarts,
        Urgency,
        CommittedLocations,
        SharedVariables,
        UnusedClocks,
        Integers,
        Synchronisation,
        OverlappingSyncs,
        Channels,
        Invariants,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
        LargeConstants,
    ],
    questions: &[Topic::Reach, Topic::Query],
    adapt,
    command: Some(|_, file, query| format!("symrob -e {file} {query}")),
    expectation: |_, expected| format!("VERDICT: {}", if expected.is_empty() { "SAFE" } else { "REACHABLE" }),
    caveat: |_| Some("symrob has no Buchi acceptance: the query and the answer are those of reachability."),
    ..uppaal::FORMAT
};

/// A guard is a conjunction of comparisons, a channel is binary, a range starts at 0, and something must be declared.
fn adapt(Problem { network, .. }: &mut Problem) -> Result<(), Diagnostic> {
    simplify::as_channels(network)?;
    simplify::shift_integers(network, |int| int.min);
    if network.clocks.is_empty() {
        network.add_clock("spare");
    }
    simplify::plain_conditions(network, true)
}
