//! Holds an answer against the oracle. Before a checker is blamed, the built-in engine must agree with the oracle.

use std::cell::OnceCell;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::answer::{Claim, Precision};
use super::graph::Graph;
use super::limits::{Limits, Timeouts};
use super::replay::Replayer;
use super::run_spec::{GraphKind, RunSpec};
use super::tile_path;
use super::verdict::{CheckerFailure, FailureKind, Judgement, NoAnswer, UNCONFIRMED};
use super::witness::{self, Timing};
use crate::base::diagnostic::Code;
use crate::base::number::Rational;
use crate::engine::query::reaches;
use crate::engine::{Engine, Resources, Run};
use crate::format::Target;
use crate::format::certificate::{Certificate, Directory, Zones};
use crate::format::emit::{Emission, Input};
use crate::format::tchecker::parse_tck;
use crate::format::uppaal::read::read_with_goal;
use crate::language::model::Kind;
use crate::network::Network;
use crate::oracle::compile::Compiled;
use crate::oracle::product::Value;
use crate::regions;
use crate::verify::exact;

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
}

/// The regions that the second search may store before it gives up.
const MOST_REGIONS: usize = 60_000;

pub struct Judge<'a> {
    /// `None` if the built-in engine is the oracle.
    compiled: Option<Compiled<'a>>,
    input: Option<&'a Input>,
    /// The discrete states that a run gets to.
    reachable: OnceCell<Option<FxHashSet<Vec<i32>>>>,
    emission: &'a Emission,
    limits: Limits,
    resources: Resources,
    engine: OnceCell<Option<Engine<'a>>>,
    directory: OnceCell<Directory<'a>>,
}

fn in_words(accepts: bool) -> &'static str {
    if accepts { "not empty" } else { "empty" }
}

fn judgement(run: &RunSpec, finding: Result<(), Finding>) -> Judgement {
    finding.map_or_else(
        |Finding { kind, detail }| Judgement::Failed(CheckerFailure { kind, run: run.name.clone(), detail }),
        |()| Judgement::Passed,
    )
}

