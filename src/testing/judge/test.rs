//! One emitted model, and each run of a checker on it.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::adapter::{Adapter, RunSpec, Tool};
use super::answer::{self, Claim};
use super::grade::Judge;
use super::verdict::{CheckerFailure, Judgement};
use crate::base::number::{Random, Rational};
use crate::base::source::{TextFile, disk};
use crate::base::system::interrupt;
use crate::base::system::process::{self, Ending};
use crate::format::emit::{self, Emission, EmitError, Input};
use crate::language::model::Property;
use crate::network::disguise::Disguises;
use crate::oracle::compile::Compiled;

const WITNESS_FILE: &str = "witness.dot";

/// How a model is put to a checker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub property: Property,
    pub mu: Option<Rational>,
    pub disguises: Disguises,
}

/// Why testing cannot go on.
pub enum TestError {
    Interrupted,
    /// A message for the user.
    Unable(String),
}

/// One run of a checker.
pub struct Outcome {
    pub judgement: Judgement,
    /// The command as it ran, in the folder with the input.
    pub command: Vec<String>,
    /// What it printed and wrote.
    pub output: Vec<TextFile>,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: Option<u64>,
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
        let lowered = emit::lower(compiled).map_err(EmitError::Limit);
        let emission =
            lowered.and_then(|network| Emission::new(compiled, network, tool.target(), trial.mu, &trial.disguises));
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
    pub fn run(&self, runs: &[RunSpec], timeout: Duration) -> Result<Vec<Outcome>, TestError> {
        let judge = Judge::new(self.compiled, &self.emission, timeout);
        let unable = |error: std::io::Error| TestError::Unable(format!("cannot write the checker's input: {error}"));
        let folder = self.tool.adapter.as_ref().map(|_| process::scratch_folder()).transpose().map_err(unable)?;
        if let Some((folder, input)) = folder.as_ref().zip(self.input.as_ref()) {
            for file in input.iter() {
                fs::write(folder.path().join(&file.name), &file.text).map_err(unable)?;
            }
        }
        let mut outcomes = Vec::new();
        for run in runs {
            let outcome = match self.tool.adapter.as_ref().zip(folder.as_ref()) {
                Some((adapter, folder)) => self.outside(adapter, run, folder.path(), timeout, &judge)?,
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

    fn is_known(&self, adapter: &Adapter, failure: &CheckerFailure) -> bool {
        adapter.known.iter().any(|known| {
            known.pattern.0.is_match(&failure.to_string())
                && known.only.iter().all(|feature| feature.is_in(&self.emission.network))
        })
    }

    fn outside(
        &self,
        adapter: &Adapter,
        run: &RunSpec,
        folder: &Path,
        timeout: Duration,
        judge: &Judge,
    ) -> Result<Outcome, TestError> {
        let model = self.input.as_ref().map_or("", |input| &input.model.name);
        let query = self.input.as_ref().and_then(|input| input.query.as_ref()).map_or("", |query| &query.name);
        let (labels, dir) = (self.emission.network.goal_names().join(","), self.tool.dir.to_string_lossy());
        let fillings = [
            ("{model}", model),
            ("{query}", query),
            ("{labels}", &labels),
            ("{witness}", WITNESS_FILE),
            ("{dir}", &dir),
        ];
        let fill = |word: &String| {
            fillings.iter().fold(word.clone(), |word, (placeholder, value)| word.replace(placeholder, value))
        };
        let mut command: Vec<String> = run.command.iter().map(fill).collect();
        let program = self.tool.program(&run.command[0]);
        let finished = process::run(Command::new(program).args(&command[1..]).current_dir(folder), timeout)
            .map_err(|error| TestError::Unable(format!("cannot start `{}`: {error}", program.display())))?;
        if command[0].contains('/') {
            command[0] = program.to_string_lossy().into_owned();
        }
        let stdout = TextFile { name: "stdout.txt".to_owned(), text: finished.stdout };
        let stderr = TextFile { name: "stderr.txt".to_owned(), text: finished.stderr };
        // Each file is taken away, so that the next run cannot be credited with it.
        let collect = |name: &str| {
            let text = crate::base::source::Files::read(&disk::Disk, &folder.join(name)).ok()?;
            fs::remove_file(folder.join(name)).ok();
            Some(TextFile { name: name.replace('/', "_"), text })
        };
        let (witness, result) = (collect(WITNESS_FILE), adapter.output.file.as_deref().map(collect));
        let judgement = match finished.ending {
            Ending::Interrupted => return Err(TestError::Interrupted),
            Ending::TimedOut => Judgement::TimedOut,
            Ending::Exited(status) => {
                let texts = match &result {
                    Some(file) => [file.as_ref().map_or("", |file| &file.text), ""],
                    None => [stdout.text.as_str(), &stderr.text],
                };
                let claim = if status.code().is_some_and(|code| adapter.output.statuses.contains(&code)) {
                    answer::read(&adapter.output, adapter.target.format(), texts, self.emission.network.priced)
                } else {
                    Claim::Crashed(status, answer::last_words(&stderr.text))
                };
                match judge.outside(run, &claim, &witness.as_ref().unwrap_or(&stdout).text) {
                    Judgement::Failed(failure) if self.is_known(adapter, &failure) => Judgement::Known,
                    judgement => judgement,
                }
            }
        };
        Ok(Outcome {
            judgement,
            command,
            output: [stdout, stderr].into_iter().chain(witness).chain(result.flatten()).collect(),
            wall: finished.wall,
            cpu: finished.cpu,
            peak_bytes: Some(finished.peak_bytes),
        })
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
