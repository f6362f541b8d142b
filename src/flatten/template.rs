//! A tile in the network's terms. Its main process is copied for each instance. Only one instance runs at a time, so
//! all share its variables and its other processes.
//!
//! Those processes wait in an idle location. A broadcast from a committed location before each input starts them, and
//! one on each connection out stops them. That connection also gives the variables their initial values again.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::translate::{Scope, Translator};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::language::model::{self, BasicTile, ChannelKind, ClockSet, ProcessView, Side};
use crate::network::{
    ACCEPTING, ConditionId, Edge, IntVariable, Location, Namespace, Network, Statement, SyncPart, Term, Urgency,
    Variable,
};

#[derive(Default)]
pub struct Template {
    /// Named by their own part alone.
    pub locations: Vec<Location>,
    pub edges: Vec<Edge>,
    pub inputs: SmallVec<[Entry; 1]>,
    pub outputs: SmallVec<[Exit; 1]>,
    /// What leaving does to the variables.
    pub restore: Vec<Statement>,
}

pub struct Entry {
    pub location: u32,
    pub resets: ClockSet,
}

pub struct Exit {
    pub location: u32,
    pub resets: ClockSet,
    /// One for each alternative of its guarantee.
    pub ways: SmallVec<[WayOut; 2]>,
    /// The broadcast that stops the other processes.
    pub stop: Option<u32>,
}

pub struct WayOut {
    pub location: u32,
    pub guard: ConditionId,
}

/// A tile's channel in the network.
struct Wiring {
    send: u32,
    receive: u32,
    /// On a `sync`, the process of the tile that sends.
    leader: Option<usize>,
    /// Each process of the tile that has a partner, with whether that is for sending.
    wired: FxHashSet<(usize, bool)>,
}

/// The processes of a tile that have an edge on a channel, on this side.
pub fn members(tile: &BasicTile, channel: usize, side: Option<Side>) -> Vec<usize> {
    let uses =
        |process: ProcessView| process.edges.iter().any(|edge| edge.channel() == Some(channel) && edge.side() == side);
    tile.all_processes().enumerate().filter(|(_, process)| uses(*process)).map(|(index, _)| index).collect()
}

/// `ids` are the network's numbers for the tile's processes.
fn wire(network: &mut Network, tile: &BasicTile, ids: &[usize], index: usize, name: &str) -> Wiring {
    let kind = tile.channels()[index].kind;
    let mut senders = members(tile, index, Some(Side::Send));
    let mut receivers = members(tile, index, Some(Side::Receive));
    if kind == ChannelKind::Joint {
        senders = members(tile, index, None);
        receivers = senders.split_off(senders.len().min(1));
    }
    // A `sync` of two is a channel, which more formats have.
    let (send, receive) = if kind == ChannelKind::Joint && receivers.len() != 1 {
        let event = network.add_event(name);
        (event, event)
    } else {
        let channel = network.add_channel(name, kind == ChannelKind::Broadcast);
        (channel.send, channel.receive)
    };
    let mut wired = FxHashSet::default();
    for &sender in &senders {
        let others: Vec<usize> = receivers.iter().copied().filter(|other| *other != sender).collect();
        let first = SyncPart { process: ids[sender], event: send, weak: false };
        let parts = others.iter().map(|other| SyncPart {
            process: ids[*other],
            event: receive,
            weak: kind == ChannelKind::Broadcast,
        });
        if kind == ChannelKind::Binary {
            network.syncs.extend(parts.map(|part| vec![first, part]));
        } else if !others.is_empty() {
            network.syncs.push(std::iter::once(first).chain(parts).collect());
        }
        wired.extend((kind != ChannelKind::Binary || !others.is_empty()).then_some((sender, true)));
        wired.extend(others.into_iter().map(|other| (other, false)));
    }
    let leader = if kind == ChannelKind::Joint { senders.first().copied() } else { None };
    Wiring { send, receive, leader, wired }
}

struct Builder<'a, 't> {
    translator: &'a mut Translator<'t>,
    scope: Scope<'a>,
    wirings: Vec<Wiring>,
}

