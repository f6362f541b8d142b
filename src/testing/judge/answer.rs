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
    /// Values of the parameters.
    Set(Value),
    /// With what is amiss.
    Unreadable(&'static str),
    /// With its last words.
    Crashed(ExitStatus, String),
    /// It took longer than this many seconds, and that is to be a failure.
    Hung(f64),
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
        return captured(pattern)
            .and_then(|text| format.read_set?(text, &network.parameters))
            .map_or(Claim::Unreadable("it gave no exact constraint"), Claim::Set);
    }
    match (is_in(&output.nonempty, texts), is_in(&output.empty, texts), output.cost.as_ref().filter(|_| network.priced))
    {
        (true, true, _) => Claim::Unreadable("it printed both verdicts"),
        (false, false, _) => Claim::Unreadable("it printed no verdict"),
        (true, _, Some(cost)) => captured(cost)
            .and_then(|text| text.parse().ok())
            .map_or(Claim::Unreadable("it printed no cost"), Claim::Cost),
        (accepts, ..) => Claim::Verdict(accepts),
    }
}
