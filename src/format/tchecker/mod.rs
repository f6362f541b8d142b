//! tChecker's `.tck`, and its certificates.

mod attributes;
mod certificate;
mod layout;
mod objections;
mod read;
mod spelling;
mod write;

use super::facts::{Format, Question};
use crate::base::diagnostic::Diagnostic;
use crate::language::model::Property;
use crate::network::{Network, TCHECKER_BOUND};
use crate::rewrite::{Feature, shift_variable_bounds, simplify};
pub use read::{parse_tck, read_tck};
pub use write::{DIALECT, tck_text};

pub const FORMAT: Format = Format {
    reserved_words: RESERVED_WORDS,
    // Its grammar has differences of clocks, but each of its algorithms refuses them.
    features: Feature::all_before(Feature::Diagonals),
    optional_features: &[Feature::Diagonals],
    has_costs: false,
    largest_number: Some(TCHECKER_BOUND),
    has_32_bit_integers: true,
    adapt,
    command: Some(command),
    expectation,

    read_certificate: Some(certificate::read),
    ..Format::new("tChecker", "tck", write::write)
};

/// It has no channels, allows no guard on a weak edge, and does not stop with a variable bound.
fn adapt(network: &mut Network) -> Result<(), Diagnostic> {
    network.channels.clear();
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

pub fn program_for(property: Property, network: &Network) -> Program {
    // `couvscc` takes several labels anywhere on a cycle, and `ndfs` only in one state.
    let wants_one_state = network.goal.len() > 1 && !network.goal_is_apart;
    match property {
        Property::Buchi if wants_one_state => Program { name: "tck-liveness", algorithm: "ndfs", key: "CYCLE" },
        Property::Buchi => Program { name: "tck-liveness", algorithm: "couvscc", key: "CYCLE" },
        Property::Reach => Program { name: "tck-reach", algorithm: "covreach", key: "REACHABLE" },
    }
}

fn command(question: &Question, file: &str, _query: &str) -> String {
    let Program { name, algorithm, .. } = program_for(question.property, question.network);
    format!("{name} -a {algorithm} -l {} {file}", question.network.goal_names().join(","))
}

fn expectation(question: &Question) -> String {
    format!("{} {}", program_for(question.property, question.network).key, !question.expected.is_empty())
}

/// The words of tChecker's lexers.
const RESERVED_WORDS: &str = "
    clock edge event int location process sync system if then else end while do local nop";
