//! The list of formats that a network can be written in.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::{
    Format, dot, gta, imitator, jani, json, munta, prism, reveaal, symrob, tarzan, tchecker, theta, uppaal, xta,
};
use crate::question::Topic;

macro_rules! targets {
    ($($(#[$doc:meta])* $variant:ident => $format:expr,)*) => {
        /// A format that a flattening can be written in.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        #[serde(rename_all = "lowercase")]
        #[non_exhaustive]
        pub enum Target {
            $($(#[$doc])* $variant,)*
        }

        impl Target {
            pub(crate) const ALL: &[Target] = &[$(Target::$variant,)*];

            pub(crate) fn format(self) -> &'static Format {
                match self {
                    $(Target::$variant => &$format,)*
                }
            }
        }
    };
}

targets! {
    /// tChecker's .tck
    Tchecker => tchecker::FORMAT,
    /// Uppaal's XML, with CORA's costs for a priced model
    Uppaal => uppaal::FORMAT,
    /// Uppaal's text format
    Xta => xta::FORMAT,
    /// IMITATOR, with mu left symbolic
    Imitator => imitator::FORMAT,
    /// The part of Uppaal's XML that symrob reads
    Symrob => symrob::FORMAT,
    /// The part of Uppaal's text format that Theta reads
    Theta => theta::FORMAT,
    /// TARZAN's language Liana, with all automata in one file
    Tarzan => tarzan::FORMAT,
    /// Munta's JSON
    Munta => munta::FORMAT,
    /// PRISM's language for probabilistic timed automata
    Prism => prism::FORMAT,
    /// Ecdar's XML, for Reveaal
    Reveaal => reveaal::FORMAT,
    /// Graphviz
    Dot => dot::FORMAT,
    /// The flat automaton as data
    Json => json::FORMAT,
    /// Generalised timed automata, for LiveRGTA
    Gta => gta::FORMAT,
    /// JANI, for Modest and Storm
    Jani => jani::FORMAT,
}

impl Target {
    /// The format in which networks are saved and reduced.
    pub(crate) const OF_SAVED_NETWORKS: Target = Target::Tchecker;

    /// The format in which a model with a query is saved.
    pub(crate) const OF_SAVED_QUERIES: Target = Target::Xta;

    /// It can hold whatever the built-in engine takes.
    pub(crate) const OF_THE_ENGINE: Target = Target::Json;

    /// The first target that can ask a question, and that is not the format which the model came in.
    pub(crate) fn usual_for(topic: Topic, source: Option<Target>) -> Target {
        // Uppaal's files hold branch points, but cannot ask for a chance.
        if topic == Topic::Chance {
            return Target::Prism;
        }
        let is_new = |target: &Target| source.is_none_or(|source| source.format().name != target.format().name);
        let mut able = Target::ALL.iter().copied().filter(|target| target.format().asks(topic));
        able.find(is_new).unwrap_or(Target::OF_THE_ENGINE)
    }

    /// As `--target` and adapters spell it.
    pub(crate) fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    /// The error is a message for the user, which names the targets that do ask it.
    pub(crate) fn must_ask(self, topic: Topic) -> Result<(), String> {
        if self.format().asks(topic) {
            return Ok(());
        }
        let able = Target::ALL.iter().filter(|other| other.format().asks(topic));
        let able = Vec::from_iter(able.map(|other| other.name())).join(", ");
        Err(format!("{} cannot express {}; these targets can: {able}", self.format().name, topic.in_words()))
    }
}

/// Whether any format reserves a word. Names avoid them all, so a model has the same names for every checker.
pub fn is_reserved(word: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        Target::ALL.iter().flat_map(|target| target.format().reserved_words.split_whitespace()).collect()
    });
    WORDS.contains(word)
}
