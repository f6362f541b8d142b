//! The underlying weighted automaton of a graph of tiles.
//!
//! A weight belongs to an input and an output, so each port of each instance is a state. A tile's weights lead from
//! its inputs to its outputs, or to the one final state, and connections lead from outputs to inputs.

use rustc_hash::FxHashMap;

use super::Semiring;
use super::transitions::{State, Transition, Transitions};
use crate::language::model::{Connection, Expansion, InstancePort, Program, TileId};
use crate::oracle::weight::Table;

pub struct WeightedAutomaton<W> {
    pub graph: Transitions,
    pub weights: Vec<W>,
    ports: Vec<FirstStates>,
}

/// The states of an instance's first input and first output.
#[derive(Clone, Copy)]
struct FirstStates {
    inputs: u32,
    outputs: u32,
}

pub const FINAL_STATE: State = 0;

impl<W: Clone + PartialEq> WeightedAutomaton<W> {
    /// `weigh` is asked once for each distinct tile and `meaning` of `mu` in an instance.
    pub fn new<S: Semiring<Weight = W>>(
        semiring: &S,
        program: &Program,
        expansion: &Expansion,
        meaning: impl Fn(u32) -> Option<u32>,
        mut weigh: impl FnMut(TileId, Option<u32>) -> Option<Table<W>>,
    ) -> Option<WeightedAutomaton<W>> {
        let mut weights = vec![semiring.one()];
        let mut ports = Vec::with_capacity(expansion.tiles.len());
        let mut listed = Vec::with_capacity(expansion.tiles.len() + expansion.connections.len());
        let mut states = FINAL_STATE + 1;
        let mut first_weights = FxHashMap::default();
        for (instance, &id) in (0..).zip(&expansion.tiles) {
            let meaning = meaning(instance);
            let first_weight = *first_weights.entry((id, meaning)).or_insert(weights.len() as u32);
            if first_weight == weights.len() as u32 {
                weights.extend_from_slice(weigh(id, meaning)?.cells());
                // Keeps the next tile's first index distinct even if this one has no way out.
                weights.push(semiring.zero());
            }
            let tile = program.basic(id);
            let inputs = states;
            let outputs = states + tile.inputs.len() as u32;
            states = outputs + tile.outputs.len() as u32;
            ports.push(FirstStates { inputs, outputs });
            let exits = (outputs..states).chain((tile.outputs.is_empty() && tile.accepts()).then_some(FINAL_STATE));
            let routes = exits.flat_map(|exit| (inputs..outputs).map(move |input| (input, exit)));
            listed.extend(
                routes.zip(first_weight..).map(|((input, target), weight)| (input, Transition { target, weight })),
            );
        }
        let mut of_cost = FxHashMap::from_iter([(0, 0)]);
        for Connection { from, to, cost, .. } in &expansion.connections {
            let weight = *of_cost.entry(*cost).or_insert_with(|| {
                weights.push(semiring.connection(*cost));
                weights.len() as u32 - 1
            });
            let target = ports[to.instance as usize].inputs + to.port;
            listed.push((ports[from.instance as usize].outputs + from.port, Transition { target, weight }));
        }
        Some(WeightedAutomaton { graph: Transitions::new(states as usize, &listed), weights, ports })
    }
}

impl<W> WeightedAutomaton<W> {
    pub fn input(&self, at: InstancePort) -> State {
        self.ports[at.instance as usize].inputs + at.port
    }

    pub fn output(&self, at: InstancePort) -> State {
        self.ports[at.instance as usize].outputs + at.port
    }

    /// The port that a state stands for, and whether it is an input. `None` for the final state.
    pub fn port(&self, state: State) -> Option<(InstancePort, bool)> {
        let instance = self.ports.partition_point(|first| first.inputs <= state).checked_sub(1)?;
        let FirstStates { inputs, outputs } = self.ports[instance];
        let port = if state < outputs { state - inputs } else { state - outputs };
        Some((InstancePort { instance: instance as u32, port }, state < outputs))
    }
}
