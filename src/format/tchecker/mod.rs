//! tChecker's `.tck`, and its certificates.

mod attributes;
mod branches;
mod certificate;
mod dot;
mod layout;
mod objections;
mod pair;
mod pair_certificate;
mod read;
mod spelling;
mod write;

use super::facts::Format;
use crate::base::diagnostic::Diagnostic;
use crate::format::document::first_line;
use crate::format::reader::Reader;
use crate::language::model::Property;
use crate::network::{Network, TCHECKER_BOUND};
use crate::question::{Answer, NamedQuestion, Problem, Question, Topic};
use crate::rewrite::{Feature, shift_variable_bounds, simplify};
pub use pair::{halves, joined, parse_problem, problem_text};
pub use read::parse_tck;
pub use write::{DIALECT, tck_text, write_with};

pub const FORMAT: Format = Format {
    reserved_words: RESERVED_WORDS,
    // Its grammar has differences of clocks, but each of its algorithms refuses them.
    features: Feature::all_before(Feature::Diagonals),
    optional_features: &[Feature::Diagonals],
    questions: &[
        Topic::Reach,
        Topic::Buchi,
        Topic::Bisimulation,
        Topic::Simulation,
        Topic::Refinement,
        Topic::Consistency,
    ],
    obstacle,
    largest_number: Some(TCHECKER_BOUND),
    has_32_bit_integers: true,
    adapt,
    command: Some(command),
    expectation,
    is_its_text,
    reader: Some(Reader::Labelled(read::read_tck)),
    read_back: |input, problem| Some(parse_problem(&input.whole_text(), &NamedQuestion::of(problem))),
    read_certificate: Some(certificate::read),
    read_pair_certificate: Some(pair_certificate::read),
    ..Format::new("tChecker", "tck", write::write)
};

fn is_its_text(text: &str) -> bool {
    let first = first_line(text);
    first.starts_with('#') || first.strip_prefix("system").is_some_and(|rest| !rest.contains(';'))
}

/// Checkers of relations differ on what several starts mean, or none.
fn obstacle(problem: &Problem) -> Option<&'static str> {
    let has_odd_start = problem.question.ask().is_game() && !problem.networks().all(Network::has_one_sound_start);
    has_odd_start.then_some("a game on a network that does not have exactly one initial state")
}

/// It has no channels, allows no guard on a weak edge, runs the updates of edges that the clocks rule out, and does not
/// stop with a variable bound.
fn adapt(Problem { network, .. }: &mut Problem) -> Result<(), Diagnostic> {
    network.channels.clear();
    if network.follows_uppaal {
        simplify::defer_aborts(network);
    }
    if !network.follows_tchecker {
        shift_variable_bounds(network);
    }
    simplify::without_weak_parts(network, true);
    Ok(())
}

/// The program that decides a property.
pub struct Program {
    pub name: &'static str,
    pub algorithm: &'static str,
    /// The word before its verdict.
    pub key: &'static str,
}

pub fn program_for(question: &Question) -> Program {
    // `couvscc` takes several labels anywhere on a cycle, and `ndfs` only in one state.
    let wants_one_state = question.goal().labels.len() > 1 && !question.goal().is_apart;
    match question.property() {
        Property::Buchi if wants_one_state => Program { name: "tck-liveness", algorithm: "ndfs", key: "CYCLE" },
        Property::Buchi => Program { name: "tck-liveness", algorithm: "couvscc", key: "CYCLE" },
        Property::Reach => Program { name: "tck-reach", algorithm: "covreach", key: "REACHABLE" },
    }
}

fn command(problem: &Problem, file: &str, _query: &str) -> String {
    let Program { name, algorithm, .. } = program_for(&problem.question);
    format!("{name} -a {algorithm} -l {} {file}", problem.labels().join(","))
}

fn expectation(problem: &Problem, expected: &Answer) -> String {
    format!("{} {}", program_for(&problem.question).key, !expected.is_empty())
}

/// The words of tChecker's lexers.
const RESERVED_WORDS: &str = "
    clock edge event int location process sync system if then else end while do local nop";
