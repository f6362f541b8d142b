//! The tiles and models of one compilation, and questions about their ports.

use super::{
    Arg, BasicTile, Body, Claim, Direction, Exit, Graph, Ident, InstancePort, Kind, Part, PortRef, Start, Tile, TileId,
};
use crate::base::number::LinearTerm;
use crate::base::source::{Names, Span, Symbol};

#[derive(Debug)]
pub struct Model {
    pub name: Ident,
    pub kind: Kind,
    /// From the first keyword to the name.
    pub header: Span,
    /// Empty unless they are named.
    pub parameters: Vec<Ident>,
    /// What `mu` stands for in its instances, each term once. With a single parameter, the first is that parameter.
    pub meanings: Vec<LinearTerm>,
    pub graph: Graph,
    pub starts: Vec<Start>,
    pub expectations: Vec<Expectation>,
    /// Whether it was elaborated without a fault.
    pub sound: bool,
}

impl Model {
    pub fn parameter_count(&self) -> usize {
        if self.kind == Kind::Parametric { self.parameters.len().max(1) } else { 0 }
    }

    pub fn parameter_names(&self, names: &Names) -> Vec<String> {
        let named = self.parameters.iter().map(|name| names[name.symbol].to_owned());
        named.chain(["mu".to_owned()]).take(self.parameter_count()).collect()
    }

    /// The place in `meanings` of what `mu` stands for in a basic instance, if it stands for anything.
    pub fn meaning_in(&self, instance: u32) -> Option<u32> {
        let given = if self.parameters.is_empty() { None } else { self.graph.part_of(instance).meaning };
        given.or((self.parameter_count() == 1).then_some(0))
    }
}

/// An `expect` line.
#[derive(Debug)]
pub struct Expectation {
    pub claim: Claim,
    pub span: Span,
}

/// A port of a tile, and the basic port behind it, counted from the tile's first instance.
#[derive(Clone, Copy)]
pub struct NamedPort {
    pub name: Symbol,
    pub port: PortRef,
}

/// An instance of a graph's expansion.
pub struct Instance {
    /// With a dot for each composite that it is in.
    pub name: String,
    /// What it was declared as, which may be an alias.
    pub tile: TileId,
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

    pub fn port(&self, id: TileId, direction: Direction, index: usize) -> NamedPort {
        let id = self.resolve(id);
        if let Body::Composite(composite) = &self[id].body {
            let export = &composite.ports(direction)[index];
            return NamedPort { name: export.name.symbol, port: export.port };
        }
        let basic = self.basic(id);
        let name = basic.locations[basic.ports(direction)[index].location as usize].name.symbol;
        NamedPort { name, port: PortRef { tile: id, at: InstancePort { instance: 0, port: index as u32 } } }
    }

    pub fn port_names(&self, id: TileId, direction: Direction) -> impl Iterator<Item = &str> {
        (0..self.port_count(id, direction)).map(move |index| &self.names[self.port(id, direction, index).name])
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
            _ => format!("{instance}.{}", &self.names[self.port(id, direction, index).name]),
        }
    }

    /// Each input with each way out.
    pub fn routes(&self, id: TileId) -> impl Iterator<Item = (usize, Exit)> {
        (0..self.port_count(id, Direction::In)).flat_map(move |input| self.exits(id).map(move |exit| (input, exit)))
    }

    /// What a `weight` line puts before its `=`.
    pub fn route(&self, id: TileId, input: usize, exit: Exit) -> String {
        let exit = match exit {
            Exit::Output(output) => &self.names[self.port(id, Direction::Out, output as usize).name],
            Exit::Accept => "accept",
        };
        match self.port_count(id, Direction::In) {
            1 => exit.to_owned(),
            _ => format!("{} -> {exit}", &self.names[self.port(id, Direction::In, input).name]),
        }
    }

    /// `t[3]` for a named part, `Above#2` for the second unnamed `Above`.
    pub fn part_name(&self, part: &Part) -> String {
        let name = &self.names[part.name];
        if part.ordinal == 0 { name.to_owned() } else { format!("{name}#{}", part.ordinal) }
    }

    pub fn instance<'a>(&'a self, mut graph: &'a Graph, mut instance: u32) -> Instance {
        let mut name = String::new();
        loop {
            let part = graph.part_of(instance);
            name.push_str(&self.part_name(part));
            let Body::Composite(composite) = &self[self.resolve(part.tile)].body else {
                return Instance { name, tile: part.tile };
            };
            name.push('.');
            (graph, instance) = (&composite.graph, instance - part.first);
        }
    }
}
