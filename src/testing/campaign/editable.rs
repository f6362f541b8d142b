//! A model as plain, editable data, and the ways to make it smaller. An edit may break the model: the compiler decides.

use rustc_hash::FxHashSet;

use crate::base::source::Names;
use crate::language::model::{
    Atom, BasicTile, Bound, ClockSet, Connection, Dnf, Guard, InstancePort, Kind, Port, TileText, spelt_for_tta,
};
use crate::oracle::compile::Compiled;

#[derive(Clone)]
pub struct NamedTile {
    name: String,
    tile: BasicTile,
}

#[derive(Clone)]
pub struct EditableModel<'a> {
    names: &'a Names,
    kind: Kind,
    pub tiles: Vec<NamedTile>,
    /// Each instance's tile.
    pub instances: Vec<usize>,
    pub connections: Vec<Connection>,
    pub starts: Vec<InstancePort>,
}

impl<'a> EditableModel<'a> {
    pub fn of(compiled: Compiled<'a>) -> EditableModel<'a> {
        let (program, expansion, mut taken) = (compiled.program(), compiled.expansion(), FxHashSet::default());
        let distinct = expansion.distinct_tiles(program);
        let mut place = vec![0; program.tiles.len()];
        for (index, id) in distinct.iter().enumerate() {
            place[id.index()] = index;
        }
        let tile = |id| NamedTile {
            name: spelt_for_tta(&program.names[program[id].name.symbol], &mut taken),
            tile: program.basic(id).clone(),
        };
        EditableModel {
            names: &program.names,
            kind: compiled.model.kind,
            tiles: distinct.into_iter().map(tile).collect(),
            instances: expansion.tiles.iter().map(|id| place[id.index()]).collect(),
            connections: expansion.connections,
            starts: compiled.model.starts.iter().map(|start| start.to.at).collect(),
        }
    }

    pub fn text(&self) -> String {
        let used: FxHashSet<usize> = self.instances.iter().copied().collect();
        let printer = |tile: usize| TileText { tile: &self.tiles[tile].tile, names: self.names };
        let declared = (0..self.tiles.len()).filter(|tile| used.contains(tile));
        let mut text: String =
            declared.map(|tile| printer(tile).declaration(&self.tiles[tile].name, &[]) + "\n").collect();
        text += &format!("{} Failure {{\n", self.kind.keywords());
        text.extend(
            self.instances
                .iter()
                .enumerate()
                .map(|(index, tile)| format!("    let t{index} = {};\n", self.tiles[*tile].name)),
        );
        let end = |at: InstancePort, ports: fn(&BasicTile) -> &[Port]| {
            let printer = printer(self.instances[at.instance as usize]);
            match ports(printer.tile) {
                [_] => format!("t{}", at.instance),
                several => format!("t{}.{}", at.instance, printer.location(several[at.port as usize].location)),
            }
        };
        text.extend(self.starts.iter().map(|start| format!("    start -> {};\n", end(*start, |tile| &tile.inputs))));
        for link in &self.connections {
            let cost = if link.cost == 0 { String::new() } else { format!(" cost {}", link.cost) };
            text += &format!(
                "    {} -> {}{cost};\n",
                end(link.from, |tile| &tile.outputs),
                end(link.to, |tile| &tile.inputs)
            );
        }
        text + "}\n"
    }

    /// Without some instances. With `bridged`, what led into them leads to what followed them.
    pub fn without_instances(&self, gone: std::ops::Range<usize>, bridged: bool) -> EditableModel<'a> {
        const MOST_BRIDGES: usize = 3;
        let is_gone = |at: InstancePort| gone.contains(&(at.instance as usize));
        let mut leaving = vec![Vec::new(); self.instances.len()];
        for link in &self.connections {
            leaving[link.from.instance as usize].push(link.to);
        }
        let onward = |first: InstancePort| {
            let (mut pending, mut seen, mut found) = (vec![first], FxHashSet::default(), Vec::new());
            while let Some(at) = pending.pop().filter(|_| found.len() < MOST_BRIDGES) {
                if !is_gone(at) {
                    found.push(at);
                } else if bridged && seen.insert(at.instance) {
                    pending.extend(&leaving[at.instance as usize]);
                }
            }
            found
        };
        let moved = |at: InstancePort| InstancePort {
            instance: at.instance - if at.instance as usize >= gone.end { gone.len() as u32 } else { 0 },
            ..at
        };
        let mut smaller = self.clone();
        smaller.instances.drain(gone.clone());
        smaller.starts = self.starts.iter().flat_map(|start| onward(*start)).map(moved).collect();
        let kept = self.connections.iter().filter(|link| !is_gone(link.from));
        smaller.connections = kept
            .flat_map(|link| {
                onward(link.to).into_iter().map(|to| Connection { from: moved(link.from), to: moved(to), ..*link })
            })
            .collect();
        smaller
    }

