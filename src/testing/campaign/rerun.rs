//! Runs a saved failure again: as it is, without one of its features, or on another checker.

use std::path::Path;
use std::time::Duration;

use super::saved::SavedFailure;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Random;

use crate::format::Target;
use crate::format::tchecker::parse_problem;
use crate::question::Oracle;
use crate::rewrite::disguise::Disguises;
use crate::rewrite::{Feature, respell_strict_comparisons, tighten_strict_bounds};
use crate::testing::built::Built;
use crate::testing::judge::{FailureKind, Judgement, Limits, RunSpec, Test, TestError, Tool, Trial, Wording};

pub struct Rerun {
    pub judgement: Judgement,
    pub wall: Duration,
    /// With the evidence of this run.
    pub saved: SavedFailure,
}

impl SavedFailure {
    pub fn comes_back(&self) -> Result<bool, TestError> {
        Ok(self.is_shown_by(&self.replay()?))
    }

    /// Runs a fresh process on the saved input, which a later release might not emit. The oracle is derived afresh.
    pub fn replay(&self) -> Result<Judgement, TestError> {
        let limits = if self.failure.kind == FailureKind::Timeout { self.limits.patient() } else { self.limits };
        let mut fresh = self.clone();
        if let Some(adapter) = &mut fresh.tool.adapter {
            adapter.server = None;
        }
        fresh.with_test(limits, |mut test| {
            fresh.restore_input(&mut test)?;
            let runs = fresh.run().map_or_else(|| test.runs(&mut Random::new(0)), |run| vec![run.clone()]);
            Ok(fresh.rerun(&test, &runs, limits)?.judgement)
        })
    }

    /// Runs the checker on what the model is emitted as now.
    pub fn retry(&self, limits: Limits) -> Result<Rerun, TestError> {
        self.with_test(limits, |test| self.rerun(&test, &test.runs(&mut Random::new(0)), limits))
    }

    /// Whether it goes away without a feature that can be removed. So it counts where that cannot be tried.
    pub fn is_cured_without(&self, cause: Feature) -> bool {
        let Some(run) = self.run() else { return true };
        let stays = self.with_test(self.limits, |test| {
            let cpu = &mut Duration::default();
            if test.fails_without(cause, run, &self.failure, self.limits, cpu)? {
                return Ok(true);
            } else if cause != Feature::StrictBounds {
                return Ok(false);
            }
            // `x < 0` may be there only as a short way to say "never".
            let mut problem = test.emission.problem.clone();
            for network in problem.networks_mut() {
                tighten_strict_bounds(network, i64::MIN);
            }
            test.fails_alike_on(problem, run, &self.failure, self.limits, cpu)
        });
        !stays.unwrap_or(false)
    }

    /// Whether it goes away when strict comparisons of integers are said in another way.
    pub fn is_cured_by_weak_comparisons(&self) -> bool {
        let Some(run) = self.run() else { return false };
        let is_cured = self.with_test(self.limits, |test| {
            let mut problem = test.emission.problem.clone();
            let has_any = problem.network.parameters.is_empty() && respell_strict_comparisons(&mut problem.network);
            Ok(has_any && !test.fails_alike_on(problem, run, &self.failure, self.limits, &mut Duration::default())?)
        });
        is_cured.unwrap_or(false)
    }

    /// Whether the run of another failure of the same checker fails alike on this input.
    pub fn shows_with_run_of(&self, other: &SavedFailure) -> bool {
        let mut swapped = self.clone();
        swapped.tool = other.tool.clone();
        swapped.retry(self.limits).is_ok_and(|rerun| self.is_shown_by(&rerun.judgement))
    }

    /// The same input for another checker, with the run and the choices that are most like the saved ones.
    pub fn for_tool(&self, tool: &Tool) -> Result<SavedFailure, TestError> {
        let mut moved = self.clone();
        moved.tool = tool.clone();
        let is_other_format = tool.target() != self.tool.target() || self.tool.adapter.is_none();
        if is_other_format && self.oracle == Oracle::Engine && !self.keeps_network_apart() {
            // They are in the network already.
            moved.trial.disguises = Disguises::default();
        }
        let Some(adapter) = &tool.adapter else { return Ok(moved) };
        let (run, input) = moved.with_test(self.limits, |test| {
            let taking = adapter.runs.iter().filter(|run| test.is_taken_by(run));
            Ok((taking.min_by_key(|run| run.name != self.failure.run), test.input))
        })?;
        let run = run.ok_or_else(|| TestError::Unable(format!("no run of `{}` takes this failure", tool.name())))?;
        let saved_command = self.run().map_or(&[][..], |saved| &saved.command);
        moved.tool = tool.with_run(&run.nearest_to(saved_command));
        moved.tool.baseline.clone_from(&self.tool.baseline);
        if is_other_format {
            moved.input = input.unwrap_or_default();
        }
        Ok(moved)
    }

    fn with_test<T>(&self, limits: Limits, work: impl FnOnce(Test) -> Result<T, TestError>) -> Result<T, TestError> {
        if self.oracle == Oracle::Tiles {
            let compilation = self.compile();
            return work(Test::new(&self.tool, compilation.model(None).map_err(TestError::Unable)?, &self.trial)?);
        }
        if let Some(built) =
            self.trial.blueprint.as_ref().and_then(|blueprint| blueprint.build(self.trial.question.property()))
        {
            // A later release may build another text.
            let saved = Built { text: self.network.clone(), question: self.trial.question.clone(), ..built };
            return work(Test::of_built(&self.tool, &saved)?);
        }
        // A checker's own input has its disguises in it.
        let disguises = if self.keeps_network_apart() { self.trial.disguises.clone() } else { Disguises::default() };
        let trial = Trial { disguises, ..self.trial.clone() };
        work(Test::of_network(&self.tool, &self.network, &trial, Wording::Verbatim, limits)?)
    }

    fn restore_input(&self, test: &mut Test) -> Result<(), TestError> {
        if self.tool.adapter.is_none() || test.input.as_ref() == Some(&self.input) {
            return Ok(());
        }
        test.input = Some(self.input.clone());
        if self.tool.target() == Target::OF_SAVED_NETWORKS && !test.expects_an_error() {
            let name = &self.input.model.name;
            let faulty = |found: Diagnostic| TestError::cannot("read", Path::new(name), found.message);
            test.emission.problem = parse_problem(&self.input.whole_text(), &self.trial.question).map_err(faulty)?;
        }
        Ok(())
    }

    fn rerun(&self, test: &Test, runs: &[RunSpec], limits: Limits) -> Result<Rerun, TestError> {
        let Some(outcome) = test.run(runs, limits)?.pop() else {
            return Ok(Rerun { judgement: Judgement::Passed, wall: Duration::ZERO, saved: self.clone() });
        };
        let judgement = outcome.judgement.clone();
        let mut saved = self.clone();
        saved.failure = judgement.failure().unwrap_or(&self.failure).clone();
        Ok(Rerun { judgement, wall: outcome.wall, saved: saved.with_evidence(test, outcome) })
    }
}
