//! A saved failure: a folder with the model, the checker's input and output, a report, and `failure.json`.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::groups::telling_features;
use crate::base::diagnostic::Diagnostic;
use crate::base::number::Random;
use crate::base::source::{TextFile, disk};
use crate::format::Target;
use crate::format::reader::Input;
use crate::format::tchecker::parse_problem;
use crate::oracle::compile::Compilation;
use crate::question::{NamedQuestion, Oracle};
use crate::rewrite::Feature;
use crate::testing::judge::{
    CheckerFailure, FailureKind, Judgement, Limits, Outcome, RunSpec, Test, TestError, Tool, Trial, Wording,
};

const VERSION: u32 = 3;
pub const MANIFEST: &str = "failure.json";
pub const MODEL: &str = "model.tta";
/// The network that the engine answers, unless the checker's input is that.
pub const NETWORK: &str = "network.tck";
pub const PICTURE: &str = "picture.svg";

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedFailure {
    version: u32,
    pub failure: CheckerFailure,
    /// Its adapter has the one run that failed, with every choice made.
    pub tool: Tool,
    /// Its question has the labels of the saved input.
    #[serde(flatten)]
    pub trial: Trial,
    /// What answers the saved input. Before version 3 that was always the tiles.
    #[serde(default)]
    pub oracle: Oracle,
    #[serde(flatten)]
    pub limits: Limits,
    /// It did not come back on a second run.
    #[serde(default)]
    pub flaky: bool,
    /// The campaign and the test that met it.
    pub origin: Option<String>,

    /// The other files of the folder.
    inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub command: Vec<String>,
    pub expected: String,
    /// The tiles that the input was built from, before any reduction. Empty for a free network.
    #[serde(skip)]
    pub text: String,
    /// The `.tck` text that the engine answers, if it is the oracle.
    #[serde(skip)]
    pub network: String,
    #[serde(skip)]
    pub input: Input,
    #[serde(skip)]
    pub output: Vec<TextFile>,
    /// Those of the input that tell bugs apart.
    #[serde(skip)]
    pub features: Vec<Feature>,
    /// The second opinion gave up when it was last run.
    #[serde(skip)]
    pub is_unconfirmed: bool,
}

pub struct Rerun {
    pub judgement: Judgement,
    /// With the evidence of this run.
    pub saved: SavedFailure,
}

impl SavedFailure {
    pub fn new(tool: &Tool, run: &RunSpec, trial: Trial, limits: Limits, failure: CheckerFailure) -> SavedFailure {
        let mut tool = tool.clone();
        if let Some(adapter) = &mut tool.adapter {
            adapter.runs = vec![run.clone()];
        }
        SavedFailure {
            version: VERSION,
            failure,
            tool,
            trial,
            limits,
            flaky: false,
            oracle: Oracle::Tiles,
            network: String::new(),
            origin: None,
            inputs: Vec::new(),
            outputs: Vec::new(),
            command: Vec::new(),
            expected: String::new(),
            text: String::new(),
            input: Input::default(),
            output: Vec::new(),
            features: Vec::new(),
            is_unconfirmed: false,
        }
    }

    /// For a network that no tiles made.
    pub fn of_network(self, network: &str, test: &Test) -> SavedFailure {
        let is_input = self.tool.target() == Target::OF_SAVED_NETWORKS;
        let network = match &test.input {
            Some(input) if is_input => input.model.text.clone(),
            _ => network.to_owned(),
        };
        SavedFailure { oracle: Oracle::Engine, network, ..self }
    }

    /// Whether the network needs a file of its own.
    pub fn keeps_network_apart(&self) -> bool {
        self.oracle == Oracle::Engine && self.tool.target() != Target::OF_SAVED_NETWORKS
    }

    pub fn with_evidence(self, test: &Test, outcome: Outcome) -> SavedFailure {
        let input = test.input.clone().unwrap_or_else(|| test.emission.files("model"));
        SavedFailure {
            trial: Trial { question: NamedQuestion::of(&test.emission.problem), ..self.trial },
            inputs: input.iter().map(|file| file.name.clone()).collect(),
            outputs: outcome.output.iter().map(|file| file.name.clone()).collect(),
            is_unconfirmed: matches!(outcome.judgement, Judgement::Unconfirmed(_)),
            command: outcome.command,
            expected: test.emission.expectation(),
            input,
            output: outcome.output,
            features: telling_features(&test.emission.problem),
            version: VERSION,
            ..self
        }
    }

