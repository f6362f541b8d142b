//! Tiles, guards and the graph of instances, as plain data.

mod expansion;
mod graph;
mod guard;
mod text;
mod tile;

pub use expansion::{Connection, Expansion, InstancePort};
pub use graph::{Graph, Link, Part, PortRef, Start};
pub use guard::{Atom, Bound, ClockSet, Dnf, Guard, Resets};
pub use text::{TileText, spelt_for_tta};
pub use tile::{
    Arg, BasicTile, Body, Claim, Composite, Declared, Direction, Edge, Exit, Export, Location, Port, Tile, TileId,
};

use crate::source::{Names, Span, Symbol};
pub use crate::syntax::ast::{Ident, Kind};

/// What it takes to accept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Property {
    /// A divergent run visits an accepting location infinitely often.
    #[default]
    Buchi,
    /// A run enters an accepting location.
    Reach,
}

impl Property {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Property::Buchi => "buchi",
            Property::Reach => "reach",
        }
    }

    /// The property that a model of this kind really answers.
    pub(crate) fn for_kind(self, kind: Kind) -> Property {
        if kind == Kind::Priced { Property::Reach } else { self }
    }
}

#[derive(Debug)]
pub struct Model {
    pub name: Ident,
    pub kind: Kind,
    /// From the first keyword to the name.
    pub header: Span,
    pub graph: Graph,
    pub starts: Vec<Start>,
    pub expectations: Vec<(Claim, Span)>,
    /// Whether it was elaborated without a fault.
    pub sound: bool,
}

/// Every distinct tile and every model of one compilation. A tile comes after those it is made of.
pub struct Program {
    pub names: Names,
    pub tiles: Vec<Tile>,
    pub models: Vec<Model>,
}

impl std::ops::Index<TileId> for Program {
    type Output = Tile;

    fn index(&self, id: TileId) -> &Tile {
        &self.tiles[id.index()]
    }
}

impl Program {
    pub fn tile_ids(&self) -> impl Iterator<Item = TileId> + use<> {
        (0..self.tiles.len() as u32).map(TileId)
    }

    /// The tile that an alias stands for, or the tile itself.
    pub fn resolve(&self, id: TileId) -> TileId {
        match self[id].body {
            Body::Alias(target) => target,
            _ => id,
        }
    }

    /// For the tiles of an [`Expansion`] or a [`PortRef`], which are basic by construction.
    pub fn basic(&self, id: TileId) -> &BasicTile {
        match &self[id].body {
            Body::Basic(basic) => basic,
            _ => unreachable!("instances and ports refer to basic tiles"),
        }
    }

    /// The tile as a user writes it: `Elementary(>, 4)`.
    pub fn title(&self, id: TileId) -> String {
        let tile = &self[id];
        let args: Vec<String> = tile.args.iter().map(Arg::to_string).collect();
        let name = &self.names[tile.name.symbol];
        if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
    }

    /// How many inputs or outputs a tile has.
    pub fn port_count(&self, id: TileId, direction: Direction) -> usize {
        match &self[self.resolve(id)].body {
            Body::Basic(basic) => basic.ports(direction).len(),
            Body::Composite(composite) => composite.ports(direction).len(),
            _ => 0,
        }
    }

    /// A port's name and the basic port behind it, counted from the tile's first instance.
    pub fn port(&self, id: TileId, direction: Direction, index: usize) -> (Symbol, PortRef) {
        let id = self.resolve(id);
        if let Body::Composite(composite) = &self[id].body {
            let export = &composite.ports(direction)[index];
            return (export.name.symbol, export.port);
        }
        let basic = self.basic(id);
        let name = basic.locations[basic.ports(direction)[index].location as usize].name.symbol;
        (name, PortRef { tile: id, at: InstancePort { instance: 0, port: index as u32 } })
    }

    pub fn port_names(&self, id: TileId, direction: Direction) -> impl Iterator<Item = &str> {
        (0..self.port_count(id, direction)).map(move |index| &self.names[self.port(id, direction, index).0])
    }

    /// Whether the tile is, or contains, one with accepting locations.
    pub fn accepts(&self, id: TileId) -> bool {
        match &self[self.resolve(id)].body {
            Body::Basic(basic) => basic.accepts(),
            Body::Composite(composite) => composite.accepts,
            _ => false,
        }
    }

    /// The ways out of a tile: its outputs, then `accept`.
    pub fn exits(&self, id: TileId) -> impl Iterator<Item = Exit> + use<> {
        let outputs = (0..self.port_count(id, Direction::Out) as u32).map(Exit::Output);
        outputs.chain(self.accepts(id).then_some(Exit::Accept))
    }

    /// `instance.port`, or `instance` alone where the tile has no other such port.
    pub fn endpoint(&self, instance: &str, id: TileId, direction: Direction, index: usize) -> String {
        match self.port_count(id, direction) {
            1 => instance.to_owned(),
            _ => format!("{instance}.{}", &self.names[self.port(id, direction, index).0]),
        }
    }

    /// Each input with each way out.
    pub fn routes(&self, id: TileId) -> impl Iterator<Item = (usize, Exit)> {
        (0..self.port_count(id, Direction::In)).flat_map(move |input| self.exits(id).map(move |exit| (input, exit)))
    }

    /// What a `weight` line puts before its `=`.
    pub fn route(&self, id: TileId, input: usize, exit: Exit) -> String {
        let exit = match exit {
            Exit::Output(output) => &self.names[self.port(id, Direction::Out, output as usize).0],
            Exit::Accept => "accept",
        };
        match self.port_count(id, Direction::In) {
            1 => exit.to_owned(),
            _ => format!("{} -> {exit}", &self.names[self.port(id, Direction::In, input).0]),
        }
    }

    /// `t[3]` for a named part, `Above#2` for the second unnamed `Above`.
    pub fn part_name(&self, part: &Part) -> String {
        let name = &self.names[part.name];
        if part.ordinal == 0 { name.to_owned() } else { format!("{name}#{}", part.ordinal) }
    }

    /// The dotted name of an instance of a graph's expansion, and the tile that it was declared as.
    pub fn instance<'a>(&'a self, mut graph: &'a Graph, mut instance: u32) -> (String, TileId) {
        let mut name = String::new();
        loop {
            let part = graph.part_of(instance);
            name.push_str(&self.part_name(part));
            let Body::Composite(composite) = &self[self.resolve(part.tile)].body else { return (name, part.tile) };
            name.push('.');
            (graph, instance) = (&composite.graph, instance - part.first);
        }
    }
}
