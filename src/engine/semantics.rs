//! The steps of a network, as tChecker defines them.
//!
//! A discrete state is each process's location, then each integer. All guards of a step are tested before it, and its
//! updates then run in the order in which its `sync` names the processes.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::error::SearchError;
use super::run::Move;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Rational;
use crate::network::{Clocks, Edge, EdgeId, Evaluator, IgnoredClocks, Location, Network, Process, SyncPart, Urgency};
use crate::question::Goal;

pub struct Semantics<'a> {
    pub network: &'a Network,
    offsets: Vec<usize>,
    /// For each process and location, the edges that leave it alone.
    alone: Vec<Vec<SmallVec<[u32; 4]>>>,
    /// For each process and location. Empty if the network has no sync.
    together: Vec<Vec<Offers>>,
    /// The syncs, sorted by the part that leads them. The first `unled` have only weak parts.
    syncs: Vec<&'a [SyncPart]>,
    unled: usize,
    /// The processes that have a committed location.
    committing: Vec<u32>,
    /// Each sender on an urgent channel, with the other parts of each of its syncs.
    urgent: Vec<(SyncPart, Vec<&'a [SyncPart]>)>,
}

/// The edges out of a location that need a synchronisation.
struct Offers {
    /// With their events, and sorted by those.
    edges: Box<[(u32, u32)]>,
    /// The syncs that are tried because these edges are there.
    leads: Box<[Range<u32>]>,
}

/// What the integers of one state say of guards.
pub trait Guards {
    fn admits(&mut self, edge: EdgeId) -> Result<bool, SearchError>;

    /// `false` only if the guard fails, and does not abort. No move with that edge is then made.
    fn may_pass(&mut self, _: EdgeId) -> bool {
        true
    }
}

struct ByEvaluator<'a> {
    semantics: &'a Semantics<'a>,
    state: &'a [i32],
}

impl Guards for ByEvaluator<'_> {
    fn admits(&mut self, edge: EdgeId) -> Result<bool, SearchError> {
        self.semantics.admits(Rational::ZERO, self.state, &smallvec![edge])
    }
}

/// How many edges each process has with each event.
fn edge_counts(network: &Network) -> FxHashMap<(usize, u32), usize> {
    let mut counts = FxHashMap::default();
    for (index, process) in network.processes.iter().enumerate() {
        for edge in &process.edges {
            *counts.entry((index, edge.event)).or_default() += 1;
        }
    }
    counts
}

/// The strong part of a sync that the smallest share of its process's edges offers.
fn leader(sync: &[SyncPart], network: &Network, counts: &FxHashMap<(usize, u32), usize>) -> Option<(usize, u32)> {
    let share =
        |part: &(usize, u32)| (counts.get(part).unwrap_or(&0) << 20) / network.processes[part.0].locations.len().max(1);
    sync.iter().filter(|part| !part.weak).map(|part| (part.process, part.event)).min_by_key(share)
}

/// The [marks](Semantics::marks) that an accepting cycle must gather.
pub fn all_marks(goal: &Goal) -> u64 {
    if goal.is_apart { goal.labels.iter().fold(0, |marks, _| marks << 1 | 1) } else { 1 }
}

fn too_many(what: &str) -> SearchError {
    Diagnostic::limit("the network", limits::CHOICES, what).into()
}

