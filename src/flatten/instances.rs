//! The network that a model means: every instance's locations and edges, and one edge for each connection.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::template::{Template, members};
use super::translate::Translator;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::language::model::{BasicTile, Expansion, InstancePort, Literal, Model, ProcessView, Program};
use crate::network::{Edge, IsReserved, Location, Namespace, Network, Origin};
use crate::oracle::check::unfolding_failed;
use crate::oracle::unfold::unfold;
use crate::rewrite::Feature;

/// Whether a tile needs a feature for which these have no stand-in.
fn must_unfold(tile: &BasicTile, features: &[Feature]) -> bool {
    let lacks = |feature: Feature| !features.contains(&feature);
    let has_variable_bound = || {
        let formulas = tile
            .inner_guards()
            .chain(tile.outputs.iter().map(|port| &port.guard))
            .filter_map(|guard| guard.formula.as_ref());
        formulas
            .flat_map(|formula| formula.alternatives.iter().flatten())
            .any(|literal| matches!(literal, Literal::Bounded { .. }))
    };
    let joins_three = || (0..tile.channels().len()).any(|channel| members(tile, channel, None).len() > 2);
    let has_no_way_to_meet =
        lacks(Feature::SeveralProcesses) || (lacks(Feature::Synchronisation) && lacks(Feature::Channels));
    tile.is_network()
        && ((has_no_way_to_meet && (!tile.processes().is_empty() || !tile.channels().is_empty()))
            || (lacks(Feature::Integers) && (!tile.variables().is_empty() || !tile.processes().is_empty()))
            || (lacks(Feature::Arrays) && tile.variables().iter().any(|variable| variable.cells() > 1))
            || (lacks(Feature::VariableBounds) && has_variable_bound())
            || (lacks(Feature::Synchronisation) && joins_three()))
}

/// The first process holds the main process of every instance. The result means what the model means only under strict,
/// divergent time. A tile that needs more than these `features` is unfolded.
pub fn flatten(
    program: &Program,
    model: &Model,
    expansion: &Expansion,
    is_reserved: IsReserved,
    features: &[Feature],
) -> Result<Network, Diagnostic> {
    Ok(translate(program, model, expansion, declarations(program, model, is_reserved), features, Exits::Apart)?.network)
}

/// One process that has exactly the model's steps, under their own names. It too means that only under strict time.
pub fn step_for_step(program: &Program, model: &Model, expansion: &Expansion) -> Result<Network, Diagnostic> {
    let features = [Feature::Integers, Feature::Arrays, Feature::VariableBounds];
    let network = declarations(program, model, |_| false);
    Ok(translate(program, model, expansion, network, &features, Exits::Joined)?.with_own_events())
}

/// An unfolding has a step to each of its outputs, which the tile does not have.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exits {
    Apart,
    /// That step is one with each connection.
    Joined,
}

