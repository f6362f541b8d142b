//! JANI, the common format of Modest, Storm and others: its timed automata, with and without probabilities.

mod assignments;
mod ast;
mod declarations;
mod expression;
mod properties;
mod read;
mod write;

use super::facts::Format;
use super::reader::Reader;
use super::{document, prism};

/// What is written has PRISM's form, so that Storm can convert it.
pub const FORMAT: Format = Format {
    name: "JANI",
    extension: "jani",
    other_extensions: &[],
    optional_features: &[],
    write: write::write,
    query: None,
    command: Some(|_, file, _| format!("modest check {file}")),
    expectation: |problem, expected| prism::chances_in_words(problem, expected, "Pmax = "),
    caveat: |problem| {
        let is_verdict = problem.question.chance().is_none();
        is_verdict.then_some("The property and the answer are those of reachability: its greatest chance is 1 or 0.")
    },
    is_its_text: |text| document::first_line(text).starts_with('{') && text.contains(r#""jani-version""#),
    reader: Some(Reader::Properties(read::read)),
    ..prism::FORMAT
};