    pub fn read(folder: &Path) -> Result<SavedFailure, TestError> {
        let read = |name: &str| {
            disk::read(&folder.join(name)).map_err(|error| TestError::cannot("read", &folder.join(name), error))
        };
        let faulty = |reason: String| TestError::cannot("use", &folder.join(MANIFEST), reason);
        let mut saved: SavedFailure =
            serde_json::from_str(&read(MANIFEST)?).map_err(|error| faulty(error.to_string()))?;
        if !(1..=VERSION).contains(&saved.version) {
            return Err(faulty(format!("it has version {}, and this ttac reads up to {VERSION}", saved.version)));
        } else if saved.inputs.iter().chain(&saved.outputs).any(|name| name.contains('/')) {
            return Err(faulty("it names a file outside its folder".to_owned()));
        } else if let Some(mistake) = saved.tool.adapter.as_ref().and_then(|adapter| adapter.check_usable().err()) {
            return Err(faulty(mistake.message));
        }
        saved.text = if saved.oracle == Oracle::Tiles { read(MODEL)? } else { read(MODEL).unwrap_or_default() };
        let mut files = saved.inputs.iter().map(|name| read(name).map(|text| TextFile { name: name.clone(), text }));
        saved.input = Input { model: files.next().transpose()?.unwrap_or_default(), query: files.next().transpose()? };
        saved.network = if saved.keeps_network_apart() { read(NETWORK)? } else { saved.input.model.text.clone() };
        saved.tool.locate_programs().map_err(TestError::Unable)?;
        Ok(saved)
    }

    pub fn compile(&self) -> Compilation {
        Compilation::new(Path::new(MODEL), self.text.clone(), self.trial.question.property)
    }

    /// Whether a run shows this failure. Version 1 worded details otherwise, so of those only the kind is compared.
    pub fn is_shown_by(&self, judgement: &Judgement) -> bool {
        judgement.failure().is_some_and(|failure| match self.version {
            1 => failure.kind == self.failure.kind,
            _ => failure.symptom() == self.failure.symptom(),
        })
    }

    /// Whether a smaller failure may take this one's place. A confirmed one never gives way to an unconfirmed one.
    pub fn is_kept_by(&self, smaller: &SavedFailure) -> bool {
        smaller.failure.symptom() == self.failure.symptom() && (self.is_unconfirmed || !smaller.is_unconfirmed)
    }

    pub fn comes_back(&self) -> Result<bool, TestError> {
        Ok(self.is_shown_by(&self.replay()?))
    }

    /// Runs the checker on the saved input, which a later release might not emit. The oracle is derived afresh.
    pub fn replay(&self) -> Result<Judgement, TestError> {
        let limits = if self.failure.kind == FailureKind::Timeout { self.limits.patient() } else { self.limits };
        Ok(self.rerun(true, limits)?.judgement)
    }

    /// Runs the checker on what the model is emitted as now.
    pub fn retry(&self, limits: Limits) -> Result<Rerun, TestError> {
        self.rerun(false, limits)
    }

    fn rerun(&self, as_saved: bool, limits: Limits) -> Result<Rerun, TestError> {
        let compilation = (self.oracle == Oracle::Tiles).then(|| self.compile());
        let mut test = match &compilation {
            Some(compilation) => {
                Test::new(&self.tool, compilation.model(None).map_err(TestError::Unable)?, &self.trial)?
            }
            None => {
                // A checker's own input has its disguises in it.
                let disguises =
                    if self.keeps_network_apart() { self.trial.disguises.clone() } else { Default::default() };
                let trial = Trial { disguises, ..self.trial.clone() };
                Test::of_network(&self.tool, &self.network, &trial, Wording::Verbatim, limits)?
            }
        };
        if as_saved && self.tool.adapter.is_some() && test.input.as_ref() != Some(&self.input) {
            test.input = Some(self.input.clone());
            if self.tool.target() == Target::OF_SAVED_NETWORKS {
                let TextFile { name, text } = &self.input.model;
                let faulty = |found: Diagnostic| TestError::cannot("read", Path::new(name), found.message);
                test.emission.problem = parse_problem(text, &self.trial.question).map_err(faulty)?;
            }
        }

        let runs = match &self.tool.adapter {
            Some(adapter) if as_saved => adapter.runs.clone(),
            _ => test.runs(&mut Random::new(0)),
        };
        let Some(outcome) = test.run(&runs, limits)?.pop() else {
            return Ok(Rerun { judgement: Judgement::Passed, saved: self.clone() });
        };
        let judgement = outcome.judgement.clone();
        let failure = judgement.failure().unwrap_or(&self.failure).clone();
        Ok(Rerun { judgement, saved: SavedFailure { failure, ..self.clone() }.with_evidence(&test, outcome) })
    }
}