impl Template {
    /// `name` is the tile's, and `meaning` the place of what `mu` stands for in it.
    pub fn new(
        translator: &mut Translator,
        tile: &BasicTile,
        name: &str,
        meaning: u32,
    ) -> Result<Template, Diagnostic> {
        translator.declare_clocks(tile)?;
        let names = translator.names;
        let network = &mut translator.network;
        let scope = Scope { tile, first_int: network.ints.len(), meaning };
        let restore = tile
            .variables()
            .iter()
            .flat_map(|variable| declare(network, variable, &format!("{name}_{}", &names[variable.name.symbol])))
            .collect();
        let others = tile
            .processes()
            .iter()
            .map(|process| network.add_process(&format!("{name}_{}", &names[process.name.symbol])));
        let ids: Vec<usize> = std::iter::once(0).chain(others).collect();
        let mut wirings = Vec::new();
        for (index, channel) in tile.channels().iter().enumerate() {
            wirings.push(wire(network, tile, &ids, index, &format!("{name}_{}", &names[channel.name.symbol])));
            if network.syncs.len() > limits::CHOICES {
                return Err(Diagnostic::limit("the flattening", limits::CHOICES, "ways to synchronise")
                    .at(channel.name.span, ""));
            }
        }

        let mut builder = Builder { translator, scope, wirings };
        let mut template = Template { restore, ..Template::default() };
        for (index, process) in tile.all_processes().enumerate() {
            let locations = builder.locations(process);
            let edges = builder.edges(index, process);
            if index == 0 {
                (template.locations, template.edges) = (locations, edges);
            } else {
                let own = &mut builder.translator.network.processes[ids[index]];
                let named = |location: Location| Location {
                    name: format!("{}__{}", own.name, location.name).into(),
                    ..location
                };
                (own.locations, own.edges) = (locations.into_iter().map(named).collect(), edges);
            }
        }
        for port in &tile.inputs {
            template
                .inputs
                .push(Entry { location: port.location, resets: translator.global(tile, port.resets.clocks) });
        }
        for port in &tile.outputs {
            let resets = translator.global(tile, port.resets.clocks);
            let guards = translator.guard(scope, &port.guard).into_iter();
            let ways = guards.map(|guard| WayOut { location: port.location, guard }).collect();
            template.outputs.push(Exit { location: port.location, resets, ways, stop: None });
        }
        if ids.len() > 1 {
            template.start_and_stop(&mut translator.network, tile, &ids[1..], name);
        }
        Ok(template)
    }

    /// For an unfolding: the edges to each output, which have its guarantee, become the ways out.
    pub fn leave_from_inside(&mut self) {
        for output in &mut self.outputs {
            let last_steps = self.edges.extract_if(.., |edge| edge.target == output.location);
            output.ways = last_steps.map(|edge| WayOut { location: edge.source, guard: edge.guard }).collect();
        }
    }

