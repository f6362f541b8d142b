//! Free networks: small ones straight from the grammar, which no tiles make and the built-in engine answers.

mod network;
mod questions;

use crate::base::number::Random;
use crate::language::model::Property;
use crate::rewrite::Feature;
pub use questions::FreeNetwork;
use questions::{Survey, unasked};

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
    Some(best.ask(property, accepting, features.contains(&Feature::SeveralLabels), random))
}

#[cfg(test)]
mod tests;
