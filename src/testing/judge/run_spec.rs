//! One way to run a checker, and the choices in its command.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::assumption::Assumption;
use crate::base::number::Random;
use crate::format::certificate::Zones;
use crate::question::Ask;
use crate::rewrite::Feature;
use crate::testing::built::Promise;

/// What a placeholder may stand for: a word, or any number of them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a word, or a list of words")]
pub enum Choice {
    Word(String),
    Words(Vec<String>),
}

impl Choice {
    pub fn words(&self) -> &[String] {
        match self {
            Choice::Word(word) => std::slice::from_ref(word),
            Choice::Words(words) => words,
        }
    }
}

/// Where a cycle must meet several labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Labels {
    /// In one state.
    Together,
    /// Each in any of its states.
    Apart,
}

/// What a run's `witness` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WitnessForm {
    Symbolic,
    Concrete,
    Graph,
}

impl WitnessForm {
    /// `None` for `none`, and for any word that is no form.
    pub fn named(word: &str) -> Option<WitnessForm> {
        match word {
            "symbolic" => Some(WitnessForm::Symbolic),
            "concrete" => Some(WitnessForm::Concrete),
            "graph" => Some(WitnessForm::Graph),
            _ => None,
        }
    }
}

/// What a `graph` certificate claims to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum GraphKind {
    /// A zone graph, widened by static LU bounds or less, in which a zone is covered by one that contains it.
    Inclusion,
    /// A zone graph in which a zone is covered by one that simulates it under static LU bounds.
    Lu,
    /// Its zones have clocks of their own, and it may hold states that no run gets to.
    LocalTime,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RunSpec {
    pub name: String,
    pub property: Ask,
    /// Further queries that the same command answers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub also: Vec<Ask>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assumes: Vec<Assumption>,
    pub command: Vec<String>,
    #[serde(default)]
    pub choose: BTreeMap<String, Vec<Choice>>,
    pub witness: Option<String>,
    #[serde(default)]
    pub zones: Zones,
    #[serde(default)]
    pub only: Vec<Feature>,
    #[serde(default)]
    pub unless: Vec<Feature>,
    /// `None` takes only the tests in which that makes no difference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Labels>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub graph: Option<GraphKind>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub promises: Vec<Promise>,
    #[serde(skip)]
    drawn: Option<Arc<Drawn>>,
}

/// How a run came to be.
#[derive(Debug)]
struct Drawn {
    open: RunSpec,
    /// For each list of `choose`, in order, the place of its value.
    picks: Vec<usize>,
}

impl RunSpec {
    /// The built-in engine's one run.
    pub fn builtin(property: Ask) -> RunSpec {
        RunSpec { name: property.name(), property, ..RunSpec::default() }
    }

    pub fn answers(&self, ask: Ask) -> bool {
        self.property == ask || self.also.contains(&ask)
    }

    pub fn makes(&self, promises: &[Promise]) -> bool {
        promises.iter().all(|promise| self.promises.contains(promise))
    }

    /// For a run whose choices are made.
    pub fn witness_form(&self) -> Option<WitnessForm> {
        WitnessForm::named(self.witness.as_deref()?)
    }

    /// The run with each of its choices made.
    pub fn chosen(&self, random: &mut Random) -> RunSpec {
        self.with_picks(self.choose.values().map(|values| random.below(values.len())).collect())
    }

    /// With the first value of each list.
    pub fn plainest(&self) -> RunSpec {
        self.drawn
            .as_deref()
            .map_or_else(|| self.clone(), |Drawn { open, picks }| open.with_picks(vec![0; picks.len()]))
    }

    /// Each run that differs from this one in taking the first value of one list, which is its plainest.
    pub fn plainer(&self) -> Vec<RunSpec> {
        let Some(Drawn { open, picks }) = self.drawn.as_deref() else { return Vec::new() };
        let with_first = |list: usize| open.with_picks([&picks[..list], &[0], &picks[list + 1..]].concat());
        (0..picks.len()).filter(|list| picks[*list] > 0).map(with_first).collect()
    }

    /// The words of its command that the plainest lacks.
    pub fn unusual_words(&self) -> Vec<String> {
        let plainest = self.plainest().command;
        self.command.iter().filter(|word| !plainest.contains(word)).cloned().collect()
    }

    /// The run with the choices of another, which may be of another adapter.
    pub fn chosen_like(&self, other: &RunSpec) -> RunSpec {
        let same_picks = other.drawn.as_deref().map(|drawn| &drawn.picks).filter(|picks| {
            picks.len() == self.choose.len()
                && picks.iter().zip(self.choose.values()).all(|(pick, values)| *pick < values.len())
        });
        let same = same_picks.map(|picks| self.with_picks(picks.clone()));
        same.filter(|same| same.command.get(1..) == other.command.get(1..))
            .unwrap_or_else(|| self.nearest_to(&other.command))
    }

    /// The run with the choices that bring its arguments nearest to those of another command.
    pub fn nearest_to(&self, command: &[String]) -> RunSpec {
        let arguments = |words: &[String]| words.get(1..).unwrap_or_default().join(" ");
        let wanted = arguments(command);
        let distance = |picks: &Vec<usize>| {
            let run = self.filled_in(picks);
            (strsim::levenshtein(&arguments(&run.command), &wanted), picks.iter().sum::<usize>())
        };
        let moves =
            self.choose.values().enumerate().flat_map(|(list, values)| (0..values.len()).map(move |pick| (list, pick)));
        let moves = Vec::from_iter(moves);
        let mut best = vec![0; self.choose.len()];
        loop {
            // Two at a time, since one value may be a placeholder for another.
            let pairs = moves
                .iter()
                .flat_map(|one| moves.iter().filter(move |other| one <= *other).map(move |other| [one, other]));
            let neighbours = pairs.map(|pair| {
                let mut picks = best.clone();
                for (list, pick) in pair {
                    picks[*list] = *pick;
                }
                picks
            });
            match neighbours.min_by_key(distance) {
                Some(nearer) if distance(&nearer) < distance(&best) => best = nearer,
                _ => return self.with_picks(best),
            }
        }
    }

    fn with_picks(&self, picks: Vec<usize>) -> RunSpec {
        let run = self.filled_in(&picks);
        RunSpec { drawn: (!picks.is_empty()).then(|| Arc::new(Drawn { open: self.clone(), picks })), ..run }
    }

    fn filled_in(&self, picks: &[usize]) -> RunSpec {
        /// A value may hold further placeholders.
        const DEPTH: usize = 3;
        let mut run = RunSpec { choose: BTreeMap::new(), ..self.clone() };
        for ((key, values), pick) in std::iter::repeat_n(self.choose.iter().zip(picks), DEPTH).flatten() {
            let placeholder = format!("{{{key}}}");
            let value = values[*pick].words();
            let filled = |word: &String| word.replace(&placeholder, &value.join(" "));
            if let Some(first) = run.command.iter().position(|word| word.contains(&placeholder)) {
                let rest = run.command.split_off(first);
                run.command.extend(
                    rest.iter().flat_map(|word| if *word == placeholder { value.to_vec() } else { vec![filled(word)] }),
                );
            }
            run.witness = run.witness.as_ref().map(filled);
        }
        run
    }
}
