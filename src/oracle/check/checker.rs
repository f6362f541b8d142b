//! The state that the checks share, and what they leave behind.

use super::demand::Demand;
use crate::language::model::Guard;
use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::language::model::{Kind, Program, Property, TileId};
use crate::oracle::product::Solution;
use crate::oracle::weight::Weights;

/// An output and an input, each as a tile and an index.
pub type Pair = [(TileId, u32); 2];

/// Boxed, since a million pairs may have none.
type Mismatch = Option<Box<Diagnostic>>;

pub struct Checked {
    pub weights: Weights,
    /// For each model without errors other than in its `expect`, its answer under the property that was asked for.
    pub answers: Vec<Option<Solution>>,
    /// For each tile, the kinds of model that it was found fit for.
    pub(super) fitness: Vec<[Option<bool>; Demand::CLASSES]>,
}

impl Checked {
    pub fn kinds_of(&self, tile: TileId) -> impl Iterator<Item = Kind> + use<> {
        let fitness = self.fitness[tile.index()];
        [Kind::Parametric, Kind::Plain, Kind::Priced, Kind::Probabilistic].into_iter().filter(move |kind| {
            fitness[*kind as usize] == Some(true) || (*kind == Kind::Parametric && fitness[Demand::NAMED] == Some(true))
        })
    }
}

pub struct Checker<'a> {
    pub(super) program: &'a Program,
    pub(super) property: Property,
    pub(super) diagnostics: &'a mut Diagnostics,
    pub(super) checked: Checked,
    /// Why each pair of an output and an input cannot be connected, if so.
    pub(super) mismatches: FxHashMap<Pair, Mismatch>,
    /// Why a pair cannot be connected in the model at hand, given the meanings of `mu` on either side.
    pub(super) mismatches_in_model: FxHashMap<(Pair, [Option<u32>; 2]), Mismatch>,
    /// For each unfolded tile, what its outputs guarantee of the clocks.
    pub(super) guarantees: FxHashMap<TileId, Vec<Guard>>,
    /// For each tile, whether its weights were derived ahead of its checks, and still lack their warnings.
    pub(super) is_ahead: Vec<bool>,
    /// Whether some model of the file does.
    pub(super) names_parameters: bool,
    /// After one analysis has run out of budget, no other is started.
    pub(super) exhausted: bool,
    /// The budget for one tile's weights.
    pub(super) work: u64,
}
