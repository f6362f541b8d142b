//! Model to a network of automata.
//!
//! [`flatten`] gives the automaton that a model means, under strict and divergent time. Checkers have neither, so
//! [`for_checkers`] writes both into it, and [`Network::fix_mu`] then leaves only whole numbers.

mod divergence;
mod flatten;
mod identifiers;
mod network;
mod samples;
mod scale;
mod strict;
mod term;
mod view;

pub use flatten::{flatten, measure};
pub use identifiers::Namespace;
pub use network::{ConditionId, Edge, IntVariable, Location, Network, Origin, Process, SyncPart, UpdateId, Urgency};
pub use samples::sample_values;
pub use term::{Arithmetic, Statement, Term, Test, Variable};
pub use view::View;

use crate::model::Property;

/// The label of accepting locations.
pub const FINAL: &str = "final";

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
