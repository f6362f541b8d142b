//! The automaton that a model means: every instance's locations and edges, and one edge for each connection.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{ConditionId, Edge, IsReserved, Location, Namespace, Network, Origin, Statement, Term, Test, UpdateId};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::source::Symbol;
use crate::language::model::{Atom, BasicTile, Bound, ClockSet, Expansion, InstancePort, Kind, Model, Program, TileId};

/// A tile in the network's terms, ready to be copied for each instance.
#[derive(Default)]
struct Template {
    /// Named by their own part alone.
    locations: Vec<Location>,
    edges: Vec<Edge>,
    /// For each output, the alternatives of its guarantee.
    guarantees: Vec<SmallVec<[ConditionId; 4]>>,
}

struct Flattener<'a> {
    program: &'a Program,
    network: Network,
    clocks: Vec<Symbol>,
    events: FxHashMap<Symbol, u32>,
    conditions: FxHashMap<Vec<Test>, ConditionId>,
    resets: FxHashMap<ClockSet, UpdateId>,
}

/// The result has one process. It means what the model means only under strict, divergent time.
pub fn flatten(
    program: &Program,
    model: &Model,
    expansion: &Expansion,
    is_reserved: IsReserved,
) -> Result<Network, Diagnostic> {
    let (locations, edges) = measure(program, expansion);
    if locations + edges > limits::FLAT_SIZE {
        return Err(Diagnostic::limit("the flattening", limits::FLAT_SIZE, "locations and edges").at(model.header, ""));
    }
    let mut flattener = Flattener {
        program,
        network: Network {
            priced: model.kind == Kind::Priced,
            ..Network::single(&program.names[model.name.symbol], is_reserved)
        },
        clocks: Vec::new(),
        events: program.names.find("a").map(|default| (default, 0)).into_iter().collect(),
        conditions: FxHashMap::default(),
        resets: FxHashMap::default(),
    };
    let mut templates: FxHashMap<TileId, Template> = FxHashMap::default();
    for id in expansion.distinct_tiles(program) {
        flattener.declare_clocks(program.basic(id))?;
        templates.insert(id, flattener.template(program.basic(id)));
    }
    let (mut locations, mut edges) = (Vec::with_capacity(locations as usize), Vec::with_capacity(edges as usize));
    let (mut first_locations, mut prefixes) = (Vec::with_capacity(expansion.tiles.len()), Namespace::default());
    for (instance, id) in (0..).zip(&expansion.tiles) {
        let (template, first) = (&templates[id], locations.len() as u32);
        let prefix = prefixes.fresh_part(&program.instance(&model.graph, instance).name);
        first_locations.push(first);
        locations.extend((0..).zip(&template.locations).map(|(index, location)| Location {
            name: joined(&prefix, &location.name),
            origin: Some(Origin { instance, location: index }),
            labels: location.labels.clone(),
            ..*location
        }));
        edges.extend(template.edges.iter().map(|edge| Edge {
            source: first + edge.source,
            target: first + edge.target,
            ..*edge
        }));
    }
    let tile = |at: InstancePort| program.basic(expansion.tile_of(at));
    let input = |at: InstancePort| &tile(at).inputs[at.port as usize];
    for (index, connection) in (0..).zip(&expansion.connections) {
        let (from, to) = (connection.from, connection.to);
        let output = &tile(from).outputs[from.port as usize];
        let resets = flattener
            .global(tile(from), output.resets.clocks)
            .union(flattener.global(tile(to), input(to).resets.clocks));
        let edge = Edge {
            source: first_locations[from.instance as usize] + output.location,
            target: first_locations[to.instance as usize] + input(to).location,
            event: flattener.event(connection.label),
            guard: ConditionId::default(),
            update: flattener.update(resets),
            cost: connection.cost,
            connection: Some(index),
        };
        let guarantee = &templates[&expansion.tile_of(from)].guarantees[from.port as usize];
        edges.extend(guarantee.iter().map(|guard| Edge { guard: *guard, ..edge }));
    }
    for at in model.starts.iter().map(|start| start.to.at) {
        locations[(first_locations[at.instance as usize] + input(at).location) as usize].initial = true;
    }
    let mut network = flattener.network;
    (network.processes[0].locations, network.processes[0].edges) = (locations, edges);
    Ok(network)
}

