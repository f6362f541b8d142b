//! Further processes for an invented tile. Each walks beside the spine, meets it on some of its edges, and takes over a
//! share of their tests, resets and updates. So a checker that gets a synchronisation wrong loses the
//! run, or gains one.

use crate::base::number::Random;
use crate::base::source::{Names, Span};
use crate::language::model::{
    BasicTile, Channel, ChannelKind, ClockSet, Edge, Guard, Ident, Kind, Literal, Location, Process, Resets, Side,
    Urgency,
};

struct Builder<'a> {
    names: &'a mut Names,
    random: &'a mut Random,
    is_priced: bool,
}

/// The first `spine` edges are one run.
pub fn add(tile: &mut BasicTile, spine: usize, kind: Kind, names: &mut Names, random: &mut Random) {
    let mut builder = Builder { names, random, is_priced: kind == Kind::Priced };
    let count = *builder.random.pick(&[1, 1, 2, 2, 3]);
    let mut processes: Vec<Process> = ["A", "B", "C"][..count].iter().map(|name| builder.process(name)).collect();
    let mut channels: Vec<Channel> = Vec::new();
    for edge in &mut tile.edges[..spine] {
        if !builder.random.chance(65) {
            continue;
        }
        let kind = *builder.random.pick(&[ChannelKind::Binary, ChannelKind::Broadcast, ChannelKind::Joint]);
        // A `sync` waits for every process that ever uses it, so only other channels are used again.
        let known = channels.iter().position(|channel| channel.kind == kind && kind != ChannelKind::Joint);
        let channel = known.filter(|_| builder.random.chance(60)).unwrap_or_else(|| {
            channels.push(Channel { name: builder.name(&format!("c{}", channels.len())), kind });
            channels.len() - 1
        });
        let invariant = &mut tile.locations[edge.source as usize].invariant;
        builder.meet(edge, invariant, channel, kind, &mut processes);
    }
    processes.retain(|process| !process.edges.is_empty());
    for process in &mut processes {
        builder.finish(process, tile.accepts());
    }
    let structure = tile.structure.get_or_insert_default();
    (structure.channels, structure.processes) = (channels, processes);
}

fn plain_edge(source: u32, target: u32) -> Edge {
    Edge::new(source, target, Guard::always(Span::default()), Resets::default())
}

fn last(process: &Process) -> u32 {
    process.locations.len() as u32 - 1
}

impl Builder<'_> {
    fn name(&mut self, text: &str) -> Ident {
        Ident { symbol: self.names.intern(text), span: Span::default() }
    }

    fn process(&mut self, name: &str) -> Process {
        let mut process = Process { name: self.name(name), start: 0, locations: Vec::new(), edges: Vec::new() };
        self.add_location(&mut process);
        process
    }

    fn price(&mut self) -> u64 {
        if self.is_priced && self.random.chance(40) { self.random.between(1, 3) } else { 0 }
    }

    fn add_location(&mut self, process: &mut Process) -> u32 {
        let name = self.name(&format!("p{}", process.locations.len()));
        process.locations.push(Location { rate: self.price(), ..Location::named(name) });
        last(process)
    }

    /// Makes `edge` a step of several processes. `invariant` is that of its source.
    fn meet(
        &mut self,
        edge: &mut Edge,
        invariant: &mut Guard,
        channel: usize,
        kind: ChannelKind,
        processes: &mut [Process],
    ) {
        let sides = match kind {
            ChannelKind::Joint => [None, None],
            ChannelKind::Binary if self.random.chance(50) => [Some(Side::Receive), Some(Side::Send)],
            _ => [Some(Side::Send), Some(Side::Receive)],
        };
        let action = edge.action_mut();
        (action.channel, action.side) = (Some(channel), sides[0]);
        let first = self.random.below(processes.len());
        for (index, process) in processes.iter_mut().enumerate() {
            if index != first && (kind == ChannelKind::Binary || self.random.chance(40)) {
                continue;
            }
            if self.random.chance(30) {
                let source = last(process) as usize;
                process.locations[source].invariant = std::mem::replace(invariant, Guard::always(Span::default()));
            }
            let mut share = Edge { cost: self.price(), ..plain_edge(last(process), self.add_location(process)) };
            let action = share.action_mut();
            (action.channel, action.side) = (Some(channel), sides[1]);
            self.hand_over(edge, &mut share, kind != ChannelKind::Broadcast);
            process.edges.push(share);
            if self.random.chance(20) {
                let hurried = last(process);
                process.locations[hurried as usize].urgency = *self.random.pick(&[Urgency::Urgent, Urgency::Committed]);
                let onward = plain_edge(hurried, self.add_location(process));
                process.edges.push(onward);
            }
        }
    }

    fn hand_over(&mut self, from: &mut Edge, to: &mut Edge, may_test_clocks: bool) {
        let moves = |literal: &Literal| (may_test_clocks || literal.on_clock().is_none()) && self.random.chance(50);
        let (moved, kept) = from.guard.literals().into_iter().partition(moves);
        (to.guard, from.guard) = (Guard::of_literals(moved), Guard::of_literals(kept));
        to.resets.clocks = from.resets.clocks.iter().filter(|_| self.random.chance(50)).collect::<ClockSet>();
        from.resets.clocks = from.resets.clocks.without(to.resets.clocks);
        let updates = &mut from.action_mut().updates;
        to.action_mut().updates = updates.split_off(self.random.below(updates.len() + 1));
    }

    /// Adds a way round for a run that repeats, and a wrong turn.
    fn finish(&mut self, process: &mut Process, repeats: bool) {
        if repeats {
            let back = self.random.below(process.locations.len() - 1) as u32;
            process.edges.push(plain_edge(last(process), back));
        }
        if self.random.chance(40) {
            let like = self.random.pick(&process.edges).clone();
            process.edges.push(Edge { target: self.random.below(process.locations.len()) as u32, ..like });
        }
    }
}
