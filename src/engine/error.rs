//! Why a search gave no verdict.

use super::run::Run;
use crate::base::diagnostic::Diagnostic;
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
}

impl From<Box<Diagnostic>> for SearchError {
    fn from(diagnostic: Box<Diagnostic>) -> SearchError {
        SearchError { diagnostic, edge: None, run: None, is_out_of_room: false }
    }
}

impl From<Diagnostic> for SearchError {
    fn from(diagnostic: Diagnostic) -> SearchError {
        Box::new(diagnostic).into()
    }
}
