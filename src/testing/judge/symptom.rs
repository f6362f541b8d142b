//! What is the same each time that one bug shows, in whichever run and on whichever model.

use std::fmt;

use super::last_words::NO_WORDS;
use super::verdict::{CheckerFailure, FailureKind};
use crate::network::Network;

#[derive(Clone)]
pub struct Symptom {
    kind: FailureKind,
    /// Those of the failure's detail that do not vary.
    words: Vec<String>,
    /// Those of the words that may be there only because the model has such a name.
    names: Vec<String>,
}

fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Without numbers, and the names that we gave to locations.
fn steady_words(text: &str) -> Vec<String> {
    let varies = |word: &str| word.contains("__") || word.contains(|c: char| c.is_ascii_digit());
    words_of(text).filter(|word| !varies(word)).map(str::to_owned).collect()
}

impl CheckerFailure {
    /// The words of a checker's own message that are names in the network.
    pub fn names_from(&self, network: &Network) -> Vec<String> {
        if self.kind != FailureKind::Crash {
            return Vec::new();
        }
        let variables = network.ints.iter().chain(&network.locals).map(|int| &int.name);
        let processes = network.processes.iter().map(|process| &process.name);
        let channels = network.channels.iter().map(|channel| &channel.name);
        let names = [&network.clocks, &network.events, &network.labels].into_iter().flatten().chain([&network.name]);
        let names = names.chain(variables).chain(processes).chain(channels).map(String::as_str);
        let parts = Vec::from_iter(names.chain(network.locations().map(|location| &*location.name)).flat_map(words_of));
        // Some formats end each name with `_`.
        let is_name = |word: &String| parts.contains(&word.as_str()) || parts.contains(&word.trim_end_matches('_'));
        steady_words(&self.detail).into_iter().filter(is_name).collect()
    }

    /// `names` are those [of its network](Self::names_from).
    pub fn symptom(&self, names: &[String]) -> Symptom {
        // A remark after the fault is no part of it, and a failure of an earlier release may lack it.
        const REMARKS: [&str; 3] = [": not confirmed, since", ", as if several nodes", ", as if a larger zone"];
        let detail =
            REMARKS.iter().fold(self.detail.as_str(), |detail, remark| detail.split(remark).next().unwrap_or_default());
        let words = match self.kind {
            FailureKind::WrongCost | FailureKind::WrongSet => Vec::new(),
            FailureKind::Crash => {
                // The first number is the signal or the status.
                let code = detail.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty());
                code.map(str::to_owned).into_iter().chain(steady_words(&detail.replace("(core dumped)", ""))).collect()
            }
            // What follows is a name or a line from the model or the certificate.
            _ => steady_words(detail.split(['`', '[']).next().unwrap_or_default()),
        };
        Symptom { kind: self.kind, words, names: names.to_vec() }
    }
}

impl Symptom {
    /// A word such as `a` may be a name in one model and not in the other, so both lose the names of both.
    pub fn is_like(&self, other: &Symptom) -> bool {
        let is_telling = |word: &&String| !self.names.contains(word) && !other.names.contains(word);
        self.kind == other.kind && self.words.iter().filter(is_telling).eq(other.words.iter().filter(is_telling))
    }

    /// Whether it has no words that tell one bug from another, as a wrong verdict or a silent crash.
    pub fn is_bare(&self) -> bool {
        match self.kind {
            FailureKind::Crash => self.words.ends_with(&steady_words(NO_WORDS)),
            FailureKind::WrongWitness | FailureKind::MissedError | FailureKind::Slowdown => false,
            _ => true,
        }
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:", self.kind.name())?;
        self.words.iter().filter(|word| !self.names.contains(word)).try_for_each(|word| write!(f, " {word}"))
    }
}
