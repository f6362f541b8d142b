//! The three pictures: a model's graph of tiles, its flattening, and one tile.

use rustc_hash::FxHashSet;

use super::content::{Arrow, Line, Node, Picture, Shape, lines, typeset, within_limit};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::assignments;
use crate::base::source::abridged;
use crate::language::model::{
    BasicTile, Body, ClockSet, Connection, Direction, Exit, Expansion, Graph, Instance, InstancePort, NamedPort,
    Process, ProcessView, Program, TileId, TileText,
};
use crate::oracle::compile::Compiled;
use crate::oracle::product::Oracle;

fn price(word: &str, amount: u64) -> (&'static str, String) {
    ("weight", if amount == 0 { String::new() } else { format!("{word} {amount}") })
}

fn resets(text: TileText, clocks: ClockSet) -> (&'static str, String) {
    ("reset", if clocks.is_empty() { String::new() } else { format!("{} := 0", text.clocks(clocks)) })
}

/// The weights to one way out, a line for each input.
fn weights(oracle: Oracle, id: TileId, exit: Exit) -> Vec<(&'static str, String)> {
    let Ok(Some(table)) = oracle.tile(id) else { return Vec::new() };
    let column = table.column(oracle.column(id, exit));
    let inputs = oracle.program.port_names(id, Direction::In);
    let line =
        |(input, weight)| if column.len() == 1 { format!("{weight}") } else { format!("from {input}: {weight}") };
    inputs.zip(column).map(|pair| ("weight", typeset(&line(pair)))).collect()
}

fn title(compiled: Compiled) -> String {
    let at = compiled.answer.witness.as_ref().filter(|witness| !witness.at.is_empty());
    let values = at.map(|witness| typeset(&assignments(&compiled.parameter_names(), &witness.at)));
    let witness = values.map(|values| format!(", with the path for {values} marked")).unwrap_or_default();
    format!("{}: {}{witness}", compiled.name(), typeset(&compiled.answer.value.to_string()))
}

/// The instances on the witness's path, and its connections by their ends. Its start comes from `None`.
fn witness(compiled: Compiled) -> (FxHashSet<u32>, FxHashSet<(Option<InstancePort>, InstancePort)>) {
    let path = compiled.answer.witness.as_ref().map_or(&[][..], |witness| &witness.path);
    let outputs = [None]
        .into_iter()
        .chain(path.iter().map(|visit| visit.output.map(|port| InstancePort { instance: visit.instance, port })));
    let inputs = path.iter().map(|visit| InstancePort { instance: visit.instance, port: visit.input });
    (path.iter().map(|visit| visit.instance).collect(), outputs.zip(inputs).collect())
}

/// A node for each instance, and an arrow for each connection, in the order of the expansion.
fn instances(oracle: Oracle, graph: &Graph, picture: &mut Picture) -> Result<Expansion, Diagnostic> {
    within_limit(u64::from(graph.instances) + graph.connections)?;
    let program = oracle.program;
    let expansion = Expansion::of(program, graph);
    for (instance, id) in (0..).zip(&expansion.tiles) {
        let Instance { name, tile: declared } = program.instance(graph, instance);
        let accepting = program.accepts(*id);
        let name = if name.contains('#') && !name.contains('.') { String::new() } else { name };
        let own = if accepting { weights(oracle, *id, Exit::Accept) } else { Vec::new() };
        let lines = lines([("port", name), ("name", program.title(declared))].into_iter().chain(own));
        picture.add(Node { shape: Shape::Tile, lines, accepting, ..Node::default() });
    }
    for Connection { from, to, cost, .. } in &expansion.connections {
        let ports = [(from, Direction::Out), (to, Direction::In)].map(|(at, direction)| {
            program.endpoint("", expansion.tile_of(*at), direction, at.port as usize).replace('.', "")
        });
        let ports = if ports[1].is_empty() { ports[0].clone() } else { ports.join(" → ") };
        let weights = weights(oracle, expansion.tile_of(*from), Exit::Output(from.port));
        let lines = lines([("port", ports)].into_iter().chain(weights).chain([price("+ cost", *cost)]));
        picture.arrows.push(Arrow {
            from: from.instance as usize,
            to: to.instance as usize,
            lines,
            ..Arrow::default()
        });
    }
    Ok(expansion)
}

