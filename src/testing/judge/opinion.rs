//! What must hold before a checker is blamed: a second method gives the oracle's answer, and our file means what we
//! meant it to.

use std::cell::OnceCell;

use crate::base::diagnostic::Code;
use crate::base::number::Rational;
use crate::engine::{self, Engine, Resources, Run, SearchError};
use crate::format::emit::Emission;
use crate::format::reader::Input;
use crate::question::{Answer, Method, Oracle};
use crate::regions;

/// The regions that a second opinion may store before it gives up.
const MOST_REGIONS: usize = 60_000;

pub enum Opinion {
    /// With an accepting run, if it found one.
    Agrees(Option<Run>),
    /// With what is wrong on our side.
    Differs(String),
    GaveUp,
}

pub struct Referee<'a> {
    emission: &'a Emission,
    oracle: Oracle,
    pub resources: Resources,
    engine: OnceCell<Option<Engine<'a>>>,
}

fn in_words(answer: &Answer) -> String {
    if let Answer::Truth(_) = answer { answer.verdict().to_owned() } else { answer.to_string() }
}

/// A search that passes a limit says nothing. Any other error is a fault of what we made.
fn of_error(error: &SearchError, what: &str) -> Opinion {
    match error.diagnostic.code {
        Code::Limit => Opinion::GaveUp,
        _ => Opinion::Differs(format!("{what}: {}", error.diagnostic.message)),
    }
}

impl<'a> Referee<'a> {
    pub fn new(emission: &'a Emission, oracle: Oracle, resources: Resources) -> Referee<'a> {
        Referee { emission, oracle, resources, engine: OnceCell::new() }
    }

    /// The built-in engine on the emitted network.
    pub fn engine(&self) -> Option<&Engine<'a>> {
        self.engine.get_or_init(|| Engine::with(&self.emission.problem.network, &self.resources).ok()).as_ref()
    }

    /// Values of the parameters at which to ask, where no checker's answer points to others.
    pub fn usual_point(&self) -> Vec<Rational> {
        let parameters = self.emission.problem.network.parameters.len();
        let candidates = [self.emission.point(), self.emission.expected.simplest()];
        candidates.into_iter().find(|point| point.len() == parameters).unwrap_or(vec![Rational::ONE; parameters])
    }

    /// Asks the method that the question names. Open parameters get the values of this `point`.
    pub fn second_opinion(&self, point: &[Rational]) -> Opinion {
        match self.emission.problem.question.rules().second_opinion(self.oracle) {
            Some(Method::Engine) => self.by_engine(point),
            Some(Method::Regions) => self.by_regions(),
            None => Opinion::GaveUp,
        }
    }

    fn by_engine(&self, point: &[Rational]) -> Opinion {
        let problem = &self.emission.problem;
        let found = if problem.network.parameters.is_empty() {
            let Some(engine) = self.engine() else { return Opinion::GaveUp };
            engine.answer(&problem.question)
        } else {
            let mut fixed = problem.clone();
            let Ok(_) = fixed.fix_parameters(point) else { return Opinion::GaveUp };
            engine::answer(&fixed, &self.resources)
        };
        match found {
            Ok(found) if found.answer == self.emission.expected.at(point) => Opinion::Agrees(found.run),
            Ok(found) => Opinion::Differs(format!(
                "the built-in engine says {}, and the oracle does not",
                in_words(&found.answer)
            )),
            Err(error) => of_error(&error, "the emitted model is faulty"),
        }
    }

    fn by_regions(&self) -> Opinion {
        for network in self.emission.problem.networks() {
            // The engine stops at the first goal, and a checker may meet an abort behind it.
            if let Err(error) = Engine::with(network, &self.resources).and_then(|engine| engine.reachable_states())
                && let fault @ Opinion::Differs(_) = of_error(&error, "the network is faulty")
            {
                return fault;
            }
        }
        match regions::answer(&self.emission.problem, MOST_REGIONS) {
            Some(answer) if answer == self.emission.expected => Opinion::Agrees(None),
            Some(answer) => Opinion::Differs(format!(
                "the search over regions says {}, and the built-in engine does not",
                in_words(&answer)
            )),
            None => Opinion::GaveUp,
        }
    }

    /// Agrees if we cannot read the checker's input, or if a run of it aborts.
    pub fn finds_a_flaw(&self, input: Option<&Input>) -> Opinion {
        let problem = &self.emission.problem;
        let read_back = input.and_then(|input| (self.emission.target.format().read_back)(input, problem));
        let Ok(problem) = read_back.unwrap_or_else(|| Ok(problem.clone())) else { return Opinion::Agrees(None) };
        match Engine::with(&problem.network, &self.resources).and_then(|engine| engine.reachable_states()) {
            Ok(_) => Opinion::Differs("the input was to be faulty, and no run of it aborts".to_owned()),
            Err(error) if error.diagnostic.code == Code::Limit => Opinion::GaveUp,
            Err(_) => Opinion::Agrees(None),
        }
    }

    /// A fault of our writer: the checker's input reads back as a problem with another answer.
    pub fn misread(&self, input: &Input) -> Option<String> {
        let problem = (self.emission.target.format().read_back)(input, &self.emission.problem)?;
        match problem.map_err(SearchError::from).and_then(|problem| engine::answer(&problem, &self.resources)) {
            Ok(found) if found.answer == self.emission.expected => None,
            Ok(found) => Some(format!("the input reads back as {}", in_words(&found.answer))),
            Err(error) if error.diagnostic.code == Code::Limit => None,
            Err(error) => Some(format!("the input does not read back: {}", error.diagnostic.message)),
        }
    }
}
