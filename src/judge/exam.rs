//! One emitted model, and each run of a checker on it.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::adapter::{Adapter, RunSpec, Tool};
use super::answer::{self, Claim};
use super::grade::Grader;
use super::verdict::{Failure, Judgement};
use crate::compile::Compiled;
use crate::disguise::Costume;
use crate::emit::{self, Emission, Refusal};
use crate::model::Property;
use crate::number::{Random, Rational};
use crate::source::disk;
use crate::system::interrupt;
use crate::system::process::{self, Ending};

const WITNESS_FILE: &str = "witness.dot";

/// How a model is put to a checker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub property: Property,
    pub mu: Option<Rational>,
    pub disguises: Costume,
}

/// Why testing cannot go on.
pub enum Halt {
    Interrupted,
    /// A message for the user.
    Unable(String),
}

/// Files by name, with their text.
pub type Files = Vec<(String, String)>;

/// One run of a checker.
pub struct Sitting {
    pub judgement: Judgement,
    /// The command as it ran, in the folder with the input.
    pub command: Vec<String>,
    /// What it printed and wrote.
    pub output: Files,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: Option<u64>,
}

pub struct Exam<'a> {
    tool: &'a Tool,
    pub compiled: Compiled<'a>,
    pub emission: Emission,
    /// The checker's input: the model, and then its query if it has one. The built-in engine needs none.
    pub input: Files,
}

impl<'a> Exam<'a> {
    pub fn new(tool: &'a Tool, compiled: Compiled<'a>, trial: &Trial) -> Result<Exam<'a>, Halt> {
        let lowered = emit::lower(compiled).map_err(Refusal::Limit);
        let emission =
            lowered.and_then(|network| Emission::new(compiled, network, tool.target(), trial.mu, &trial.disguises));
        let emission = emission.map_err(|refusal| match refusal {
            Refusal::Usage(message) => Halt::Unable(message),
            Refusal::Limit(limit) => Halt::Unable(limit.message),
        })?;
        let input = if tool.adapter.is_some() { emission.files("model") } else { Vec::new() };
        Ok(Exam { tool, compiled, emission, input })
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

    /// Sits each run in turn, up to the first that fails.
    pub fn sit(&self, runs: &[RunSpec], timeout: Duration) -> Result<Vec<Sitting>, Halt> {
        let grader = Grader::new(self.compiled, &self.emission, timeout);
        let unable = |error: std::io::Error| Halt::Unable(format!("cannot write the checker's input: {error}"));
        let folder = self.tool.adapter.as_ref().map(|_| process::scratch_folder()).transpose().map_err(unable)?;
        for (folder, (name, text)) in folder.iter().flat_map(|folder| self.input.iter().map(move |file| (folder, file)))
        {
            fs::write(folder.path().join(name), text).map_err(unable)?;
        }
        let mut sittings = Vec::new();
        for run in runs {
            let sitting = match self.tool.adapter.as_ref().zip(folder.as_ref()) {
                Some((adapter, folder)) => self.outside(adapter, run, folder.path(), timeout, &grader)?,
                None => inside(run, &grader),
            };
            // An interrupted search looks like one that ran out of states.
            if interrupt::requested() {
                return Err(Halt::Interrupted);
            }
            let failed = matches!(sitting.judgement, Judgement::Failed(_));
            sittings.push(sitting);
            if failed {
                break;
            }
        }
        Ok(sittings)
    }

    fn is_known(&self, adapter: &Adapter, failure: &Failure) -> bool {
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
        grader: &Grader,
    ) -> Result<Sitting, Halt> {
        let file = |index: usize| self.input.get(index).map_or("", |(name, _)| name);
        let (labels, dir) = (self.emission.network.goal_names().join(","), self.tool.dir.to_string_lossy());
        let fillings = [
            ("{model}", file(0)),
            ("{query}", file(1)),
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
            .map_err(|error| Halt::Unable(format!("cannot start `{}`: {error}", program.display())))?;
        if command[0].contains('/') {
            command[0] = program.to_string_lossy().into_owned();
        }
        let mut output = vec![("stdout.txt".to_owned(), finished.stdout), ("stderr.txt".to_owned(), finished.stderr)];
        // Each file is taken away, so that the next run cannot be credited with it.
        let mut collect = |name: &str| {
            let text = crate::source::Files::read(&disk::Disk, &folder.join(name)).ok()?;
            fs::remove_file(folder.join(name)).ok();
            output.push((name.replace('/', "_"), text));
            Some(output.len() - 1)
        };
        let (witness, result) = (collect(WITNESS_FILE), adapter.output.file.as_deref().map(collect));
        let judgement = match finished.ending {
            Ending::Interrupted => return Err(Halt::Interrupted),
            Ending::TimedOut => Judgement::TimedOut,
            Ending::Exited(status) => {
                let (stdout, stderr) = (output[0].1.as_str(), output[1].1.as_str());
                let texts = result.map_or([stdout, stderr], |file| [file.map_or("", |file| &output[file].1), ""]);
                let claim = match status.code().is_some_and(|code| adapter.output.statuses.contains(&code)) {
                    true => answer::read(&adapter.output, texts, self.emission.network.priced),
                    false => Claim::Crashed(status, answer::last_words(stderr)),
                };
                match grader.outside(run, &claim, witness.map_or(stdout, |file| &output[file].1)) {
                    Judgement::Failed(failure) if self.is_known(adapter, &failure) => Judgement::Known,
                    judgement => judgement,
                }
            }
        };
        Ok(Sitting {
            judgement,
            command,
            output,
            wall: finished.wall,
            cpu: finished.cpu,
            peak_bytes: Some(finished.peak_bytes),
        })
    }
}

fn inside(run: &RunSpec, grader: &Grader) -> Sitting {
    let started = Instant::now();
    let judgement = grader.inside(run);
    Sitting {
        judgement,
        command: Vec::new(),
        output: Vec::new(),
        wall: started.elapsed(),
        cpu: Duration::ZERO,
        peak_bytes: None,
    }
}
