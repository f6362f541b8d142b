//! The built-in engine. Like tChecker, it allows zero delays and counts Zeno runs.

use super::bounds::Bounds;
use super::diagonals::Diagonals;
use super::error::SearchError;
use super::fast::Fast;
use super::resources::Resources;
use super::semantics::Semantics;
use crate::base::number::Rational;
use crate::engine::zone::Dbm;
use crate::network::{Network, TCHECKER_BOUND};

/// A network, ready to be searched for any number of values of `mu`.
pub struct Engine<'a> {
    pub semantics: Semantics<'a>,
    pub(super) bounds: Bounds,
    pub(super) diagonals: Option<Diagonals>,
    /// Whether its bounds are so large that their sums may overflow in tChecker.
    pub(super) may_overflow: bool,
    pub(super) fast: Option<Fast>,
    pub(super) resources: Resources,
}

impl<'a> Engine<'a> {
    pub fn new(network: &'a Network, max_states: Option<u64>) -> Result<Engine<'a>, SearchError> {
        Engine::with(network, &Resources { max_states, ..Resources::default() })
    }

    pub fn with(network: &'a Network, resources: &Resources) -> Result<Engine<'a>, SearchError> {
        network.assert_well_formed();
        let may_overflow = network.follows_tchecker && network.max_constant() > TCHECKER_BOUND / 1024;
        let mut bounds = Bounds::of(network)?;
        // A guard then also keeps other steps from being taken, so its lower bounds act as upper ones.
        let has_priorities = network.has_priorities();
        if has_priorities {
            bounds.equalise();
        }
        Ok(Engine {
            bounds,
            diagonals: Diagonals::of(network)?,
            may_overflow,
            semantics: Semantics::new(network),
            fast: if may_overflow || has_priorities { None } else { Fast::of(network) },
            resources: resources.clone(),
        })
    }

    /// Keeps it to the plain search.
    #[cfg(test)]
    pub fn plainly(self) -> Engine<'a> {
        Engine { fast: None, ..self }
    }

    /// Makes it widen a zone only by values that can do exactly the same, so that it also keeps what a state cannot do.
    pub fn up_to_bisimulation(mut self) -> Engine<'a> {
        self.bounds.equalise();
        self
    }

    /// Each clock's largest lower and upper bound ahead of a state, in a network without `mu`.
    pub fn bounds_at(&self, state: &[i32]) -> Vec<[i64; 2]> {
        let mut bounds = vec![[0; 2]; self.semantics.network.clocks.len()];
        self.bounds.at(state, Rational::ZERO, &mut bounds);
        bounds
    }

    /// Widens a zone as the search would, in a network without `mu`.
    pub fn extrapolate(&self, state: &[i32], mut zone: Dbm) -> Vec<Dbm> {
        if let Some(diagonals) = &self.diagonals {
            return diagonals.extrapolate(&zone, &mut self.bounds_at(state));
        }
        zone.extrapolate(&self.bounds_at(state));
        vec![zone]
    }
}
