//! Reads what a checker says, by its adapter's patterns.

use std::process::ExitStatus;

use super::adapter::Output;
use super::pattern::Pattern;
use super::verdict::NoAnswer;
use crate::base::number::{Chances, Cost, Fraction, quotient};
use crate::format::Format;
use crate::question::{Answer, Extreme, Precision, Problem};

const USUAL_TOLERANCE: f64 = 1e-4;
/// A checker that states a bound leaves out what its floats lose.
const ROUNDING: f64 = 1e-10;

/// What a run of a checker came back with.
pub enum Reply {
    Answer(Answer, Precision),
    /// With what is amiss.
    Unreadable(&'static str),
    /// With its last words.
    Crashed(ExitStatus, String),
    /// It says that the model is faulty, as it was meant to.
    Rejected,
    /// It took longer than this many seconds, and that is to be a failure.
    Hung(f64),
}

pub fn is_in(pattern: &Option<Pattern>, texts: &[&str]) -> bool {
    pattern.as_ref().is_some_and(|pattern| texts.iter().any(|text| pattern.0.is_match(text)))
}

/// Why the checker says that it has no answer, if it does.
pub fn excuse(output: &Output, texts: &[&str]) -> Option<NoAnswer> {
    let excuses = [
        (&output.out_of_memory, NoAnswer::OutOfMemory),
        (&output.refused, NoAnswer::Refused),
        (&output.inconclusive, NoAnswer::Inconclusive),
    ];
    excuses.into_iter().find(|(pattern, _)| is_in(pattern, texts)).map(|(_, excuse)| excuse)
}

pub fn read(output: &Output, format: &Format, texts: &[&str], problem: &Problem) -> Reply {
    // A search for an optimum may print each improvement, so the last one counts.
    let captured =
        |pattern: &Pattern| texts.iter().find_map(|text| Some(pattern.0.captures_iter(text).last()?.get(1)?.as_str()));
    if problem.question.chance().is_some() {
        let number = |pattern: &Option<Pattern>| quotient(captured(pattern.as_ref()?)?);
        let Some(chance) = number(&output.chance) else { return Reply::Unreadable("it printed no chance") };
        let exactly = |float: f64| Fraction::try_from(float).unwrap_or_default();
        let tolerance = match number(&output.error_bound) {
            Some(bound) => bound + exactly(ROUNDING),
            None => exactly(output.tolerance.unwrap_or(USUAL_TOLERANCE)),
        };
        let chances = Chances { min: &chance - &tolerance, max: chance + tolerance };
        return Reply::Answer(chances.into(), Precision::Exact);
    } else if problem.question.ask().is_extreme() {
        let value = output.value.as_ref().and_then(captured).and_then(|text| text.parse().ok());
        let answer = value.map(|value| Answer::Extremes(vec![Extreme::At { value, is_attained: true }]));
        return answer
            .map_or(Reply::Unreadable("it printed no value"), |answer| Reply::Answer(answer, Precision::Exact));
    } else if let Some(pattern) = &output.set {
        let precision = match (is_in(&output.under_approximation, texts), is_in(&output.over_approximation, texts)) {
            (true, _) => Precision::Under,
            (_, true) => Precision::Over,
            _ => Precision::Exact,
        };
        let set = captured(pattern).and_then(|text| format.read_set?(text, &problem.network.parameters));
        return set.map_or(Reply::Unreadable("it gave no exact constraint"), |set| Reply::Answer(set, precision));
    }
    let says = |pattern: &Option<Pattern>, opposite| {
        is_in(pattern, texts) || (pattern.is_none() && is_in(&output.done, texts) && !is_in(opposite, texts))
    };
    let accepts = match (says(&output.nonempty, &output.empty), says(&output.empty, &output.nonempty)) {
        (true, true) => return Reply::Unreadable("it printed both verdicts"),
        (false, false) => return Reply::Unreadable("it printed no verdict"),
        (accepts, _) => accepts,
    };
    match &output.cost {
        Some(pattern) if accepts && problem.question.is_about_cost() => {
            match captured(pattern).and_then(|text| text.parse().ok()) {
                Some(amount) => {
                    Reply::Answer(Answer::Cost(Cost::Finite { amount, unattained: false }), Precision::Exact)
                }
                None => Reply::Unreadable("it printed no cost"),
            }
        }
        _ => Reply::Answer(Answer::Truth(accepts), Precision::Exact),
    }
}
