//! A basic tile: its automaton, its ports, and its variables and further processes if it has any.

use super::{Assignment, ChannelKind, Guard, Ident, Resets, Shared, Side, Variable};
use crate::base::source::{Span, Symbol};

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

/// Its own locations and edges are its main process.
#[derive(Clone, Debug, Default)]
pub struct BasicTile {
    pub clocks: Shared<Ident>,
    pub locations: Shared<Location>,
    pub edges: Vec<Edge>,
    pub inputs: Shared<Port>,
    pub outputs: Shared<Port>,
    /// Boxed, since a model may have a million tiles without any.
    pub structure: Option<Box<Structure>>,
}

/// What a tile may have beyond one automaton under strict time.
#[derive(Clone, Debug, Default)]
pub struct Structure {
    pub has_weak_time: bool,
    pub variables: Vec<Variable>,
    pub channels: Vec<Channel>,
    pub processes: Vec<Process>,
    /// The first thing that the paper's class of parametric models forbids.
    pub beyond_the_paper: Option<Use>,
}

#[derive(Clone, Copy, Debug)]
pub struct Use {
    /// In the plural.
    pub feature: &'static str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub name: Ident,
    pub kind: ChannelKind,
}

#[derive(Clone, Debug)]
pub struct Process {
    pub name: Ident,
    pub start: u32,
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
}

/// The main process, or another.
#[derive(Clone, Copy)]
pub struct ProcessView<'a> {
    pub locations: &'a [Location],
    pub edges: &'a [Edge],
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

    pub fn has_weak_time(&self) -> bool {
        self.structure.as_ref().is_some_and(|structure| structure.has_weak_time)
    }

    pub fn variables(&self) -> &[Variable] {
        self.structure.as_ref().map_or(&[], |structure| &structure.variables)
    }

    pub fn channels(&self) -> &[Channel] {
        self.structure.as_ref().map_or(&[], |structure| &structure.channels)
    }

    /// Those beside the main one.
    pub fn processes(&self) -> &[Process] {
        self.structure.as_ref().map_or(&[], |structure| &structure.processes)
    }

    /// Whether it differs from its unfolding.
    pub fn is_network(&self) -> bool {
        !self.variables().is_empty() || !self.channels().is_empty() || !self.processes().is_empty()
    }

    /// The main process first.
    pub fn all_processes(&self) -> impl Iterator<Item = ProcessView<'_>> + Clone {
        let others =
            self.processes().iter().map(|process| ProcessView { locations: &process.locations, edges: &process.edges });
        std::iter::once(ProcessView { locations: &self.locations, edges: &self.edges }).chain(others)
    }

    /// The locations and the edges of each process, the main one first.
    pub fn all_processes_mut(&mut self) -> impl Iterator<Item = (&mut Vec<Location>, &mut Vec<Edge>)> {
        let others = self
            .structure
            .iter_mut()
            .flat_map(|structure| &mut structure.processes)
            .map(|process| (&mut process.locations, &mut process.edges));
        std::iter::once((&mut *self.locations, &mut self.edges)).chain(others)
    }

    pub fn size(&self) -> usize {
        self.all_processes().map(|process| process.locations.len() + process.edges.len()).sum()
    }

    /// Each invariant, and each guard of an edge.
    pub fn inner_guards(&self) -> impl Iterator<Item = &Guard> {
        self.all_processes().flat_map(|process| {
            process
                .locations
                .iter()
                .map(|location| &location.invariant)
                .chain(process.edges.iter().map(|edge| &edge.guard))
        })
    }

    /// Each invariant, and each guard of an edge or a port.
    pub fn guards_mut(&mut self) -> impl Iterator<Item = &mut Guard> {
        let others = self
            .structure
            .iter_mut()
            .flat_map(|structure| &mut structure.processes)
            .map(|process| (&mut process.locations, &mut process.edges));
        let inner =
            std::iter::once((&mut *self.locations, &mut self.edges)).chain(others).flat_map(|(locations, edges)| {
                edges
                    .iter_mut()
                    .map(|edge| &mut edge.guard)
                    .chain(locations.iter_mut().map(|location| &mut location.invariant))
            });
        inner.chain(self.inputs.iter_mut().chain(&mut self.outputs).map(|port| &mut port.guard))
    }

    /// The largest constant in its invariants and on its own edges.
    pub fn max_constant(&self) -> u64 {
        self.inner_guards().map(|guard| guard.max_constant).max().unwrap_or(0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    #[default]
    Normal,
    /// No time passes here.
    Urgent,
    /// No time passes, and the next step involves a committed process.
    Committed,
    /// A branch point. The step that leads here goes on by one of its edges, which chance picks.
    Branch,
}

impl Urgency {
    pub fn keyword(self) -> Option<&'static str> {
        match self {
            Urgency::Normal => None,
            Urgency::Urgent => Some("urgent"),
            Urgency::Committed => Some("committed"),
            Urgency::Branch => Some("branch"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Location {
    pub name: Ident,
    pub invariant: Guard,
    pub rate: u64,
    pub accepting: bool,
    pub urgency: Urgency,
}

impl Location {
    pub fn named(name: Ident) -> Location {
        Location { name, invariant: Guard::always(name.span), rate: 0, accepting: false, urgency: Urgency::Normal }
    }

    pub fn is_branch(&self) -> bool {
        self.urgency == Urgency::Branch
    }
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub source: u32,
    pub target: u32,
    pub guard: Guard,
    pub resets: Resets,
    pub cost: u64,
    pub label: Option<Symbol>,
    pub action: Option<Box<Action>>,
}

/// What an edge does with channels, variables and tosses.
#[derive(Clone, Debug, Default)]
pub struct Action {
    pub channel: Option<usize>,
    /// `None` on a `sync`.
    pub side: Option<Side>,
    pub updates: Vec<Assignment>,
    /// Only an edge out of a branch point has one.
    pub chance: Option<u64>,
}

impl Edge {
    pub fn new(source: u32, target: u32, guard: Guard, resets: Resets) -> Edge {
        Edge { source, target, guard, resets, cost: 0, label: None, action: None }
    }

    pub fn channel(&self) -> Option<usize> {
        self.action.as_ref()?.channel
    }

    pub fn side(&self) -> Option<Side> {
        self.action.as_ref()?.side
    }

    pub fn chance(&self) -> Option<u64> {
        self.action.as_ref()?.chance
    }

    pub fn action_mut(&mut self) -> &mut Action {
        self.action.get_or_insert_default()
    }

    pub fn updates(&self) -> &[Assignment] {
        self.action.as_ref().map_or(&[], |action| &action.updates)
    }
}

/// An input with its assumption, or an output with its guarantee.
#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    pub location: u32,
    pub guard: Guard,
    pub resets: Resets,
    pub span: Span,
}
