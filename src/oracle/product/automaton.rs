//! The underlying weighted automaton of a graph of tiles.
//!
//! A weight belongs to an input and an output, so each port of each instance is a state. A tile's weights lead from
//! its inputs to its outputs, or to the one final state, and connections lead from outputs to inputs.

use petgraph::graph::{DiGraph, NodeIndex};

use super::Semiring;
use crate::language::model::{Expansion, InstancePort, Program, TileId};
use crate::oracle::weight::Table;

pub struct WeightedAutomaton<W> {
    /// Each edge holds an index into `weights`.
    pub graph: DiGraph<(), u32>,
    pub weights: Vec<W>,
    ports: Vec<FirstStates>,
}

/// The states of an instance's first input and first output.
#[derive(Clone, Copy)]
struct FirstStates {
    inputs: u32,
    outputs: u32,
}

pub fn final_state() -> NodeIndex {
    NodeIndex::new(0)
}

impl<W: Clone + PartialEq> WeightedAutomaton<W> {
    /// `weigh` is asked once for each distinct tile and `meaning` of `mu` in an instance.
    pub fn new<S: Semiring<Weight = W>>(
        semiring: &S,
        program: &Program,
        expansion: &Expansion,
        meaning: impl Fn(u32) -> Option<u32>,
        mut weigh: impl FnMut(TileId, Option<u32>) -> Option<Table<W>>,
    ) -> Option<WeightedAutomaton<W>> {
        let instances = expansion.tiles.len();
        let graph = DiGraph::with_capacity(2 * instances + 1, instances + expansion.connections.len());
        let mut automaton =
            WeightedAutomaton { graph, weights: vec![semiring.one()], ports: Vec::with_capacity(instances) };
        automaton.graph.add_node(());
        let mut first_weights = rustc_hash::FxHashMap::default();
        for (instance, &id) in (0..).zip(&expansion.tiles) {
            let meaning = meaning(instance);
            let first_weight = *first_weights.entry((id, meaning)).or_insert(automaton.weights.len());
            if first_weight == automaton.weights.len() {
                automaton.weights.extend_from_slice(weigh(id, meaning)?.cells());
                // Keeps the next tile's first index distinct even if this one has no way out.
                automaton.weights.push(semiring.zero());
            }
            let tile = program.basic(id);
            let inputs = automaton.graph.node_count();
            let outputs = inputs + tile.inputs.len();
            automaton.ports.push(FirstStates { inputs: inputs as u32, outputs: outputs as u32 });
            for _ in inputs..outputs + tile.outputs.len() {
                automaton.graph.add_node(());
            }
            let exits = (outputs..outputs + tile.outputs.len()).map(NodeIndex::new);
            let exits = exits.chain((tile.outputs.is_empty() && tile.accepts()).then(final_state));
            let routes = exits.flat_map(|exit| (inputs..outputs).map(move |input| (NodeIndex::new(input), exit)));
            for (cell, (input, exit)) in routes.enumerate() {
                automaton.graph.add_edge(input, exit, (first_weight + cell) as u32);
            }
        }
        for connection in &expansion.connections {
            let weight = if connection.cost == 0 { 0 } else { automaton.weights.len() as u32 };
            automaton.weights.extend((connection.cost != 0).then(|| semiring.connection(connection.cost)));
            automaton.graph.add_edge(automaton.output(connection.from), automaton.input(connection.to), weight);
        }
        Some(automaton)
    }
}

impl<W> WeightedAutomaton<W> {
    pub fn input(&self, at: InstancePort) -> NodeIndex {
        (self.ports[at.instance as usize].inputs + at.port).into()
    }

    pub fn output(&self, at: InstancePort) -> NodeIndex {
        (self.ports[at.instance as usize].outputs + at.port).into()
    }

    /// The port that a state stands for, and whether it is an input. `None` for the final state.
    pub fn port(&self, state: NodeIndex) -> Option<(InstancePort, bool)> {
        let state = state.index() as u32;
        let instance = self.ports.partition_point(|first| first.inputs <= state).checked_sub(1)?;
        let FirstStates { inputs, outputs } = self.ports[instance];
        let port = if state < outputs { state - inputs } else { state - outputs };
        Some((InstancePort { instance: instance as u32, port }, state < outputs))
    }
}
