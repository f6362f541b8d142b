//! One shortest-distance algorithm for every semiring, after Mohri, "Semiring Frameworks and Algorithms for
//! Shortest-Distance Problems", and the search for a witness path.

use std::cmp::Ordering;
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, VecDeque};

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{DfsPostOrder, EdgeRef};

use super::Semiring;
use crate::base::limits;

#[derive(Debug)]
pub struct TooMuchWork;

/// When a weight is looked at. The fields are compared in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn<Rank> {
    rank: Rank,
    /// How often it has gone against the graph's order.
    pass: u32,
    /// The state's place in that order.
    place: u32,
}

/// A weight on its way to a state.
struct Arrival<S: Semiring> {
    key: Turn<S::Rank>,
    state: NodeIndex,
    weight: S::Weight,
}

impl<S: Semiring> Ord for Arrival<S> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl<S: Semiring> PartialOrd for Arrival<S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S: Semiring> PartialEq for Arrival<S> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<S: Semiring> Eq for Arrival<S> {}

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
    let mut distance = vec![zero.clone(); graph.node_count()];
    let arrival = |state: NodeIndex, pass: u32, weight: S::Weight| Arrival::<S> {
        key: Turn { rank: semiring.rank(&weight), pass, place: place[state.index()] },
        state,
        weight,
    };
    let mut waiting: BinaryHeap<_> = sources.iter().map(|source| arrival(*source, 0, semiring.one())).collect();
    // The weight last sent to each state. Another that adds nothing to it need not be sent.
    let (mut sent, mut terms) = (distance.clone(), VecDeque::new());
    while let Some(Arrival { key, state, weight }) = waiting.pop() {
        terms.push_back(weight);
        while let Some(next) = waiting.peek_mut().filter(|next| next.key == key) {
            terms.push_back(PeekMut::pop(next).weight);
        }
        // Adding in pairs keeps a million different sets from costing a million squared.
        while let (Some(a), Some(b)) = (terms.front(), terms.get(1)) {
            let sum = semiring.plus(a, b);
            terms.drain(..2);
            terms.push_back(sum);
        }
        let Some(arrived) = terms.pop_front() else { continue };
        let known = &mut distance[state.index()];
        let sum = if *known == zero { arrived } else { semiring.plus(known, &arrived) };
        if sum == *known {
            continue;
        }
        *known = sum;
        work += semiring.footprint(known) as u64;
        for edge in graph.edges(state) {
            let weight = if *edge.weight() == 0 {
                known.clone()
            } else {
                semiring.times(known, &weights[*edge.weight() as usize])
            };
            work += 1 + semiring.footprint(&weight) as u64;
            let last = &mut sent[edge.target().index()];
            if weight != zero && (*last == zero || semiring.plus(last, &weight) != *last) {
                *last = weight.clone();
                let backwards = place[edge.target().index()] <= key.place;
                waiting.push(arrival(edge.target(), key.pass + u32::from(backwards), weight));
            }
        }
        if work > allowed {
            return Err(TooMuchWork);
        }
    }
    Ok(distance)
}

fn reverse_postorder(graph: &DiGraph<(), u32>, sources: &[NodeIndex]) -> Vec<u32> {
    // Most models are declared in such an order already, but for the final state, which is the first and a sink.
    let rotated = |state: NodeIndex| (state.index() as u32).wrapping_sub(1);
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
