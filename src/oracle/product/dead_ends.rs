//! Why a language is empty: the states that some weight reaches and none leaves.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::automaton::WeightedAutomaton;
use super::{Semiring, Value};
use crate::language::model::InstancePort;

const SHOWN: usize = 8;

#[derive(Clone, Debug)]
pub struct DeadEnd {
    pub at: InstancePort,
    pub arriving: Value,
    /// What the tile lets through from that input. `None` if `at` is an output that is left open.
    pub admitted: Option<Value>,
}

pub fn find<S: Semiring>(
    semiring: &S,
    automaton: &WeightedAutomaton<S::Weight>,
    distance: &[S::Weight],
    value: impl Fn(S::Weight) -> Value,
) -> Vec<DeadEnd> {
    let zero = semiring.zero();
    let dead_end = |state: NodeIndex| {
        let arriving = &distance[state.index()];
        let leaving =
            || automaton.graph.edges(state).map(|edge| (edge.target(), &automaton.weights[*edge.weight() as usize]));
        if *arriving == zero || leaving().any(|(_, weight)| semiring.times(arriving, weight) != zero) {
            return None;
        }
        let (at, is_input) = automaton.port(state)?;
        let admitted =
            is_input.then(|| value(leaving().fold(zero.clone(), |sum, (_, weight)| semiring.plus(&sum, weight))));
        Some(DeadEnd { at, arriving: value(arriving.clone()), admitted })
    };
    automaton.graph.node_indices().filter_map(dead_end).take(SHOWN).collect()
}