impl<'a> Semantics<'a> {
    pub fn new(network: &'a Network) -> Semantics<'a> {
        let shared = network.synchronised();
        let leaving = |synchronised: bool| {
            let processes = network.processes.iter().enumerate().map(|(index, process)| {
                let mut edges = process.edges_by(|edge| edge.source);
                let is_shared = |edge: u32| shared.contains(&(index, process.edges[edge as usize].event));
                for edges in edges.iter_mut() {
                    edges.retain(|edge| is_shared(*edge) == synchronised);
                }
                edges
            });
            Vec::from_iter(processes)
        };
        let counts = if network.syncs.is_empty() { FxHashMap::default() } else { edge_counts(network) };
        let mut led = Vec::from_iter(network.syncs.iter().map(|sync| (leader(sync, network, &counts), &sync[..])));
        led.sort_by_key(|(leader, _)| *leader);
        let offers = |process: usize, edges: &[u32]| {
            let event = |edge: &u32| network.processes[process].edges[*edge as usize].event;
            let mut seen = FxHashSet::default();
            let leads = edges.iter().map(event).filter(|event| seen.insert(*event)).map(|event| {
                let start = led.partition_point(|(leader, _)| *leader < Some((process, event)));
                start as u32..led.partition_point(|(leader, _)| *leader <= Some((process, event))) as u32
            });
            let leads = leads.filter(|syncs| !syncs.is_empty()).collect();
            let mut edges = Box::from_iter(edges.iter().map(|edge| (event(edge), *edge)));
            edges.sort_unstable();
            Offers { edges, leads }
        };
        let together = if network.syncs.is_empty() { Vec::new() } else { leaving(true) };
        let together =
            together.iter().enumerate().map(|(process, all)| all.iter().map(|edges| offers(process, edges)).collect());
        let urgent_channels = network.channels.iter().filter(|channel| channel.is_urgent);
        let urgent_sends = FxHashSet::from_iter(urgent_channels.map(|channel| channel.send));
        let is_urgent = |sync: &&Vec<SyncPart>| urgent_sends.contains(&sync[0].event);
        let commits =
            |process: &Process| process.locations.iter().any(|location| location.urgency == Urgency::Committed);
        let mut urgent = Vec::from_iter(network.syncs.iter().filter(is_urgent));
        urgent.sort_by_key(|sync| sync[0]);
        let by_sender = urgent.chunk_by(|one, other| one[0] == other[0]);
        let urgent = by_sender.map(|syncs| (syncs[0][0], syncs.iter().map(|sync| &sync[1..]).collect())).collect();
        Semantics {
            network,
            offsets: network.offsets(),
            alone: leaving(false),
            together: together.collect(),
            syncs: led.iter().map(|(_, sync)| *sync).collect(),
            unled: led.partition_point(|(leader, _)| leader.is_none()),
            committing: (0..)
                .zip(&network.processes)
                .filter(|(_, process)| commits(process))
                .map(|(index, _)| index)
                .collect(),
            urgent,
        }
    }

    pub fn evaluator(&self, mu: Rational) -> Evaluator<'_> {
        Evaluator { network: self.network, offsets: &self.offsets, mu }
    }

