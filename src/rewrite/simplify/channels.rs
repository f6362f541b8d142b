//! Every `sync` as a channel.
//!
//! Two strong parts are a binary channel, and one strong part before weak ones is a broadcast. Any other `sync` is led
//! by a conductor, which has an edge for each choice of the parts' edges. That edge has all their guards and updates,
//! and its broadcast only moves the processes on. So it is still one step, with the updates in their order.

use super::places::Places;
use rustc_hash::FxHashSet;

use super::syncs::{add_helper, drop_orphans};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::network::{ConditionId, Edge, Network, SyncPart, UpdateId};

fn edges_of(network: &Network, part: &SyncPart) -> Vec<Edge> {
    network.processes[part.process].edges.iter().filter(|edge| edge.event == part.event).copied().collect()
}

fn copy_edges(network: &mut Network, part: &SyncPart, event: u32) -> SyncPart {
    let copies = edges_of(network, part).into_iter().map(|edge| Edge { event, ..edge });
    network.processes[part.process].edges.extend(copies);
    SyncPart { event, ..*part }
}

/// Receivers run their updates in the order of the processes.
fn is_broadcast(network: &Network, sync: &[SyncPart]) -> bool {
    let has = |part: &SyncPart, is_wanted: fn(&Edge) -> bool| edges_of(network, part).iter().any(is_wanted);
    let updating = sync[1..].iter().filter(|part| has(part, |edge| edge.update != UpdateId::default()));
    let is_forced =
        |part: &SyncPart| network.follows_tchecker && has(part, |edge| edge.guard != ConditionId::default());
    !sync[0].weak
        && sync[1..].iter().all(|part| part.weak && !is_forced(part))
        && updating.map(|part| part.process).is_sorted()
}

/// Each process must have one initial location.
pub fn as_channels(network: &mut Network) -> Result<(), Diagnostic> {
    let before = network.synchronised();
    let sends = FxHashSet::from_iter(network.channels.iter().map(|channel| channel.send));
    let (kept, others): (Vec<_>, Vec<_>) =
        std::mem::take(&mut network.syncs).into_iter().partition(|sync| sends.contains(&sync[0].event));
    network.syncs = kept;
    let mut conductor = Conductor::default();
    for sync in others {
        let name = network.events[sync[0].event as usize].clone();
        let is_binary = matches!(&sync[..], [one, other] if !one.weak && !other.weak);
        if let [only] = &sync[..] {
            let event = network.add_event(&name);
            copy_edges(network, only, event);
        } else if is_binary || is_broadcast(network, &sync) {
            let channel = network.add_channel(&name, !is_binary);
            let parts = sync
                .iter()
                .enumerate()
                .map(|(index, part)| copy_edges(network, part, if index == 0 { channel.send } else { channel.receive }))
                .collect();
            network.syncs.push(parts);
        } else {
            conductor.lead(network, &sync, &name)?;
        }
    }
    drop_orphans(network, &before);
    conductor.places.keep_up(network);
    Ok(())
}

#[derive(Default)]
struct Conductor {
    process: Option<usize>,
    places: Places,
    edges: usize,
}

impl Conductor {
    fn lead(&mut self, network: &mut Network, sync: &[SyncPart], name: &str) -> Result<(), Diagnostic> {
        // `None` is a weak part that stays out.
        let mut choices: Vec<Vec<Option<Edge>>> = vec![Vec::new()];
        for part in sync {
            let options: Vec<_> =
                edges_of(network, part).into_iter().map(Some).chain(part.weak.then_some(None)).collect();
            if self.edges + choices.len() * options.len() > limits::REWRITTEN_EDGES {
                return Err(Diagnostic::limit("spelling the syncs out as channels", limits::REWRITTEN_EDGES, "edges"));
            }
            choices = choices
                .iter()
                .flat_map(|chosen| options.iter().map(move |option| [&chosen[..], &[*option]].concat()))
                .collect();
        }
        for chosen in choices.iter().filter(|chosen| chosen.iter().any(Option::is_some)) {
            self.add_step(network, sync, chosen, name);
        }
        Ok(())
    }

    fn add_step(&mut self, network: &mut Network, sync: &[SyncPart], chosen: &[Option<Edge>], name: &str) {
        let process = *self.process.get_or_insert_with(|| add_helper(network, "Conductor"));
        let channel = network.add_channel(name, true);
        let mut parts = vec![SyncPart { process, event: channel.send, weak: false }];
        let mut places = Vec::new();
        let mut tests = Vec::new();
        let mut statements = Vec::new();
        let mut cost = 0;
        for (part, edge) in sync.iter().zip(chosen) {
            let place = self.places.of(network, part.process);
            let Some(edge) = edge else {
                places.extend(edges_of(network, part).iter().map(|edge| place.is(Cmp::Ne, edge.source.into())));
                continue;
            };
            places.push(place.is(Cmp::Eq, edge.source.into()));
            tests.extend_from_slice(&network[edge.guard]);
            statements.extend_from_slice(&network[edge.update]);
            cost = edge.cost.saturating_add(cost);
            let moving = Edge { source: edge.source, target: edge.target, event: channel.receive, ..Edge::default() };
            network.processes[part.process].edges.push(moving);
            parts.push(SyncPart { process: part.process, event: channel.receive, weak: true });
        }
        let guard = network.add_condition([places, tests].concat());
        let update = network.add_update(statements);
        network.processes[process].edges.push(Edge { event: channel.send, guard, update, cost, ..Edge::default() });
        network.syncs.push(parts);
        self.edges += 1;
    }
}
