//! How a checker fails on a user's file, which is then to be reduced.

use rustc_hash::FxHashSet;

use super::saved::SavedFailure;
use crate::base::number::Random;
use crate::format::Target;
use crate::format::convert::{as_tck, portable};
use crate::format::reader::{Input, QueriedReader};
use crate::language::model::Property;
use crate::question::{Ask, NamedQuestion, Problem, Query, Question};
use crate::testing::judge::{FailureKind, Limits, RunSpec, Test, TestError, Tool, Trial, Wording};

/// The failure that one run shows on a test, if it shows one.
fn failure_of(tool: &Tool, test: &Test, run: &RunSpec, limits: Limits) -> Result<Option<SavedFailure>, TestError> {
    let Some(outcome) = test.run(std::slice::from_ref(run), limits)?.pop() else { return Ok(None) };
    let Some(failure) = outcome.judgement.failure().cloned() else { return Ok(None) };
    let trial = Trial::plain(NamedQuestion::of(&test.emission.problem));
    Ok(Some(SavedFailure::new(tool, run, trial, limits, failure).with_evidence(test, outcome)))
}

/// Asks these questions about a `.tck` text. A wrong verdict or a hang comes before any other failure.
pub fn first_failure(
    tool: &Tool,
    text: &str,
    questions: &[NamedQuestion],
    limits: Limits,
) -> Result<Option<SavedFailure>, TestError> {
    /// Each run is tried with this many draws of its choices.
    const DRAWS: usize = 12;
    let cycles = questions.iter().filter(|question| question.ask == Ask::Buchi);
    let apart = cycles.map(|cycle| NamedQuestion { is_apart: true, ..cycle.clone() });
    let random = &mut Random::new(0);
    let mut first = None;
    for question in questions.iter().cloned().chain(apart).filter(|question| tool.answers(question.ask)) {
        let test = Test::of_network(tool, text, &Trial::plain(question.clone()), Wording::Verbatim, limits)?;
        if question.is_apart && !test.is_ambiguous {
            continue;
        }
        let plainest = Vec::from_iter(test.runs(random).iter().map(RunSpec::plainest));
        let mut tried = FxHashSet::default();
        for run in plainest.into_iter().chain((0..DRAWS).flat_map(|_| test.runs(random))) {
            if tried.insert(run.command.clone())
                && let Some(saved) = failure_of(tool, &test, &run, limits)?
            {
                let saved = saved.of_network(text, &test);
                if matches!(saved.failure.kind, FailureKind::WrongVerdict | FailureKind::Timeout) {
                    return Ok(Some(saved));
                }
                first.get_or_insert(saved);
            }
        }
    }
    Ok(first)
}

/// One `E<>` query, put to a checker on texts in a format with queries.
pub struct QueriedTest<'a> {
    pub tool: &'a Tool,
    pub format: Target,
    pub reader: &'a QueriedReader,
    pub query: String,
    pub limits: Limits,
}

impl<'a> QueriedTest<'a> {
    /// A checker of the text's own format gets that text, and any other its conversion.
    pub fn test_of(&self, text: &str) -> Option<Test<'a>> {
        let Problem { network, question } = self.reader.problem(text, &self.query).ok()?;
        let Question::Query(Query::Possibly(goal)) = question else { return None };
        let converted = as_tck(portable(network, &goal).ok()?).ok()?;
        let trial = Trial::plain(NamedQuestion::accepting(Property::Reach));
        let mut test = Test::of_network(self.tool, &converted, &trial, Wording::Verbatim, self.limits).ok()?;
        let theirs = self.tool.target().format();
        if theirs.reader.is_some()
            && theirs.extension == self.format.format().extension
            && let Some(Input { model, query: Some(query), .. }) = &mut test.input
        {
            text.clone_into(&mut model.text);
            query.text = format!("{}\n", self.query);
        }
        Some(test)
    }

    pub fn first_failure(&self, test: &Test) -> Result<Option<(RunSpec, SavedFailure)>, TestError> {
        for run in test.runs(&mut Random::new(0)).iter().map(RunSpec::plainest) {
            if let Some(saved) = failure_of(self.tool, test, &run, self.limits)? {
                return Ok(Some((run, saved)));
            }
        }
        Ok(None)
    }

    /// The failure of a run on another text, if it is the same as an `earlier` one.
    pub fn fails_alike(
        &self,
        text: &str,
        run: &RunSpec,
        earlier: &SavedFailure,
    ) -> Result<Option<SavedFailure>, TestError> {
        let Some(test) = self.test_of(text).filter(|test| test.is_taken_by(run)) else { return Ok(None) };
        let again = failure_of(self.tool, &test, run, self.limits)?;
        Ok(again.filter(|again| earlier.is_kept_by(again)))
    }
}