    #[inline]
    pub fn edge(&self, id: EdgeId) -> &'a Edge {
        &self.network[id]
    }

    pub fn locations<'s>(&self, state: &'s [i32]) -> impl Iterator<Item = &'a Location> + use<'a, 's> {
        self.network.processes.iter().zip(state).map(|(process, at)| &process.locations[*at as usize])
    }

    pub fn initial_states(&self) -> Result<impl Iterator<Item = Vec<i32>> + use<'_, 'a>, SearchError> {
        let choices: Vec<Vec<u32>> =
            self.network.processes.iter().map(|process| process.initial_locations().collect()).collect();
        let count = choices.iter().fold(1_usize, |count, locations| count.saturating_mul(locations.len()));
        if count > limits::CHOICES {
            return Err(too_many("initial states"));
        }
        Ok((0..count).map(move |mut rest| {
            self.network.starting_at(choices.iter().map(|locations| {
                let location = locations[rest % locations.len()];
                rest /= locations.len();
                location
            }))
        }))
    }

    /// The edges out of the first branch point that a process is at.
    pub fn toss(&self, state: &[i32]) -> Option<impl Iterator<Item = EdgeId> + Clone + use<'_>> {
        let process = self.locations(state).position(Location::is_branch)?;
        let at = state[process] as usize;
        let offers = self.together.get(process).into_iter().flat_map(move |offers| &offers[at].edges);
        let edges = self.alone[process][at].iter().copied().chain(offers.map(|(_, edge)| *edge));
        Some(edges.map(move |edge| EdgeId { process: process as u32, edge }))
    }

    pub fn carries(&self, state: &[i32], label: u32) -> bool {
        self.locations(state).any(|location| location.labels.contains(&label))
    }

    pub fn is_goal(&self, goal: &Goal, state: &[i32]) -> bool {
        !goal.labels.is_empty() && goal.labels.iter().all(|label| self.carries(state, *label))
    }

    /// The duties of an accepting cycle that a state fulfils, as bits. Only labels that may be apart make several.
    pub fn marks(&self, goal: &Goal, state: &[i32]) -> u64 {
        if !goal.is_apart {
            return self.is_goal(goal, state).into();
        }
        goal.labels.iter().fold(0, |marks, label| marks << 1 | u64::from(self.carries(state, *label)))
    }

    pub fn may_delay(&self, state: &[i32]) -> bool {
        self.locations(state).all(|location| location.urgency == Urgency::Normal)
            && !self.can_send_urgently(state, &mut ByEvaluator { semantics: self, state })
    }

    pub fn has_urgent_channels(&self) -> bool {
        !self.urgent.is_empty()
    }

    /// Of the state, only the locations are read.
    pub fn can_send_urgently(&self, state: &[i32], guards: &mut impl Guards) -> bool {
        // A guard that has no value is reported when the state's moves are made.
        let mut is_ready =
            |part: &SyncPart| part.weak || self.offered(part, state).any(|edge| guards.admits(edge).unwrap_or(false));
        self.urgent.iter().any(|(sender, receivers)| {
            is_ready(sender) && receivers.iter().any(|parts| parts.iter().all(&mut is_ready))
        })
    }

    /// Replaces `moves` with those that the locations allow. Only the guards of weak parts are looked at.
    pub fn moves(&self, state: &[i32], moves: &mut Vec<Move>) -> Result<(), SearchError> {
        self.moves_within(state, &mut ByEvaluator { semantics: self, state }, moves)
    }

    /// The same, but for some that the `guards` rule out. Of the state, only the locations are read.
    pub fn moves_within(
        &self,
        state: &[i32],
        guards: &mut impl Guards,
        moves: &mut Vec<Move>,
    ) -> Result<(), SearchError> {
        moves.clear();
        let is_committed = |process: u32| {
            let locations = &self.network.processes[process as usize].locations;
            locations[state[process as usize] as usize].urgency == Urgency::Committed
        };
        let has_committed = self.committing.iter().copied().any(is_committed);
        let leaves_committed =
            |part: &SyncPart| is_committed(part.process as u32) && self.offered(part, state).next().is_some();
        for sync in &self.syncs[..self.unled] {
            self.synchronise(sync, state, guards, moves)?;
        }
        for (process, (edges, at)) in (0..).zip(self.alone.iter().zip(state)) {
            for leads in self.together.get(process as usize).into_iter().flat_map(|offers| &offers[*at as usize].leads)
            {
                for sync in &self.syncs[leads.start as usize..leads.end as usize] {
                    if !has_committed || sync.iter().any(leaves_committed) {
                        self.synchronise(sync, state, guards, moves)?;
                    }
                }
            }
            if has_committed && !is_committed(process) {
                continue;
            }
            for edge in edges[*at as usize].iter().map(|edge| EdgeId { process, edge: *edge }) {
                if guards.may_pass(edge) {
                    moves.push(Move::from_buf_and_len([edge; 2], 1));
                }
            }
        }
        if has_committed {
            moves.retain(|step| step.iter().any(|taken| is_committed(taken.process) && !self.edge(*taken).is_idle));
        }
        Ok(())
    }

    #[inline(always)]
    fn offered(&self, part: &SyncPart, state: &[i32]) -> impl Iterator<Item = EdgeId> {
        let SyncPart { process, event, .. } = *part;
        let all = &self.together[process][state[process] as usize].edges;
        let own = all[all.partition_point(|(own, _)| *own < event)..].iter().take_while(move |(own, _)| *own == event);
        own.map(move |(_, edge)| EdgeId { process: process as u32, edge: *edge })
    }

    fn synchronise(
        &self,
        sync: &[SyncPart],
        state: &[i32],
        guards: &mut impl Guards,
        moves: &mut Vec<Move>,
    ) -> Result<(), SearchError> {
        if let [one @ SyncPart { weak: false, .. }, other @ SyncPart { weak: false, .. }] = sync {
            for first in self.offered(one, state) {
                let mut seconds = self.offered(other, state).peekable();
                if seconds.peek().is_some() && guards.may_pass(first) {
                    moves.extend(seconds.map(|second| Move::from_buf([first, second])));
                }
                if moves.len() > limits::CHOICES {
                    return Err(too_many("ways to synchronise in one state"));
                }
            }
            return Ok(());
        }
        if sync.iter().any(|part| !part.weak && self.offered(part, state).next().is_none()) {
            return Ok(());
        }
        // No guard is run behind one that fails, so a broadcast that is not sent asks nothing of its receivers.
        let asks_receivers = !self.network.follows_tchecker && sync.iter().any(|part| part.weak);
        let mut may_start =
            |edge| if asks_receivers { guards.admits(edge).unwrap_or(true) } else { guards.may_pass(edge) };
        if !sync[0].weak && !self.offered(&sync[0], state).any(&mut may_start) {
            return Ok(());
        }
        let first = moves.len();
        moves.push(Move::new());
        for part in sync {
            let end = moves.len();
            let mut is_first = true;
            for edge in self.offered(part, state) {
                // tChecker makes an edge take part even if its guard is the constant 0.
                if part.weak && !self.network.follows_tchecker && !guards.admits(edge)? {
                    continue;
                } else if moves.len() + end - first > limits::CHOICES {
                    return Err(too_many("ways to synchronise in one state"));
                }
                // The first edge extends the moves so far, and each further one replaces it in a copy of them.
                for index in first..end {
                    if is_first {
                        moves[index].push(edge);
                    } else {
                        let mut copy = Move::from_slice(&moves[index][..moves[index].len() - 1]);
                        copy.push(edge);
                        moves.push(copy);
                    }
                }
                is_first = false;
            }
        }
        // Even of weak parts alone, one must move.
        if moves[first].is_empty() {
            moves.pop();
        }
        Ok(())
    }

    /// Whether the invariants hold, for some of the clock values. It keeps those.
    pub fn settle(&self, mu: Rational, state: &[i32], clocks: &mut impl Clocks) -> Result<bool, SearchError> {
        let evaluator = self.evaluator(mu);
        for invariant in self.locations(state).map(|location| &self.network[location.invariant]) {
            if !evaluator.passes(invariant, state, clocks)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the integers allow a move. This is asked first, to save copying a zone.
    pub fn admits(&self, mu: Rational, state: &[i32], step: &Move) -> Result<bool, SearchError> {
        for edge in step {
            let guard = &self.network[self.edge(*edge).guard];
            if !self.evaluator(mu).passes(guard, state, &mut IgnoredClocks).map_err(|fault| blame(fault, *edge))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes a move that the state [admits](Self::admits), and says whether the guards and new invariants allowed it.
    pub fn fire(
        &self,
        mu: Rational,
        state: &mut [i32],
        clocks: &mut impl Clocks,
        step: &Move,
    ) -> Result<bool, SearchError> {
        let evaluator = self.evaluator(mu);
        for edge in step {
            let guard = &self.network[self.edge(*edge).guard];
            if !evaluator.passes(guard, state, clocks).map_err(|fault| blame(fault, *edge))? {
                return Ok(false);
            }
        }
        for taken in step {
            let edge = self.edge(*taken);
            evaluator.run(&self.network[edge.update], state, clocks).map_err(|fault| blame(fault, *taken))?;
            state[taken.process as usize] = edge.target as i32;
        }
        self.settle(mu, state, clocks)
    }
}

pub(super) fn blame(diagnostic: Box<Diagnostic>, edge: EdgeId) -> SearchError {
    SearchError { edge: Some(edge), ..diagnostic.into() }
}
