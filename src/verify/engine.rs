//! The built-in engine. Like tChecker, it allows zero delays and counts Zeno runs.

use std::time::Duration;

use super::bounds::Bounds;
use super::evaluate::SearchError;

use super::semantics::Semantics;
use crate::base::limits;
use crate::base::number::Rational;

use crate::network::Network;
use crate::oracle::zone::Dbm;

/// A network, ready to be searched for any number of values of `mu`.
pub struct Engine<'a> {
    pub semantics: Semantics<'a>,
    pub(super) bounds: Bounds,
    pub(super) max_states: u64,
    /// How long one search may take.
    pub(super) time: Duration,
}

impl<'a> Engine<'a> {
    pub fn new(network: &'a Network, max_states: Option<u64>) -> Result<Engine<'a>, SearchError> {
        let max_states = max_states.unwrap_or(limits::STATES + 2 * network.size() as u64);
        Ok(Engine { bounds: Bounds::of(network)?, semantics: Semantics::new(network), max_states, time: Duration::MAX })
    }

    pub fn within(self, time: Duration) -> Engine<'a> {
        Engine { time, ..self }
    }

    /// Widens a zone as the search would, in a network without `mu`.
    pub fn extrapolate(&self, state: &[i32], zone: &mut Dbm) {
        let mut bounds = vec![[0; 2]; self.semantics.network.clocks.len()];
        self.bounds.at(state, Rational::ZERO, &mut bounds);
        zone.extrapolate(&bounds);
    }
}
