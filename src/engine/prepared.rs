//! The built-in engine. Like tChecker, it allows zero delays and counts Zeno runs.

use std::sync::OnceLock;

use super::bounds::Bounds;
use super::diagonals::Diagonals;
use super::error::SearchError;
use super::fast::{Program, Reductions, Timing, fits};
use super::quest::Quest;
use super::reduction::DeadIntegers;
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
    /// `None` if only the plain search takes it.
    pub(super) timing: Option<Timing>,
    dead_integers: OnceLock<Option<DeadIntegers>>,
    is_bisimulation: bool,
    pub(super) resources: Resources,
}

impl<'a> Engine<'a> {
    pub fn new(network: &'a Network, max_states: Option<u64>) -> Result<Engine<'a>, SearchError> {
        Engine::with(network, &Resources { max_states, ..Resources::default() })
    }

    pub fn with(network: &'a Network, resources: &Resources) -> Result<Engine<'a>, SearchError> {
        network.assert_well_formed();
        let may_overflow = network.follows_tchecker && network.max_constant() > TCHECKER_BOUND / 1024;
        let engine = Engine {
            bounds: Bounds::of(network)?,
            diagonals: Diagonals::of(network)?,
            may_overflow,
            semantics: Semantics::new(network),
            timing: if may_overflow { None } else { Timing::of(network) },
            dead_integers: OnceLock::new(),
            is_bisimulation: false,
            resources: resources.clone(),
        };
        // A guard then also keeps other steps from being taken, so its lower bounds act as upper ones.
        Ok(if network.has_priorities() { engine.up_to_bisimulation() } else { engine })
    }

    /// The same kind of engine, for another network.
    pub(super) fn on<'b>(&self, network: &'b Network) -> Result<Engine<'b>, SearchError> {
        let engine = Engine::with(network, &self.resources)?;
        Ok(if self.is_bisimulation { engine.up_to_bisimulation() } else { engine })
    }

    pub(super) fn dead_integers(&self) -> Option<&DeadIntegers> {
        self.dead_integers.get_or_init(|| DeadIntegers::of(self.semantics.network)).as_ref()
    }

    /// `None` if the fast search does not take the network.
    pub(super) fn program<'p>(
        &'p self,
        mu: Rational,
        quest: &Quest,
        reductions: Reductions<'p>,
    ) -> Option<Program<'p>> {
        let timing =
            self.timing.as_ref().filter(|timing| fits(self.semantics.network.clocks.len(), timing.constant(mu)))?;
        Some(Program::new(&self.semantics, (timing, &self.bounds), mu, quest, reductions))
    }

    /// Keeps it to the plain search.
    #[cfg(test)]
    pub fn plainly(self) -> Engine<'a> {
        Engine { timing: None, ..self }
    }

    /// Makes it widen a zone only by values that can do exactly the same, so that it also keeps what a state cannot do.
    pub fn up_to_bisimulation(mut self) -> Engine<'a> {
        self.bounds.equalise();
        if let Some(timing) = &mut self.timing {
            timing.equalise();
        }
        self.is_bisimulation = true;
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
