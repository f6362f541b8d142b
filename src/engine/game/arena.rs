//! The states of a game, and those of them that are lost.
//!
//! A node is a discrete state of each player, with one zone that holds all clock values with which a play gets there.
//! That zone is a convex hull, and may hold far more. This costs no precision: what is lost is found exactly, since
//! each state that a play gets to has all its successors in the arena, and a state outside it counts as not lost.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::error::GameError;
use super::player::{Labels, Player, State, StateId, Step};
use crate::base::diagnostic::Diagnostic;
use crate::engine::federation::Federation;
use crate::engine::resources::{Budget, Usage};
use crate::engine::zone::{Dbm, Source};

pub type NodeId = usize;
/// One for each player.
pub type States = SmallVec<[StateId; 2]>;

pub struct Node {
    pub states: States,
    /// It lies within the invariants, and holds each delay that all players can make from one of its values.
    pub zone: Dbm,
    pub lost: Federation,
    /// The zones of `lost` as they were found, each with the number of its finding.
    pub history: Vec<(u64, Dbm)>,
    /// The nodes that have a step to it.
    sources: Vec<NodeId>,
    /// Whether its zone has grown since its successors were made.
    is_waiting: bool,
    /// Whether a successor has lost more since it was looked at.
    is_outdated: bool,
}

/// What makes a state lost.
pub trait Rule {
    /// The values of a node that are lost, given what its successors have lost so far.
    fn lost(&self, arena: &Arena, node: &Node) -> Result<Federation, GameError>;

    fn is_lost_at_the_start(&self, arena: &Arena) -> bool;
}

pub struct Arena<'a> {
    /// One or two. They have the same clocks, and no clock is read by both.
    pub players: Vec<Player<'a>>,
    pub labels: Labels,
    nodes: Vec<Node>,
    ids: FxHashMap<States, NodeId>,
    waiting: VecDeque<NodeId>,
    outdated: VecDeque<NodeId>,
    findings: u64,
    usage: Usage,
    budget: Budget<'a>,
}

/// Where each row comes from, when these steps are taken together.
pub fn sources(clocks: usize, steps: &[&Step]) -> Vec<Source> {
    let mut sources = Source::unchanged(clocks);
    for (row, source) in steps.iter().flat_map(|step| &step.assigned) {
        sources[*row] = *source;
    }
    sources
}

/// The part of a zone in which a step is enabled.
pub fn enabled(zone: &Dbm, step: &Step) -> Option<Dbm> {
    let mut part = zone.clone();
    part.impose_all(&step.tests).then_some(part)
}

fn in_range(zone: &Dbm) -> Result<(), GameError> {
    if zone.is_in_range() { Ok(()) } else { Err(Diagnostic::limit("a number met in the search", 64, "bits").into()) }
}

