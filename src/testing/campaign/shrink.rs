//! Makes a failure smaller, one step at a time, for as long as it keeps its symptom.
//!
//! Every candidate is compiled, so its oracle is derived afresh, and one that breaks a rule is simply passed over.

use std::path::Path;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::editable::EditableModel;
use super::saved::SavedFailure;
use crate::base::number::Rational;
use crate::format::tchecker::tck_text;
use crate::format::{Target, emit};
use crate::question::{Oracle, Question};
use crate::rewrite::simplify;
use crate::testing::judge::{FailureKind, RunSpec, TestError};
use crate::testing::reduce::{Candidate, reduce};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shrinking {
    NotStarted,
    /// The failure was not there to begin with.
    Gone,
    OutOfTime,
    Finished,
}

struct Shrinker<'a> {
    best: &'a mut SavedFailure,
    /// Where each improvement is saved.
    folder: Option<&'a Path>,
    started: Instant,
    allowed: Duration,
    tried: FxHashSet<String>,
    improvements: u32,
    /// A changed model changes what the disguises draw, so each candidate gets this many seeds.
    seeds: u64,
}

impl SavedFailure {
    /// Saves the result in `folder`.
    pub fn shrink(&mut self, folder: &Path, allowed: Duration) -> Result<Shrinking, TestError> {
        if self.failure.kind != FailureKind::Timeout {
            return self.shrink_into(Some(folder), allowed);
        }
        // Each step has the short limit, so the result may be a model on which the checker is only slow.
        let mut smaller = self.clone();
        let shrinking = smaller.shrink_into(None, allowed)?;
        if shrinking != Shrinking::Gone {
            let confirmed = smaller.retry(self.limits.patient())?;
            if self.is_shown_by(&confirmed.judgement) {
                *self = confirmed.saved;
                self.write(folder)?;
            }
        }
        Ok(shrinking)
    }

    fn shrink_into(&mut self, folder: Option<&Path>, allowed: Duration) -> Result<Shrinking, TestError> {
        let deadline = Instant::now().checked_add(allowed);
        let first = self.retry(self.limits)?;
        if !self.is_shown_by(&first.judgement) {
            return Ok(Shrinking::Gone);
        }
        *self = first.saved;
        // The engine is no judge of its own faults.
        let is_reducible = self.tool.adapter.is_some()
            && self.failure.kind != FailureKind::OwnFault
            && (self.oracle == Oracle::Engine || self.as_network().is_some());
        let is_finished = match self.oracle {
            Oracle::Tiles if !is_reducible => self.shrink_tiles(folder, allowed, &[2, 30])?,
            Oracle::Tiles => {
                self.shrink_tiles(folder, allowed / 2, &[2])?;
                self.reduce_input(folder, deadline)?
            }
            Oracle::Engine => self.reduce(folder, deadline)?,
        };
        Ok(if is_finished { Shrinking::Finished } else { Shrinking::OutOfTime })
    }

    /// The same failure with a `.tck` text in place of the tiles. `None` if it needs costs or open parameters.
    fn as_network(&self) -> Option<SavedFailure> {
        let mut detached = self.clone();
        detached.oracle = Oracle::Engine;
        if self.tool.target() == Target::OF_SAVED_NETWORKS {
            detached.network = self.input.model.text.clone();
            return Some(detached);
        }
        let (compilation, features) = (self.compile(), self.tool.features());
        let mut problem = emit::lower(compilation.model(None).ok()?, &features).ok()?;
        if !self.trial.point.is_empty() {
            problem.fix_parameters(&self.trial.point).ok()?;
        }
        let [general, others] = self.trial.disguises.by_generality();
        others.apply(&mut problem, &features);
        simplify::drop_closed_locations(&mut problem.network);
        simplify::without_weak_parts(&mut problem.network, true);
        detached.network = tck_text(&problem.network);
        detached.trial.disguises = general;
        matches!(problem.question, Question::Acceptance(_)).then_some(detached)
    }

    /// Goes on with the checker's input, which the engine then answers.
    fn reduce_input(&mut self, folder: Option<&Path>, deadline: Option<Instant>) -> Result<bool, TestError> {
        let Some(detached) = self.as_network() else { return Ok(true) };
        if !self.adopt(detached, folder)? {
            return Ok(true);
        }
        self.reduce(folder, deadline)
    }

    /// Takes a candidate's place if that fails in the same way, and then saves it in `folder`.
    fn adopt(&mut self, candidate: SavedFailure, folder: Option<&Path>) -> Result<bool, TestError> {
        match candidate.retry(candidate.limits) {
            Ok(rerun) if self.is_shown_by(&rerun.judgement) => {
                *self = rerun.saved;
                folder.map_or(Ok(()), |folder| self.write(folder)).map(|()| true)
            }
            Err(TestError::Interrupted) => Err(TestError::Interrupted),
            _ => Ok(false),
        }
    }

