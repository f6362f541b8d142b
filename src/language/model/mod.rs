//! Tiles, guards and the graph of instances, as plain data.

mod expansion;
mod graph;
mod guard;
mod ids;
mod program;
mod property;
mod text;
mod tile;

pub use expansion::{Connection, Expansion};
pub use graph::{Graph, Link, Part, PortRef, Start};
pub use guard::{Atom, Bound, ClockSet, Dnf, Guard, Resets};
pub use ids::{InstancePort, TileId};
pub use program::{Expectation, Instance, Model, NamedPort, Program};
pub use property::Property;
pub use text::{TileText, spelt_for_tta};
pub use tile::{Arg, BasicTile, Body, Claim, Composite, Declared, Direction, Edge, Exit, Export, Location, Port, Tile};

pub use crate::language::syntax::ast::{Ident, Kind};
