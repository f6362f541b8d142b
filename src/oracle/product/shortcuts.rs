//! Which algorithm finds the distances in each semiring.

use super::cheapest::least_costs;
use super::distance::{TooMuchWork, distances};
use super::partition::Partition;
use super::semiring::{Boolean, MinPlus, Regions, Semiring, Sets, Words};
use super::transitions::{State, Transitions};
use crate::base::number::{Cost, ValueSet};

pub trait Distances: Semiring {
    /// What [`distances`] gives, by a shorter way where there is one.
    fn distances(
        &self,
        graph: &Transitions,
        weights: &[Self::Weight],
        sources: &[State],
    ) -> Result<Vec<Self::Weight>, TooMuchWork> {
        distances(self, graph, weights, sources)
    }
}

impl Distances for Boolean {}

impl Distances for Regions {}

impl Distances for Words {}

impl Distances for Sets {
    fn distances(
        &self,
        graph: &Transitions,
        weights: &[ValueSet],
        sources: &[State],
    ) -> Result<Vec<ValueSet>, TooMuchWork> {
        match Partition::of(weights) {
            Some(partition) => Ok(partition.distances(graph, weights, sources)),
            None => distances(self, graph, weights, sources),
        }
    }
}

impl Distances for MinPlus {
    fn distances(&self, graph: &Transitions, weights: &[Cost], sources: &[State]) -> Result<Vec<Cost>, TooMuchWork> {
        Ok(least_costs(graph, weights, sources))
    }
}
