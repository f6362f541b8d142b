//! One emitted model, and each run of a checker on it.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::external::External;
use super::grade::Judge;
use super::{Judgement, Limits, Outcome, RunSpec, TestError, Tool};
use crate::base::number::{Random, Rational};

use crate::base::system::interrupt;

use crate::format::emit::{self, Emission, EmitError, Input};
use crate::language::model::Property;
use crate::network::disguise::Disguises;
use crate::oracle::compile::Compiled;

/// How a model is put to a checker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub property: Property,
    pub mu: Option<Rational>,
    /// The values of several parameters, where one has `mu`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at: Vec<Rational>,
    pub disguises: Disguises,
}

impl Trial {
    pub fn new(property: Property, point: Vec<Rational>, disguises: Disguises) -> Trial {
        match point[..] {
            [mu] => Trial { property, mu: Some(mu), at: Vec::new(), disguises },
            _ => Trial { property, mu: None, at: point, disguises },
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
    pub compiled: Compiled<'a>,
    pub emission: Emission,
    /// The built-in engine needs none.
    pub input: Option<Input>,
}

impl<'a> Test<'a> {
    pub fn new(tool: &'a Tool, compiled: Compiled<'a>, trial: &Trial) -> Result<Test<'a>, TestError> {
        let lowered = emit::lower(compiled, tool.target().format().features).map_err(EmitError::Limit);
        let emission = lowered
            .and_then(|network| Emission::new(compiled, network, tool.target(), trial.point(), &trial.disguises));
        let emission = emission.map_err(|error| match error {
            EmitError::Usage(message) => TestError::Unable(message),
            EmitError::Limit(limit) => TestError::Unable(limit.message),
        })?;
        let input = tool.adapter.is_some().then(|| emission.files("model"));
        Ok(Test { tool, compiled, emission, input })
    }

    /// The tool's runs that take this network, with their choices made.
    pub fn runs(&self, random: &mut Random) -> Vec<RunSpec> {
        let (network, property) = (&self.emission.network, self.emission.property);
        let Some(adapter) = &self.tool.adapter else { return vec![RunSpec::builtin(property)] };
        let takes = |run: &&RunSpec| {
            run.property == property
                && run.only.iter().all(|feature| feature.is_in(network))
                && !run.unless.iter().any(|feature| feature.is_in(network))
        };
        adapter.runs.iter().filter(takes).map(|run| run.chosen(random)).collect()
    }

    /// Makes each run in turn, up to the first that fails.
    pub fn run(&self, runs: &[RunSpec], limits: Limits) -> Result<Vec<Outcome>, TestError> {
        let mut judge = Judge::new(self.compiled, &self.emission, limits);
        let mut external = None;
        match self.tool.adapter.as_ref().zip(self.input.as_ref()) {
            Some((adapter, input)) => {
                external = Some(External::new(self.tool, adapter, &self.emission.network, input)?)
            }
            None => judge = judge.of_builtin(),
        }
        let mut outcomes = Vec::new();
        for run in runs {
            let outcome = match &external {
                Some(external) => external.run(run, limits, &judge)?,
                None => inside(run, &judge),
            };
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
