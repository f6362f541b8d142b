//! Adapters: how to run a checker and read its answer, as data. `docs/adapters.md` describes the format.

use std::collections::BTreeMap;

use regex::Regex;
use serde::{Deserialize, Serialize};

use super::run_spec::{Choice, RunSpec};
use crate::format::Target;
use crate::language::model::Kind;
use crate::question::Problem;
use crate::rewrite::Feature;

pub const VERSION: u32 = 1;

/// What a command may hold in braces, beside the names in its `choose`.
pub const PLACEHOLDERS: [&str; 5] = ["model", "query", "labels", "witness", "dir"];

pub const PRESETS: [(&str, &str); 11] = [
    ("tchecker", include_str!("../../../adapters/tchecker.toml")),
    ("uppaal", include_str!("../../../adapters/uppaal.toml")),
    ("cora", include_str!("../../../adapters/cora.toml")),
    ("imitator", include_str!("../../../adapters/imitator.toml")),
    ("tchecker-gsim", include_str!("../../../adapters/tchecker-gsim.toml")),
    ("symrob", include_str!("../../../adapters/symrob.toml")),
    ("theta", include_str!("../../../adapters/theta.toml")),
    ("tarzan", include_str!("../../../adapters/tarzan.toml")),
    ("munta", include_str!("../../../adapters/munta.toml")),
    ("prism", include_str!("../../../adapters/prism.toml")),
    ("reveaal", include_str!("../../../adapters/reveaal.toml")),
];

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern(pub std::sync::Arc<Regex>);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Pattern, regex::Error> {
        Regex::new(&text).map(|regex| Pattern(regex.into()))
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> String {
        pattern.0.as_str().to_owned()
    }
}

/// A log knows its adapter by a digest of its JSON. So a key that is added later is left out where it is not given.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Adapter {
    pub version: u32,
    pub name: String,
    pub target: Target,
    #[serde(default = "default_kinds")]
    pub kinds: Vec<Kind>,
    /// `None` is all that the target can express.
    pub disguises: Option<Vec<String>>,
    pub output: Output,
    #[serde(rename = "run")]
    pub runs: Vec<RunSpec>,
    #[serde(default)]
    pub known: Vec<Known>,
    /// Further programs and files that the checker is made of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub watch: Vec<String>,
    /// Lists to choose from that all runs share. Reading an adapter moves them into each.
    #[serde(default, skip_serializing)]
    pub options: BTreeMap<String, Vec<Choice>>,
    /// Features that the checker takes beyond those of its target.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub with: Vec<Feature>,
    /// Features of its target that it does not take.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<Feature>,
    /// The usual `--max-size`, for a checker that is slow on large models.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_size: Option<std::num::NonZeroU16>,
    /// Where the checker comes from. It is told to a user who lacks it, and changes no result.
    #[serde(default, skip_serializing)]
    pub source: Option<String>,
    /// Whether to try two trivial models first, and stop if we cannot read the checker's answers.
    #[serde(default, skip_serializing)]
    pub probe: bool,
}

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
    /// The failure must go away when this is taken out of the network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Feature>,
    /// For a hang: a run that fits is stopped after so many seconds, so that it does not hold up the campaign.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop_after: Option<f64>,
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
    pub fn matches(&self, failure: &str, problem: &Problem, command: &[String], input: &str) -> bool {
        self.pattern.0.is_match(failure) && self.may_show_in(problem, command, input)
    }

    /// Whether this is a hang of that run, which is not waited for.
    pub fn is_hang_in(&self, run: &RunSpec) -> bool {
        self.stop_after.is_some() && self.pattern.0.is_match(&format!("timeout in {}", run.name))
    }

    /// Whether all fits but the failure.
    pub fn may_show_in(&self, problem: &Problem, command: &[String], input: &str) -> bool {
        self.only.iter().chain(&self.cause).all(|feature| feature.is_in(problem))
            && self.command.as_ref().is_none_or(|pattern| pattern.0.is_match(&command.join(" ")))
            && self.input.as_ref().is_none_or(|pattern| pattern.0.is_match(input))
    }
}

fn default_kinds() -> Vec<Kind> {
    vec![Kind::Parametric, Kind::Plain]
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Output {
    pub nonempty: Option<Pattern>,
    pub empty: Option<Pattern>,
    pub cost: Option<Pattern>,
    pub set: Option<Pattern>,
    /// Read instead of the two streams.
    pub file: Option<String>,
    #[serde(default = "default_statuses")]
    pub statuses: Vec<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refused: Option<Pattern>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inconclusive: Option<Pattern>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub out_of_memory: Option<Pattern>,
    /// With it, one verdict needs no pattern: it holds where this matches and the other does not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub done: Option<Pattern>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub under_approximation: Option<Pattern>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub over_approximation: Option<Pattern>,
}

impl Output {
    pub fn has_verdicts(&self) -> bool {
        [&self.empty, &self.nonempty, &self.done].into_iter().flatten().count() >= 2
    }
}

fn default_statuses() -> Vec<i32> {
    vec![0]
}
