//! Why a game has no answer.

use crate::base::diagnostic::Diagnostic;
use crate::engine::error::SearchError;
use crate::network::EdgeId;
use crate::question::Side;

#[derive(Debug)]
pub struct GameError {
    pub diagnostic: Box<Diagnostic>,
    /// The edges at fault, if any are.
    pub edges: Vec<(Side, EdgeId)>,
}

impl GameError {
    pub fn of_side(side: Side, error: SearchError) -> GameError {
        GameError { diagnostic: error.diagnostic, edges: Vec::from_iter(error.edge.map(|edge| (side, edge))) }
    }
}

impl From<Diagnostic> for GameError {
    fn from(diagnostic: Diagnostic) -> GameError {
        GameError { diagnostic: Box::new(diagnostic), edges: Vec::new() }
    }
}

impl From<SearchError> for GameError {
    fn from(error: SearchError) -> GameError {
        GameError { diagnostic: error.diagnostic, edges: Vec::new() }
    }
}

impl From<GameError> for SearchError {
    fn from(error: GameError) -> SearchError {
        error.diagnostic.into()
    }
}
