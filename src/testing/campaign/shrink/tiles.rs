//! Shrinks a failure's `.tta` model: its disguises and parameters, its graph, and each tile.

use rustc_hash::FxHashSet;

use super::Shrinker;
use crate::base::number::Rational;
use crate::testing::campaign::editable::EditableModel;
use crate::testing::campaign::saved::SavedFailure;
use crate::testing::judge::TestError;

/// The passes over the tiles, until none of them helps.
struct Round<'r, 'a, 'k> {
    shrinker: &'r mut Shrinker<'a, 'k>,
    /// A changed model changes what the disguises draw, so each candidate gets this many seeds.
    seeds: u64,
    tried: FxHashSet<String>,
    improvements: u32,
}

impl Shrinker<'_, '_> {
    /// Makes one round for each number of seeds.
    pub(super) fn tiles(&mut self, seeds: &[u64]) -> Result<(), TestError> {
        let compilation = self.best.compile();
        let mut editable = EditableModel::of(compilation.model(None).map_err(TestError::Unable)?);
        for &seeds in seeds {
            let mut round = Round { shrinker: self, seeds, tried: FxHashSet::default(), improvements: 0 };
            let mut before = None;
            while before.replace(round.improvements) != Some(round.improvements) {
                round.trial()?;
                round.graph(&mut editable)?;
                round.tiles(&mut editable)?;
            }
        }
        Ok(())
    }
}

impl Round<'_, '_, '_> {
    fn attempt(&mut self, edit: impl FnOnce(&mut SavedFailure)) -> Result<bool, TestError> {
        if self.shrinker.is_done() {
            return Ok(false);
        }
        let mut candidate = self.shrinker.best.clone();
        edit(&mut candidate);
        let key =
            |saved: &SavedFailure| format!("{}{:?}{:?}", saved.text, saved.trial.point, saved.trial.disguises.names);
        self.tried.insert(key(self.shrinker.best));
        if !self.tried.insert(key(&candidate)) {
            return Ok(false);
        }
        for _ in 0..if candidate.trial.disguises.names.is_empty() { 1 } else { self.seeds } {
            if self.shrinker.adopt(&candidate)? {
                self.improvements += 1;
                return Ok(true);
            }
            candidate.trial.disguises.seed = candidate.trial.disguises.seed.wrapping_add(1);
        }
        Ok(false)
    }

    fn adopt<'s>(&mut self, editable: &mut EditableModel<'s>, smaller: EditableModel<'s>) -> Result<bool, TestError> {
        let adopted = self.attempt(|saved| saved.text = smaller.text())?;
        if adopted {
            *editable = smaller;
        }
        Ok(adopted)
    }

    fn trial(&mut self) -> Result<(), TestError> {
        self.attempt(|saved| saved.trial.disguises.names.clear())?;
        for dropped in self.shrinker.best.trial.disguises.names.clone() {
            self.attempt(|saved| saved.trial.disguises.names.retain(|name| *name != dropped))?;
        }
        for (index, value) in self.shrinker.best.trial.point.clone().into_iter().enumerate() {
            self.parameter(index, value)?;
        }
        Ok(())
    }

    fn parameter(&mut self, index: usize, mu: Rational) -> Result<(), TestError> {
        let rank = |value: &Rational| (value.denominator(), *value);
        for simpler in
            [1, mu.floor() / 2, mu.floor() - 1, mu.floor(), mu.floor().saturating_add(1)].map(Rational::whole)
        {
            if simpler >= Rational::ONE
                && rank(&simpler) < rank(&mu)
                && self.attempt(|saved| saved.trial.point[index] = simpler)?
            {
                break;
            }
        }
        Ok(())
    }

    /// Drops runs of instances, from halves down to single ones, and then connections and starts.
    fn graph(&mut self, editable: &mut EditableModel) -> Result<(), TestError> {
        let mut length = editable.instances.len().div_ceil(2);
        while length > 0 {
            let mut end = editable.instances.len();
            while end > 0 && !self.shrinker.is_done() {
                let gone = end.saturating_sub(length)..end;
                for bridged in [false, true] {
                    if self.adopt(editable, editable.without_instances(gone.clone(), bridged))? {
                        break;
                    }
                }
                end = gone.start;
            }
            length /= 2;
        }
        for index in (0..editable.starts.len() + editable.connections.len()).rev() {
            if self.shrinker.is_done() {
                break;
            }
            let mut smaller = editable.clone();
            match index.checked_sub(editable.starts.len()) {
                Some(link) => {
                    smaller.connections.remove(link);
                }
                None => {
                    smaller.starts.remove(index);
                }
            }
            self.adopt(editable, smaller)?;
        }
        Ok(())
    }

    fn tiles(&mut self, editable: &mut EditableModel) -> Result<(), TestError> {
        for tile in 0..editable.tiles.len() {
            if self.shrinker.is_done() || !editable.instances.contains(&tile) {
                continue;
            }
            self.adopt(editable, editable.without_open_ports(tile))?;
            // After an improvement the list of edits is shorter, so the same place in it holds the next one.
            let mut place = 0;
            while !self.shrinker.is_done() {
                let Some(smaller) = editable.smaller_tiles(tile).nth(place) else { break };
                place += usize::from(!self.adopt(editable, smaller)?);
            }
        }
        Ok(())
    }
}
