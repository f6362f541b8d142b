//! Uppaal's XML and its query, with CORA's syntax for costs.

mod functions;
pub mod labels;
mod parameters;
pub mod read;
mod transcribe;
pub mod write;

use super::facts::{Format, QueryFile};
use super::tabec;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::format::document::first_line;
use crate::format::reader::{Input, Options, QueriedModel, QueriedReader, QueriedText, Read, Reader, unnamed};
use crate::network::{Network, Tosses};
use crate::question::{Answer, Ask, Problem, Question, Topic};
use crate::rewrite::{Feature, simplify};

pub const FORMAT: Format = Format {
    reserved_words: RESERVED_WORDS,
    features: &[
        Feature::SeveralLabels,
        Feature::SeveralProcesses,
        Feature::SeveralStarts,
        Feature::Urgency,
        Feature::SharedVariables,
        Feature::UnusedClocks,
        Feature::ClockAssignments,
        Feature::Integers,
        Feature::CommittedLocations,
        Feature::Invariants,
        Feature::SeveralClocks,
        Feature::ClockEqualities,
        Feature::StrictBounds,
        Feature::Arrays,
        Feature::Channels,
        Feature::VariableBounds,
        Feature::ConditionalTerms,
        Feature::Division,
        Feature::Synchronisation,
        Feature::WeakSynchronisation,
        Feature::OverlappingSyncs,
        Feature::MultiwaySyncs,
        Feature::UnsortedSyncs,
        Feature::Conditionals,
        Feature::Loops,
        Feature::Locals,
        Feature::InitialisedLocals,
        Feature::ClockArrays,
        Feature::Diagonals,
        Feature::IntegerInvariants,
        Feature::ComputedClocks,
        Feature::LargeConstants,
        Feature::Costs,
        Feature::UrgentChannels,
        Feature::Templates,
        Feature::ReferenceParameters,
        Feature::Select,
        Feature::Functions,
        Feature::BitOperators,
        Feature::Booleans,
        Feature::Structs,
        Feature::Quantifiers,
        Feature::ChannelArrays,
        Feature::Shorthand,
        Feature::Priorities,
        Feature::TimedReceivers,
        Feature::IntegerQueries,
        Feature::ClockQueries,
    ],
    questions: &[Topic::Reach, Topic::Cost, Topic::Chance, Topic::Query],
    transcribe: Some(|text, _| transcribe::as_xml(&text.model)),
    adapt,
    obstacle,
    needs_one_initial_location: true,
    largest_number: Some((1 << 30) - 2),
    query: Some(QueryFile { extension: "q", write: write::write_query }),
    has_32_bit_integers: true,
    command: Some(command),
    expectation,
    caveat,
    is_its_text: |text| first_line(text).starts_with('<'),
    reader: Some(Reader::Queried(&READER)),
    read_back,
    ..Format::new("Uppaal", "xml", write::write)
};

static READER: QueriedReader = QueriedReader {
    read: |source, options| Ok(Box::new(read::read_uppaal(source, options)?)),
    own_queries: |source| read::outline(source).map_or(Vec::new(), |outline| outline.queries),
    query_file: read::query_file,
    one_query: read::one_query,
    reading: tabec::reading,
    read_tiles: |source| Ok(tabec::whole_automaton(tabec::read_tabec(source)?, "Automaton")),
};

/// Refuses a model that Uppaal would not take as it is.
pub fn exact_problem(text: &QueriedText) -> Read<Problem> {
    let mut model = read::read_uppaal(&*unnamed(&text.model)?, Options::default())?;
    if let Some(warning) = model.warnings().first() {
        return Err(warning.clone());
    }
    let question = Question::Query(model.query(&read::one_query(&text.query, Span::default()))?);
    let idioms = model.idioms().iter().map(|idiom| (*idiom, 0)).collect();
    Ok(Problem { network: Network { idioms, ..model.network().clone() }, question })
}

fn obstacle(Problem { network, question }: &Problem) -> Option<&'static str> {
    let is_about_paths = question.query().is_some_and(|query| query.is_liveness() || query.ask() == Ask::Deadlock);
    if is_about_paths && (network.has_priorities() || network.has_timed_receivers()) {
        return Some(
            "deadlock or liveness beside priorities, or beside a clock in the guard of a broadcast's receiver",
        );
    }
    question.chance().and_then(|chance| chance.end).map(|_| "the least or the greatest chance")
}

fn adapt(Problem { network, .. }: &mut Problem) -> Result<(), Diagnostic> {
    if network.has_branches() {
        network.processes.iter().try_for_each(|process| Tosses::of(process).check_size())?;
        simplify::guard_target_invariants(network);
    }
    simplify::as_channels(network)
}

/// CORA's costs and branch points are not read.
fn read_back(input: &Input, problem: &Problem) -> Option<Read<Problem>> {
    if problem.question.is_about_cost() || problem.network.has_branches() {
        return None;
    }
    Some(READER.problem(&input.model.text, &input.query.as_ref()?.text))
}

fn command(problem: &Problem, file: &str, query: &str) -> String {
    let flags = if problem.question.is_about_cost() { " -t3" } else { "" };
    format!("verifyta{flags} {file} {query}")
}

fn expectation(_: &Problem, expected: &Answer) -> String {
    match expected {
        Answer::Extremes(_) => expected.to_string(),
        empty if empty.is_empty() => "NOT satisfied".to_owned(),
        Answer::Cost(cost) => format!("satisfied, best solution {}", cost.literal()),
        _ => "satisfied".to_owned(),
    }
}

fn caveat(problem: &Problem) -> Option<&'static str> {
    Some(if problem.question.is_about_cost() {
        "Uppaal CORA has no extrapolation: it may not stop on a cyclic model with unbounded clocks."
    } else if problem.question.chance().is_some() {
        "Uppaal has no Pmin or Pmax: the query and the answer say whether the greatest chance is above 0."
    } else {
        "Uppaal has no Buchi acceptance: the query and the answer are those of reachability."
    })
}

/// The words of Uppaal's lexer, its built-in names, and TABEC's `param`.
const RESERVED_WORDS: &str = "
    const select guard assign probability state branchpoint init trans urgent commit broadcast true false and or xor
    not imply for default return typedef struct import meta before_update after_update progress gantt assert IO
    forall exists sum deadlock priority bool double string chan void scalar control control_t simulation minE maxE
    minPr maxPr loadStrategy saveStrategy under imitate strategy simulate sat inf sup bounds Pmax Pr hybrid dynamic
    spawn exit numOf foreach query switch case break continue cost rate enum remaining heur param A E R U W X abs
    fabs fmod fma fmax fmin fdim exp exp2 expm1 ln log log10 log2 log1p pow sqrt cbrt hypot sin cos tan asin acos
    atan atan2 sinh cosh tanh asinh acosh atanh erf erfc tgamma lgamma ceil floor trunc round fint ldexp ilogb logb
    nextafter copysign fpclassify isfinite isinf isnan isnormal signbit isunordered random random_arcsine random_beta
    random_gamma random_normal random_poisson random_tri random_weibull INT8_MIN INT8_MAX UINT8_MAX INT16_MIN
    INT16_MAX UINT16_MAX INT32_MIN INT32_MAX int8_t uint8_t int16_t uint16_t int32_t FLT_MIN FLT_MAX DBL_MIN DBL_MAX
    M_PI M_PI_2 M_PI_4 M_E M_LOG2E M_LOG10E M_LN2 M_LN10 M_1_PI M_2_PI M_2_SQRTPI M_SQRT2 M_SQRT1_2";
