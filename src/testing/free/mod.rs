//! Free networks: small ones straight from the grammar, which no tiles make and the built-in engine answers.

mod network;
mod questions;
mod tosses;

use crate::base::number::{Cmp, Random};
use crate::language::model::Property;
use crate::network::{Network, Test};
use crate::rewrite::Feature;
pub use questions::FreeNetwork;
use questions::{Survey, unasked};
pub use tosses::with_tosses;

/// The most telling of a few networks that keep within these features. Its first goal has the wanted answer if any has.
pub fn generate(features: &[Feature], property: Property, accepting: bool, random: &mut Random) -> Option<FreeNetwork> {
    const ATTEMPTS: usize = 200;
    const RIVALS: usize = 3;
    let style = network::Style::draw(features, property, random);
    let surveys = (0..ATTEMPTS).filter_map(|_| {
        let problem = unasked(network::draw(&style, random));
        if Feature::beyond(features, &problem).is_empty() { Survey::of(problem.network, random) } else { None }
    });
    let best = surveys.take(RIVALS).max_by_key(Survey::merit)?;
    let mut free = best.ask(property, accepting, features.contains(&Feature::SeveralLabels), random);
    if !accepting && random.chance(10) {
        close_start(&mut free.network, features, random);
    }
    Some(free)
}

/// Gives a start an invariant that fails at once, if the features allow one. A survey keeps no such network, since it
/// has no state, and yet checkers get it wrong.
fn close_start(network: &mut Network, features: &[Feature], random: &mut Random) {
    const BOUNDS: [(Cmp, i64); 3] = [(Cmp::Lt, 0), (Cmp::Gt, 0), (Cmp::Ge, 1)];
    if network.clocks.is_empty() {
        return;
    }
    let mut closed = network.clone();
    let process = random.below(closed.processes.len());
    let (op, bound) =
        *random.pick(if features.contains(&Feature::LowerInvariants) { &BOUNDS[..] } else { &BOUNDS[..1] });
    let test = Test::clock(random.below(closed.clocks.len()), op, bound);
    closed.processes[process].locations[0].invariant = closed.add_condition(vec![test]);
    let problem = unasked(closed);
    if Feature::beyond(features, &problem).is_empty() && !problem.network.has_variable_bounds() {
        *network = problem.network;
    }
}

#[cfg(test)]
mod tests;
