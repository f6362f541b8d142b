//! The values from which a scheduler can make sure that the run never wins.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use crate::engine::error::SearchError;
use crate::engine::federation::Federation;
use crate::engine::zone::Dbm;

/// The values of a node from which no step is possible, now or before the deadline.
pub fn stuck(graph: &Graph, node: &Node) -> Result<Federation, SearchError> {
    let moving = node.moves.iter().filter_map(|own| node.before_delay(graph.enabled(node, own).0));
    Federation::of(node.zone.clone()).without(&moving.collect())
}

/// The values of a node from which a run can lose without another step.
pub fn by_waiting(graph: &Graph, node: &Node) -> Result<Federation, SearchError> {
    match graph.states[node.state].has_won {
        Some(true) => return Ok(Federation::default()),
        None if !graph.is_endless(node) => {}
        _ => return Ok(Federation::of(node.zone.clone())),
    }
    let mut ends = stuck(graph, node)?;
    if let Some(in_time) = graph.in_time.filter(|_| node.lets_time_pass) {
        let mut late = node.zone.clone();
        late.elapse();
        let invariant = graph.states[node.state].invariant.as_deref().unwrap_or_default();
        ends.extend((late.impose_all(invariant) && late.impose_all(&[in_time.negated()])).then_some(late));
    }
    Ok(ends.into_iter().filter_map(|end| node.before_delay(end)).collect())
}

/// Those of each node of a component, which may also go round it for ever. `outside` gives those of a later node.
pub fn in_component<'a, Zones: Iterator<Item = &'a Dbm>>(
    graph: &Graph,
    members: &[usize],
    outside: impl Fn(usize) -> Zones,
) -> Result<FxHashMap<usize, Federation>, SearchError> {
    let whole = |id: &usize| (*id, Federation::of(graph.nodes[*id].zone.clone()));
    let mut safe = FxHashMap::from_iter(members.iter().map(whole));
    let mut users = FxHashMap::<usize, Vec<usize>>::default();
    for id in members {
        for target in graph.successors(*id) {
            users.entry(target).or_default().push(*id);
        }
    }
    let mut pending = std::collections::BTreeSet::from_iter(members.iter().copied());
    while let Some(id) = pending.pop_last() {
        graph.budget.report(graph.usage)?;
        let node = &graph.nodes[id];
        let mut still = by_waiting(graph, node)?;
        for own in &node.moves {
            let (enabled, outcomes) = graph.enabled(node, own);
            let mut taken = Federation::of(enabled);
            for (outcome, targets) in outcomes.iter().zip(&own.targets) {
                let zones_of = |target: &usize| match safe.get(target) {
                    Some(own) => Vec::from_iter(own.zones()),
                    None => outside(*target).map(|zone| -> &Dbm { zone }).collect(),
                };
                let after = Vec::from_iter(targets.iter().flat_map(zones_of));
                for zone in std::mem::take(&mut taken) {
                    taken.merge(after.iter().filter_map(|after| zone.before(&outcome.sources, after)))?;
                }
            }
            still.merge(taken.into_iter().filter_map(|zone| node.before_delay(zone)))?;
        }
        if !safe[&id].clone().without(&still)?.is_empty() {
            safe.insert(id, still);
            pending.extend(users.get(&id).into_iter().flatten());
        }
    }
    Ok(safe)
}
