//! One tile with its arguments filled in.

use std::fmt;

use smallvec::SmallVec;

use super::{Graph, Guard, Ident, PortRef, Resets, TileId};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{Cmp, ValueSet};
use crate::base::source::{Span, Symbol};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    In,
    Out,
}

impl Direction {
    pub fn noun(self) -> &'static str {
        match self {
            Direction::In => "input",
            Direction::Out => "output",
        }
    }

    pub fn opposite(self) -> Direction {
        match self {
            Direction::In => Direction::Out,
            Direction::Out => Direction::In,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct BasicTile {
    pub clocks: Vec<Ident>,
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
}

impl BasicTile {
    pub fn ports(&self, direction: Direction) -> &[Port] {
        match direction {
            Direction::In => &self.inputs,
            Direction::Out => &self.outputs,
        }
    }

    pub fn accepts(&self) -> bool {
        self.locations.iter().any(|location| location.accepting)
    }

    pub fn size(&self) -> usize {
        self.locations.len() + self.edges.len()
    }

    /// The largest constant in its invariants and on its own edges.
    pub fn max_constant(&self) -> u64 {
        let invariants = self.locations.iter().map(|location| &location.invariant);
        invariants.chain(self.edges.iter().map(|edge| &edge.guard)).map(|guard| guard.max_constant).max().unwrap_or(0)
    }
}

#[derive(Clone, Debug)]
pub struct Location {
    pub name: Ident,
    pub invariant: Guard,
    pub rate: u64,
    pub accepting: bool,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub source: u32,
    pub target: u32,
    pub guard: Guard,
    pub resets: Resets,
    pub cost: u64,
    pub label: Option<Symbol>,
}

/// An input with its assumption, or an output with its guarantee.
#[derive(Clone, Debug)]
pub struct Port {
    pub location: u32,
    pub guard: Guard,
    pub resets: Resets,
    pub span: Span,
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
    /// `None` is `inf`.
    Cost(Option<u128>),
}
