//! Why a tile is checked for a kind of model.

use crate::base::source::Span;
use crate::language::model::{Kind, Tile};

/// Why a tile is being checked for a kind of model.
#[derive(Clone, Copy)]
pub struct Demand {
    pub kind: Kind,
    /// Whether a parametric model names its parameters, which lifts the rules of the paper's class.
    pub names_parameters: bool,
    pub cause: Cause,
    /// The part of the model that the tile is in.
    pub through: Option<Span>,
}

impl Demand {
    pub const CLASSES: usize = 5;
    pub const NAMED: usize = 4;

    pub fn new(kind: Kind, span: Span, reason: &'static str) -> Demand {
        Demand { kind, names_parameters: false, cause: Cause { span, reason }, through: None }
    }

    /// Tells apart the demands that a tile may fit differently.
    pub fn class(&self) -> usize {
        if self.names_parameters { Demand::NAMED } else { self.kind as usize }
    }

    pub fn is_for_the_papers_class(&self) -> bool {
        self.kind == Kind::Parametric && !self.names_parameters
    }
}

/// The hint of each error that only the paper's class has.
pub const NAME_THE_PARAMETER: &str =
    "naming the parameter lifts this rule and changes nothing else: write `parametric model M(mu)`";

/// What asks for a kind of model.
#[derive(Clone, Copy, Default)]
pub struct Cause {
    pub span: Span,
    pub reason: &'static str,
}

/// The kind of model that a tile's own text calls for, in a file where some model `names_parameters` or none does.
pub fn natural_demand(tile: &Tile, names_parameters: bool) -> Demand {
    let first_claim = tile.declared.first().map(|declared| (declared.claim.kind(), declared.span));
    let (kind, span, reason) = match (tile.mu_use, tile.price_use, tile.branch_use, first_claim) {
        (Some(span), ..) => (Kind::Parametric, span, "this makes the tile parametric"),
        (_, Some(span), ..) => (Kind::Priced, span, "this makes the tile priced"),
        (.., Some(span), _) => (Kind::Probabilistic, span, "this makes the tile probabilistic"),
        (.., Some((Kind::Priced, span))) => (Kind::Priced, span, "this is a cost"),
        (.., Some((Kind::Probabilistic, span))) => (Kind::Probabilistic, span, "this is a chance"),
        _ => (Kind::Plain, tile.name.span, ""),
    };
    let names_parameters = kind == Kind::Parametric && (names_parameters || tile.is_beyond_the_paper);
    Demand { names_parameters, ..Demand::new(kind, span, reason) }
}
