//! Holds a checker's answer and its witness against the oracle.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::graph::Graph;
use super::limits::{Limits, Timeouts};
use super::opinion::{Opinion, Referee};
use super::pair_witness;
use super::replay::Replayer;
use super::reply::Reply;
use super::run_spec::{GraphKind, RunSpec, WitnessForm};
use super::tile_path;
use super::verdict::{CheckerFailure, FailureKind, Judgement, NoAnswer, UNCONFIRMED};
use super::witness::{self, Timing};
use crate::base::number::Rational;
use crate::engine::{Engine, Resources};
use crate::format::certificate::{Certificate, Directory, Zones};
use crate::format::emit::Emission;
use crate::format::reader::Input;
use crate::oracle::compile::Compiled;
use crate::question::{Answer, Comparison, Oracle, Pair, Question};
use crate::testing::built::Demand;

/// A short limit for a fast checker must not cut the second opinion short.
const LEAST_TIME_TO_CONFIRM: Duration = Duration::from_secs(5);

/// What is wrong with a run.
struct Finding {
    kind: FailureKind,
    detail: String,
}

impl Finding {
    fn own_fault(detail: String) -> Finding {
        Finding { kind: FailureKind::OwnFault, detail }
    }

    fn wrong_witness(detail: String) -> Finding {
        Finding { kind: FailureKind::WrongWitness, detail }
    }

    fn hung(seconds: f64) -> Finding {
        Finding { kind: FailureKind::Timeout, detail: format!("it gave no answer within {seconds} s") }
    }

    fn in_run(self, run: &RunSpec) -> CheckerFailure {
        CheckerFailure { kind: self.kind, run: run.name.clone(), detail: self.detail }
    }
}

pub struct Judge<'a> {
    /// `None` if the built-in engine is the oracle.
    compiled: Option<Compiled<'a>>,
    input: Option<&'a Input>,
    /// For a network that was built to have its answer.
    demand: Option<Demand>,
    /// The discrete states that a run gets to.
    reachable: OnceCell<Option<FxHashSet<Vec<i32>>>>,
    emission: &'a Emission,
    limits: Limits,
    referee: Referee<'a>,
    directory: OnceCell<Directory<'a>>,
}

fn judgement(run: &RunSpec, finding: Result<(), Finding>) -> Judgement {
    finding.map_or_else(|finding| Judgement::Failed(finding.in_run(run)), |()| Judgement::Passed)
}