pub fn graph_of_tiles(compiled: Compiled) -> Result<Picture, Diagnostic> {
    let mut picture = Picture { title: title(compiled), groups: vec![String::new()], ..Picture::default() };
    let expansion = instances(compiled.oracle, &compiled.model.graph, &mut picture)?;
    let (visited, crossed) = witness(compiled);
    for (instance, node) in (0..).zip(&mut picture.nodes) {
        node.marked = visited.contains(&instance);
    }
    for (arrow, link) in picture.arrows.iter_mut().zip(&expansion.connections) {
        arrow.marked = crossed.contains(&(Some(link.from), link.to));
    }
    let from = picture.add(Node::outside(0));
    for at in compiled.model.starts.iter().map(|start| start.to.at) {
        picture.arrows.push(Arrow {
            from,
            to: at.instance as usize,
            marked: crossed.contains(&(None, at)),
            ..Arrow::default()
        });
    }
    Ok(picture)
}

/// Adds a group for each process of a tile, and returns the node of the main one's first location.
fn automata(text: TileText, caption: String, picture: &mut Picture) -> usize {
    let tile = text.tile;
    let variables = tile.variables().iter().map(|variable| text.variable(variable));
    let weak = tile.has_weak_time().then(|| "time weak".to_owned());
    let facts: Vec<String> =
        [caption].into_iter().filter(|fact| !fact.is_empty()).chain(weak).chain(variables).collect();
    let main = ProcessView { locations: &tile.locations, edges: &tile.edges };
    let first = automaton(text, main, abridged(&facts.join("; "), 80), picture);
    for Process { name, start, locations, edges } in tile.processes() {
        let caption = format!("process {}", &text.names[name.symbol]);
        let to = automaton(text, ProcessView { locations, edges }, caption, picture) + *start as usize;
        let from = picture.add(Node::outside(picture.groups.len() - 1));
        picture.arrows.push(Arrow { from, to, ..Arrow::default() });
    }
    first
}

/// Adds a process as a new group, and returns the node of its first location.
fn automaton(text: TileText, process: ProcessView, caption: String, picture: &mut Picture) -> usize {
    let first = picture.nodes.len();
    let group = picture.groups.len();
    picture.groups.push(caption);
    for location in process.locations {
        let lines = lines([
            ("", text.names[location.name.symbol].to_owned()),
            ("port", location.urgency.keyword().unwrap_or_default().to_owned()),
            ("guard", typeset(&text.guard(&location.invariant))),
            price("rate", location.rate),
        ]);
        picture.add(Node { lines, accepting: location.accepting, group, ..Node::default() });
    }
    for edge in process.edges {
        let action = ("port", if edge.channel().is_some() { text.action(edge) } else { String::new() });
        let updates = edge.updates().iter().map(|update| ("reset", text.assignment(update).replacen(" = ", " := ", 1)));
        let guard = ("guard", typeset(&text.guard(&edge.guard)));
        let lines = lines([action, resets(text, edge.resets.clocks)].into_iter().chain(updates).chain([
            guard,
            price("cost", edge.cost),
            price("chance", edge.chance().unwrap_or(0)),
        ]));
        let from = first + edge.source as usize;
        let to = first + edge.target as usize;
        picture.arrows.push(Arrow { from, to, lines, ..Arrow::default() });
    }
    first
}

