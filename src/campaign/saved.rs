//! A saved failure: a folder with the model, the checker's input and output, a report, and `failure.json`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::markdown;
use crate::compile::Compilation;
use crate::diagnostic::Diagnostic;
use crate::format::Target;
use crate::generate::with_expectation;
use crate::judge::{Exam, Failure, Files, Halt, Judgement, RunSpec, Sitting, Tool, Trial};
use crate::read::read_tck;
use crate::source::{Sources, disk};
use crate::verify::Subject;

const VERSION: u32 = 1;
const MANIFEST: &str = "failure.json";
const MODEL: &str = "model.tta";

#[derive(Clone, Serialize, Deserialize)]
pub struct Saved {
    version: u32,
    pub failure: Failure,
    /// Its adapter has the one run that failed, with every choice made.
    pub tool: Tool,
    pub trial: Trial,
    timeout_seconds: f64,
    /// The labels of the goal in the saved input.
    labels: Vec<String>,
    /// The other files of the folder.
    inputs: Vec<String>,
    outputs: Vec<String>,
    pub command: Vec<String>,
    pub expected: String,
    #[serde(skip)]
    pub text: String,
    #[serde(skip)]
    pub input: Files,
    #[serde(skip)]
    pub output: Files,
}

fn unable(verb: &str, path: &Path, error: impl std::fmt::Display) -> Halt {
    Halt::Unable(format!("cannot {verb} `{}`: {error}", path.display()))
}

impl Saved {
    pub fn new(tool: &Tool, run: &RunSpec, trial: Trial, timeout: Duration, failure: Failure, text: String) -> Saved {
        let mut tool = tool.clone();
        tool.adapter.iter_mut().for_each(|adapter| adapter.runs = vec![run.clone()]);
        let (labels, inputs, outputs, command, expected, input, output) = Default::default();
        let timeout_seconds = timeout.as_secs_f64();
        Saved {
            version: VERSION,
            failure,
            tool,
            trial,
            timeout_seconds,
            labels,
            inputs,
            outputs,
            command,
            expected,
            text,
            input,
            output,
        }
    }

    pub fn with_evidence(self, exam: &Exam, sitting: Sitting) -> Saved {
        let input = if exam.input.is_empty() { exam.emission.files("model") } else { exam.input.clone() };
        let names = |files: &Files| files.iter().map(|(name, _)| name.clone()).collect();
        Saved {
            labels: exam.emission.network.goal_names().into_iter().map(str::to_owned).collect(),
            inputs: names(&input),
            outputs: names(&sitting.output),
            command: sitting.command,
            expected: exam.emission.expectation(),
            input,
            output: sitting.output,
            ..self
        }
    }

    pub fn read(folder: &Path) -> Result<Saved, Halt> {
        let read =
            |name: &str| disk::read(&folder.join(name)).map_err(|error| unable("read", &folder.join(name), error));
        let faulty = |reason: String| unable("use", &folder.join(MANIFEST), reason);
        let mut saved: Saved = serde_json::from_str(&read(MANIFEST)?).map_err(|error| faulty(error.to_string()))?;
        if saved.version != VERSION {
            return Err(faulty(format!("it has version {}, and this ttac reads {VERSION}", saved.version)));
        } else if saved.inputs.iter().chain(&saved.outputs).any(|name| name.contains('/')) {
            return Err(faulty("it names a file outside its folder".to_owned()));
        } else if let Some(fault) = saved.tool.adapter.as_ref().and_then(|adapter| adapter.fault()) {
            return Err(faulty(fault));
        }
        saved.text = read(MODEL)?;
        saved.input = saved.inputs.iter().map(|name| Ok((name.clone(), read(name)?))).collect::<Result<_, Halt>>()?;
        saved.tool.locate_programs().map_err(Halt::Unable)?;
        Ok(saved)
    }

    pub fn compile(&self) -> Compilation {
        Compilation::new(Path::new(MODEL), self.text.clone(), self.trial.property)
    }

    /// Each file is written whole, and the manifest last.
    pub fn write(&self, folder: &Path) -> Result<(), Halt> {
        fs::create_dir_all(folder).map_err(|error| unable("create", folder, error))?;
        let compilation = self.compile();
        let has_expectation = compilation.program.models.iter().any(|model| !model.expectations.is_empty());
        let model = if has_expectation { self.text.clone() } else { with_expectation(&compilation) };
        let manifest = serde_json::to_string_pretty(self).map_err(|error| unable("write", folder, error))? + "\n";
        let own = [("report.md", markdown::report(self, &model, folder)), (MODEL, model), (MANIFEST, manifest)];
        let others = self.input.iter().chain(&self.output).map(|(name, text)| (name.as_str(), text));
        others.chain(own.iter().map(|(name, text)| (*name, text))).try_for_each(|(name, text)| {
            disk::write_text(&folder.join(name), text).map_err(|error| unable("write", &folder.join(name), error))
        })
    }

    /// Runs the checker again, and returns the judgement with fresh evidence.
    ///
    /// With `as_saved` it gets the saved input, which a later release might not emit. The oracle is derived afresh.
    pub fn rerun(&self, as_saved: bool) -> Result<(Judgement, Saved), Halt> {
        let compilation = self.compile();
        let mut exam = Exam::new(&self.tool, compilation.model(None).map_err(Halt::Unable)?, &self.trial)?;
        if as_saved && self.tool.adapter.is_some() && exam.input != self.input {
            exam.input = self.input.clone();
            if let Some((name, text)) = self.input.first().filter(|_| self.tool.target() == Target::Tchecker) {
                let faulty = |found: Diagnostic| unable("read", Path::new(name), found.message);
                let source = Sources::default()
                    .add(name, text.clone(), false)
                    .map_err(|error| unable("read", Path::new(name), error))?;
                exam.emission.network =
                    read_tck(&source).and_then(|tck| Subject::of_tck(tck, &self.labels)).map_err(faulty)?.network;
            }
        }
        let timeout = Duration::try_from_secs_f64(self.timeout_seconds).unwrap_or(Duration::MAX);
        let runs = match &self.tool.adapter {
            Some(adapter) if as_saved => adapter.runs.clone(),
            _ => exam.runs(&mut crate::number::Random::new(0)),
        };
        let Some(sitting) = exam.sit(&runs, timeout)?.pop() else { return Ok((Judgement::Passed, self.clone())) };
        let judgement = sitting.judgement.clone();
        let failure = if let Judgement::Failed(failure) = &judgement { failure } else { &self.failure }.clone();
        Ok((judgement, Saved { failure, ..self.clone() }.with_evidence(&exam, sitting)))
    }
}
