//! The ways to take one thing from a tile. An edit may break it: the compiler decides.

use crate::language::model::{Atom, BasicTile, Bound, ClockSet, Edge, Guard, IntTerm, Literal, Location, Urgency};

/// A location or an edge, in the main process (0) or another.
#[derive(Clone, Copy)]
struct Place {
    process: usize,
    index: usize,
}

enum Edit {
    DropProcess(usize),
    /// Makes the two ends of an edge one location.
    Contract(Place),
    DropLocation(Place),
    DropClock(usize),
    DropVariable(usize),
    DropChannel(usize),
    StrictTime,
    DropEdge(Place),
    ReplaceEdge(Place, Edge),
    ReplaceLocation(Place, Location),
    /// By its place in [`BasicTile::guards_mut`].
    ReplaceGuard(usize, Guard),
}

/// The larger things first.
pub fn all(tile: &BasicTile) -> impl Iterator<Item = BasicTile> {
    edits(tile).into_iter().filter_map(|edit| apply(tile.clone(), edit))
}

fn edits(tile: &BasicTile) -> Vec<Edit> {
    let mut locations = Vec::new();
    let mut edges = Vec::new();
    for (process, own) in tile.all_processes().enumerate() {
        locations
            .extend(own.locations.iter().enumerate().map(|(index, location)| (Place { process, index }, location)));
        edges.extend(own.edges.iter().enumerate().map(|(index, edge)| (Place { process, index }, edge)));
    }
    let mut edits: Vec<Edit> = (0..tile.processes().len()).map(Edit::DropProcess).collect();
    edits.extend(edges.iter().map(|(place, _)| Edit::Contract(*place)));
    edits.extend(locations.iter().map(|(place, _)| Edit::DropLocation(*place)));
    edits.extend((0..tile.clocks.len()).map(Edit::DropClock));
    edits.extend((0..tile.variables().len()).map(Edit::DropVariable));
    edits.extend((0..tile.channels().len()).map(Edit::DropChannel));
    edits.extend(edges.iter().map(|(place, _)| Edit::DropEdge(*place)));
    for (index, guard) in tile.clone().guards_mut().enumerate() {
        edits.extend(simpler_guards(guard).into_iter().map(|guard| Edit::ReplaceGuard(index, guard)));
    }
    for (place, edge) in edges {
        edits.extend(simpler_edges(edge).into_iter().map(|edge| Edit::ReplaceEdge(place, edge)));
    }
    for (place, location) in locations {
        let simpler = [
            (location.rate > 0).then(|| Location { rate: location.rate / 2, ..location.clone() }),
            (location.urgency != Urgency::Normal).then(|| Location { urgency: Urgency::Normal, ..location.clone() }),
        ];
        edits.extend(simpler.into_iter().flatten().map(|location| Edit::ReplaceLocation(place, location)));
    }
    edits.push(Edit::StrictTime);
    edits
}

/// `None` if the edit cannot be made.
fn apply(mut tile: BasicTile, edit: Edit) -> Option<BasicTile> {
    match edit {
        Edit::DropProcess(process) => {
            tile.structure.as_mut()?.processes.remove(process);
        }
        Edit::Contract(place) => contract(&mut tile, place)?,
        Edit::DropLocation(place) => drop_location(&mut tile, place)?,
        Edit::DropClock(clock) => drop_clock(&mut tile, clock),
        Edit::DropVariable(variable) => drop_variable(&mut tile, variable),
        Edit::DropChannel(channel) => {
            for edge in edges_mut(&mut tile).filter(|edge| edge.channel() == Some(channel)) {
                (edge.action_mut().channel, edge.action_mut().side) = (None, None);
            }
        }
        Edit::StrictTime => tile.structure.as_mut().filter(|structure| structure.has_weak_time)?.has_weak_time = false,
        Edit::DropEdge(place) => {
            parts(&mut tile, place)?.edges.remove(place.index);
        }
        Edit::ReplaceEdge(place, edge) => parts(&mut tile, place)?.edges[place.index] = edge,
        Edit::ReplaceLocation(place, location) => parts(&mut tile, place)?.locations[place.index] = location,
        Edit::ReplaceGuard(index, guard) => *tile.guards_mut().nth(index)? = guard,
    }
    Some(tile)
}

struct Parts<'a> {
    locations: &'a mut Vec<Location>,
    edges: &'a mut Vec<Edge>,
    /// Its start, or its ports.
    ends: Vec<&'a mut u32>,
}

impl Parts<'_> {
    fn references(&mut self) -> impl Iterator<Item = &mut u32> {
        let ends = self.ends.iter_mut().map(|end| &mut **end);
        self.edges.iter_mut().flat_map(|edge| [&mut edge.source, &mut edge.target]).chain(ends)
    }
}

fn parts(tile: &mut BasicTile, place: Place) -> Option<Parts<'_>> {
    let Some(other) = place.process.checked_sub(1) else {
        let ends = tile.inputs.iter_mut().chain(&mut tile.outputs).map(|port| &mut port.location).collect();
        return Some(Parts { locations: &mut tile.locations, edges: &mut tile.edges, ends });
    };
    let process = tile.structure.as_mut()?.processes.get_mut(other)?;
    Some(Parts { locations: &mut process.locations, edges: &mut process.edges, ends: vec![&mut process.start] })
}

