//! Ecdar's XML, as Reveaal reads it.
//!
//! Ecdar's automata must be deterministic, and must take any input at any time. So for reachability each edge is an
//! output of its own, and processes do not synchronise. Reveaal takes a path for XML only if the whole name of its
//! file is `.xml`.

mod ground;
mod write;

use super::facts::{Format, QueryFile};
use crate::base::diagnostic::Diagnostic;
use crate::network::{Term, Test};
use crate::question::{Problem, Topic};
use crate::rewrite::Feature::*;
use crate::rewrite::simplify;

pub const FORMAT: Format = Format {
    features: &[
        SeveralProcesses,
        SeveralStarts,
        Urgency,
        UnusedClocks,
        Invariants,
        SeveralClocks,
        ClockEqualities,
        StrictBounds,
        LargeConstants,
        ClockAssignments,
        Diagonals,
    ],
    questions: &[Topic::Reach, Topic::Refinement, Topic::Consistency],
    holds_pairs: true,
    obstacle: ground::obstacle,
    needs_one_initial_location: true,
    largest_number: Some((1 << 29) - 1),
    adapt,
    query: Some(QueryFile { extension: "query", write: write::write_query }),
    command: Some(|_, file, query| format!(r#"cp {file} .xml && Reveaal query "$(tail -n 1 {query})" -i .xml"#)),
    expectation: |_, expected| format!("Property is {}satisfied", if expected.is_empty() { "NOT " } else { "" }),
    caveat: |_| Some("Reveaal has no Buchi acceptance: the query and the answer are those of reachability."),
    ..Format::new("Reveaal", "xml", write::write)
};

/// It has no urgent locations, no negative numbers, and one location in a query.
fn adapt(Problem { network, question }: &mut Problem) -> Result<(), Diagnostic> {
    simplify::committed_as_urgent(network);
    simplify::without_urgent_locations(network);
    if let Some(acceptance) = question.acceptance() {
        simplify::one_goal(network, &acceptance.goal);
    }
    for test in network.conditions.iter_mut().flatten() {
        if let Test::Diagonal { left, right, op, bound: Term::Constant(bound @ ..0) } = test {
            std::mem::swap(left, right);
            (*op, *bound) = (op.mirrored(), -*bound);
        }
    }
    network.suffix_names();
    Ok(())
}