    fn drop_flags(&mut self) -> Result<(), TestError> {
        let plainer = |saved: &SavedFailure| {
            saved.tool.adapter.iter().flat_map(|adapter| &adapter.runs).flat_map(RunSpec::plainer).collect::<Vec<_>>()
        };
        for name in
            self.trial.disguises.names.clone().into_iter().filter(|_| self.keeps_network_apart()).collect::<Vec<_>>()
        {
            let mut candidate = self.clone();
            candidate.trial.disguises.names.retain(|own| *own != name);
            self.adopt(candidate, None)?;
        }
        let mut place = 0;
        while let Some(run) = plainer(self).into_iter().nth(place) {
            let mut candidate = self.clone();
            if let Some(adapter) = &mut candidate.tool.adapter {
                adapter.runs = vec![run];
            }
            place += usize::from(!self.adopt(candidate, None)?);
        }
        Ok(())
    }

    fn reduce(&mut self, folder: Option<&Path>, deadline: Option<Instant>) -> Result<bool, TestError> {
        self.reduce_noting(deadline, |best| folder.map_or(Ok(()), |folder| best.write(folder)))
    }

    /// Reduces the network and the command. `keep` sees each improvement. Returns whether that ended before the deadline.
    pub fn reduce_noting(
        &mut self,
        deadline: Option<Instant>,
        mut keep: impl FnMut(&SavedFailure) -> Result<(), TestError>,
    ) -> Result<bool, TestError> {
        self.drop_flags()?;
        let first = Candidate { text: self.network.clone(), labels: self.trial.question.labels.clone() };
        let is_finished = reduce(first, deadline, &mut |Candidate { text, labels }| {
            let mut candidate = self.clone();
            candidate.network.clone_from(text);
            candidate.trial.question.labels.clone_from(labels);
            let is_better = self.adopt(candidate, None)?;
            if is_better {
                keep(self)?;
            }
            Ok(is_better)
        })?;
        self.drop_flags()?;
        keep(self).map(|()| is_finished)
    }

    /// Returns whether it ended in time.
    fn shrink_tiles(&mut self, folder: Option<&Path>, allowed: Duration, seeds: &[u64]) -> Result<bool, TestError> {
        let (started, compilation) = (Instant::now(), self.compile());
        let mut editable = EditableModel::of(compilation.model(None).map_err(TestError::Unable)?);
        let mut shrinker =
            Shrinker { best: self, folder, started, allowed, tried: FxHashSet::default(), improvements: 0, seeds: 0 };
        for &seeds in seeds {
            (shrinker.seeds, shrinker.tried) = (seeds, FxHashSet::default());
            let mut before = None;
            while before.replace(shrinker.improvements) != Some(shrinker.improvements) {
                shrinker.trial()?;
                shrinker.graph(&mut editable)?;
                shrinker.tiles(&mut editable)?;
            }
        }
        Ok(!shrinker.is_late())
    }
}

impl Shrinker<'_> {
    fn is_late(&self) -> bool {
        self.started.elapsed() > self.allowed
    }

    fn attempt(&mut self, edit: impl FnOnce(&mut SavedFailure)) -> Result<bool, TestError> {
        if self.is_late() {
            return Ok(false);
        }
        let mut candidate = self.best.clone();
        edit(&mut candidate);
        let key =
            |saved: &SavedFailure| format!("{}{:?}{:?}", saved.text, saved.trial.point, saved.trial.disguises.names);
        self.tried.insert(key(self.best));
        if !self.tried.insert(key(&candidate)) {
            return Ok(false);
        }
        for _ in 0..if candidate.trial.disguises.names.is_empty() { 1 } else { self.seeds } {
            if self.best.adopt(candidate.clone(), self.folder)? {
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
        for name in self.best.trial.disguises.names.clone() {
            self.attempt(|saved| saved.trial.disguises.names.retain(|own| *own != name))?;
        }
        for (index, value) in self.best.trial.point.clone().into_iter().enumerate() {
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
            while end > 0 && !self.is_late() {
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
            if self.is_late() {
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
            if self.is_late() || !editable.instances.contains(&tile) {
                continue;
            }
            self.adopt(editable, editable.without_open_ports(tile))?;
            // After an improvement the list of edits is shorter, so the same place in it holds the next one.
            let mut place = 0;
            while let Some(smaller) = (!self.is_late()).then(|| editable.smaller_tiles(tile).nth(place)).flatten() {
                place += usize::from(!self.adopt(editable, smaller)?);
            }
        }
        Ok(())
    }
}
