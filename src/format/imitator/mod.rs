//! IMITATOR's model and property, and the constraints that it reports.

mod constraint;
mod dialect;
mod write;

use super::facts::{Format, QueryFile};
use crate::base::diagnostic::Diagnostic;
use crate::format::document::first_line;
use crate::network::{Edge, Location, Urgency};
use crate::question::{Problem, Question, Topic};
use crate::rewrite::{Feature, make_terms_total, mirror_variable_bounds, simplify};

pub const FORMAT: Format = Format {
    reserved_words: RESERVED_WORDS,
    features: &[
        Feature::SeveralStarts,
        Feature::UnusedClocks,
        Feature::Invariants,
        Feature::SeveralClocks,
        Feature::ClockEqualities,
        Feature::StrictBounds,
        Feature::SeveralProcesses,
        Feature::SharedVariables,
        Feature::Urgency,
        Feature::CommittedLocations,
        Feature::Integers,
        Feature::Arrays,
        Feature::Synchronisation,
        Feature::WeakSynchronisation,
        Feature::VariableBounds,
        Feature::ConditionalTerms,
        Feature::Division,
        Feature::OverlappingSyncs,
        Feature::MultiwaySyncs,
        Feature::LargeConstants,
        Feature::Costs,
        Feature::IntegerInvariants,
        Feature::LowerInvariants,
        Feature::Diagonals,
        Feature::IntegerQueries,
    ],

    has_32_bit_integers: true,
    adapt,
    caveat: |problem| {
        (!problem.network.ints.is_empty()).then_some("Its updates run in order, as they do from IMITATOR 3.4 on.")
    },
    questions: &[Topic::Reach, Topic::Buchi, Topic::Parameters, Topic::Cost, Topic::Query],
    obstacle: |problem| write::property(&problem.network, &problem.question).is_none().then_some("this query"),
    needs_one_initial_location: true,
    query: Some(QueryFile { extension: "imiprop", write: write::write_property }),
    command: Some(|_, file, query| format!("imitator {file} {query}")),
    is_its_text,
    read_set: Some(constraint::parse),
    ..Format::new("IMITATOR", "imi", write::write)
};

fn is_its_text(text: &str) -> bool {
    let first = first_line(text);
    first.starts_with("(*")
        || (first.starts_with("var") && text.lines().any(|line| line.trim().starts_with("automaton ")))
}

/// Its automata meet on every action that they share and update in their own order, it has no committed locations,
/// and only a rational can bound a clock. Its search does not end where a clock grows for ever.
fn adapt(Problem { network, question }: &mut Problem) -> Result<(), Diagnostic> {
    network.channels.clear();
    make_terms_total(network);
    mirror_variable_bounds(network);
    // `EFpmin` overlooks a goal at the start.
    if question.is_about_cost()
        && network.locations().any(|location| location.initial && question.goal().is_at(location))
    {
        network.processes[0].start_from(
            "start",
            Location { urgency: Urgency::Committed, ..Location::default() },
            Edge::default(),
        );
    }
    simplify::without_committed_locations(network);
    simplify::without_weak_parts(network, false);
    let processes = network.processes.len();
    simplify::senders_first(network);
    if let Question::Query(query) = question {
        query.shift_processes((network.processes.len() - processes) as u32);
    }
    simplify::reset_dead_clocks(network);
    Ok(())
}

/// The words of IMITATOR's lexers, its functions, and our own names.
const RESERVED_WORDS: &str = "
    AF AG AGnot AccCycle AccLoop AcceptingCycle AcceptingLoop BCborder BCcover BClearn BCrandom BCrandomseq BCshuffle
    Cycle CycleThrough DeadlockFree EF EFpmax EFpmin EFtmin False IM IMK IMconvex IMunion InverseMethod Loop
    LoopThrough NZCycle PRP PRPC TracePreservation True Valid Win accepting action actions always array
    automatically_generated_observer automatically_generated_x_obs automaton before begin binary constant continuous
    controllable discrete done downto eventually everytime flow fn from function goto happened has in infinity inside
    instantiate invariant is list loc next nosync_obs once parameter pattern projectresult property queue rat
    rational sequence special_0_clock stack step stop synclabs template to uncontrollable var wait when within
    global_time mu choose A AF_ E EF_ EG R R_ U U_ W W_ and exists forall or seq let synt_var void pow mod int_div
    rational_of_int shift_left shift_right fill_left fill_right logand logor logxor lognot array_copy array_append
    array_mem array_length list_is_empty list_cons list_hd list_tl list_rev list_mem list_length stack_copy
    stack_push stack_pop stack_top stack_clear stack_is_empty stack_length queue_copy queue_push queue_pop queue_top
    queue_clear queue_is_empty queue_length fake";
