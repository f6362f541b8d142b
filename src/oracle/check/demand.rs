//! Why a tile is checked for a kind of model.

use crate::base::source::Span;
use crate::language::model::{Claim, Kind, Tile};

/// Why a tile is being checked for a kind of model.
#[derive(Clone, Copy)]
pub struct Demand {
    pub kind: Kind,
    pub cause: Cause,
    /// The part of the model that the tile is in.
    pub through: Option<Span>,
}

/// What asks for a kind of model.
#[derive(Clone, Copy, Default)]
pub struct Cause {
    pub span: Span,
    pub reason: &'static str,
}

/// The kind of model that a tile's own text calls for.
pub fn natural_demand(tile: &Tile) -> Demand {
    let (kind, span, reason) = match (tile.mu_use, tile.price_use, tile.declared.first()) {
        (Some(span), ..) => (Kind::Parametric, span, "this makes the tile parametric"),
        (_, Some(span), _) => (Kind::Priced, span, "this makes the tile priced"),
        (.., Some(declared)) if matches!(declared.claim, Claim::Cost(_)) => {
            (Kind::Priced, declared.span, "this is a cost")
        }
        _ => (Kind::Plain, tile.name.span, ""),
    };
    Demand { kind, cause: Cause { span, reason }, through: None }
}