impl<'a> Arena<'a> {
    pub fn new(players: Vec<Player<'a>>, labels: Labels, budget: Budget<'a>) -> Arena<'a> {
        Arena {
            players,
            labels,
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            waiting: VecDeque::new(),
            outdated: VecDeque::new(),
            findings: 0,
            usage: Usage::default(),
            budget,
        }
    }

    pub fn clocks(&self) -> usize {
        self.players[0].clocks()
    }

    pub fn node(&self, states: &[StateId]) -> Option<&Node> {
        self.ids.get(states).map(|id| &self.nodes[*id])
    }

    /// The state of each player.
    pub fn states<'s>(&'s self, states: &'s [StateId]) -> impl Iterator<Item = &'s State> {
        self.players.iter().zip(states).map(|(player, id)| &player[*id])
    }

    pub fn may_delay(&self, states: &[StateId]) -> bool {
        self.states(states).all(|state| state.may_delay)
    }

    /// Whether these states are lost while all clocks are 0.
    pub fn is_lost_at_once(&self, states: &[StateId]) -> bool {
        let zero = Dbm::zero(self.clocks());
        self.node(states).is_some_and(|node| node.lost.zones().iter().any(|zone| zone.includes(&zero)))
    }

    /// Lets a play begin in these states.
    pub fn start(&mut self, states: States) -> Result<(), GameError> {
        self.arrive(states, Dbm::zero(self.clocks())).map(drop)
    }

    /// Returns whether the game is lost.
    pub fn solve(&mut self, rule: &dyn Rule) -> Result<bool, GameError> {
        let outcome = self.play(rule);
        self.budget.finish(self.usage());
        outcome
    }

    /// Losses spread each time that the search has doubled. So an early one ends it soon, and they seldom spread twice.
    fn play(&mut self, rule: &dyn Rule) -> Result<bool, GameError> {
        let starts = self.nodes.len();
        let mut quota = 16_usize;
        while !self.waiting.is_empty() && !rule.is_lost_at_the_start(self) {
            for _ in 0..quota {
                let Some(id) = self.waiting.pop_front() else { break };
                self.nodes[id].is_waiting = false;
                self.update(id, rule)?;
                if !self.nodes[id].lost.covers(&self.nodes[id].zone)? {
                    self.expand(id)?;
                }
            }
            while let Some(id) = self.outdated.pop_front() {
                self.nodes[id].is_outdated = false;
                if self.update(id, rule)? && id < starts && rule.is_lost_at_the_start(self) {
                    return Ok(true);
                }
            }
            quota = quota.saturating_mul(2);
        }
        Ok(rule.is_lost_at_the_start(self))
    }

    fn usage(&self) -> Usage {
        Usage { bytes: self.usage.bytes + self.players.iter().map(|player| player.bytes).sum::<u64>(), ..self.usage }
    }

    fn store(&mut self, zone: &Dbm, copies: usize) -> Result<(), GameError> {
        in_range(zone)?;
        self.usage.stored += 1;
        self.usage.bytes += (copies * (size_of_val(zone.entries()) + size_of::<Dbm>()) + size_of::<Node>()) as u64;
        Ok(self.budget.allow(self.usage())?)
    }

    /// Returns whether the node has lost more.
    fn update(&mut self, id: NodeId, rule: &dyn Rule) -> Result<bool, GameError> {
        self.budget.report(self.usage())?;
        let before = self.nodes[id].history.len();
        self.findings += 1;
        for zone in rule.lost(self, &self.nodes[id])? {
            if !self.nodes[id].lost.covers(&zone)? {
                self.store(&zone, 2)?;
                self.nodes[id].history.push((self.findings, zone.clone()));
                self.nodes[id].lost.merge([zone])?;
            }
        }
        if self.nodes[id].history.len() == before {
            return Ok(false);
        }
        for source in self.nodes[id].sources.clone() {
            self.outdate(source);
        }
        Ok(true)
    }

    fn outdate(&mut self, id: NodeId) {
        if !std::mem::replace(&mut self.nodes[id].is_outdated, true) {
            self.outdated.push_back(id);
        }
    }

    /// Takes each step of the first player, together with each of the second that has its label.
    fn expand(&mut self, id: NodeId) -> Result<(), GameError> {
        let node = &self.nodes[id];
        let mut successors = Vec::new();
        let mut take = |zone: &Dbm, steps: &[&Step]| {
            let targets: States = steps.iter().map(|step| step.target).collect();
            successors.push((targets, zone.after(&sources(self.clocks(), steps))));
        };
        let partner = self.states(&node.states).nth(1);
        for step in &self.players[0][node.states[0]].steps {
            let Some(zone) = enabled(&node.zone, step) else { continue };
            let Some(partner) = partner else {
                take(&zone, &[step]);
                continue;
            };
            for answer in partner.steps_with(step.label) {
                if let Some(zone) = enabled(&zone, answer) {
                    take(&zone, &[step, answer]);
                }
            }
        }
        self.usage.visited += 1;
        self.usage.steps += successors.len() as u64;
        for (states, zone) in successors {
            let target = self.arrive(states, zone)?;
            if !self.nodes[target].sources.contains(&id) {
                self.nodes[target].sources.push(id);
                // What it has just lost has not come round its own loop yet.
                if target == id && !self.nodes[id].lost.is_empty() {
                    self.outdate(id);
                }
            }
        }
        Ok(())
    }

    fn arrive(&mut self, states: States, mut zone: Dbm) -> Result<NodeId, GameError> {
        in_range(&zone)?;
        let id = match self.ids.get(&states).copied() {
            Some(id) if self.nodes[id].zone.includes(&zone) => return Ok(id),
            Some(id) => {
                zone.join(&self.nodes[id].zone);
                self.nodes[id].zone = self.widened(&states, zone);
                id
            }
            None => self.add_node(states, zone)?,
        };
        if !std::mem::replace(&mut self.nodes[id].is_waiting, true) {
            self.waiting.push_back(id);
        }
        Ok(id)
    }

    fn add_node(&mut self, states: States, zone: Dbm) -> Result<NodeId, GameError> {
        for (player, id) in self.players.iter_mut().zip(&states) {
            player.open(*id, &mut self.labels)?;
        }
        let zone = self.widened(&states, zone);
        self.store(&zone, 1)?;
        self.ids.insert(states.clone(), self.nodes.len());
        self.nodes.push(Node {
            states,
            zone,
            lost: Federation::default(),
            history: Vec::new(),
            sources: Vec::new(),
            is_waiting: false,
            is_outdated: false,
        });
        Ok(self.nodes.len() - 1)
    }

    /// One of finitely many zones that hold this one, which lies within the invariants.
    fn widened(&self, states: &[StateId], mut zone: Dbm) -> Dbm {
        let settle = |zone: &mut Dbm| {
            if self.may_delay(states) {
                zone.elapse();
            }
            for state in self.states(states) {
                zone.impose_all(&state.invariant);
            }
        };
        let largest = |clock: usize| self.states(states).map(|state| state.largest[clock]).fold(-1, i64::max);
        settle(&mut zone);
        zone.widen(&Vec::from_iter((0..self.clocks()).map(largest)));
        settle(&mut zone);
        zone
    }
}
