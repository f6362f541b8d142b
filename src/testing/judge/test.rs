//! One emitted model, and each run of a checker on it.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::adapter::Known;
use super::external::External;
use super::grade::Judge;
use super::run_spec::{Labels, RunSpec};
use super::verdict::{CheckerFailure, FailureKind};
use super::{Judgement, Limits, Outcome, TestError, Tool};
use crate::base::diagnostic::Diagnostic;
use crate::base::number::{Random, Rational};
use crate::base::system::interrupt;
use crate::engine::Engine;
use crate::format::emit::{self, Emission, EmitError, Input};
use crate::format::tchecker::parse_tck;
use crate::format::{Target, is_reserved};
use crate::language::model::Property;
use crate::network::Network;
use crate::oracle::compile::Compiled;
use crate::rewrite::Feature;
use crate::rewrite::disguise::Disguises;

/// How a model is put to a checker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub property: Property,
    pub mu: Option<Rational>,
    /// The values of several parameters, where one has `mu`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<Rational>,
    pub disguises: Disguises,
    /// Whether a cycle may meet the labels in different states.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub apart: bool,
}

/// What gives the answer that a checker is held to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Oracle {
    /// The product of the tiles' weights. The built-in engine must agree before a checker is blamed.
    #[default]
    Tiles,
    /// The built-in engine. A search over regions must agree.
    Engine,
}

impl Oracle {
    pub fn in_words(self) -> &'static str {
        match self {
            Oracle::Tiles => "the weights of tiles",
            Oracle::Engine => "the built-in engine",
        }
    }
}

impl Trial {
    pub fn new(property: Property, point: Vec<Rational>, disguises: Disguises) -> Trial {
        match point[..] {
            [mu] => Trial { property, mu: Some(mu), at: Vec::new(), disguises, apart: false },
            _ => Trial { property, mu: None, at: point, disguises, apart: false },
        }
    }

    /// The value of each parameter.
    pub fn point(&self) -> &[Rational] {
        if self.at.is_empty() { self.mu.as_slice() } else { &self.at }
    }

    pub fn point_mut(&mut self) -> &mut [Rational] {
        if self.at.is_empty() { self.mu.as_mut_slice() } else { &mut self.at }
    }
}

pub struct Test<'a> {
    tool: &'a Tool,
    /// `None` if no tiles made the network.
    compiled: Option<Compiled<'a>>,
    /// Whether the answer turns on where a cycle must meet its labels.
    pub is_ambiguous: bool,
    /// Whether the target could express the network. Tiles are lowered to what it can.
    is_expressible: bool,
    pub emission: Emission,
    /// The built-in engine needs none.
    pub input: Option<Input>,
}

