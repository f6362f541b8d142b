//! Liana, the language of the library TARZAN.
//!
//! The library reads a folder with a file for each automaton, so our one file is cut up before it runs.
//! It has no program for any model, but its benchmark `gates` with the key -1 asks whether the first
//! automaton gets to a location `goal`.

mod write;

use super::facts::Format;
use crate::base::diagnostic::Diagnostic;
use crate::question::{Problem, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

pub const FORMAT: Format = Format {
    features: &[
        SeveralProcesses,
        SeveralStarts,
        Urgency,
        UnusedClocks,
        Integers,
        Synchronisation,
        OverlappingSyncs,
        Channels,
        Invariants,
        LowerInvariants,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
    ],
    questions: &[Topic::Reach],
    has_32_bit_integers: true,
    largest_number: Some(i32::MAX as u64 - 1),
    adapt,
    command: Some(|_, file, _| {
        format!(r#"awk '/^create/ {{ part = sprintf("%04d.txt", ++n) }} n {{ print > part }}' {file} && gates . -1"#)
    }),
    expectation: |_, expected| format!("Goal is {}reachable", if expected.is_empty() { "not " } else { "" }),
    caveat: |_| {
        Some(
            "TARZAN has no Buchi acceptance: the answer is that of reachability. It reads every .txt \
             file in its folder.",
        )
    },
    ..Format::new("TARZAN", "liana", write::write)
};

/// Its integers start at 0, and it has neither `!=` nor a unary minus.
fn adapt(Problem { network, question }: &mut Problem) -> Result<(), Diagnostic> {
    let (owner, goal) = simplify::one_goal(network, question.goal());
    network.processes[owner].locations[goal].name = "goal".into();
    let place = |process: usize| if process == owner { 0 } else { process + usize::from(process < owner) };
    network.reorder_processes(&Vec::from_iter((0..network.processes.len()).map(place)));
    simplify::as_channels(network)?;
    simplify::shift_integers(network, |int| int.initial);
    simplify::without_unary_minus(network);
    network.suffix_names();
    simplify::plain_conditions(network, false)
}