pub fn flattening(compiled: Compiled) -> Result<Picture, Diagnostic> {
    let program = compiled.program();
    let expansion = compiled.expansion();
    within_limit(
        expansion.tiles.iter().map(|id| program.basic(*id).size() as u64).sum::<u64>()
            + expansion.connections.len() as u64,
    )?;
    let text =
        |instance: u32| TileText { tile: program.basic(expansion.tiles[instance as usize]), names: &program.names };
    let mut picture = Picture { title: title(compiled), groups: vec![String::new()], ..Picture::default() };
    let start = picture.add(Node::outside(0));
    let first: Vec<usize> = (0..expansion.tiles.len() as u32)
        .map(|instance| {
            let Instance { name, tile: declared } = program.instance(&compiled.model.graph, instance);
            let caption = if name.contains('#') {
                program.title(declared)
            } else {
                format!("{name}: {}", program.title(declared))
            };
            automata(text(instance), abridged(&caption, 60), &mut picture)
        })
        .collect();
    let port = |at: InstancePort, direction| &text(at.instance).tile.ports(direction)[at.port as usize];
    let node = |at: InstancePort, direction| first[at.instance as usize] + port(at, direction).location as usize;
    let (_, crossed) = witness(compiled);
    for at in compiled.model.starts.iter().map(|start| start.to.at) {
        picture.arrows.push(Arrow {
            from: start,
            to: node(at, Direction::In),
            marked: crossed.contains(&(None, at)),
            ..Arrow::default()
        });
    }
    for Connection { from, to, cost, .. } in expansion.connections.iter().copied() {
        let output = port(from, Direction::Out);
        let input = port(to, Direction::In);
        let guarantee = ("guard", typeset(&text(from.instance).guard(&output.guard)));
        let both = [resets(text(from.instance), output.resets.clocks), resets(text(to.instance), input.resets.clocks)];
        let lines = lines(both.into_iter().chain([guarantee, price("cost", cost)]));
        let marked = crossed.contains(&(Some(from), to));
        picture.arrows.push(Arrow {
            from: node(from, Direction::Out),
            to: node(to, Direction::In),
            lines,
            marked,
            dashed: false,
        });
    }
    Ok(picture)
}

/// A port's two compatibility functions.
fn compatibility(program: &Program, tile: &BasicTile, direction: Direction, port: u32) -> [(&'static str, String); 2] {
    let text = TileText { tile, names: &program.names };
    let port = &tile.ports(direction)[port as usize];
    let function = if direction == Direction::In { 'I' } else { 'O' };
    let place = text.location(port.location);
    let guard = Some(text.guard(&port.guard)).filter(|guard| !guard.is_empty()).unwrap_or_else(|| "true".to_owned());
    let clocks = format!("{{{}}}", text.clocks(port.resets.clocks));
    [
        ("", format!("{function}_Y({place}) = {}", typeset(&clocks))),
        ("", format!("{function}_γ({place}) = {}", typeset(&guard))),
    ]
}

/// `oracle` is for a kind of model that the tile suits.
pub fn one_tile(oracle: Oracle, id: TileId) -> Result<Picture, Diagnostic> {
    let program = oracle.program;
    let accepting: Vec<Line> = lines(if program.accepts(id) { weights(oracle, id, Exit::Accept) } else { Vec::new() });
    let title =
        accepting.iter().fold(program.title(id), |title, weight| format!("{title}, accepting: {}", weight.text));
    let mut picture = Picture { title, ..Picture::default() };
    let composite =
        if let Body::Composite(composite) = &program[program.resolve(id)].body { Some(composite) } else { None };
    if let Some(composite) = composite {
        picture.groups.push(String::new());
        instances(oracle, &composite.graph, &mut picture)?;
    } else {
        let tile = program.basic(program.resolve(id));
        within_limit(tile.size() as u64)?;
        automata(TileText { tile, names: &program.names }, String::new(), &mut picture);
    }
    for direction in [Direction::In, Direction::Out] {
        for index in 0..program.port_count(id, direction) {
            let NamedPort { name, port } = program.port(id, direction, index);
            let tile = program.basic(port.tile);
            let inside =
                composite.map_or(tile.ports(direction)[port.at.port as usize].location, |_| port.at.instance) as usize;
            let weights =
                if direction == Direction::Out { weights(oracle, id, Exit::Output(index as u32)) } else { Vec::new() };
            let name = ("port", composite.map(|_| program.names[name].to_owned()).unwrap_or_default());
            let lines =
                lines([name].into_iter().chain(compatibility(program, tile, direction, port.at.port)).chain(weights));
            let outside = picture.add(Node::outside(0));
            let (from, to) = if direction == Direction::In { (outside, inside) } else { (inside, outside) };
            picture.arrows.push(Arrow { from, to, lines, dashed: true, marked: false });
        }
    }
    Ok(picture)
}
