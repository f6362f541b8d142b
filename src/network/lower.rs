//! Writes into a flattening what a model means and a checker does not assume.

use super::{Location, Network, View, divergence, strict};
use crate::language::model::Property;

/// Rewrites a flattening so that a checker, which allows zero delays and Zeno runs, gives the same verdict.
pub fn for_checkers(network: &mut Network, property: Property) {
    let view = View::of(network);
    let risks = if property == Property::Buchi { divergence::risks(network, &view) } else { Vec::new() };
    strict::enforce(network, &view);
    divergence::enforce(network, &risks);
    // A label that no location carries is an error to tChecker.
    if network.processes[0].locations.iter().all(|location| location.labels.is_empty()) {
        let never =
            Location { labels: network.goal.iter().copied().collect(), ..Location::named("never__accepting__0") };
        network.processes[0].locations.push(never);
    }
}
