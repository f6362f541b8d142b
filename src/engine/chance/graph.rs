//! The forward search. Each value of a node's zone has all its successors in the nodes that its moves lead to.

use smallvec::SmallVec;

use super::states::{Outcome, States};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Rational;
use crate::engine::error::SearchError;
use crate::engine::federation::failing;
use crate::engine::prepared::Engine;
use crate::engine::resources::{Budget, Usage};
use crate::engine::zone::{Dbm, Difference, Limit};
use crate::question::{Aim, Deadline};

/// One, but for values that enter a state of JANI outside its invariant.
pub type Targets = SmallVec<[usize; 1]>;

pub struct Node {
    pub state: usize,
    /// If time passes, it holds each delay from one of its values, up to the deadline.
    pub zone: Dbm,
    pub lets_time_pass: bool,
    pub moves: Vec<Move>,
}

pub struct Move {
    step: usize,
    /// For each outcome.
    pub targets: SmallVec<[Targets; 1]>,
}

pub struct Graph<'a> {
    pub states: States<'a>,
    pub nodes: Vec<Node>,
    /// Each holds the point at which all clocks are 0.
    pub starts: Vec<usize>,
    /// That the last clock is within the deadline.
    pub in_time: Option<Difference>,
    /// For each state.
    nodes_of: Vec<Vec<usize>>,
    pub usage: Usage,
    pub budget: Budget<'a>,
}

