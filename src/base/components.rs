//! The strongly connected components of a graph.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

/// For each node, the number of its component. An edge is on a cycle if both its ends have the same.
pub fn component_numbers<N, E>(graph: &DiGraph<N, E>) -> Vec<usize> {
    let mut numbers = vec![0; graph.node_count()];
    for (number, members) in kosaraju_scc(graph).into_iter().enumerate() {
        for node in members {
            numbers[node.index()] = number;
        }
    }
    numbers
}
