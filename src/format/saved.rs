//! The texts in which tests are made and saved, whatever their checker reads.

use super::reader::{QueriedText, Read};
use super::{tchecker, uppaal};
use crate::question::{NamedQuestion, Problem};

impl QueriedText {
    /// Its network notes the idioms that the model is written with.
    pub fn problem(&self) -> Read<Problem> {
        uppaal::exact_problem(self)
    }
}

/// A network is in tChecker's language, unless a query is asked about it.
pub fn saved_problem(text: &str, question: &NamedQuestion) -> Read<Problem> {
    match &question.query {
        Some(query) => QueriedText { model: text.to_owned(), query: query.clone() }.problem(),
        None => tchecker::parse_problem(text, question),
    }
}
