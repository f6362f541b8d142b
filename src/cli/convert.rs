//! A checker's file as a network for another checker.

use std::path::Path;

use super::console::{CommandResult, Console};
use super::file_kind::FileKind;
use super::uppaal::QueryArgs;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::engine::{self, Resources};
use crate::format::convert::{as_tck, for_target, portable};
use crate::format::emit::Emission;
use crate::format::tchecker::read_tck;
use crate::format::{Target, is_reserved};
use crate::network::{Formula, Term};
use crate::question::{Answer, NamedQuestion, Problem, Query, Question};

/// A conversion does not wait for a longer search to say what to expect.
const STATES_FOR_AN_ANSWER: u64 = 100_000;

pub struct Conversion<'a> {
    pub path: &'a Path,
    pub labels: &'a [String],
    pub queries: &'a QueryArgs,
}

impl Conversion<'_> {
    pub fn emission(&self, kind: FileKind, text: String, target: Target, console: &Console) -> CommandResult<Emission> {
        let finish = |problem, expected, sources: &Sources| {
            let problem = for_target(problem, target).map_err(|error: Diagnostic| console.reject(&error, sources))?;
            Ok(Emission::of_conversion(problem, target, expected))
        };
        let answer =
            |problem: &Problem| Some(engine::answer(problem, &Resources::states(STATES_FOR_AN_ANSWER)).ok()?.answer);
        if kind == FileKind::Tck {
            let (sources, source) = console.source(self.path, text)?;
            let question = NamedQuestion::new(target.format().property(console.property()), self.labels);
            let problem = read_tck(&source).and_then(|file| question.about(file.network));
            let mut problem = problem.map_err(|error| console.reject(&error, &sources))?;
            let expected = answer(&problem);
            problem.network.respell(is_reserved);
            return finish(problem, expected, &sources);
        }
        let mut file = self.queries.open(self.path, text, console)?;
        match file.first_goal() {
            Ok(goal) => {
                let question = Question::Query(Query::Possibly(goal.formula));
                let expected = answer(&Problem { network: file.model.network().clone(), question });
                let mut emission = finish(goal.network, expected, &file.sources)?;
                emission.remark = Some(format!(
                    "`{}` {} if `final` can be reached.",
                    goal.query,
                    if goal.is_wanted { "holds" } else { "fails" }
                ));
                Ok(emission)
            }
            Err(error) if self.queries.are_given() || error.hint.is_none() => {
                Err(console.reject(&error, &file.sources))
            }
            Err(_) => {
                let network = portable(file.model.network().clone(), &Formula::of(Term::Constant(0)))
                    .map_err(|error| console.reject(&error, &file.sources))?;
                let mut emission = finish(network, Some(Answer::Truth(false)), &file.sources)?;
                emission.remark = Some(
                    "No query asks about reachability, so `final` cannot be reached. Give one with --query.".to_owned(),
                );
                Ok(emission)
            }
        }
    }

    /// An Uppaal file as a `.tck` text, whose label `final` stands for its first question of reachability.
    pub fn tck_text(&self, text: String, console: &Console) -> CommandResult<String> {
        let mut file = self.queries.open(self.path, text, console)?;
        file.first_goal().and_then(|goal| as_tck(goal.network)).map_err(|error| console.reject(&error, &file.sources))
    }
}
