//! One tile with its arguments filled in.

use crate::base::polyhedra::Region;
use std::fmt;

use smallvec::SmallVec;

use super::{BasicTile, Direction, Graph, Ident, Kind, PortRef, TileId};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{Chances, Cmp, ValueSet};
use crate::base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arg {
    Int(i64),
    Cmp(Cmp),
    /// The argument was faulty, or nothing uses the tile. Whatever depends on it goes unchecked.
    Unknown,
}

impl fmt::Display for Arg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Arg::Int(value) => value.fmt(f),
            Arg::Cmp(op) => op.fmt(f),
            Arg::Unknown => f.write_str("_"),
        }
    }
}

#[derive(Debug)]
pub struct Tile {
    pub name: Ident,
    pub args: SmallVec<[Arg; 2]>,
    pub body: Body,
    pub declared: Box<[Declared]>,
    /// The user's lines that first asked for this tile, innermost first.
    pub used_at: SmallVec<[Span; 2]>,
    /// Whether it was elaborated without a fault or an unknown argument.
    pub sound: bool,
    /// Whether, even so, it surely has no other ports.
    pub ports_known: bool,
    /// Where it first mentions `mu`.
    pub mu_use: Option<Span>,
    /// Its first rate or cost.
    pub price_use: Option<Span>,
    /// Its first branch point.
    pub branch_use: Option<Span>,
    /// Whether it or a part of it has what the paper's class of parametric models forbids.
    pub is_beyond_the_paper: bool,
}

impl Tile {
    /// A tile that no text declared.
    pub fn of_basic(name: Ident, basic: BasicTile) -> Tile {
        let (args, declared, used_at) = Default::default();
        Tile {
            name,
            args,
            body: Body::Basic(basic),
            declared,
            used_at,
            sound: true,
            ports_known: true,
            mu_use: None,
            price_use: None,
            branch_use: None,
            is_beyond_the_paper: false,
        }
    }

    /// Adds the user's lines to a diagnostic about this tile.
    pub fn traced(&self, diagnostic: Diagnostic) -> Diagnostic {
        Tile::trace(&self.used_at, diagnostic)
    }

    pub fn trace(used_at: &[Span], diagnostic: Diagnostic) -> Diagnostic {
        used_at.iter().fold(diagnostic, |diagnostic, span| diagnostic.at(*span, "the tile is used here"))
    }
}

#[derive(Debug)]
pub enum Body {
    Basic(BasicTile),
    Composite(Composite),
    /// Never names another alias.
    Alias(TileId),
    /// Nothing could be made of it.
    Missing,
}

#[derive(Debug)]
pub struct Composite {
    pub graph: Graph,
    pub inputs: Vec<Export>,
    pub outputs: Vec<Export>,
    pub accepts: bool,
}

impl Composite {
    pub fn ports(&self, direction: Direction) -> &[Export] {
        match direction {
            Direction::In => &self.inputs,
            Direction::Out => &self.outputs,
        }
    }
}

#[derive(Debug)]
pub struct Export {
    pub name: Ident,
    pub port: PortRef,
}

/// Where a weight leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    Output(u32),
    Accept,
}

/// A `weight` line.
#[derive(Debug)]
pub struct Declared {
    pub input: u32,
    pub exit: Exit,
    pub claim: Claim,
    /// The span of the value.
    pub span: Span,
}

/// The right side of a `weight` or `expect`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Set(ValueSet),
    /// Values of several parameters.
    Region(Region),
    /// `None` is `inf`.
    Cost(Option<u128>),
    /// `None` if what it allows is no closed interval, and so no answer.
    Chances(Option<Box<Chances>>),
}

impl Claim {
    /// The kind of model that it speaks of. A set speaks of plain and of parametric ones.
    pub fn kind(&self) -> Kind {
        match self {
            Claim::Set(_) | Claim::Region(_) => Kind::Plain,
            Claim::Cost(_) => Kind::Priced,
            Claim::Chances(_) => Kind::Probabilistic,
        }
    }

    pub fn speaks_of(&self, kind: Kind) -> bool {
        self.kind() == if kind == Kind::Parametric { Kind::Plain } else { kind }
    }
}
