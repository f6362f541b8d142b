//! Runs the case of each known fault, to tell whether the checker still has it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::known::{Case, Known};
use super::limits::{Limits, Timeouts};
use super::run_spec::RunSpec;
use super::test::{Test, Wording};
use super::tool::Tool;
use super::trial::Trial;
use super::verdict::Judgement;
use crate::base::number::Random;

use crate::testing::error::TestError;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CaseState {
    /// As its entry says.
    Fails,
    FailsOtherwise,
    Passes,
    NoAnswer,
}

impl CaseState {
    pub fn in_words(self) -> &'static str {
        match self {
            CaseState::Fails => "its case still fails",
            CaseState::FailsOtherwise => "its case fails, but not as the entry says",
            CaseState::Passes => "its case passes, so it is mended",
            CaseState::NoAnswer => "its case got no answer",
        }
    }
}

/// By the faults' labels. It lacks those without a case, and those whose run was left out.
pub fn try_cases(tool: &Tool, limits: Limits) -> Result<BTreeMap<String, CaseState>, TestError> {
    let mut states = BTreeMap::new();
    for known in tool.adapter.iter().flat_map(|adapter| &adapter.known) {
        let Some(case) = &known.case else { continue };
        let state = try_case(tool, known, case, limits).map_err(|error| match error {
            TestError::Unable(reason) => TestError::Unable(format!("the case of `{}`: {reason}", known.label())),
            TestError::Interrupted => TestError::Interrupted,
        })?;
        states.extend(state.map(|state| (known.label(), state)));
    }
    Ok(states)
}

fn try_case(tool: &Tool, known: &Known, case: &Case, limits: Limits) -> Result<Option<CaseState>, TestError> {
    let mut tool = tool.clone();
    let Some(adapter) = &mut tool.adapter else { return Ok(None) };
    adapter.known = vec![known.clone()];
    adapter.server = None;
    let runs = Vec::from_iter(adapter.runs.iter().filter(|run| case.run.as_ref() == Some(&run.name)).cloned());
    let limits = Limits { timeouts: Timeouts::Fail, ..limits };
    for run in &runs {
        let trial = Trial::plain(case.question(run.property));
        let mut test = match case.built.as_ref().and_then(|blueprint| blueprint.build(run.property.property()?)) {
            Some(built) => Test::of_built(&tool, &built)?,
            None => Test::of_network(&tool, &case.text(), &trial, Wording::Verbatim, limits)?,
        };
        if !test.is_taken_by(run) {
            continue;
        }
        if let (Some(written), Some(text)) = (&mut test.input, &case.input) {
            written.model.text.clone_from(text);
        }
        let state = match test.run(&[with_choices(run, case)], limits)?.pop().map(|outcome| outcome.judgement) {
            Some(Judgement::Known(_)) => CaseState::Fails,
            Some(Judgement::Failed(_)) => CaseState::FailsOtherwise,
            Some(Judgement::Passed) => CaseState::Passes,
            _ => CaseState::NoAnswer,
        };
        return Ok(Some(state));
    }
    Ok((!runs.is_empty()).then_some(CaseState::NoAnswer))
}

fn with_choices(run: &RunSpec, case: &Case) -> RunSpec {
    let mut run = run.clone();
    run.choose.extend(case.choose.iter().map(|(key, value)| (key.clone(), vec![value.clone()])));
    run.chosen(&mut Random::new(0)).plainest()
}
