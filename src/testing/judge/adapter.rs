//! Adapters: how to run a checker and read its answer, as data. `docs/adapters.md` describes the format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::known::Known;
use super::pattern::Pattern;
use super::run_spec::{Choice, RunSpec};
use crate::format::Target;
use crate::language::model::Kind;
use crate::rewrite::Feature;
use crate::testing::built::Flaw;

pub const VERSION: u32 = 1;

/// What a command may hold in braces, beside the names in its `choose`.
pub const PLACEHOLDERS: [&str; 8] = ["model", "first", "second", "query", "labels", "inputs", "witness", "dir"];

pub const PRESETS: [(&str, &str); 13] = [
    ("tchecker", include_str!("../../../adapters/tchecker.toml")),
    ("uppaal", include_str!("../../../adapters/uppaal.toml")),
    ("cora", include_str!("../../../adapters/cora.toml")),
    ("imitator", include_str!("../../../adapters/imitator.toml")),
    ("tchecker-gsim", include_str!("../../../adapters/tchecker-gsim.toml")),
    ("tck-compare", include_str!("../../../adapters/tck-compare.toml")),
    ("symrob", include_str!("../../../adapters/symrob.toml")),
    ("theta", include_str!("../../../adapters/theta.toml")),
    ("tarzan", include_str!("../../../adapters/tarzan.toml")),
    ("munta", include_str!("../../../adapters/munta.toml")),
    ("prism", include_str!("../../../adapters/prism.toml")),
    ("reveaal", include_str!("../../../adapters/reveaal.toml")),
    ("livergta", include_str!("../../../adapters/livergta.toml")),
];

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
    /// All the features that the checker takes. Reading an adapter turns it into `with` and `without`.
    #[serde(default, skip_serializing)]
    pub takes: Option<Vec<Feature>>,
    /// Features that the checker takes beyond those of its target.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub with: Vec<Feature>,
    /// Features of its target that it does not take.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without: Vec<Feature>,
    /// The usual `--max-size`, for a checker that is slow on large models.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_size: Option<std::num::NonZeroU16>,
    /// The usual `--timeout` in seconds, for a checker that answers at once or hardly ever.
    #[serde(default, skip_serializing)]
    pub timeout: Option<std::num::NonZeroU16>,
    /// Where the checker comes from. It is told to a user who lacks it, and changes no result.
    #[serde(default, skip_serializing)]
    pub source: Option<String>,
    /// Whether to try two trivial models first, and stop if we cannot read the checker's answers.
    #[serde(default, skip_serializing)]
    pub probe: bool,
    /// The flaws of a model at which it promises an error.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notices: Vec<Flaw>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speed: Option<Speed>,
    /// A checker that stays running. It only saves time, so a saved failure does without it.
    #[serde(default, skip_serializing)]
    pub server: Option<ServerSpec>,
}

/// What a sound build of the checker is known to manage.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Speed {
    /// It answers each network with at most so many zones at once.
    pub small: Option<u64>,
    /// The percentage of tests that time out.
    pub timeouts: Option<f64>,
    /// The lists with a value that makes a big search slow. `None` is all.
    pub slow_options: Option<Vec<String>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ServerSpec {
    pub command: Vec<String>,
}

fn default_kinds() -> Vec<Kind> {
    vec![Kind::Parametric, Kind::Plain]
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Output {
    #[serde(alias = "holds")]
    pub nonempty: Option<Pattern>,
    #[serde(alias = "fails")]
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
    /// Its group is the number of states that were visited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<Pattern>,
    /// How it says that a model is faulty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Pattern>,
    /// Its group is a chance, as a decimal or a fraction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chance: Option<Pattern>,
    /// How far that may be from the right one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<f64>,
    /// Its group is how far off the checker says that it is at most. That replaces the `tolerance`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_bound: Option<Pattern>,
    /// Its group is the value of `sup` or `inf`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Pattern>,
}

impl Output {
    pub fn has_verdicts(&self) -> bool {
        [&self.empty, &self.nonempty, &self.done].into_iter().flatten().count() >= 2
    }
}

fn default_statuses() -> Vec<i32> {
    vec![0]
}