impl<'a> Judge<'a> {
    pub fn new(
        compiled: Option<Compiled<'a>>,
        emission: &'a Emission,
        input: Option<&'a Input>,
        demand: Option<Demand>,
        limits: Limits,
    ) -> Judge<'a> {
        // Without an input the built-in engine is the checker, and the limits are its own.
        let max_memory = if input.is_none() { limits.memory_bytes } else { None };
        let time = if input.is_none() { limits.timeout() } else { limits.timeout().max(LEAST_TIME_TO_CONFIRM) };
        let resources = Resources { time: Some(time), max_memory, ..Resources::default() };
        let oracle = match (compiled, demand) {
            (Some(_), _) => Oracle::Tiles,
            (_, Some(_)) => Oracle::Construction,
            _ => Oracle::Engine,
        };
        let referee = Referee::new(emission, oracle, resources);
        Judge {
            compiled,
            input,
            demand,
            reachable: OnceCell::new(),
            emission,
            limits,
            referee,
            directory: OnceCell::new(),
        }
    }

    /// Whether the second opinion agrees with the oracle, and the input reads back.
    pub fn is_confirmed(&self) -> bool {
        matches!(self.opinion(&self.referee.usual_point()), Opinion::Agrees(_))
    }

    pub fn expects_an_error(&self) -> bool {
        self.demand == Some(Demand::Error)
    }

    fn opinion(&self, point: &[Rational]) -> Opinion {
        if self.expects_an_error() {
            return self.referee.finds_a_flaw(self.input);
        }
        match self.input.and_then(|input| self.referee.misread(input)) {
            Some(fault) => Opinion::Differs(fault),
            None => self.referee.second_opinion(point),
        }
    }

    /// Judges the built-in engine itself.
    pub fn inside(&self, run: &RunSpec) -> Judgement {
        let started = Instant::now();
        let finding = match (self.referee.second_opinion(&[]), self.referee.engine()) {
            (Opinion::Agrees(Some(found)), Some(engine)) => {
                let certificate = witness::certificate_of(&engine.semantics, self.emission.problem.goal(), &found);
                self.path(run, engine, &certificate, Timing::Symbolic).map(drop)
            }
            (Opinion::Agrees(_), _) => Ok(()),
            (Opinion::Differs(detail), _) => Err(Finding::own_fault(detail)),
            (Opinion::GaveUp, _) => match self.limits.timeouts {
                _ if self.compiled.is_none() && self.demand.is_none() => {
                    return Judgement::NoAnswer(NoAnswer::Inconclusive);
                }
                _ if started.elapsed() < self.limits.timeout() => return Judgement::NoAnswer(NoAnswer::OutOfMemory),
                Timeouts::Count => return Judgement::NoAnswer(NoAnswer::TimedOut),
                Timeouts::Fail => Err(Finding::hung(self.limits.timeout_seconds)),
            },
        };
        judgement(run, finding)
    }

    /// Judges another checker. `certificate` is the text that should hold its witness, unless we had to cut it.
    /// A crash is still to be [confirmed](Self::confirm).
    pub fn outside(&self, run: &RunSpec, reply: &Reply, certificate: Option<&str>) -> Judgement {
        let mut point = None;
        let finding = match reply {
            Reply::Rejected => return Judgement::Passed,
            Reply::Answer(..) if self.expects_an_error() => {
                Finding { kind: FailureKind::MissedError, detail: "it answers a model that is faulty".to_owned() }
            }
            Reply::Answer(said, precision) => {
                match self.emission.problem.question.rules().compare(&self.emission.expected, said, *precision) {
                    Comparison::Agrees if matches!(said, Answer::Truth(_)) => return self.witness(run, certificate),
                    Comparison::Agrees => return Judgement::Passed,
                    Comparison::Undecided => return Judgement::NoAnswer(NoAnswer::Inconclusive),
                    Comparison::Differs(difference) => {
                        point = difference.point;
                        Finding { kind: difference.part.into(), detail: difference.detail }
                    }
                }
            }
            Reply::Hung(seconds) => Finding::hung(*seconds),
            Reply::Unreadable(what) => Finding { kind: FailureKind::UnreadableOutput, detail: (*what).to_owned() },
            Reply::Crashed(status, words) => {
                let detail = format!("it ended with {status}: {words}");
                return judgement(run, Err(Finding { kind: FailureKind::Crash, detail }));
            }
        };
        self.confirm_at(finding.in_run(run), &point.unwrap_or_else(|| self.referee.usual_point()))
    }

    /// Blames the checker only if the input was sound and the oracle right.
    pub fn confirm(&self, failure: CheckerFailure) -> Judgement {
        self.confirm_at(failure, &self.referee.usual_point())
    }

    fn confirm_at(&self, failure: CheckerFailure, point: &[Rational]) -> Judgement {
        match self.opinion(point) {
            Opinion::Agrees(_) => Judgement::Failed(failure),
            Opinion::Differs(detail) => {
                Judgement::Failed(CheckerFailure { kind: FailureKind::OwnFault, detail, ..failure })
            }
            Opinion::GaveUp => {
                Judgement::Unconfirmed(CheckerFailure { detail: failure.detail + UNCONFIRMED, ..failure })
            }
        }
    }

    fn witness(&self, run: &RunSpec, text: Option<&str>) -> Judgement {
        let accepts = !self.emission.expected.is_empty();
        let form = run.witness_form().filter(|form| *form == WitnessForm::Graph || accepts);
        match (form, text) {
            (None, _) => Judgement::Passed,
            (_, None) => Judgement::WitnessCut,
            (Some(form), Some(text)) => match self.certificate(run, form, text) {
                Ok(false) => Judgement::WitnessCut,
                finding => judgement(run, finding.map(drop)),
            },
        }
    }

    /// Whether all of it was judged.
    fn certificate(&self, run: &RunSpec, form: WitnessForm, text: &str) -> Result<bool, Finding> {
        let accepts = !self.emission.expected.is_empty();
        if let Question::Pair(pair) = &self.emission.problem.question {
            return self.pair_certificate(pair, accepts, text);
        }
        let Some(engine) = self.referee.engine() else { return Ok(false) };
        let directory = self.directory.get_or_init(|| Directory::of(&self.emission.problem.network));
        let zones = match (form, run.graph) {
            (WitnessForm::Graph, Some(GraphKind::Inclusion | GraphKind::Lu)) => Zones::Outer,
            (WitnessForm::Graph, _) if run.zones != Zones::Local => Zones::Ignore,
            _ => run.zones,
        };
        let Some(read) = self.emission.target.format().read_certificate else { return Ok(false) };
        let certificate = read(directory, text, zones).map_err(Finding::wrong_witness)?;
        if certificate.nodes.is_empty() && accepts {
            return Err(Finding {
                kind: FailureKind::MissingWitness,
                detail: "it says not empty, and shows no witness".to_owned(),
            });
        } else if form == WitnessForm::Graph {
            let explore = || Some(engine.reachable_states().ok()?.into_iter().collect());
            let reachable = run.graph.and_then(|_| self.reachable.get_or_init(explore).as_ref());
            let graph = Graph {
                replayer: &Replayer::new(engine, zones),
                certificate: &certificate,
                kind: run.graph,
                reachable,
                promises: &run.promises,
            };
            graph.check(&self.emission.problem.question, accepts).map_err(Finding::wrong_witness)?;
            let needless = graph.needless_node().map(|detail| Finding { kind: FailureKind::Slowdown, detail });
            return needless.map_or(Ok(true), Err);
        }
        let timing = match (form, run.graph) {
            (WitnessForm::Concrete, _) => Timing::Concrete,
            (_, Some(GraphKind::LocalTime)) => Timing::Local,
            _ => Timing::Symbolic,
        };
        self.path(run, engine, &certificate, timing)
    }

    fn pair_certificate(&self, pair: &Pair, holds: bool, text: &str) -> Result<bool, Finding> {
        let first = &self.emission.problem.network;
        let Some(read) = self.emission.target.format().read_pair_certificate else { return Ok(false) };
        let certificate = read([first, &pair.second], text).map_err(Finding::wrong_witness)?;
        let judged = if certificate.nodes.is_empty() {
            return Err(Finding { kind: FailureKind::MissingWitness, detail: "it shows no witness".to_owned() });
        } else if holds {
            pair_witness::check_relation(first, pair, &certificate, &self.referee.resources)
        } else {
            pair_witness::check_plays(first, pair, &certificate).map(|()| true)
        };
        judged.map_err(Finding::wrong_witness)
    }

    fn path(&self, run: &RunSpec, engine: &Engine, certificate: &Certificate, timing: Timing) -> Result<bool, Finding> {
        let network = &self.emission.problem.network;
        let replayer = Replayer::new(engine, run.zones);
        let replayed = witness::check_path(&replayer, certificate, &self.emission.problem.question, timing)
            .map_err(Finding::wrong_witness)?;
        let (Some(compiled), Some(replayed), false) = (self.compiled, replayed, replayer.gave_up.get()) else {
            return Ok(!replayer.gave_up.get());
        };
        // A network that was read back from a saved failure no longer knows its tiles.
        if network.locations().all(|location| location.origin.is_none()) {
            return Ok(true);
        }
        tile_path::check(compiled, network, &replayed, &self.emission.point())
            .map(|()| true)
            .map_err(|detail| Finding::own_fault(format!("the witness replays, but {detail}")))
    }
}
