//! The faults that an adapter lists as known.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::outcome::Outcome;
use super::pattern::Pattern;
use super::run_spec::{Choice, RunSpec};
use crate::format::tchecker::joined;
use crate::network::FINAL;
use crate::question::{Ask, Deadline, NamedQuestion, Problem};
use crate::rewrite::Feature;
use crate::testing::built::Blueprint;

/// A fault that the checker is known to have. It is counted, and fails no test.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Known {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Searched for in `KIND in RUN: DETAIL`.
    pub pattern: Pattern,
    #[serde(default)]
    pub only: Vec<Feature>,
    /// Searched for in the command, with its words joined by spaces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub command: Option<Pattern>,
    /// Searched for in the checker's input.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<Pattern>,
    /// Searched for in all that the checker printed and wrote, such as a stack trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<Pattern>,
    /// The failure must go away when this is taken out of the network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Feature>,
    /// For a hang: a run that fits is stopped after so many seconds, so that it does not hold up the campaign.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop_after: Option<f64>,
    /// Nearly each run that fits all else meets it, so campaigns draw other options.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub avoid: bool,
    /// It changes no test's result, so a log's digest and a saved failure do without it.
    #[serde(default, skip_serializing)]
    pub case: Option<Case>,
}

/// An input that shows a known fault.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    /// A `.tck` text, which the built-in engine answers.
    #[serde(default)]
    pub network: String,
    /// With it, the `network` is in Uppaal's text format.
    pub query: Option<String>,
    /// The other network of a pair.
    pub second: Option<String>,
    /// The events that are inputs.
    #[serde(default)]
    pub inputs: Vec<String>,
    pub deadline: Option<Deadline>,
    /// In place of the `network`.
    pub built: Option<Blueprint>,
    /// The same network as the checker is to get it, if the fault hangs on how that is written.
    pub input: Option<String>,
    #[serde(default = "default_labels")]
    pub labels: Vec<String>,
    /// Reading an adapter puts the name of its first run in place of `None`.
    pub run: Option<String>,
    /// Values for the run's placeholders. The others get the first of their lists.
    #[serde(default)]
    pub choose: BTreeMap<String, Choice>,
}

fn default_labels() -> Vec<String> {
    vec![FINAL.to_owned()]
}

impl Case {
    pub fn text(&self) -> String {
        joined(&self.network, self.second.as_deref())
    }

    pub fn question(&self, ask: Ask) -> NamedQuestion {
        let query = self.query.clone();
        NamedQuestion { deadline: self.deadline, query, ..NamedQuestion::asking(ask, &self.labels, &self.inputs) }
    }
}

impl Known {
    /// What the summary calls it.
    pub fn label(&self) -> String {
        let pattern = self.pattern.0.as_str();
        match &self.name {
            Some(name) => name.clone(),
            None if self.only.is_empty() => pattern.to_owned(),
            None => format!("{pattern} (with {})", Feature::list(&self.only)),
        }
    }

    /// Whether all fits that can be seen without another run.
    pub fn matches(&self, failure: &str, problem: &Problem, outcome: &Outcome, input: &str) -> bool {
        let is_printed = |pattern: &Pattern| outcome.output.iter().any(|file| pattern.0.is_match(&file.text));
        self.pattern.0.is_match(failure)
            && self.output.as_ref().is_none_or(is_printed)
            && self.may_show_in(problem, &outcome.command, input)
    }

    /// Whether this is a hang of that run, which is not waited for.
    pub fn is_hang_in(&self, run: &RunSpec) -> bool {
        self.stop_after.is_some() && self.pattern.0.is_match(&format!("timeout in {}", run.name))
    }

    /// Whether all fits but the failure.
    pub fn may_show_in(&self, problem: &Problem, command: &[String], input: &str) -> bool {
        // A network that was read from a file does not know how that was spelt.
        let cause = self.cause.filter(|cause| *cause != Feature::Spelling);
        self.command.as_ref().is_none_or(|pattern| pattern.0.is_match(&command.join(" ")))
            && self.input.as_ref().is_none_or(|pattern| pattern.0.is_match(input))
            && self.only.iter().chain(&cause).all(|feature| feature.is_in(problem))
    }
}
