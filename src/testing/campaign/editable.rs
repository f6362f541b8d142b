//! A model as plain, editable data, and the ways to make it smaller. An edit may break the model: the compiler decides.

use rustc_hash::FxHashSet;

use super::smaller_tile;
use crate::base::source::Names;
use crate::language::model::model_header;
use crate::language::model::{BasicTile, Connection, InstancePort, Kind, Port, TileText, spelt_for_tta};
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
    parameters: Vec<String>,
    pub tiles: Vec<NamedTile>,
    /// Each instance's tile.
    pub instances: Vec<usize>,
    /// Each instance's `with` clause, or nothing.
    meanings: Vec<String>,
    pub connections: Vec<Connection>,
    pub starts: Vec<InstancePort>,
}

impl<'a> EditableModel<'a> {
    pub fn of(compiled: Compiled<'a>) -> EditableModel<'a> {
        let program = compiled.program();
        let expansion = compiled.expansion();
        let mut taken = FxHashSet::default();
        let distinct = expansion.distinct_tiles(program);
        let mut place = vec![0; program.tiles.len()];
        for (index, id) in distinct.iter().enumerate() {
            place[id.index()] = index;
        }
        let tile = |id| NamedTile {
            name: spelt_for_tta(&program.names[program[id].name.symbol], &mut taken),
            tile: program.basic(id).clone(),
        };
        let model = compiled.model;
        let names = compiled.parameter_names();
        let meaning = |instance: u32| {
            let place = model.meaning_in(instance).filter(|_| !model.parameters.is_empty());
            place.map(|place| format!(" with mu = {}", model.meanings[place as usize].text(&names))).unwrap_or_default()
        };
        EditableModel {
            names: &program.names,
            kind: compiled.model.kind,
            meanings: (0..model.graph.instances).map(meaning).collect(),
            parameters: names[..model.parameters.len()].to_vec(),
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
        text += &format!("{} {{\n", model_header(self.kind, "Failure", &self.parameters));
        text.extend(
            self.instances.iter().enumerate().map(|(index, tile)| {
                format!("    let t{index} = {}{};\n", self.tiles[*tile].name, self.meanings[index])
            }),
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
            let mut pending = vec![first];
            let mut seen = FxHashSet::default();
            let mut found = Vec::new();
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
        smaller.meanings.drain(gone.clone());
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
        smaller_tile::all(&self.tiles[index].tile).map(move |smaller| {
            let mut editable = self.clone();
            editable.tiles[index].tile = smaller;
            editable
        })
    }

    /// Without the ports of a tile that nothing is connected to, as long as one input stays.
    pub fn without_open_ports(&self, index: usize) -> EditableModel<'a> {
        let mut smaller = self.clone();
        let tile = &mut smaller.tiles[index].tile;
        let instances = &self.instances;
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