    /// Each way to take one small thing from a tile, the larger things first.
    pub fn smaller_tiles(&self, index: usize) -> impl Iterator<Item = EditableModel<'a>> {
        let tile = &self.tiles[index].tile;
        let edited = |edit: &dyn Fn(&mut BasicTile)| {
            let mut copy = tile.clone();
            edit(&mut copy);
            copy
        };
        let (edges, clocks) = (0..tile.edges.len(), 0..tile.clocks.len());
        let guards = 0..guards(&mut tile.clone()).count();
        let merged = edges.clone().filter_map(|edge| contracted(tile, edge));
        let idle = (0..tile.locations.len() as u32).filter_map(|location| without_location(tile.clone(), location));
        let clockless = clocks.clone().map(move |clock| edited(&|tile| drop_clock(tile, clock)));
        let edgeless = edges.clone().map(move |edge| {
            edited(&|tile| {
                tile.edges.remove(edge);
            })
        });
        let simpler = guards.flat_map(move |at| {
            let own = self::guards(&mut tile.clone()).nth(at).map(|guard| guard.dnf.clone());
            let replace = move |dnf: Dnf| {
                edited(&|tile| {
                    if let Some(guard) = self::guards(tile).nth(at) {
                        guard.dnf = dnf.clone();
                    }
                })
            };
            own.into_iter().flat_map(|own| simpler_guards(&own)).map(replace)
        });
        let resets = edges
            .clone()
            .flat_map(|edge| tile.edges[edge].resets.clocks.iter().map(move |clock| (edge, ClockSet::only(clock))));
        let resetless = resets.map(move |(edge, clock)| {
            edited(&|tile| tile.edges[edge].resets.clocks = tile.edges[edge].resets.clocks.without(clock))
        });
        let cheaper =
            edges.filter(|edge| tile.edges[*edge].cost > 0).map(move |edge| edited(&|tile| tile.edges[edge].cost /= 2));
        let slower = (0..tile.locations.len())
            .filter(|at| tile.locations[*at].rate > 0)
            .map(move |at| edited(&|tile| tile.locations[at].rate /= 2));
        let all = merged
            .chain(idle)
            .chain(clockless)
            .chain(edgeless)
            .chain(simpler)
            .chain(resetless)
            .chain(cheaper)
            .chain(slower);
        all.map(move |smaller| {
            let mut editable = self.clone();
            editable.tiles[index].tile = smaller;
            editable
        })
    }

    /// Without the ports of a tile that nothing is connected to, as long as one input stays.
    pub fn without_open_ports(&self, index: usize) -> EditableModel<'a> {
        let mut smaller = self.clone();
        let (tile, instances) = (&mut smaller.tiles[index].tile, &self.instances);
        let (mut inputs, mut outputs): (Vec<_>, Vec<_>) = (smaller.starts.iter_mut().collect(), Vec::new());
        for link in &mut smaller.connections {
            inputs.push(&mut link.to);
            outputs.push(&mut link.from);
        }
        for (ports, mut ends, least) in [(&mut tile.inputs, inputs, 1), (&mut tile.outputs, outputs, 0)] {
            ends.retain(|end| instances[end.instance as usize] == index);
            for port in (0..ports.len() as u32).rev() {
                if ports.len() > least && ends.iter().all(|end| end.port != port) {
                    ports.remove(port as usize);
                    for end in ends.iter_mut() {
                        end.port -= u32::from(end.port > port);
                    }
                }
            }
        }
        smaller
    }
}

fn guards(tile: &mut BasicTile) -> impl Iterator<Item = &mut Guard> {
    let ports = tile.inputs.iter_mut().chain(&mut tile.outputs).map(|port| &mut port.guard);
    tile.edges
        .iter_mut()
        .map(|edge| &mut edge.guard)
        .chain(tile.locations.iter_mut().map(|own| &mut own.invariant))
        .chain(ports)
}

fn drop_clock(tile: &mut BasicTile, clock: usize) {
    for guard in guards(tile) {
        for atoms in &mut guard.dnf.0 {
            atoms.retain(|atom| atom.clock != clock);
        }
        guard.dnf = if guard.dnf.is_true() { Dnf::constant(true) } else { guard.dnf.clone() };
    }
    let ports = tile.inputs.iter_mut().chain(&mut tile.outputs).map(|port| &mut port.resets);
    for resets in tile.edges.iter_mut().map(|edge| &mut edge.resets).chain(ports) {
        resets.clocks = resets.clocks.without(ClockSet::only(clock));
    }
}

/// One alternative alone, one atom less, or one constant lower.
fn simpler_guards(guard: &Dnf) -> Vec<Dnf> {
    let [atoms] = &guard.0[..] else { return guard.0.iter().map(|atoms| Dnf([atoms.clone()].into())).collect() };
    let mut simpler = Vec::new();
    for (at, atom) in atoms.iter().enumerate() {
        let lower = if let Bound::Constant(value @ 1..) = atom.bound { vec![value / 2, value - 1] } else { Vec::new() };
        for new in [None]
            .into_iter()
            .chain(lower.into_iter().map(|value| Some(Atom { bound: Bound::Constant(value), ..*atom })))
        {
            simpler.push(Dnf(
                [atoms[..at].iter().chain(&new).chain(&atoms[at + 1..]).copied().collect::<Vec<_>>()].into()
            ));
        }
    }
    simpler
}

fn references(tile: &mut BasicTile) -> impl Iterator<Item = &mut u32> {
    let ports = tile.inputs.iter_mut().chain(&mut tile.outputs).map(|port| &mut port.location);
    tile.edges.iter_mut().flat_map(|edge| [&mut edge.source, &mut edge.target]).chain(ports)
}

/// `None` if it is a port.
fn without_location(mut tile: BasicTile, gone: u32) -> Option<BasicTile> {
    tile.edges.retain(|edge| edge.source != gone && edge.target != gone);
    tile.locations.remove(gone as usize);
    for location in references(&mut tile) {
        if *location == gone {
            return None;
        }
        *location -= u32::from(*location > gone);
    }
    Some(tile)
}

/// With the two ends of an edge made one location.
fn contracted(tile: &BasicTile, edge: usize) -> Option<BasicTile> {
    let mut tile = tile.clone();
    let edge = Some(tile.edges.remove(edge)).filter(|edge| edge.source != edge.target)?;
    tile.locations[edge.source as usize].accepting |= tile.locations[edge.target as usize].accepting;
    for location in references(&mut tile).filter(|location| **location == edge.target) {
        *location = edge.source;
    }
    without_location(tile, edge.target)
}
