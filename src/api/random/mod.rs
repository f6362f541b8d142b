//! Random networks with their answers, for the tests of a checker that is written in Rust.
//!
//! ```
//! use std::time::Duration;
//! use ttac::random::{Case, Generator};
//!
//! // A checker that takes every labelled location for reachable.
//! let is_wrong = |case: &Case| !case.answer();
//!
//! let generator = Generator::new(&["invariants", "strict-bounds"])?;
//! for seed in 0..20 {
//!     let case = generator.case(seed)?;
//!     if is_wrong(&case) {
//!         let small = case.reduce(Duration::from_secs(60), is_wrong);
//!         assert_eq!(small.network().processes[0].edges.len(), 0);
//!     }
//! }
//! # Ok::<(), ttac::Error>(())
//! ```

mod network;
mod translate;

use std::fmt;
use std::time::{Duration, Instant};

use super::Error;
use crate::base::number::Random;
use crate::engine::{self, Engine, Resources};
use crate::format::Target;
use crate::format::tchecker::{parse_problem, tck_text};
use crate::language::model::Property;
use crate::question::NamedQuestion;
use crate::regions;
use crate::rewrite::Feature;
use crate::testing::free;
use crate::testing::reduce::{Candidate, reduce};
pub use network::{
    Clock, Comparison, Edge, Integer, Location, Network, Operator, Process, Statement, SyncPart, Term, Test, Urgency,
    Variable,
};

/// The states or regions that a search may store before a case is given up.
const MOST_STATES: usize = 60_000;

/// Draws small networks that use only some features.
#[derive(Clone, Debug)]
pub struct Generator {
    features: Vec<Feature>,
    property: Property,
}

impl Generator {
    /// For a checker that takes these features, as an adapter's `takes` names them. With none, a network is one
    /// process with one clock, weak bounds and resets. It asks for reachability.
    ///
    /// # Errors
    /// If a name is no feature, or one that a [`Network`] cannot hold.
    pub fn new(features: &[&str]) -> Result<Generator, Error> {
        let mut possible = Target::Json.format().allowed();
        possible.retain(|feature| ![Feature::Spelling, Feature::Channels, Feature::Costs].contains(feature));
        let named = |name: &&str| {
            let feature = Feature::named(name).filter(|feature| possible.contains(feature));
            feature.ok_or_else(|| Error::new(format!("`{name}` is none of the features {}", Feature::list(&possible))))
        };
        let listed = features.iter().map(named).collect::<Result<Vec<_>, _>>()?;
        Ok(Generator { features: Feature::completed(&listed), property: Property::Reach })
    }

    /// Chooses what is asked.
    #[must_use]
    pub fn property(self, property: Property) -> Generator {
        Generator { property, ..self }
    }

    /// The same seed gives the same case on any machine, within one release. About half of the answers are `true`.
    ///
    /// # Errors
    /// If no network could be drawn whose answer two independent searches agree on.
    pub fn case(&self, seed: u64) -> Result<Case, Error> {
        const MOST_DRAWS: usize = 100;
        let random = &mut Random::new(seed);
        let accepting = random.chance(50);
        let draw = |_| {
            let free = free::generate(&self.features, self.property, accepting, random)?;
            self.case_of(&Candidate { text: tck_text(&free.network), labels: free.goals.into_iter().next()? })
        };
        (0..MOST_DRAWS).find_map(draw).ok_or_else(|| Error::new(format!("the seed {seed} gives no confirmed case")))
    }

    /// `None` if it has other features, a run of it aborts, or the two searches do not both give one answer.
    fn case_of(&self, candidate: &Candidate) -> Option<Case> {
        let problem = parse_problem(&candidate.text, &NamedQuestion::new(self.property, &candidate.labels)).ok()?;
        if !Feature::beyond(&self.features, &problem).is_empty() {
            return None;
        }
        // A search stops at its first goal, and the user's may meet an abort behind that.
        Engine::new(&problem.network, Some(MOST_STATES as u64)).ok()?.reachable_states().ok()?;
        let answer = engine::answer(&problem, &Resources::states(MOST_STATES as u64)).ok()?.answer;
        if regions::answer(&problem, MOST_STATES)? != answer {
            return None;
        }
        Some(Case {
            generator: self.clone(),
            text: candidate.text.clone(),
            network: translate::network(&problem.network)?,
            question: Question { property: self.property, labels: candidate.labels.clone() },
            answer: !answer.is_empty(),
        })
    }
}

/// Does a run get to a goal, or meet goals for ever? Such a run need not let time diverge.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// Which of the two is asked.
    pub property: Property,
    /// A state is a goal if its locations carry all of these between them.
    pub labels: Vec<String>,
}

/// A network, a question and the right answer. It displays as a `.tck` file, which `ttac verify` reads.
#[derive(Clone, Debug)]
pub struct Case {
    generator: Generator,
    text: String,
    network: Network,
    question: Question,
    answer: bool,
}

impl Case {
    /// The network, as plain data.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// What is asked about it.
    pub fn question(&self) -> &Question {
        &self.question
    }

    /// Whether there is such a run. A search over zones and one over regions agree on it.
    pub fn answer(&self) -> bool {
        self.answer
    }

    /// The smallest case that is found within this `time` for which `fails` holds, or else this one. Each that it is
    /// shown keeps to the generator's features, and has an answer of its own. A call of `fails` is never cut short.
    #[must_use]
    pub fn reduce(&self, time: Duration, mut fails: impl FnMut(&Case) -> bool) -> Case {
        let mut best = self.clone();
        let first = Candidate { text: self.text.clone(), labels: self.question.labels.clone() };
        // The only error is an interrupt, after which the best so far still stands.
        reduce(first, Instant::now().checked_add(time), &mut |candidate| {
            let Some(smaller) = self.generator.case_of(candidate).filter(&mut fails) else { return Ok(false) };
            best = smaller;
            Ok(true)
        })
        .ok();
        best
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Question { property, labels } = &self.question;
        writeln!(f, "# --property {} --labels {}: {}", property.name(), labels.join(","), self.answer)?;
        f.write_str(&self.text)
    }
}
