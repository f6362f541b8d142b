//! Why a search gave no verdict.

use crate::base::diagnostic::Diagnostic;
use crate::network::EdgeId;

#[derive(Debug)]
pub struct SearchError {
    pub diagnostic: Box<Diagnostic>,
    /// The edge at fault, if one is.
    pub edge: Option<EdgeId>,
}

impl From<Box<Diagnostic>> for SearchError {
    fn from(diagnostic: Box<Diagnostic>) -> SearchError {
        SearchError { diagnostic, edge: None }
    }
}

impl From<Diagnostic> for SearchError {
    fn from(diagnostic: Diagnostic) -> SearchError {
        Box::new(diagnostic).into()
    }
}
