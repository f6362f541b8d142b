//! tChecker's `.tck`, and its certificates.

mod attributes;
mod certificate;
mod read;
mod write;

use crate::network::{Network, shift_variable_bounds, simplify};
pub use read::read_tck;
pub use write::DIALECT;

use super::facts::{Format, Question, Reader};
use crate::language::model::Property;

pub const FORMAT: Format = Format {
    reserved_words: RESERVED_WORDS,
    has_costs: false,
    largest_number: Some((1 << 30) - 2),
    has_32_bit_integers: true,
    adapt,
    command: Some(command),
    expectation,
    reader: Some(Reader { recognises: |line| line.starts_with('#') || line.starts_with("system"), read: read_tck }),
    read_certificate: Some(certificate::read),
    ..Format::new("tChecker", "tck", write::write)
};

/// It has no channels, allows no guard on a weak edge, and does not stop with a variable bound.
fn adapt(network: &mut Network) {
    network.channels.clear();
    shift_variable_bounds(network);
    simplify::without_weak_parts(network, true);
}

/// The program that decides a property.
pub struct Program {
    pub name: &'static str,
    pub algorithm: &'static str,
    /// The word before its verdict.
    pub key: &'static str,
}

pub fn program_for(property: Property) -> Program {
    match property {
        Property::Buchi => Program { name: "tck-liveness", algorithm: "couvscc", key: "CYCLE" },
        Property::Reach => Program { name: "tck-reach", algorithm: "covreach", key: "REACHABLE" },
    }
}

fn command(question: &Question, file: &str, _query: &str) -> String {
    let Program { name, algorithm, .. } = program_for(question.property);
    format!("{name} -a {algorithm} -l {} {file}", question.network.goal_names().join(","))
}

fn expectation(question: &Question) -> String {
    format!("{} {}", program_for(question.property).key, !question.expected.is_empty())
}

/// The words of tChecker's lexers.
const RESERVED_WORDS: &str = "
    clock edge event int location process sync system if then else end while do local nop";
