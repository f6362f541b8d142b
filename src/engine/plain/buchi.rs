//! On-the-fly Büchi emptiness, after Couvreur, "On-the-fly Verification of Linear Temporal Logic".
//!
//! Subsumption in general would close cycles that no run has. It is used only where it is sound: a state inside one
//! that is known to reach no accepting cycle reaches none either (Laarman and others, "Multi-core Emptiness Checking of
//! Timed Büchi Automata using Inclusion Abstraction").

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::graph::{Candidate, Departure, Graph, NodeId};
use super::subsumption::Maximal;
use crate::engine::distances::Distances;
use crate::engine::error::SearchError;
use crate::engine::run::Run;
use crate::engine::semantics::all_marks;
use crate::question::Goal;

const UNSEEN: u32 = 0;
const DEAD: u32 = u32::MAX;

/// The first node of a component that is still growing.
struct Root {
    number: u32,
    /// Those of all its nodes.
    marks: u64,
}

#[derive(Default)]
struct Search {
    /// For each node, its place in `open` counted from 1, or `UNSEEN` or `DEAD`.
    numbers: Vec<u32>,
    /// The nodes of unfinished components.
    open: Vec<NodeId>,
    roots: Vec<Root>,
    /// The search path: each node, and the length of `pending` without its successors.
    path: Vec<(NodeId, usize)>,
    pending: Vec<NodeId>,
    dead: Maximal,
}

impl Search {
    fn meet(&mut self, graph: &mut Graph, candidate: &Candidate) -> Result<bool, SearchError> {
        self.pending.push(graph.find(candidate).map_or_else(|| graph.intern(candidate), Ok)?);
        self.numbers.resize(graph.len(), UNSEEN);
        Ok(false)
    }

    fn enter(
        &mut self,
        graph: &mut Graph,
        node: NodeId,
        goal: &Goal,
        distances: &Distances,
    ) -> Result<(), SearchError> {
        if self.dead.covers(graph, graph.discrete(node), graph.zone(node)) {
            self.numbers[node as usize] = DEAD;
            return Ok(());
        }
        self.open.push(node);
        self.numbers[node as usize] = self.open.len() as u32;
        self.roots.push(Root { number: self.open.len() as u32, marks: graph.marks(goal, node) });
        self.path.push((node, self.pending.len()));
        let known = self.pending.len();
        graph.successors(node, |graph: &mut Graph, candidate: &Candidate| self.meet(graph, candidate))?;
        // Steps that close a cycle come first, and then those towards the goal. The stack gives the last first.
        self.pending[known..]
            .sort_by_key(|next| (self.numbers[*next as usize] == UNSEEN, distances.at(graph.state(*next))));
        self.pending[known..].reverse();
        Ok(())
    }

    /// Merges the components on a cycle back to `number`, and returns the root of them all.
    fn close_cycle(&mut self, number: u32) -> Option<&Root> {
        let mut marks = 0;
        while let Some(inner) = self.roots.pop_if(|root| root.number > number) {
            marks |= inner.marks;
        }
        let root = self.roots.last_mut()?;
        root.marks |= marks;
        Some(root)
    }

    fn leave(&mut self, graph: &Graph, node: NodeId) {
        if let Some(root) = self.roots.pop_if(|root| root.number == self.numbers[node as usize]) {
            for member in self.open.drain(root.number as usize - 1..) {
                self.numbers[member as usize] = DEAD;
                self.dead.insert(graph, member, drop);
            }
        }
    }

    /// A shortest path of at least one step, inside the component that starts at the number `root`.
    fn path(&self, graph: &mut Graph, root: u32, from: NodeId, to: NodeId) -> Result<Vec<Departure>, SearchError> {
        let mut parents = FxHashMap::default();
        let mut waiting = VecDeque::from([from]);
        while let Some(node) = waiting.pop_front()
            && !parents.contains_key(&to)
        {
            graph.successors(node, |graph: &mut Graph, candidate: &Candidate| {
                let inside = graph.find(candidate).filter(|next| (root..DEAD).contains(&self.numbers[*next as usize]));
                if let (Some(next), Some(parent)) =
                    (inside.filter(|next| !parents.contains_key(next)), candidate.parent)
                {
                    parents.insert(next, parent);
                    waiting.push_back(next);
                }
                Ok(false)
            })?;
        }
        let earlier =
            |Departure { node, .. }: &Departure| if *node == from { None } else { parents.get(node).copied() };
        let mut path: Vec<_> = std::iter::successors(parents.get(&to).copied(), earlier).collect();
        path.reverse();
        Ok(path)
    }

    /// A run to a component that has every mark, and round a cycle that meets them.
    fn lasso(&self, graph: &mut Graph, goal: &Goal, root: u32) -> Result<Run, SearchError> {
        let mut stops = Vec::new();
        let mut marks = 0;
        let mut cycle = Vec::new();
        for node in &self.open[root as usize - 1..] {
            stops.extend((graph.marks(goal, *node) & !marks != 0).then_some(*node));
            marks |= graph.marks(goal, *node);
        }
        for (index, stop) in stops.iter().enumerate() {
            cycle.extend(self.path(graph, root, *stop, stops[(index + 1) % stops.len()])?);
        }
        graph.run_to(stops[0], &cycle)
    }
}

pub fn search(graph: &mut Graph, goal: &Goal, distances: &Distances) -> Result<Option<Run>, SearchError> {
    let mut search = Search::default();
    graph.initial(|graph: &mut Graph, candidate: &Candidate| search.meet(graph, candidate))?;
    loop {
        let done = search.pending.len();
        if let Some((node, _)) = search.path.pop_if(|(_, without)| *without == done) {
            search.leave(graph, node);
            continue;
        }
        let Some(next) = search.pending.pop() else { return Ok(None) };
        match search.numbers[next as usize] {
            DEAD => {}
            UNSEEN => search.enter(graph, next, goal, distances)?,
            number => {
                let accepting =
                    search.close_cycle(number).filter(|root| root.marks == all_marks(goal) && root.marks != 0);
                if let Some(root) = accepting.map(|root| root.number) {
                    return search.lasso(graph, goal, root).map(Some);
                }
            }
        }
    }
}
