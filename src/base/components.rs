//! The strongly connected components of a graph.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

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

/// The components of all that `starts` lead to, each after those that it leads to.
pub fn components_from<Next: IntoIterator<Item = usize>>(
    starts: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> Next,
) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<usize, ()>::new();
    let mut ids = FxHashMap::default();
    for start in starts {
        ids.entry(start).or_insert_with(|| graph.add_node(start));
    }
    let mut visited = 0;
    while let Some(source) = graph.raw_nodes().get(visited).map(|node| node.weight) {
        for target in successors(source) {
            let target = *ids.entry(target).or_insert_with(|| graph.add_node(target));
            graph.add_edge((visited as u32).into(), target, ());
        }
        visited += 1;
    }
    kosaraju_scc(&graph).into_iter().map(|members| members.into_iter().map(|id| graph[id]).collect()).collect()
}
