//! Tiles, guards and the graph of instances, as plain data.

mod atom;
mod basic;
mod expansion;
mod graph;
mod guard;
mod ids;
mod integer;
mod program;
mod property;
mod shared;
mod text;
mod tile;

pub use atom::{Atom, Bound};
pub use basic::{
    Action, BasicTile, Channel, Direction, Edge, Location, Port, Process, ProcessView, Structure, Urgency, Use,
};
pub use expansion::{Connection, Expansion};
pub use graph::{Graph, Link, Part, PortRef, Start};
pub use guard::{ClockSet, Dnf, Guard, Resets};
pub use ids::{InstancePort, TileId};
pub use integer::{Assignment, Element, Formula, IntOp, IntTerm, Literal, Variable};
pub use program::{Expectation, Instance, Model, NamedPort, Program};
pub use property::Property;
pub use shared::Shared;
pub use text::{TileText, model_header, spelt_for_tta};
pub use tile::{Arg, Body, Claim, Composite, Declared, Exit, Export, Tile};

pub use crate::language::syntax::ast::{ChannelKind, Ident, Kind, Side};