fn edges_mut(tile: &mut BasicTile) -> impl Iterator<Item = &mut Edge> {
    tile.all_processes_mut().flat_map(|(_, edges)| edges)
}

/// `None` if it is a port or a start.
fn drop_location(tile: &mut BasicTile, place: Place) -> Option<()> {
    let mut parts = parts(tile, place)?;
    let gone = place.index as u32;
    parts.edges.retain(|edge| edge.source != gone && edge.target != gone);
    parts.locations.remove(place.index);
    for location in parts.references() {
        if *location == gone {
            return None;
        }
        *location -= u32::from(*location > gone);
    }
    Some(())
}

fn contract(tile: &mut BasicTile, place: Place) -> Option<()> {
    let mut parts = parts(tile, place)?;
    let edge = Some(parts.edges.remove(place.index)).filter(|edge| edge.source != edge.target)?;
    parts.locations[edge.source as usize].accepting |= parts.locations[edge.target as usize].accepting;
    for location in parts.references().filter(|location| **location == edge.target) {
        *location = edge.source;
    }
    drop_location(tile, Place { index: edge.target as usize, ..place })
}

/// A guard of several alternatives is left until it has one.
fn retain_literals(tile: &mut BasicTile, keep: impl Fn(&Literal) -> bool) {
    for guard in tile.guards_mut().filter(|guard| guard.alternative_count() == 1) {
        *guard = Guard::of_literals(guard.literals().into_iter().filter(&keep).collect());
    }
}

fn drop_clock(tile: &mut BasicTile, clock: usize) {
    retain_literals(tile, |literal| literal.on_clock().is_none_or(|(tested, _)| tested != clock));
    for edge in edges_mut(tile) {
        edge.resets.clocks = edge.resets.clocks.without(ClockSet::only(clock));
    }
    for port in tile.inputs.iter_mut().chain(&mut tile.outputs) {
        port.resets.clocks = port.resets.clocks.without(ClockSet::only(clock));
    }
}

fn drop_variable(tile: &mut BasicTile, variable: usize) {
    retain_literals(tile, |literal| !literal.terms().iter().any(|term| term.mentions(variable)));
    for edge in edges_mut(tile) {
        edge.action_mut().updates.retain(|update| !update.mentions(variable));
    }
}

/// One alternative alone, one test less, or one test simpler.
fn simpler_guards(guard: &Guard) -> Vec<Guard> {
    let alternatives = guard.alternatives();
    let [literals] = &alternatives[..] else { return alternatives.iter().cloned().map(Guard::of_literals).collect() };
    let mut simpler = Vec::new();
    for (at, literal) in literals.iter().enumerate() {
        for new in [None].into_iter().chain(simpler_literals(literal).into_iter().map(Some)) {
            simpler.push(Guard::of_literals([&literals[..at], new.as_slice(), &literals[at + 1..]].concat()));
        }
    }
    simpler
}

fn simpler_literals(literal: &Literal) -> Vec<Literal> {
    match *literal {
        Literal::Clock(atom @ Atom { bound: Bound::Constant(value @ 1..), .. }) => {
            [value / 2, value - 1].map(|value| Literal::Clock(Atom { bound: Bound::Constant(value), ..atom })).to_vec()
        }
        Literal::Clock(_) => Vec::new(),
        Literal::Bounded { clock, op, ref bound } => {
            operands(bound).into_iter().map(|bound| Literal::Bounded { clock, op, bound }).collect()
        }
        Literal::Int { ref left, op, ref right } => {
            let lefts = operands(left).into_iter().map(|left| Literal::Int { left, op, right: right.clone() });
            lefts
                .chain(operands(right).into_iter().map(|right| Literal::Int { left: left.clone(), op, right }))
                .collect()
        }
    }
}

fn operands(term: &IntTerm) -> Vec<IntTerm> {
    if let IntTerm::Operation(own) = term { vec![own.left.clone(), own.right.clone()] } else { Vec::new() }
}

/// With one update, reset or synchronisation less, a simpler update, or a lower cost.
fn simpler_edges(edge: &Edge) -> Vec<Edge> {
    let mut simpler = Vec::new();
    let mut add = |edit: &dyn Fn(&mut Edge)| {
        simpler.push(edge.clone());
        simpler.last_mut().map(edit);
    };
    for (index, update) in edge.updates().iter().enumerate() {
        add(&|edge| {
            edge.action_mut().updates.remove(index);
        });
        for value in operands(&update.value) {
            add(&|edge| edge.action_mut().updates[index].value = value.clone());
        }
    }
    if edge.channel().is_some() {
        add(&|edge| (edge.action_mut().channel, edge.action_mut().side) = (None, None));
    }
    for clock in edge.resets.clocks.iter() {
        add(&|edge| edge.resets.clocks = edge.resets.clocks.without(ClockSet::only(clock)));
    }
    if edge.cost > 0 {
        add(&|edge| edge.cost /= 2);
    }
    simpler
}
