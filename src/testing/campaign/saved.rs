//! A saved failure: a folder with the model, the checker's input and output, a report, and `failure.json`.

use std::path::Path;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::diagnostic::Diagnostic;
use crate::format::emit::Input;
use crate::oracle::compile::Compilation;

use crate::testing::judge::{CheckerFailure, Judgement, Outcome, RunSpec, Test, TestError, Tool, Trial};

use crate::base::source::{Sources, TextFile, disk};
use crate::verify::Subject;

const VERSION: u32 = 1;
pub const MANIFEST: &str = "failure.json";
pub const MODEL: &str = "model.tta";

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedFailure {
    version: u32,
    pub failure: CheckerFailure,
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
    pub input: Input,
    #[serde(skip)]
    pub output: Vec<TextFile>,
}

pub fn unable(verb: &str, path: &Path, error: impl std::fmt::Display) -> TestError {
    TestError::Unable(format!("cannot {verb} `{}`: {error}", path.display()))
}

impl SavedFailure {
    pub fn new(
        tool: &Tool,
        run: &RunSpec,
        trial: Trial,
        timeout: Duration,
        failure: CheckerFailure,
        text: String,
    ) -> SavedFailure {
        let mut tool = tool.clone();
        if let Some(adapter) = &mut tool.adapter {
            adapter.runs = vec![run.clone()];
        }
        let (labels, inputs, outputs, command, expected, input, output) = Default::default();
        let timeout_seconds = timeout.as_secs_f64();
        SavedFailure {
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

    pub fn with_evidence(self, test: &Test, outcome: Outcome) -> SavedFailure {
        let input = test.input.clone().unwrap_or_else(|| test.emission.files("model"));
        SavedFailure {
            labels: test.emission.network.goal_names().into_iter().map(str::to_owned).collect(),
            inputs: input.iter().map(|file| file.name.clone()).collect(),
            outputs: outcome.output.iter().map(|file| file.name.clone()).collect(),
            command: outcome.command,
            expected: test.emission.expectation(),
            input,
            output: outcome.output,
            ..self
        }
    }

    pub fn read(folder: &Path) -> Result<SavedFailure, TestError> {
        let read =
            |name: &str| disk::read(&folder.join(name)).map_err(|error| unable("read", &folder.join(name), error));
        let faulty = |reason: String| unable("use", &folder.join(MANIFEST), reason);
        let mut saved: SavedFailure =
            serde_json::from_str(&read(MANIFEST)?).map_err(|error| faulty(error.to_string()))?;
        if saved.version != VERSION {
            return Err(faulty(format!("it has version {}, and this ttac reads {VERSION}", saved.version)));
        } else if saved.inputs.iter().chain(&saved.outputs).any(|name| name.contains('/')) {
            return Err(faulty("it names a file outside its folder".to_owned()));
        } else if let Some(fault) = saved.tool.adapter.as_ref().and_then(|adapter| adapter.fault()) {
            return Err(faulty(fault));
        }
        saved.text = read(MODEL)?;
        let mut files = saved.inputs.iter().map(|name| read(name).map(|text| TextFile { name: name.clone(), text }));
        saved.input = Input { model: files.next().transpose()?.unwrap_or_default(), query: files.next().transpose()? };
        saved.tool.locate_programs().map_err(TestError::Unable)?;
        Ok(saved)
    }

    pub fn compile(&self) -> Compilation {
        Compilation::new(Path::new(MODEL), self.text.clone(), self.trial.property)
    }

    /// Runs the checker again, and returns the judgement with fresh evidence.
    ///
    /// With `as_saved` it gets the saved input, which a later release might not emit. The oracle is derived afresh.
    pub fn rerun(&self, as_saved: bool) -> Result<(Judgement, SavedFailure), TestError> {
        let compilation = self.compile();
        let mut test = Test::new(&self.tool, compilation.model(None).map_err(TestError::Unable)?, &self.trial)?;
        if as_saved && self.tool.adapter.is_some() && test.input.as_ref() != Some(&self.input) {
            test.input = Some(self.input.clone());
            if let Some(reader) = &self.tool.target().format().reader {
                let TextFile { name, text } = &self.input.model;
                let faulty = |found: Diagnostic| unable("read", Path::new(name), found.message);
                let source = Sources::default()
                    .add(name, text.clone(), false)
                    .map_err(|error| unable("read", Path::new(name), error))?;
                test.emission.network =
                    (reader.read)(&source).and_then(|tck| Subject::of_file(tck, &self.labels)).map_err(faulty)?.network;
            }
        }
        let timeout = Duration::try_from_secs_f64(self.timeout_seconds).unwrap_or(Duration::MAX);
        let runs = match &self.tool.adapter {
            Some(adapter) if as_saved => adapter.runs.clone(),
            _ => test.runs(&mut crate::base::number::Random::new(0)),
        };
        let Some(outcome) = test.run(&runs, timeout)?.pop() else { return Ok((Judgement::Passed, self.clone())) };
        let judgement = outcome.judgement.clone();
        let failure = if let Judgement::Failed(failure) = &judgement { failure } else { &self.failure }.clone();
        Ok((judgement, SavedFailure { failure, ..self.clone() }.with_evidence(&test, outcome)))
    }
}