fn translate<'a>(
    program: &'a Program,
    model: &Model,
    expansion: &Expansion,
    declarations: Network,
    features: &[Feature],
    exits: Exits,
) -> Result<Translator<'a>, Diagnostic> {
    let too_large =
        || Diagnostic::limit("the flattening", limits::FLAT_SIZE, "locations and edges").at(model.header, "");
    let (location_count, edge_count) = measure(program, expansion);
    if location_count + edge_count > limits::FLAT_SIZE {
        return Err(too_large());
    }
    let mut translator = Translator::new(&program.names, declarations);
    let mut templates = Vec::new();
    let mut places = FxHashMap::default();
    let mut template_of = Vec::with_capacity(expansion.tiles.len());
    let mut size = 0;
    for (instance, &id) in (0..).zip(&expansion.tiles) {
        let meaning = if program[id].mu_use.is_some() { model.meaning_in(instance).unwrap_or(0) } else { 0 };
        let place = match places.entry((id, meaning)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let tile = program.basic(id);
                let unfolding = must_unfold(tile, features)
                    .then(|| unfold(tile))
                    .transpose()
                    .map_err(|error| unfolding_failed(program, id, &error))?;
                let name = &program.names[program[id].name.symbol];
                let mut template = Template::new(&mut translator, unfolding.as_ref().unwrap_or(tile), name, meaning)?;
                if unfolding.is_some() && exits == Exits::Joined {
                    template.leave_from_inside();
                }
                templates.push(template);
                size += tile
                    .processes()
                    .iter()
                    .map(|process| 2 * process.locations.len() + process.edges.len())
                    .sum::<usize>();
                *new.insert(templates.len() - 1)
            }
        };
        template_of.push(place);
        size += templates[place].locations.len() + templates[place].edges.len();
        if size as u64 > limits::FLAT_SIZE {
            return Err(too_large());
        }
    }

    let mut locations = Vec::with_capacity(location_count as usize);
    let mut edges = Vec::with_capacity(edge_count as usize);
    let mut first_locations = Vec::with_capacity(expansion.tiles.len());
    let mut prefixes = Namespace::default();
    for (instance, place) in (0..).zip(&template_of) {
        let template = &templates[*place];
        let first = locations.len() as u32;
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

    let template = |at: InstancePort| &templates[template_of[at.instance as usize]];
    let input = |at: InstancePort| &template(at).inputs[at.port as usize];
    for (index, connection) in (0..).zip(&expansion.connections) {
        let from = connection.from;
        let to = connection.to;
        let output = &template(from).outputs[from.port as usize];
        let edge = Edge {
            target: first_locations[to.instance as usize] + input(to).location,
            event: output.stop.unwrap_or_else(|| translator.event(connection.label)),
            update: translator.update(output.resets.union(input(to).resets), &template(from).restore),
            cost: connection.cost,
            connection: Some(index),
            ..Edge::default()
        };
        let first = first_locations[from.instance as usize];
        edges.extend(output.ways.iter().map(|way| Edge { source: first + way.location, guard: way.guard, ..edge }));
    }
    for at in model.starts.iter().map(|start| start.to.at) {
        locations[(first_locations[at.instance as usize] + input(at).location) as usize].initial = true;
    }
    translator.network.processes[0].locations = locations;
    translator.network.processes[0].edges = edges;
    Ok(translator)
}

/// A network with nothing but the model's name and parameters.
fn declarations(program: &Program, model: &Model, is_reserved: IsReserved) -> Network {
    let mut network = Network::single(&program.names[model.name.symbol], is_reserved);
    network.meanings = model.meanings.clone();
    for name in model.parameter_names(&program.names) {
        // `mu` is reserved for this.
        let name = if name == "mu" { name } else { network.namespace.fresh(&name) };
        network.parameters.push(name);
    }
    if !model.parameters.is_empty() {
        network.instance_meanings = (0..model.graph.instances).map(|instance| model.meaning_in(instance)).collect();
    }
    network
}

fn joined(instance: &str, location: &str) -> Box<str> {
    let mut name = String::with_capacity(instance.len() + 2 + location.len());
    name.extend([instance, "__", location]);
    name.into()
}

/// How many locations and edges the instances and connections have. Each alternative of a guard is an edge.
pub fn measure(program: &Program, expansion: &Expansion) -> (u64, u64) {
    let edges_of =
        |process: ProcessView| process.edges.iter().map(|edge| edge.guard.alternative_count() as u64).sum::<u64>();
    let mut main_edges = FxHashMap::default();
    let mut locations = 0;
    let mut edges = 0;
    for id in &expansion.tiles {
        let tile = program.basic(*id);
        locations += tile.locations.len() as u64;
        let own = *main_edges.entry(*id).or_insert_with(|| {
            // All instances share the other processes.
            for process in tile.all_processes().skip(1) {
                (locations, edges) = (locations + process.locations.len() as u64, edges + edges_of(process));
            }
            tile.all_processes().take(1).map(edges_of).sum::<u64>()
        });
        edges += own;
    }
    for from in expansion.connections.iter().map(|connection| connection.from) {
        edges += program.basic(expansion.tile_of(from)).outputs[from.port as usize].guard.alternative_count() as u64;
    }
    (locations, edges)
}