fn joined(instance: &str, location: &str) -> Box<str> {
    let mut name = String::with_capacity(instance.len() + 2 + location.len());
    name.extend([instance, "__", location]);
    name.into()
}

/// How many locations and edges the flattening has. Each alternative of a guard is an edge.
pub fn measure(program: &Program, expansion: &Expansion) -> (u64, u64) {
    let mut inner_edges = FxHashMap::default();
    let (mut locations, mut edges) = (0, 0);
    for id in &expansion.tiles {
        let tile = program.basic(*id);
        locations += tile.locations.len() as u64;
        edges += *inner_edges
            .entry(*id)
            .or_insert_with(|| tile.edges.iter().map(|edge| edge.guard.dnf.0.len() as u64).sum::<u64>());
    }
    for from in expansion.connections.iter().map(|connection| connection.from) {
        edges += program.basic(expansion.tile_of(from)).outputs[from.port as usize].guard.dnf.0.len() as u64;
    }
    (locations, edges)
}

impl Flattener<'_> {
    fn declare_clocks(&mut self, tile: &BasicTile) -> Result<(), Diagnostic> {
        for clock in &tile.clocks {
            if self.clocks.contains(&clock.symbol) {
                continue;
            }
            if self.clocks.len() == limits::CLOCKS {
                let limit = Diagnostic::limit("the flattening", limits::CLOCKS, "clocks").at(clock.span, "one more");
                return Err(limit.hint("clocks of the same name are one clock, so tiles can share them"));
            }
            self.clocks.push(clock.symbol);
            self.network.add_clock(&self.program.names[clock.symbol]);
        }
        Ok(())
    }

    fn clock(&self, tile: &BasicTile, clock: usize) -> usize {
        self.clocks.iter().take_while(|name| **name != tile.clocks[clock].symbol).count()
    }

    fn global(&self, tile: &BasicTile, clocks: ClockSet) -> ClockSet {
        clocks.iter().map(|clock| self.clock(tile, clock)).collect()
    }

    fn event(&mut self, label: Option<Symbol>) -> u32 {
        let Some(label) = label else { return 0 };
        *self.events.entry(label).or_insert_with(|| self.network.add_event(&self.program.names[label]))
    }

    fn update(&mut self, resets: ClockSet) -> UpdateId {
        *self
            .resets
            .entry(resets)
            .or_insert_with(|| self.network.add_update(resets.iter().map(Statement::reset).collect()))
    }

    fn condition(&mut self, tile: &BasicTile, atoms: &[Atom]) -> ConditionId {
        let test = |atom: &Atom| {
            let bound = if let Bound::Constant(value) = atom.bound { Term::Constant(value as i64) } else { Term::Mu };
            Test::Clock { clock: self.clock(tile, atom.clock), op: atom.op, bound }
        };
        let tests: Vec<Test> = atoms.iter().map(test).collect();
        *self.conditions.entry(tests).or_insert_with_key(|tests| self.network.add_condition(tests.clone()))
    }

    fn template(&mut self, tile: &BasicTile) -> Template {
        let (mut template, mut names) = (Template::default(), Namespace::default());
        for location in &tile.locations {
            template.locations.push(Location {
                invariant: self.condition(tile, location.invariant.conjunction()),
                labels: self.network.goal.iter().copied().filter(|_| location.accepting).collect(),
                rate: location.rate,
                ..Location::named(&names.fresh_part(&self.program.names[location.name.symbol]))
            });
        }
        for edge in &tile.edges {
            let (event, update) = (self.event(edge.label), self.update(self.global(tile, edge.resets.clocks)));
            for atoms in &edge.guard.dnf.0 {
                let (source, target, guard) = (edge.source, edge.target, self.condition(tile, atoms));
                template.edges.push(Edge { source, target, event, guard, update, cost: edge.cost, connection: None });
            }
        }
        for output in &tile.outputs {
            template.guarantees.push(output.guard.dnf.0.iter().map(|atoms| self.condition(tile, atoms)).collect());
        }
        template
    }
}
