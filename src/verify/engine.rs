//! The built-in engine. Like tChecker, it allows zero delays and counts Zeno runs.

use std::time::Duration;

use super::bounds::Bounds;
use super::evaluate::Fault;
use super::graph::Graph;
use super::semantics::{Move, Semantics};
use super::{buchi, reach};
use crate::flat::Network;
use crate::limits;
use crate::model::Property;
use crate::number::Rational;
use crate::zone::Dbm;

/// A path through a network.
#[derive(Clone, Debug)]
pub struct Run {
    /// Each process's first location.
    pub start: Vec<u32>,
    pub steps: Vec<Move>,
    /// The steps from this one on repeat for ever.
    pub cycle_start: Option<usize>,
}

impl Run {
    /// The locations before each step, and after the last.
    pub fn locations(&self, network: &Network) -> Vec<Vec<u32>> {
        let mut current = self.start.clone();
        let later = self.steps.iter().map(|step| {
            for (process, edge) in step {
                current[*process as usize] = network.processes[*process as usize].edges[*edge as usize].target;
            }
            current.clone()
        });
        std::iter::once(self.start.clone()).chain(later).collect()
    }
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub accepts: bool,
    /// An accepting run, if the engine shows one.
    pub run: Option<Run>,
}

/// A network, ready to be searched for any number of values of `mu`.
pub struct Engine<'a> {
    pub semantics: Semantics<'a>,
    pub(super) bounds: Bounds,
    pub(super) max_states: u64,
    /// How long one search may take.
    pub(super) time: Duration,
}

impl<'a> Engine<'a> {
    pub fn new(network: &'a Network, max_states: Option<u64>) -> Result<Engine<'a>, Fault> {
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

    pub fn check(&self, property: Property, mu: Option<Rational>) -> Result<Verdict, Fault> {
        let graph = || Graph::new(self, mu.unwrap_or(Rational::ZERO));
        // Reachability may use subsumption freely, so it is the quickest way to most empty answers.
        let mut run = reach::search(&mut graph())?;
        if run.is_some() && property == Property::Buchi {
            run = buchi::search(&mut graph())?;
        }
        Ok(Verdict { accepts: run.is_some(), run })
    }
}
