//! PRISM's language for probabilistic timed automata. With no probabilities, the greatest chance of the goal is 1 or 0.

mod write;

use super::facts::{Format, QueryFile};
use crate::base::diagnostic::Diagnostic;
use crate::network::Test;
use crate::question::{Problem, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

pub const FORMAT: Format = Format {
    other_extensions: &["nm", "pm", "sm"],
    features: &[
        SeveralLabels,
        SeveralProcesses,
        SeveralStarts,
        Urgency,
        UnusedClocks,
        Integers,
        Synchronisation,
        OverlappingSyncs,
        MultiwaySyncs,
        UnsortedSyncs,
        Invariants,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
        LargeConstants,
        ClockAssignments,
    ],
    questions: &[Topic::Reach],
    has_32_bit_integers: true,
    needs_one_initial_location: true,
    largest_number: Some((1 << 29) - 1),
    adapt,
    query: Some(QueryFile { extension: "props", write: write::write_property }),
    command: Some(|_, file, query| format!("prism {file} {query}")),
    expectation: |_, expected| format!("Result: {}.0", u8::from(!expected.is_empty())),
    caveat: |_| {
        Some("PRISM has no Buchi acceptance for timed automata: the property and the answer are those of reachability.")
    },
    ..Format::new("PRISM", "prism", write::write)
};

/// It has no urgent locations, and an enabled edge must not break its target's invariant.
fn adapt(Problem { network, .. }: &mut Problem) -> Result<(), Diagnostic> {
    network.channels.clear();
    simplify::committed_as_urgent(network);
    simplify::without_urgent_locations(network);
    simplify::guard_target_invariants(network);
    // Its digital clocks refuse one that nothing reads.
    for clock in (0..network.clocks.len()).rev() {
        if !network.tests().flat_map(Test::clocks).any(|tested| *tested == clock) {
            network.drop_clocks(clock..clock + 1);
        }
    }
    network.suffix_names();
    simplify::plain_conditions(network, true)
}
