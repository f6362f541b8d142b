//! Reads what a checker says, by its adapter's patterns.

use std::process::ExitStatus;

use super::adapter::{Output, Pattern};
use super::verdict::NoAnswer;
use crate::network::Network;
use crate::oracle::product::Value;

use crate::format::Format;

pub enum Claim {
    Verdict(bool),
    Cost(u128),
    /// Values of the parameters, or for a priced model the budgets that suffice.
    Set(Value, Precision),
    /// With what is amiss.
    Unreadable(&'static str),
    /// With its last words.
    Crashed(ExitStatus, String),
    /// It took longer than this many seconds, and that is to be a failure.
    Hung(f64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Exact,
    /// The right set may be larger.
    Under,
    /// It may be smaller.
    Over,
}

fn is_in(pattern: &Option<Pattern>, texts: &[&str]) -> bool {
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

pub fn read(output: &Output, format: &Format, texts: &[&str], network: &Network) -> Claim {
    // A search for an optimum may print each improvement, so the last one counts.
    let captured =
        |pattern: &Pattern| texts.iter().find_map(|text| Some(pattern.0.captures_iter(text).last()?.get(1)?.as_str()));
    if let Some(pattern) = &output.set {
        let precision = match (is_in(&output.under_approximation, texts), is_in(&output.over_approximation, texts)) {
            (true, _) => Precision::Under,
            (_, true) => Precision::Over,
            _ => Precision::Exact,
        };
        let set = captured(pattern).and_then(|text| format.read_set?(text, &network.parameters));
        return set.map_or(Claim::Unreadable("it gave no exact constraint"), |set| Claim::Set(set, precision));
    }
    let says = |own: &Option<Pattern>, opposite| {
        is_in(own, texts) || (own.is_none() && is_in(&output.done, texts) && !is_in(opposite, texts))
    };
    match (
        says(&output.nonempty, &output.empty),
        says(&output.empty, &output.nonempty),
        output.cost.as_ref().filter(|_| network.priced),
    ) {
        (true, true, _) => Claim::Unreadable("it printed both verdicts"),
        (false, false, _) => Claim::Unreadable("it printed no verdict"),
        (true, _, Some(cost)) => captured(cost)
            .and_then(|text| text.parse().ok())
            .map_or(Claim::Unreadable("it printed no cost"), Claim::Cost),
        (accepts, ..) => Claim::Verdict(accepts),
    }
}
