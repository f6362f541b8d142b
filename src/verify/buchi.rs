//! On-the-fly Büchi emptiness, after Couvreur, "On-the-fly Verification of Linear Temporal Logic".
//!
//! Subsumption in general would close cycles that no run has. It is used only where it is sound: a state inside one
//! that is known to reach no accepting cycle reaches none either (Laarman and others, "Multi-core Emptiness Checking of
//! Timed Büchi Automata using Inclusion Abstraction").

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::evaluate::SearchError;
use super::graph::{Candidate, Departure, Graph, NodeId};
use super::run::Run;
use super::subsumption::Maximal;

const UNSEEN: u32 = 0;
const DEAD: u32 = u32::MAX;

/// The first node of a component that is still growing.
struct Root {
    number: u32,
    goal: Option<NodeId>,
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

    fn enter(&mut self, graph: &mut Graph, node: NodeId) -> Result<(), SearchError> {
        if self.dead.covers(graph, graph.discrete(node), graph.zone(node)) {
            self.numbers[node as usize] = DEAD;
            return Ok(());
        }
        self.open.push(node);
        self.numbers[node as usize] = self.open.len() as u32;
        self.roots.push(Root { number: self.open.len() as u32, goal: graph.is_goal(node).then_some(node) });
        self.path.push((node, self.pending.len()));
        graph.successors(node, |graph: &mut Graph, candidate: &Candidate| self.meet(graph, candidate)).map(drop)
    }

    /// Merges the components on a cycle back to `number`, and returns an accepting node on it.
    fn close_cycle(&mut self, number: u32) -> Option<NodeId> {
        let mut goal = None;
        while let Some(inner) = self.roots.pop_if(|root| root.number > number) {
            goal = goal.or(inner.goal);
        }
        goal.or(self.roots.last()?.goal)
    }

    fn leave(&mut self, graph: &Graph, node: NodeId) {
        if let Some(root) = self.roots.pop_if(|root| root.number == self.numbers[node as usize]) {
            for member in self.open.drain(root.number as usize - 1..) {
                self.numbers[member as usize] = DEAD;
                self.dead.insert(graph, member, drop);
            }
        }
    }

    /// A shortest cycle through `goal` among the open nodes, which is known to exist.
    fn cycle(&self, graph: &mut Graph, goal: NodeId) -> Result<Vec<Departure>, SearchError> {
        let (mut parents, mut waiting) = (FxHashMap::default(), VecDeque::from([goal]));
        while let Some(node) = waiting.pop_front().filter(|_| !parents.contains_key(&goal)) {
            graph.successors(node, |graph: &mut Graph, candidate: &Candidate| {
                let open = graph.find(candidate).filter(|next| !matches!(self.numbers[*next as usize], UNSEEN | DEAD));
                if let (Some(next), Some(parent)) = (open.filter(|next| !parents.contains_key(next)), candidate.parent)
                {
                    parents.insert(next, parent);
                    waiting.push_back(next);
                }
                Ok(false)
            })?;
        }
        let earlier = |Departure { node, .. }: &Departure| parents.get(node).copied().filter(|_| *node != goal);
        let mut cycle: Vec<_> = std::iter::successors(parents.get(&goal).copied(), earlier).collect();
        cycle.reverse();
        Ok(cycle)
    }
}

pub fn search(graph: &mut Graph) -> Result<Option<Run>, SearchError> {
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
            UNSEEN => search.enter(graph, next)?,
            number => {
                if let Some(goal) = search.close_cycle(number) {
                    let cycle = search.cycle(graph, goal)?;
                    return graph.run_to(goal, &cycle).map(Some);
                }
            }
        }
    }
}