impl<'a> Test<'a> {
    pub fn new(tool: &'a Tool, compiled: Compiled<'a>, trial: &Trial) -> Result<Test<'a>, TestError> {
        Test::of_lowered(tool, compiled, Test::lower(tool, compiled)?, trial)
    }

    /// The network that all trials of a model start from.
    pub fn lower(tool: &Tool, compiled: Compiled) -> Result<Network, TestError> {
        emit::lower(compiled, &tool.features()).map_err(|limit| TestError::Unable(limit.message))
    }

    pub fn of_lowered(
        tool: &'a Tool,
        compiled: Compiled<'a>,
        network: Network,
        trial: &Trial,
    ) -> Result<Test<'a>, TestError> {
        let emission =
            Emission::new(compiled, network, tool.target(), &tool.features(), trial.point(), &trial.disguises);
        let emission = emission.map_err(|error| match error {
            EmitError::Usage(message) => TestError::Unable(message),
            EmitError::Limit(limit) => TestError::Unable(limit.message),
        })?;
        let input = tool.adapter.is_some().then(|| emission.files("model"));
        Ok(Test { tool, compiled: Some(compiled), is_ambiguous: false, is_expressible: true, emission, input })
    }

    /// For the network in a `.tck` text. With `is_verbatim`, a checker of that format gets this very text.
    pub fn of_network(
        tool: &'a Tool,
        text: &str,
        labels: &[String],
        trial: &Trial,
        is_verbatim: bool,
        limits: Limits,
    ) -> Result<Test<'a>, TestError> {
        let unable = |found: Diagnostic| TestError::Unable(found.message);
        let (mut network, target, features) =
            (parse_tck(text, labels).map_err(unable)?.network, tool.target(), tool.features());
        let (is_verbatim, is_expressible) =
            (is_verbatim && target == Target::Tchecker, Feature::beyond(&features, &network).is_empty());
        let mut trial = trial.clone();
        if !is_verbatim && is_expressible {
            network.respell(is_reserved);
            trial.disguises = trial.disguises.apply(&mut network, &features);
            emit::adapt(&mut network, target).map_err(unable)?;
        }
        let mut test = Test { is_expressible, ..Test::of_adapted(tool, network, &trial, limits)? };
        if let Some(input) = test.input.as_mut().filter(|_| is_verbatim) {
            text.clone_into(&mut input.model.text);
        }
        Ok(test)
    }

    fn of_adapted(tool: &'a Tool, mut network: Network, trial: &Trial, limits: Limits) -> Result<Test<'a>, TestError> {
        let (has_several_labels, unable) =
            (network.goal.len() > 1, |found: Diagnostic| TestError::Unable(found.message));
        let mut answer = |apart: bool| {
            network.goal_is_apart = apart;
            let verdict = Engine::new(&network, None)
                .and_then(|engine| engine.within(limits.patient().timeout()).check(trial.property, None));
            verdict.map(|verdict| verdict.accepts).map_err(|error| {
                if interrupt::requested() { TestError::Interrupted } else { unable(*error.diagnostic) }
            })
        };
        let other =
            (trial.property == Property::Buchi && has_several_labels).then(|| answer(!trial.apart)).transpose()?;
        let accepts = answer(trial.apart)?;
        let emission = Emission::of_network(network, tool.target(), trial.property, accepts, &trial.disguises);
        let input = tool.adapter.is_some().then(|| emission.files("model"));
        Ok(Test { tool, compiled: None, is_expressible: true, is_ambiguous: other == Some(!accepts), emission, input })
    }

    /// The tool's runs that take this network, with their choices made.
    pub fn runs(&self, random: &mut Random) -> Vec<RunSpec> {
        let Some(adapter) = &self.tool.adapter else { return vec![RunSpec::builtin(self.emission.property)] };
        adapter.runs.iter().filter(|run| self.is_taken_by(run)).map(|run| run.chosen(random)).collect()
    }

    pub fn is_taken_by(&self, run: &RunSpec) -> bool {
        let network = &self.emission.network;
        let labels = if network.goal_is_apart { Labels::Apart } else { Labels::Together };
        let mut forbidden = self.tool.adapter.iter().flat_map(|adapter| &adapter.without).chain(&run.unless);
        self.is_expressible
            && run.property == self.emission.property
            && (!self.is_ambiguous || run.labels == Some(labels))
            && run.only.iter().all(|feature| feature.is_in(network))
            && !forbidden.any(|feature| feature.is_in(network))
    }

    /// Whether a second search gives the expected answer too.
    pub fn is_confirmed(&self, limits: Limits) -> bool {
        Judge::new(self.compiled, &self.emission, self.input.as_ref(), limits).is_confirmed()
    }

    /// Makes each run in turn, up to the first that fails.
    pub fn run(&self, runs: &[RunSpec], limits: Limits) -> Result<Vec<Outcome>, TestError> {
        let mut judge = Judge::new(self.compiled, &self.emission, self.input.as_ref(), limits);
        let mut external = None;
        match self.tool.adapter.as_ref().zip(self.input.as_ref()) {
            Some((adapter, input)) => {
                external = Some(External::new(self.tool, adapter, &self.emission.network, input)?)
            }
            None => judge = judge.of_builtin(),
        }
        let mut outcomes = Vec::new();
        for run in runs {
            let mut outcome = match &external {
                Some(external) => external.run(run, limits, &judge)?,
                None => inside(run, &judge),
            };
            if let Some(known) = self.known_fault(run, &mut outcome, limits)? {
                outcome.judgement = Judgement::Known(known.label());
            } else if let Judgement::Failed(crash @ CheckerFailure { kind: FailureKind::Crash, .. }) =
                &mut outcome.judgement
            {
                judge.confirm_crash(crash);
            }
            // An interrupted search looks like one that ran out of states.
            if interrupt::requested() {
                return Err(TestError::Interrupted);
            }
            let failed = matches!(outcome.judgement, Judgement::Failed(_));
            outcomes.push(outcome);
            if failed {
                break;
            }
        }
        Ok(outcomes)
    }

    /// It may run the checker again, and adds that time to the outcome.
    fn known_fault(
        &self,
        run: &RunSpec,
        outcome: &mut Outcome,
        limits: Limits,
    ) -> Result<Option<&'a Known>, TestError> {
        let (Judgement::Failed(failure), Some(adapter), Some(input)) =
            (&outcome.judgement, &self.tool.adapter, &self.input)
        else {
            return Ok(None);
        };
        let line = failure.to_string();
        for known in adapter.known.iter().filter(|_| failure.kind != FailureKind::OwnFault) {
            if known.matches(&line, &self.emission.network, &outcome.command, &input.model.text)
                && !known
                    .cause
                    .map_or(Ok(false), |cause| self.fails_without(cause, run, failure, limits, &mut outcome.cpu))?
            {
                return Ok(Some(known));
            }
        }
        Ok(None)
    }

    /// Whether a failure stays when a feature is taken out of the network, and so has another cause.
    fn fails_without(
        &self,
        cause: Feature,
        run: &RunSpec,
        failure: &CheckerFailure,
        limits: Limits,
        cpu: &mut Duration,
    ) -> Result<bool, TestError> {
        let mut network = self.emission.network.clone();
        cause.remove_from(&mut network);
        if network.priced || !network.parameters.is_empty() || cause.is_in(&network) {
            return Ok(false);
        }
        let trial =
            Trial { apart: network.goal_is_apart, ..Trial::new(run.property, Vec::new(), Disguises::default()) };
        let Ok(test) = Test::of_adapted(self.tool, Network { spelling: None, ..network }, &trial, limits) else {
            return Ok(false);
        };
        let Some(outcome) = test.run(std::slice::from_ref(run), limits)?.pop() else { return Ok(false) };
        *cpu += outcome.cpu;
        Ok(test.is_ambiguous == self.is_ambiguous
            && matches!(outcome.judgement, Judgement::Failed(again) if again.symptom() == failure.symptom()))
    }
}

fn inside(run: &RunSpec, judge: &Judge) -> Outcome {
    let started = Instant::now();
    let judgement = judge.inside(run);
    Outcome {
        judgement,
        command: Vec::new(),
        output: Vec::new(),
        wall: started.elapsed(),
        cpu: Duration::ZERO,
        peak_bytes: None,
    }
}
