//! A checker's file as a network for another checker.

use super::console::{CommandResult, Console};
use super::queries::{QueriedFile, QueryArgs, Reachability, no_reachability};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::SourceFile;
use crate::engine::{self, Resources};
use crate::format::convert::{as_tck, for_target};
use crate::format::emit::Emission;
use crate::format::reader::LabelledReader;
use crate::format::{Target, is_reserved};
use crate::network::{Formula, Term};
use crate::question::{Answer, NamedQuestion, Problem, Query, Question};

/// A conversion does not wait for a longer search to say what to expect.
const STATES_FOR_AN_ANSWER: u64 = 100_000;

fn quick_answer(problem: &Problem) -> Option<Answer> {
    Some(engine::answer(problem, &Resources::states(STATES_FOR_AN_ANSWER)).ok()?.answer)
}

pub fn of_labelled(
    read: LabelledReader,
    source: &SourceFile,
    question: &NamedQuestion,
    target: Target,
) -> Result<Emission, Diagnostic> {
    let mut problem = question.about(read(source)?.network)?;
    let expected = quick_answer(&problem);
    problem.network.respell(is_reserved);
    Ok(Emission::of_conversion(for_target(problem, target)?, target, expected))
}

pub fn of_queried(
    mut file: QueriedFile,
    flags: &QueryArgs,
    target: Target,
    console: &Console,
) -> CommandResult<Emission> {
    let (goal, remark) = match file.first_reachability().map_err(|error| console.reject(&error, &file.sources))? {
        Some(Reachability { goal, query, is_wanted }) => {
            (goal, format!("`{query}` {} if `final` can be reached.", if is_wanted { "holds" } else { "fails" }))
        }
        None if flags.are_given() => return Err(console.reject(&no_reachability(), &file.sources)),
        None => {
            let remark = "No query asks about reachability, so `final` cannot be reached. Give one with --query.";
            (Formula::of(Term::Constant(0)), remark.to_owned())
        }
    };
    let problem = for_target(file.portable(&goal, console)?, target);
    let problem = problem.map_err(|error| console.reject(&error, &file.sources))?;
    let expected = if goal.as_term() == Some(&Term::Constant(0)) {
        Some(Answer::Truth(false))
    } else {
        quick_answer(&Problem {
            network: file.model.network().clone(),
            question: Question::Query(Query::Possibly(goal)),
        })
    };
    let mut emission = Emission::of_conversion(problem, target, expected);
    emission.remark = Some(remark);
    Ok(emission)
}

/// A model as a `.tck` text, whose label `final` stands for its first question of reachability.
pub fn tck_text(mut file: QueriedFile, console: &Console) -> CommandResult<String> {
    let goal = file.reachability(console)?.goal;
    as_tck(file.portable(&goal, console)?).map_err(|error| console.reject(&error, &file.sources))
}
