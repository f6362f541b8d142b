//! Reachability and Büchi acceptance on the region graph.

use petgraph::graph::NodeIndex;

use super::graph::RegionGraph;
use crate::language::model::Property;
use crate::network::Network;
use crate::question::Acceptance;

pub fn accepts(network: &Network, graph: &RegionGraph, Acceptance { property, goal }: &Acceptance) -> bool {
    let carries = |node: &NodeIndex, label: u32| {
        let mut places = network.processes.iter().zip(&graph[*node].0);
        places.any(|(process, at)| process.locations[*at as usize].carries(label))
    };
    let has_goal = |nodes: &[NodeIndex]| {
        !goal.labels.is_empty() && goal.labels.iter().all(|label| nodes.iter().any(|node| carries(node, *label)))
    };
    match property {
        Property::Reach => graph.node_indices().any(|node| has_goal(&[node])),
        Property::Buchi if goal.is_apart => cycles(graph).iter().any(|nodes| has_goal(nodes)),
        Property::Buchi => cycles(graph).iter().flatten().any(|node| has_goal(&[*node])),
    }
}

/// The strongly connected components in which a run can take steps for ever.
fn cycles(graph: &RegionGraph) -> Vec<Vec<NodeIndex>> {
    let components = petgraph::algo::kosaraju_scc(graph);
    let mut component_of = vec![0; graph.node_count()];
    for (index, nodes) in components.iter().enumerate() {
        for node in nodes {
            component_of[node.index()] = index;
        }
    }
    let mut has_step = vec![false; components.len()];
    for step in graph.raw_edges().iter().filter(|edge| edge.weight) {
        let component = component_of[step.source().index()];
        has_step[component] |= component == component_of[step.target().index()];
    }
    components.into_iter().zip(has_step).filter_map(|(nodes, has_step)| has_step.then_some(nodes)).collect()
}