    fn start_and_stop(&mut self, network: &mut Network, tile: &BasicTile, others: &[usize], name: &str) {
        let broadcast = |network: &mut Network, purpose: &str| {
            let channel = network.add_channel(&format!("{name}_{purpose}"), true);
            let receivers =
                others.iter().map(|process| SyncPart { process: *process, event: channel.receive, weak: true });
            network.syncs.push(
                std::iter::once(SyncPart { process: 0, event: channel.send, weak: false }).chain(receivers).collect(),
            );
            channel
        };
        let start = broadcast(network, "start");
        let mut idle = Vec::new();
        for (id, process) in others.iter().zip(tile.processes()) {
            let own = &mut network.processes[*id];
            let source = own.add_location("idle", Location { initial: true, ..Location::default() });
            own.edges.push(Edge { source, target: process.start, event: start.receive, ..Edge::default() });
            idle.push(source);
        }
        for (index, input) in self.inputs.iter_mut().enumerate() {
            let source = self.locations.len() as u32;
            let inside = &self.locations[input.location as usize];
            // It is left at once and before any other process runs, so strict time need not look at it.
            let door = Location {
                urgency: Urgency::Committed,
                is_shared: true,
                has_weak_time: true,
                ..Location::named(&format!("{}__enter__{index}", inside.name))
            };
            self.locations.push(door);
            self.edges.push(Edge {
                source,
                target: std::mem::replace(&mut input.location, source),
                event: start.send,
                ..Edge::default()
            });
        }
        // Leaving is a step of the main process alone. So a committed process does not hear it, and holds it up,
        // unless the main process is committed too.
        let mut stops = [None, None];
        for output in &mut self.outputs {
            let is_committed = self.locations[output.location as usize].urgency == Urgency::Committed;
            output.stop = Some(*stops[usize::from(is_committed)].get_or_insert_with(|| {
                let stop = broadcast(network, if is_committed { "abort" } else { "stop" });
                for (id, idle) in others.iter().zip(&idle) {
                    let own = &mut network.processes[*id];
                    let hearing = (0..*idle).filter(|at| match own.locations[*at as usize].urgency {
                        Urgency::Normal | Urgency::Urgent => true,
                        Urgency::Committed => is_committed,
                        Urgency::Branch => false,
                    });
                    own.edges.extend(hearing.map(|source| Edge {
                        source,
                        target: *idle,
                        event: stop.receive,
                        ..Edge::default()
                    }));
                }
                stop.send
            }));
        }
    }
}

/// Returns the statements that give it its initial value.
fn declare(network: &mut Network, variable: &model::Variable, name: &str) -> Vec<Statement> {
    let id = network.ints.len();
    let size = variable.cells();
    let name = network.namespace.fresh(name);
    network.ints.push(IntVariable {
        cells: Vec::new(),
        name,
        size,
        min: variable.min,
        max: variable.max,
        initial: variable.initial,
    });
    let element = |index: usize| Variable::global(id).at((size > 1).then_some(Term::Constant(index as i64)));
    (0..size).map(|index| element(index).set(Term::Constant(variable.initial))).collect()
}

impl Builder<'_, '_> {
    fn locations(&mut self, process: ProcessView) -> Vec<Location> {
        let tile = self.scope.tile;
        let mut parts = Namespace::default();
        let location = |location: &model::Location| Location {
            invariant: self.translator.guard(self.scope, &location.invariant).first().copied().unwrap_or_default(),
            labels: location.accepting.then_some(ACCEPTING).into_iter().collect(),
            rate: location.rate,
            urgency: location.urgency,
            has_weak_time: tile.has_weak_time(),
            is_shared: !tile.processes().is_empty(),
            ..Location::named(&parts.fresh_part(&self.translator.names[location.name.symbol]))
        };
        process.locations.iter().map(location).collect()
    }

    /// An edge on a channel that has no partner is left out, since a checker would let it go alone.
    fn edges(&mut self, index: usize, process: ProcessView) -> Vec<Edge> {
        let mut edges = Vec::new();
        for edge in process.edges {
            let event = match edge.channel().map(|channel| &self.wirings[channel]) {
                None => self.translator.event(edge.label),
                Some(wiring) => {
                    let sends = edge.side() == Some(Side::Send) || wiring.leader == Some(index);
                    if !wiring.wired.contains(&(index, sends)) {
                        continue;
                    }
                    if sends { wiring.send } else { wiring.receive }
                }
            };
            let assignments: Vec<Statement> =
                edge.updates().iter().map(|update| self.translator.assignment(self.scope, update)).collect();
            let update =
                self.translator.update(self.translator.global(self.scope.tile, edge.resets.clocks), &assignments);
            let chance = edge.chance().unwrap_or(0);
            let plain = Edge {
                source: edge.source,
                target: edge.target,
                event,
                update,
                cost: edge.cost,
                chance,
                ..Edge::default()
            };
            edges.extend(
                self.translator.guard(self.scope, &edge.guard).into_iter().map(|guard| Edge { guard, ..plain }),
            );
        }
        edges
    }
}
