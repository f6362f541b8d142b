//! One shortest-distance algorithm for every semiring, after Mohri, "Semiring Frameworks and Algorithms for
//! Shortest-Distance Problems", and the search for a witness path.

use std::collections::VecDeque;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, EdgeRef};

use super::Semiring;
use super::turns::{Round, Turns};
use crate::base::limits;

#[derive(Debug)]
pub struct TooMuchWork;

/// What is known of a state. It is kept together, since a large graph visits its states at random.
struct Progress<W> {
    distance: W,
    /// The weight last sent to it. Another that adds nothing to that need not be sent.
    sent: W,
    /// Its place in the graph's order.
    place: u32,
}

/// The sum, for each state, of the weights of all paths to it from `sources`.
///
/// States are visited in passes, in reverse postorder, so an acyclic graph takes one pass. Only a state whose sum
/// changed sends it on. `weights[0]` must be one.
pub fn distances<S: Semiring>(
    semiring: &S,
    graph: &DiGraph<(), u32>,
    weights: &[S::Weight],
    sources: &[NodeIndex],
) -> Result<Vec<S::Weight>, TooMuchWork> {
    let place = reverse_postorder(graph, sources);
    let zero = semiring.zero();
    let mut work = (graph.node_count() as u64).saturating_mul(2 * semiring.footprint(&zero) as u64);
    let allowed = limits::ORACLE_WORK + 4 * graph.edge_count() as u64;
    if work > allowed {
        return Err(TooMuchWork);
    }
    let mut states = vec![NodeIndex::end(); place.len()];
    for (state, place) in graph.node_indices().zip(&place).filter(|(_, place)| (**place as usize) < graph.node_count())
    {
        states[*place as usize] = state;
    }
    let mut all =
        Vec::from_iter(place.into_iter().map(|place| Progress { distance: zero.clone(), sent: zero.clone(), place }));
    let (mut waiting, mut terms) = (Turns::new(), VecDeque::new());
    for source in sources {
        waiting.push(
            Round { rank: semiring.rank(&semiring.one()), pass: 0 },
            all[source.index()].place,
            semiring.one(),
        );
    }
    while let Some((round, place)) = waiting.pop(|weight| terms.push_back(weight)) {
        // Adding in pairs keeps a million different sets from costing a million squared.
        while let (Some(a), Some(b)) = (terms.front(), terms.get(1)) {
            let sum = semiring.plus(a, b);
            terms.drain(..2);
            terms.push_back(sum);
        }
        let Some(arrived) = terms.pop_front() else { continue };
        let state = states[place as usize];
        let known = &all[state.index()].distance;
        let sum = if *known == zero { arrived } else { semiring.plus(known, &arrived) };
        if sum == *known {
            continue;
        }
        work += semiring.footprint(&sum) as u64;
        for edge in graph.edges(state) {
            let weight =
                if *edge.weight() == 0 { sum.clone() } else { semiring.times(&sum, &weights[*edge.weight() as usize]) };
            work += 1 + semiring.footprint(&weight) as u64;
            let target = &mut all[edge.target().index()];
            if weight != zero
                && (target.sent == zero
                    || (target.sent != weight && semiring.plus(&target.sent, &weight) != target.sent))
            {
                target.sent = weight.clone();
                let pass = round.pass + u32::from(target.place <= place);
                waiting.push(Round { rank: semiring.rank(&weight), pass }, target.place, weight);
            }
        }
        all[state.index()].distance = sum;
        if work > allowed {
            return Err(TooMuchWork);
        }
    }
    Ok(all.into_iter().map(|own| own.distance).collect())
}

fn reverse_postorder(graph: &DiGraph<(), u32>, sources: &[NodeIndex]) -> Vec<u32> {
    // Most models are declared in such an order already, but for the final state, which is the first and a sink.
    let rotated = |state: NodeIndex| (state.index().checked_sub(1).unwrap_or(graph.node_count() - 1)) as u32;
    if graph.raw_edges().iter().all(|edge| rotated(edge.source()) < rotated(edge.target())) {
        return graph.node_indices().map(rotated).collect();
    }
    let mut place = vec![u32::MAX; graph.node_count()];
    let mut search = DfsPostOrder::empty(graph);
    let mut next = graph.node_count() as u32;
    for source in sources {
        search.move_to(*source);
        while let Some(state) = search.next(graph) {
            next -= 1;
            place[state.index()] = next;
        }
    }
    place
}

/// A shortest path from one of `sources` to `target` over the edges that are `usable(from, weight index, to)`.
pub fn path(
    graph: &DiGraph<(), u32>,
    sources: &[NodeIndex],
    target: NodeIndex,
    usable: impl Fn(NodeIndex, usize, NodeIndex) -> bool,
) -> Option<Vec<NodeIndex>> {
    let mut parent = vec![NodeIndex::end(); graph.node_count()];
    for source in sources.iter() {
        parent[source.index()] = *source;
    }
    let mut waiting: VecDeque<NodeIndex> = sources.iter().copied().collect();
    while parent[target.index()] == NodeIndex::end() {
        let state = waiting.pop_front()?;
        for edge in graph.edges(state) {
            if parent[edge.target().index()] == NodeIndex::end()
                && usable(state, *edge.weight() as usize, edge.target())
            {
                parent[edge.target().index()] = state;
                waiting.push_back(edge.target());
            }
        }
    }
    let earlier = |state: &NodeIndex| Some(parent[state.index()]).filter(|parent| parent != state);
    let mut path: Vec<NodeIndex> = std::iter::successors(Some(target), earlier).collect();
    path.reverse();
    Some(path)
}
