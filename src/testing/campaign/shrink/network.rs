//! Shrinks a failure's network and its command, with the engine as the oracle.

use super::Shrinker;
use crate::format::tchecker::tck_text;
use crate::format::{Target, emit};
use crate::question::{Oracle, Question};
use crate::rewrite::simplify;
use crate::testing::campaign::saved::SavedFailure;
use crate::testing::judge::{FailureKind, RunSpec, TestError};
use crate::testing::reduce::{Candidate, reduce};

impl SavedFailure {
    /// The engine is no judge of its own faults.
    pub(super) fn can_become_network(&self) -> bool {
        self.tool.adapter.is_some() && self.failure.kind != FailureKind::OwnFault && self.as_network().is_some()
    }

    /// The same failure with a `.tck` text in place of the tiles. `None` if it needs costs or open parameters.
    fn as_network(&self) -> Option<SavedFailure> {
        let mut detached = self.clone();
        detached.oracle = Oracle::Engine;
        if self.tool.target() == Target::OF_SAVED_NETWORKS {
            detached.network = self.input.model.text.clone();
            return Some(detached);
        }
        let compilation = self.compile();
        let features = self.tool.features();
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
        matches!(problem.question, Question::Acceptance(_) | Question::Chance(_)).then_some(detached)
    }

    fn plainer_runs(&self) -> Vec<RunSpec> {
        self.tool.adapter.iter().flat_map(|adapter| &adapter.runs).flat_map(RunSpec::plainer).collect()
    }
}

/// Whether a candidate only lacks blanks that make the best text easier to read.
fn is_squeezed(best: &str, candidate: &str) -> bool {
    let without_blanks = |text: &str| String::from_iter(text.split_whitespace());
    let lines =
        |text: &str| Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned));
    without_blanks(best) == without_blanks(candidate) && lines(best) != lines(candidate)
}

impl Shrinker<'_, '_> {
    /// Leaves the tiles, and goes on with the checker's input.
    pub(super) fn input(&mut self) -> Result<(), TestError> {
        match self.best.as_network() {
            Some(detached) if self.adopt(&detached)? => self.network(),
            _ => Ok(()),
        }
    }

    pub(super) fn network(&mut self) -> Result<(), TestError> {
        self.drop_flags()?;
        // A query is reduced with its model, as the last line.
        let text = self.best.network.clone() + self.best.trial.question.query.as_deref().unwrap_or_default();
        let first = Candidate { text, labels: self.best.trial.question.labels.clone() };
        reduce(first, self.deadline, &mut |Candidate { text, labels }| {
            let mut candidate = self.best.clone();
            candidate.network.clone_from(text);
            if let Some(query) = &mut candidate.trial.question.query {
                *query = candidate.network.split_off(text.rfind('\n').map_or(0, |end| end + 1));
                if self.best.trial.question.query.as_ref() == Some(query)
                    && is_squeezed(&self.best.network, &candidate.network)
                {
                    return Ok(false);
                }
            }
            candidate.trial.question.labels.clone_from(labels);
            self.adopt(&candidate)
        })?;
        self.drop_flags()?;
        (self.keep)(self.best)
    }

    pub(super) fn drop_flags(&mut self) -> Result<(), TestError> {
        if self.best.keeps_network_apart() {
            for dropped in self.best.trial.disguises.names.clone() {
                let mut candidate = self.best.clone();
                candidate.trial.disguises.names.retain(|name| *name != dropped);
                self.adopt(&candidate)?;
            }
        }
        // After an improvement the list of runs is shorter, so the same place in it holds the next one.
        let mut place = 0;
        while let Some(run) = self.best.plainer_runs().into_iter().nth(place) {
            let mut candidate = self.best.clone();
            candidate.tool = candidate.tool.with_run(&run);
            place += usize::from(!self.adopt(&candidate)?);
        }
        Ok(())
    }
}
