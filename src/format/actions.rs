//! Synchronisation as IMITATOR and PRISM have it: an action is shared by all automata that name it.

use rustc_hash::FxHashMap;

use crate::network::Network;

/// For each process, the actions of each event. Each `sync` has its own, and an event that is in none has no action.
pub fn actions(network: &Network) -> Vec<FxHashMap<u32, Vec<String>>> {
    let mut actions = vec![FxHashMap::<u32, Vec<String>>::default(); network.processes.len()];
    for (index, sync) in network.syncs.iter().enumerate() {
        let name = format!("{}__{index}", network.events[sync[0].event as usize]);
        for part in sync {
            actions[part.process].entry(part.event).or_default().push(name.clone());
        }
    }
    actions
}
