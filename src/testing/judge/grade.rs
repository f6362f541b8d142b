//! Holds an answer against the oracle. Before a checker is blamed, the built-in engine must agree with the oracle.

use std::cell::OnceCell;
use std::time::Duration;

use super::adapter::RunSpec;
use super::answer::Claim;
use super::replay::Replayer;
use super::verdict::{CheckerFailure, FailureKind, Judgement};
use super::{tile_path, witness};
use crate::base::diagnostic::Code;
use crate::base::number::Rational;
use crate::format::certificate::{Certificate, Directory};
use crate::format::emit::Emission;
use crate::language::model::Kind;
use crate::oracle::compile::Compiled;
use crate::oracle::product::Value;
use crate::verify::{Engine, Run, exact};

type Finding = (FailureKind, String);

pub struct Judge<'a> {
    compiled: Compiled<'a>,
    emission: &'a Emission,
    timeout: Duration,
    engine: OnceCell<Option<Engine<'a>>>,
    directory: OnceCell<Directory<'a>>,
}

fn in_words(accepts: bool) -> &'static str {
    if accepts { "not empty" } else { "empty" }
}

fn judgement(run: &RunSpec, finding: Result<(), Finding>) -> Judgement {
    finding.map_or_else(
        |(kind, detail)| Judgement::Failed(CheckerFailure { kind, run: run.name.clone(), detail }),
        |()| Judgement::Passed,
    )
}

impl<'a> Judge<'a> {
    pub fn new(compiled: Compiled<'a>, emission: &'a Emission, timeout: Duration) -> Judge<'a> {
        Judge { compiled, emission, timeout, engine: OnceCell::new(), directory: OnceCell::new() }
    }

    fn engine(&self) -> Option<&Engine<'a>> {
        self.engine.get_or_init(|| Some(Engine::new(&self.emission.network, None).ok()?.within(self.timeout))).as_ref()
    }

    /// The built-in engine's run, if it agrees with the oracle. `None` if it gives up.
    fn second_opinion(&self, mu: Option<Rational>) -> Option<Result<Option<Run>, Finding>> {
        let Emission { network, property, expected, .. } = self.emission;
        let own_fault = |detail: String| Some(Err((FailureKind::OwnFault, detail)));
        if network.priced {
            let cost = exact(network, Kind::Priced, *property).ok()?;
            return if cost == *expected {
                Some(Ok(None))
            } else {
                own_fault(format!("the costs differ: the oracle says {expected}, and the built-in engine {cost}"))
            };
        }
        match self.engine()?.check(*property, mu) {
            Ok(verdict) if verdict.accepts == expected.holds_at(mu) => Some(Ok(verdict.run)),
            Ok(verdict) => {
                own_fault(format!("the built-in engine says {}, and the oracle does not", in_words(verdict.accepts)))
            }
            Err(fault) if fault.diagnostic.code == Code::Limit => None,
            Err(fault) => own_fault(format!("the emitted model is faulty: {}", fault.diagnostic.message)),
        }
    }

    /// Judges the built-in engine itself.
    pub fn inside(&self, run: &RunSpec) -> Judgement {
        let Some(opinion) = self.second_opinion(None) else { return Judgement::TimedOut };
        let finding = opinion.and_then(|found| match found.zip(self.engine()) {
            Some((found, engine)) => self.path(run, engine, &witness::certificate_of(&engine.semantics, &found), false),
            None => Ok(()),
        });
        judgement(run, finding)
    }

    /// Judges another checker. `certificate` is the text that should hold its witness.
    pub fn outside(&self, run: &RunSpec, claim: &Claim, certificate: &str) -> Judgement {
        let (expected, accepts) = (&self.emission.expected, !self.emission.expected.is_empty());
        let mut mu = self
            .compiled
            .answer
            .witness
            .as_ref()
            .and_then(|witness| witness.mu)
            .filter(|_| matches!(expected, Value::Set(_)));
        let (kind, detail) = match claim {
            Claim::Verdict(said) if *said == accepts => return judgement(run, self.witness(run, certificate)),
            Claim::Cost(said) if matches!(expected, Value::Cost(cost) if cost.amount() == Some(*said)) => {
                return Judgement::Passed;
            }
            Claim::Set(said) if *said == expected.as_set() => return Judgement::Passed,
            Claim::Cost(said) if accepts => {
                (FailureKind::WrongCost, format!("it says {said}, and the least cost is {expected}"))
            }
            Claim::Verdict(_) | Claim::Cost(_) => (
                FailureKind::WrongVerdict,
                format!("it says {}, and the language is {}", in_words(!accepts), in_words(accepts)),
            ),
            Claim::Set(said) => {
                let set = expected.as_set();
                mu = said.difference(&set).union(&set.difference(said)).simplest();
                (FailureKind::WrongSet, format!("it says {said}, and the set is {set}"))
            }
            Claim::Unreadable(what) => (FailureKind::UnreadableOutput, (*what).to_owned()),
            Claim::Crashed(status, words) => (FailureKind::Crash, format!("it ended with {status}: {words}")),
        };
        let finding = match self.second_opinion(mu) {
            Some(Ok(_)) => (kind, detail),
            Some(Err(own_fault)) => own_fault,
            None => (kind, detail + ": not confirmed, since the built-in engine gave up"),
        };
        judgement(run, Err(finding))
    }

    fn witness(&self, run: &RunSpec, text: &str) -> Result<(), Finding> {
        let (accepts, wrong) = (!self.emission.expected.is_empty(), |detail| (FailureKind::WrongWitness, detail));
        let form = run.witness.as_deref().filter(|form| *form == "graph" || (accepts && *form != "none"));
        let Some((form, engine)) = form.and_then(|form| Some((form, self.engine()?))) else { return Ok(()) };
        let directory = self.directory.get_or_init(|| Directory::of(&self.emission.network));
        let zones = if form == "graph" { Default::default() } else { run.zones };
        let Some(read) = self.emission.target.format().read_certificate else { return Ok(()) };
        let certificate = read(directory, text, zones).map_err(wrong)?;
        if certificate.nodes.is_empty() && accepts {
            return Err((FailureKind::MissingWitness, "it says not empty, and shows no witness".to_owned()));
        } else if form == "graph" {
            return witness::check_graph(&Replayer { engine, zones }, &certificate, run.property, accepts)
                .map_err(wrong);
        }
        self.path(run, engine, &certificate, form == "concrete")
    }

    fn path(&self, run: &RunSpec, engine: &Engine, certificate: &Certificate, concrete: bool) -> Result<(), Finding> {
        let replayed = witness::check_path(&Replayer { engine, zones: run.zones }, certificate, run.property, concrete)
            .map_err(|detail| (FailureKind::WrongWitness, detail))?;
        let network = &self.emission.network;
        // A network that was read back from a saved failure no longer knows its tiles.
        if network.processes.iter().flat_map(|process| &process.locations).all(|location| location.origin.is_none()) {
            return Ok(());
        }
        tile_path::check(self.compiled, network, &replayed, self.emission.mu)
            .map_err(|detail| (FailureKind::OwnFault, format!("the witness replays, but {detail}")))
    }
}
