//! One tile's weights, derived symbolically.
//!
//! Every analysis here runs backwards, from the way out to the clock values that can reach it. That needs no
//! extrapolation, and shows at once whether all entries fare alike. `docs/theory.md` has the arguments.

mod automaton;
mod backward;
mod buchi;
mod costs;
mod entries;
mod liveness;
mod polyhedral;
mod states;
mod table;
mod tile;

pub use automaton::{Automaton, Edge, Location};
pub use backward::States;
pub use entries::{Dependence, Sample, allowed_by};
pub use liveness::{ClockUse, live_clocks, live_in_tile};
pub use polyhedral::{PolyhedralStates, constraints_of};
pub use states::StateSet;
pub use table::Table;
pub use tile::{DeriveError, derive_costs, derive_sets, first_weight_holds};

use crate::base::number::{Cost, ValueSet};
use crate::language::model::{BasicTile, Property, TileId};
use crate::oracle::chance::ChanceWeights;

/// What has been derived for one basic tile. A tile without `mu` has the set of all values, or none.
#[derive(Clone, Debug, Default)]
pub struct TileWeights {
    pub sets: Option<Table<ValueSet>>,
    /// Only for an accepting tile: getting through the others does not depend on the property.
    pub reach_sets: Option<Table<ValueSet>>,
    pub costs: Option<Table<Cost>>,
    pub chances: Option<Box<ChanceWeights>>,
}

/// The weights of a program's tiles.
#[derive(Debug, Default)]
pub struct Weights(pub Vec<TileWeights>);

impl Weights {
    pub fn sets(&self, id: TileId, tile: &BasicTile, property: Property) -> Option<&Table<ValueSet>> {
        let weights = &self.0[id.index()];
        if property == Property::Reach && tile.outputs.is_empty() { &weights.reach_sets } else { &weights.sets }
            .as_ref()
    }

    pub fn chances(&self, id: TileId) -> Option<&ChanceWeights> {
        self.0[id.index()].chances.as_deref()
    }

    pub fn costs(&self, id: TileId) -> Option<&Table<Cost>> {
        self.0[id.index()].costs.as_ref()
    }
}

#[cfg(test)]
mod brute_force;
#[cfg(test)]
mod tests;