impl<'a> Graph<'a> {
    pub fn explore(engine: &'a Engine, aim: &'a Aim, deadline: Option<Deadline>) -> Result<Graph<'a>, SearchError> {
        let semantics = &engine.semantics;
        let clocks = semantics.network.clocks.len() + usize::from(deadline.is_some());
        let limit = deadline.map(|Deadline { time, is_strict }| Limit { value: time.into(), is_strict });
        let mut graph = Graph {
            states: States::new(engine, aim, clocks),
            nodes: Vec::new(),
            starts: Vec::new(),
            in_time: limit.map(|limit| Difference { i: clocks, j: 0, limit }),
            nodes_of: Vec::new(),
            usage: Usage::default(),
            budget: engine.resources.budget(),
        };
        for discrete in semantics.initial_states()? {
            let mut zero = Dbm::zero(clocks);
            let may_start = semantics.network.follows_jani || semantics.settle(Rational::ZERO, &discrete, &mut zero)?;
            if may_start && zero.impose_all(graph.in_time.as_slice()) {
                let state = graph.states.id(&discrete)?;
                let targets = graph.arrive(state, zero)?;
                graph.starts.extend(targets);
            }
        }
        while (graph.usage.visited as usize) < graph.nodes.len() {
            graph.expand(graph.usage.visited as usize)?;
            graph.usage.visited += 1;
            graph.budget.report(graph.usage)?;
        }
        graph.usage.bytes += graph.states.bytes as u64;
        graph.budget.finish(graph.usage);
        Ok(graph)
    }

    /// Whether time can pass for ever.
    pub fn is_endless(&self, node: &Node) -> bool {
        node.lets_time_pass && self.states[node.state].invariant.iter().flatten().all(|test| test.i == 0 || test.j != 0)
    }

    /// The values of a node at which one of its moves can be made, and that move's outcomes.
    pub fn enabled(&self, node: &Node, own: &Move) -> (Dbm, &[Outcome]) {
        let step = &self.states.steps(node.state)[own.step];
        let mut zone = node.zone.clone();
        zone.impose_all(&step.tests);
        (zone, step.outcomes.as_deref().unwrap_or_default())
    }

    pub fn successors(&self, id: usize) -> impl Iterator<Item = usize> {
        self.nodes[id].moves.iter().flat_map(|own| &own.targets).flatten().copied()
    }

    fn expand(&mut self, id: usize) -> Result<(), SearchError> {
        let (state, zone) = (self.nodes[id].state, self.nodes[id].zone.clone());
        if self.states[state].has_won.is_some() {
            return Ok(());
        }
        self.states.open(state, |tests| zone.clone().impose_all(tests))?;
        for step in 0..self.states.steps(state).len() {
            let own = &self.states.steps(state)[step];
            let mut enabled = zone.clone();
            let outcomes = own.outcomes.as_deref().unwrap_or_default();
            if outcomes.is_empty() || !enabled.impose_all(&own.tests) {
                continue;
            }
            let arrivals =
                Vec::from_iter(outcomes.iter().map(|outcome| (outcome.target, enabled.after(&outcome.sources))));
            self.usage.steps += arrivals.len() as u64;
            self.usage.bytes += (size_of::<Move>() * arrivals.len()) as u64;
            let targets =
                arrivals.into_iter().map(|(target, zone)| self.arrive(target, zone)).collect::<Result<_, _>>()?;
            self.nodes[id].moves.push(Move { step, targets });
        }
        Ok(())
    }

    fn arrive(&mut self, state: usize, mut zone: Dbm) -> Result<Targets, SearchError> {
        if !zone.is_in_range() {
            return Err(Diagnostic::limit("a number met in the search", 64, "bits").into());
        }
        let own = &self.states[state];
        if own.has_won.is_some() {
            return Ok([self.node(state, Dbm::universe(self.states.clocks), false)?].into());
        }
        let Some(invariant) = own.invariant.clone() else { return Ok([self.node(state, zone, false)?].into()) };
        let may_delay = own.may_delay;
        let outside = failing(zone.clone(), &invariant);
        let mut targets: Targets =
            outside.into_iter().map(|zone| self.node(state, zone, false)).collect::<Result<_, _>>()?;
        if zone.impose_all(&invariant) {
            targets.push(self.node(state, zone, may_delay)?);
        }
        Ok(targets)
    }

    /// One that holds a zone.
    fn node(&mut self, state: usize, mut zone: Dbm, lets_time_pass: bool) -> Result<usize, SearchError> {
        self.nodes_of.resize_with(self.nodes_of.len().max(state + 1), Vec::new);
        let holds =
            |id: &&usize| self.nodes[**id].lets_time_pass == lets_time_pass && self.nodes[**id].zone.includes(&zone);
        if let Some(known) = self.nodes_of[state].iter().rev().find(holds) {
            return Ok(*known);
        }
        let own = &self.states[state];
        // Of an invariant, only tests that all values pass are imposed again. So one that is outside it stays so.
        let is_kept = |test: &&Difference| lets_time_pass || !zone.clone().impose_all(&[test.negated()]);
        let kept = Vec::from_iter(own.invariant.iter().flatten().filter(is_kept).chain(&self.in_time).copied());
        let settle = |zone: &mut Dbm| {
            if lets_time_pass {
                zone.elapse();
            }
            zone.impose_all(&kept);
        };
        if own.has_won.is_none() {
            settle(&mut zone);
            zone.widen(&Vec::from_iter(own.largest.iter().copied().chain(self.in_time.map(|test| test.limit.value))));
            settle(&mut zone);
        }
        self.usage.stored += 1;
        self.usage.bytes += (size_of::<Node>() + size_of_val(zone.entries())) as u64;
        self.budget.allow(Usage { bytes: self.usage.bytes + self.states.bytes as u64, ..self.usage })?;
        self.nodes_of[state].push(self.nodes.len());
        self.nodes.push(Node { state, zone, lets_time_pass, moves: Vec::new() });
        Ok(self.nodes.len() - 1)
    }
}

impl Node {
    /// Its values from which a delay leads into a part of its zone.
    pub fn before_delay(&self, mut part: Dbm) -> Option<Dbm> {
        if !self.lets_time_pass {
            return Some(part);
        }
        part.rewind();
        part.intersection(&self.zone)
    }
}
