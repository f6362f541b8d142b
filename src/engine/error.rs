//! Why a search gave no verdict.

use super::run::Run;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::network::EdgeId;

#[derive(Debug)]
pub struct SearchError {
    pub diagnostic: Box<Diagnostic>,
    /// The edge at fault, if one is.
    pub edge: Option<EdgeId>,
    /// A run to the state in which a step aborts, if that is known.
    pub run: Option<Box<Run>>,
    /// Whether the search had stored all that it may.
    pub is_out_of_room: bool,
    /// Whether a search with wider integers may succeed.
    pub is_too_narrow: bool,
}

impl SearchError {
    pub(super) fn too_narrow() -> SearchError {
        SearchError { is_too_narrow: true, ..Diagnostic::limit("a number met in the search", 64, "bits").into() }
    }
}

impl From<Box<Diagnostic>> for SearchError {
    fn from(diagnostic: Box<Diagnostic>) -> SearchError {
        SearchError { diagnostic, edge: None, run: None, is_out_of_room: false, is_too_narrow: false }
    }
}

impl From<Diagnostic> for SearchError {
    fn from(diagnostic: Diagnostic) -> SearchError {
        Box::new(diagnostic).into()
    }
}

pub fn no_run() -> SearchError {
    Diagnostic::new(Code::Limit, "no delays were found for the path of this answer").into()
}
