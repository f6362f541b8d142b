//! Reads what a checker says, by its adapter's patterns.

use std::process::ExitStatus;

use super::adapter::{Output, Pattern};
use crate::base::number::ValueSet;
use crate::base::source::{abridged, on_one_line};
use crate::format::Format;

pub enum Claim {
    Verdict(bool),
    Cost(u128),
    Set(ValueSet),
    /// With what is amiss.
    Unreadable(&'static str),
    /// With the end of its standard error.
    Crashed(ExitStatus, String),
}

pub fn last_words(stderr: &str) -> String {
    on_one_line(&abridged(stderr.trim().lines().next_back().unwrap_or("it printed no error"), 200))
}

pub fn read(output: &Output, format: &Format, texts: [&str; 2], priced: bool) -> Claim {
    let matches =
        |pattern: &Option<Pattern>| pattern.iter().any(|pattern| texts.iter().any(|text| pattern.0.is_match(text)));
    // A search for an optimum may print each improvement, so the last one counts.
    let captured =
        |pattern: &Pattern| texts.iter().find_map(|text| Some(pattern.0.captures_iter(text).last()?.get(1)?.as_str()));
    if let Some(pattern) = &output.set {
        return captured(pattern)
            .and_then(|text| format.read_set?(text))
            .map_or(Claim::Unreadable("it gave no exact constraint"), Claim::Set);
    }
    match (matches(&output.nonempty), matches(&output.empty), output.cost.as_ref().filter(|_| priced)) {
        (true, true, _) => Claim::Unreadable("it printed both verdicts"),
        (false, false, _) => Claim::Unreadable("it printed no verdict"),
        (true, _, Some(cost)) => captured(cost)
            .and_then(|text| text.parse().ok())
            .map_or(Claim::Unreadable("it printed no cost"), Claim::Cost),
        (accepts, ..) => Claim::Verdict(accepts),
    }
}