impl<'a> Judge<'a> {
    pub fn new(
        compiled: Option<Compiled<'a>>,
        emission: &'a Emission,
        input: Option<&'a Input>,
        limits: Limits,
    ) -> Judge<'a> {
        Judge {
            compiled,
            input,
            reachable: OnceCell::new(),
            emission,
            limits,
            resources: Resources { time: Some(limits.timeout()), ..Resources::default() },
            engine: OnceCell::new(),
            directory: OnceCell::new(),
        }
    }

    /// For a test of the built-in engine, to which the limit on memory then applies.
    pub fn of_builtin(self) -> Judge<'a> {
        Judge { resources: Resources { max_memory: self.limits.memory_bytes, ..self.resources }, ..self }
    }

    fn engine(&self) -> Option<&Engine<'a>> {
        self.engine.get_or_init(|| Engine::with(&self.emission.network, &self.resources).ok()).as_ref()
    }

    /// The built-in engine's run, if it agrees with the oracle. `None` if it gives up.
    fn second_opinion(&self, point: &[Rational]) -> Option<Result<Option<Run>, Finding>> {
        let Emission { network, property, expected, .. } = self.emission;
        let own_fault = |detail: String| Some(Err(Finding::own_fault(detail)));
        if self.compiled.is_none() {
            // The engine stops at the first goal, and a checker may meet an abort behind it.
            if let Err(fault) = self.engine()?.reachable_states()
                && fault.diagnostic.code != Code::Limit
            {
                return own_fault(format!("the network is faulty: {}", fault.diagnostic.message));
            }
            let accepts = regions::accepts(network, *property, MOST_REGIONS)?;
            return if accepts == expected.holds_at(&[]) {
                Some(Ok(None))
            } else {
                own_fault(format!(
                    "the search over regions says {}, and the built-in engine does not",
                    in_words(accepts)
                ))
            };
        } else if network.priced {
            let cost = exact(network, Kind::Priced, *property).ok()?;
            return if cost == *expected {
                Some(Ok(None))
            } else {
                own_fault(format!("the costs differ: the oracle says {expected}, and the built-in engine {cost}"))
            };
        }
        let verdict = if network.parameters.is_empty() {
            self.engine()?.check(*property, None)
        } else {
            let mut fixed = network.clone();
            fixed.fix_parameters(point).ok()?;
            Engine::with(&fixed, &self.resources).ok()?.check(*property, None)
        };
        match verdict {
            Ok(verdict) if verdict.accepts == expected.holds_at(point) => Some(Ok(verdict.run)),
            Ok(verdict) => {
                own_fault(format!("the built-in engine says {}, and the oracle does not", in_words(verdict.accepts)))
            }
            Err(fault) if fault.diagnostic.code == Code::Limit => None,
            Err(fault) => own_fault(format!("the emitted model is faulty: {}", fault.diagnostic.message)),
        }
    }

    /// Whether a second search gives the expected answer too.
    pub fn is_confirmed(&self) -> bool {
        self.misread().is_none() && self.second_opinion(&self.point()).is_some_and(|opinion| opinion.is_ok())
    }

    /// Values of the parameters at which to ask for a second opinion.
    fn point(&self) -> Vec<Rational> {
        let parameters = self.emission.network.parameters.len();
        let candidates = [self.emission.point(), self.emission.expected.simplest()];
        candidates.into_iter().find(|point| point.len() == parameters).unwrap_or(vec![Rational::ONE; parameters])
    }

    /// Judges the built-in engine itself.
    pub fn inside(&self, run: &RunSpec) -> Judgement {
        let started = Instant::now();
        let Some(opinion) = self.second_opinion(&[]) else {
            return match self.limits.timeouts {
                _ if self.compiled.is_none() => Judgement::NoAnswer(NoAnswer::Inconclusive),
                _ if started.elapsed() < self.limits.timeout() => Judgement::NoAnswer(NoAnswer::OutOfMemory),
                Timeouts::Count => Judgement::NoAnswer(NoAnswer::TimedOut),
                Timeouts::Fail => judgement(run, Err(Finding::hung(self.limits.timeout_seconds))),
            };
        };
        let finding = opinion.and_then(|found| match found.zip(self.engine()) {
            Some((found, engine)) => {
                self.path(run, engine, &witness::certificate_of(&engine.semantics, &found), Timing::Symbolic).map(drop)
            }
            None => Ok(()),
        });
        judgement(run, finding)
    }

    /// Judges another checker. `certificate` is the text that should hold its witness, unless we had to cut it.
    /// A crash is still to be [confirmed](Self::confirm_crash).
    pub fn outside(&self, run: &RunSpec, claim: &Claim, certificate: Option<&str>) -> Judgement {
        let (expected, accepts) = (&self.emission.expected, !self.emission.expected.is_empty());
        let mut point = self.point();
        let (kind, detail) = match claim {
            Claim::Verdict(said) if *said == accepts => return self.witness(run, certificate),
            Claim::Cost(said) if matches!(expected, Value::Cost(cost) if cost.amount() == Some(*said)) => {
                return Judgement::Passed;
            }

            Claim::Cost(said) if accepts => {
                (FailureKind::WrongCost, format!("it says {said}, and the least cost is {expected}"))
            }
            Claim::Verdict(_) | Claim::Cost(_) => (
                FailureKind::WrongVerdict,
                format!("it says {}, and the language is {}", in_words(!accepts), in_words(accepts)),
            ),
            Claim::Set(said, precision) => {
                let Some(right) = expected.as_budgets() else { return Judgement::NoAnswer(NoAnswer::Inconclusive) };
                // Only the least budget is claimed.
                let said = &if let Value::Cost(_) = expected { said.upwards() } else { said.clone() };
                let (differing, claim) = match precision {
                    Precision::Exact => (said.difference(&right), ""),
                    Precision::Under => (said.point_outside(&right), "at least "),
                    Precision::Over => (right.point_outside(said), "at most "),
                };
                match (differing, expected) {
                    (Ok(None), _) => return Judgement::Passed,
                    (Err(_), _) => return Judgement::NoAnswer(NoAnswer::Inconclusive),
                    (_, Value::Cost(_)) => (
                        FailureKind::WrongCost,
                        format!("it says {claim}the budgets {said}, and the least cost is {expected}"),
                    ),
                    (Ok(Some(differing)), _) => {
                        point = differing;
                        let set = if let Value::Truth(_) = expected { Value::Set(expected.as_set()) } else { right };
                        (FailureKind::WrongSet, format!("it says {claim}{said}, and the set is {set}"))
                    }
                }
            }
            Claim::Hung(seconds) => return judgement(run, Err(self.confirmed(Finding::hung(*seconds), &point))),
            Claim::Unreadable(what) => (FailureKind::UnreadableOutput, (*what).to_owned()),
            Claim::Crashed(status, words) => {
                let detail = format!("it ended with {status}: {words}");
                return judgement(run, Err(Finding { kind: FailureKind::Crash, detail }));
            }
        };
        judgement(run, Err(self.confirmed(Finding { kind, detail }, &point)))
    }

    /// Makes sure that the input was sound. Known crashes are frequent and blame nobody anew, so they are spared this.
    pub fn confirm_crash(&self, crash: &mut CheckerFailure) {
        let finding = Finding { kind: crash.kind, detail: std::mem::take(&mut crash.detail) };
        Finding { kind: crash.kind, detail: crash.detail } = self.confirmed(finding, &self.point());
    }

    fn confirmed(&self, finding: Finding, point: &[Rational]) -> Finding {
        match (self.misread(), self.second_opinion(point)) {
            (Some(own_fault), _) | (_, Some(Err(own_fault))) => own_fault,
            (_, Some(Ok(_))) => finding,
            (_, None) => Finding { detail: finding.detail + UNCONFIRMED, ..finding },
        }
    }

    /// A fault of our writer: the checker's input reads back as a network with another answer.
    fn misread(&self) -> Option<Finding> {
        let Emission { network, property, expected, target, .. } = self.emission;
        if matches!(target, Target::Uppaal | Target::Xta | Target::Symrob) && !network.priced {
            return self.misread_by_uppaal();
        }
        let input = self.input.filter(|_| *target == Target::Tchecker)?;
        let labels: Vec<String> = network.goal_names().into_iter().map(str::to_owned).collect();
        let read = match parse_tck(&input.model.text, &labels) {
            Ok(file) => Network { goal_is_apart: network.goal_is_apart, ..file.network },
            Err(error) if error.code == Code::Limit => return None,
            Err(error) => return Some(Finding::own_fault(format!("the input does not read back: {}", error.message))),
        };
        let accepts = Engine::new(&read, None).ok()?.within(self.limits.timeout()).check(*property, None).ok()?.accepts;
        (accepts == expected.is_empty())
            .then(|| Finding::own_fault(format!("the input reads back as {}", in_words(accepts))))
    }

    fn misread_by_uppaal(&self) -> Option<Finding> {
        let Input { model, query } = self.input?;
        let found = read_with_goal(&model.text, &query.as_ref()?.text)
            .map_err(Into::into)
            .and_then(|(model, goal)| reaches(model.network(), &goal, &Resources::default()));
        match found.map(|trace| trace.is_some()) {
            Ok(accepts) => (accepts == self.emission.expected.is_empty())
                .then(|| Finding::own_fault(format!("the input reads back as {}", in_words(accepts)))),
            Err(fault) if fault.diagnostic.code == Code::Limit => None,
            Err(fault) => {
                Some(Finding::own_fault(format!("the input does not read back: {}", fault.diagnostic.message)))
            }
        }
    }

    fn witness(&self, run: &RunSpec, text: Option<&str>) -> Judgement {
        let accepts = !self.emission.expected.is_empty();
        let form = run.witness.as_deref().filter(|form| *form == "graph" || (accepts && *form != "none"));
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
    fn certificate(&self, run: &RunSpec, form: &str, text: &str) -> Result<bool, Finding> {
        let accepts = !self.emission.expected.is_empty();
        let Some(engine) = self.engine() else { return Ok(false) };
        let directory = self.directory.get_or_init(|| Directory::of(&self.emission.network));
        let zones = match (form, run.graph) {
            ("graph", Some(GraphKind::Inclusion | GraphKind::Lu)) => Zones::Outer,
            ("graph", _) if run.zones != Zones::Local => Zones::Ignore,
            _ => run.zones,
        };
        let Some(read) = self.emission.target.format().read_certificate else { return Ok(false) };
        let certificate = read(directory, text, zones).map_err(Finding::wrong_witness)?;
        if certificate.nodes.is_empty() && accepts {
            return Err(Finding {
                kind: FailureKind::MissingWitness,
                detail: "it says not empty, and shows no witness".to_owned(),
            });
        } else if form == "graph" {
            let explore = || Some(engine.reachable_states().ok()?.into_iter().collect());
            let reachable = run.graph.and_then(|_| self.reachable.get_or_init(explore).as_ref());
            let graph = Graph {
                replayer: &Replayer::new(engine, zones),
                certificate: &certificate,
                kind: run.graph,
                reachable,
            };
            return graph.check(run.property, accepts).map(|()| true).map_err(Finding::wrong_witness);
        }
        let timing = match (form, run.graph) {
            ("concrete", _) => Timing::Concrete,
            (_, Some(GraphKind::LocalTime)) => Timing::Local,
            _ => Timing::Symbolic,
        };
        self.path(run, engine, &certificate, timing)
    }

    fn path(&self, run: &RunSpec, engine: &Engine, certificate: &Certificate, timing: Timing) -> Result<bool, Finding> {
        let (network, replayer) = (&self.emission.network, Replayer::new(engine, run.zones));
        let replayed =
            witness::check_path(&replayer, certificate, run.property, timing).map_err(Finding::wrong_witness)?;
        let (Some(compiled), Some(replayed), false) = (self.compiled, replayed, replayer.gave_up.get()) else {
            return Ok(!replayer.gave_up.get());
        };
        // A network that was read back from a saved failure no longer knows its tiles.
        if network.processes.iter().flat_map(|process| &process.locations).all(|location| location.origin.is_none()) {
            return Ok(true);
        }
        tile_path::check(compiled, network, &replayed, &self.emission.point())
            .map(|()| true)
            .map_err(|detail| Finding::own_fault(format!("the witness replays, but {detail}")))
    }
}
