//! The region graph.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::region::{Regions, State};
use crate::base::number::Rational;
use crate::network::{Evaluator, Network, Test};

/// An edge is a step, or else a delay to the next region.
pub type RegionGraph = DiGraph<State, bool>;

pub struct Explored {
    pub graph: RegionGraph,
    /// For each region, whether time can pass for ever without leaving it.
    pub is_endless: Vec<bool>,
}

/// Its regions also tell apart what the `watched` tests do. `None` if there are more than `most`, or a run aborts.
pub fn explore(network: &Network, watched: &[&Test], most: usize) -> Option<Explored> {
    let offsets = network.offsets();
    let regions = Regions::of(Evaluator { network, offsets: &offsets, mu: Rational::ZERO }, &[network], watched)?;
    let mut graph = RegionGraph::new();
    let mut ids = FxHashMap::default();
    let mut pending = Vec::new();
    let mut node = |graph: &mut RegionGraph, pending: &mut Vec<NodeIndex>, state: State| {
        *ids.entry(regions.key(&state)).or_insert_with(|| {
            let id = graph.add_node(state);
            pending.push(id);
            id
        })
    };
    for state in regions.starts(most)? {
        node(&mut graph, &mut pending, state);
    }
    while let Some(source) = pending.pop() {
        for (is_step, next) in regions.successors(&graph[source], most)? {
            let target = node(&mut graph, &mut pending, next);
            graph.add_edge(source, target, is_step);
        }
        if graph.node_count() > most {
            return None;
        }
    }
    let is_endless = graph.node_weights().map(|state| regions.is_endless(state, most)).collect::<Option<_>>()?;
    Some(Explored { graph, is_endless })
}
