//! A saved failure: a folder with the model, the checker's input and output, a report, and `failure.json`.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::source::{TextFile, abridged, disk};
use crate::format::Target;
use crate::format::reader::Input;
use crate::language::model::Property;
use crate::oracle::compile::Compilation;
use crate::question::{Answer, Ask, NamedQuestion, Oracle};
use crate::rewrite::Feature;
use crate::testing::judge::{
    CheckerFailure, Judgement, Limits, Outcome, RunSpec, Symptom, Test, TestError, Tool, Trial,
};

const VERSION: u32 = 4;
/// The first in which the adapter's folder is relative to the failure's.
pub const FIRST_PORTABLE: u32 = 4;
pub const MANIFEST: &str = "failure.json";
pub const MODEL: &str = "model.tta";
pub const PICTURE: &str = "picture.svg";

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedFailure {
    pub version: u32,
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
    /// Shrinking was cut short.
    #[serde(default)]
    pub unfinished: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threshold: Option<Threshold>,
    /// For a slowdown, its work against the baseline's when it was found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ratio: Option<f64>,
    /// The same at its last run.
    #[serde(skip)]
    latest_ratio: Option<f64>,
    /// The words of the checker's message that are names in the input.
    #[serde(default)]
    names: Vec<String>,
    /// The checker's files in the adapter's folder. Before version 4 they were not noted.
    #[serde(default)]
    pub needs: Vec<String>,
    /// The campaign and the test that met it.
    pub origin: Option<String>,

    /// The other files of the folder.
    inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub command: Vec<String>,
    pub expected: String,
    /// The same in plain words, whatever the checker's are.
    #[serde(skip)]
    pub answer: String,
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
    /// Those of the input.
    #[serde(skip)]
    pub features: Vec<Feature>,
    /// The second opinion gave up when it was last run.
    #[serde(skip)]
    pub is_unconfirmed: bool,
}

/// The least size at which a family of built networks fails. It passes at the size before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Threshold {
    pub family: String,
    pub size: u64,
    pub unit: String,
}

impl fmt::Display for Threshold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Threshold { family, size, unit } = self;
        write!(f, "the family `{family}` fails with {size} {unit}, and passes with {}", size.saturating_sub(1))
    }
}

fn answer_in_words(test: &Test, question: &NamedQuestion) -> String {
    if test.expects_an_error() {
        return "an error, since the model is faulty".to_owned();
    }
    let emission = &test.emission;
    if emission.problem.question.ask().is_game() {
        return emission.expectation();
    } else if let Some(query) = &question.query {
        return match &emission.expected {
            Answer::Truth(true) => format!("`{query}` holds"),
            Answer::Truth(false) => format!("`{query}` does not hold"),
            value => format!("`{query}` is {value}"),
        };
    }
    let labels = emission.problem.labels();
    let goal = format!("the label{} {}", if labels.len() > 1 { "s" } else { "" }, abridged(&labels.join(", "), 200));
    let subject = if emission.expected.is_empty() { "no run" } else { "some run" };
    match (&emission.expected, emission.property()) {
        (Answer::Truth(_), Property::Reach) => format!("{subject} gets to a state with {goal}"),
        (Answer::Truth(_), Property::Buchi) => format!("{subject} meets {goal} again and again, for ever"),
        (Answer::Cost(cost), _) => format!("the least cost of a run to {goal} is {cost}"),
        (Answer::Chances(chances), _) => {
            let question = &emission.problem.question;
            let by = question.deadline().map(|deadline| format!(" at a time {deadline}")).unwrap_or_default();
            let end = if question.ask() == Ask::Pmin { "least" } else { "greatest" };
            format!("the {end} chance of getting to {goal}{by} is {}", chances.max)
        }
        (set, _) => format!("the values of the parameters for which some run accepts are {set}"),
    }
}

impl SavedFailure {
    pub fn new(tool: &Tool, run: &RunSpec, trial: Trial, limits: Limits, failure: CheckerFailure) -> SavedFailure {
        SavedFailure {
            version: VERSION,
            failure,
            tool: tool.with_run(run),
            trial,
            limits,
            flaky: false,
            unfinished: false,
            threshold: None,
            ratio: None,
            latest_ratio: None,
            names: Vec::new(),
            needs: Vec::new(),
            answer: String::new(),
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
            Some(input) if is_input => input.whole_text(),
            _ => network.to_owned(),
        };
        SavedFailure { oracle: Oracle::Engine, network, ..self }
    }

    /// Whether the network needs a file of its own.
    pub fn keeps_network_apart(&self) -> bool {
        self.oracle != Oracle::Tiles && self.tool.target() != Target::OF_SAVED_NETWORKS
    }

    /// The name of that file.
    pub fn network_file(&self) -> String {
        let target =
            if self.trial.question.query.is_some() { Target::OF_SAVED_QUERIES } else { Target::OF_SAVED_NETWORKS };
        format!("network.{}", target.format().extension)
    }

    pub fn with_evidence(self, test: &Test, outcome: Outcome) -> SavedFailure {
        let input = test.input.clone().unwrap_or_else(|| test.emission.files("model"));
        let question =
            NamedQuestion { query: self.trial.question.query.clone(), ..NamedQuestion::of(&test.emission.problem) };
        SavedFailure {
            answer: answer_in_words(test, &question),
            trial: Trial { question, ..self.trial },
            inputs: input.iter().map(|file| file.name.clone()).collect(),
            outputs: outcome.output.iter().map(|file| file.name.clone()).collect(),
            is_unconfirmed: matches!(outcome.judgement, Judgement::Unconfirmed(_)),
            ratio: self.ratio.or(outcome.ratio),
            latest_ratio: outcome.ratio,
            command: outcome.command,
            expected: test.emission.expectation(),
            input,
            output: outcome.output,
            features: Feature::all_in(&test.emission.problem),
            names: self.failure.names_from(&test.emission.problem.network),
            version: VERSION,
            ..self
        }
    }

    /// Its checker is still [to be found](Self::find_checker).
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
        let mut next = || files.next().transpose();
        let has_two = saved.trial.question.ask.relation().is_some() && !saved.tool.target().format().holds_pairs;
        saved.input =
            Input { model: next()?.unwrap_or_default(), second: if has_two { next()? } else { None }, query: next()? };
        saved.network =
            if saved.keeps_network_apart() { read(&saved.network_file())? } else { saved.input.whole_text() };

        Ok(saved)
    }

    pub fn compile(&self) -> Compilation {
        Compilation::new(Path::new(MODEL), self.text.clone(), self.trial.question.property())
    }

    pub fn symptom(&self) -> Symptom {
        self.failure.symptom(&self.names)
    }

    /// Whether a run on the same input shows this failure. Version 1 worded details otherwise, so of those only the
    /// kind is compared.
    pub fn is_shown_by(&self, judgement: &Judgement) -> bool {
        judgement.failure().is_some_and(|failure| match self.version {
            1 => failure.kind == self.failure.kind,
            _ => failure.symptom(&self.names).is_like(&self.symptom()),
        })
    }

    /// Whether a smaller failure may take this one's place. A confirmed one never gives way to an unconfirmed one.
    pub fn is_kept_by(&self, smaller: &SavedFailure) -> bool {
        let keeps_its_ratio =
            self.ratio.is_none_or(|found| smaller.latest_ratio.is_some_and(|ratio| ratio >= found / 2.0));
        keeps_its_ratio
            && smaller.symptom().is_like(&self.symptom())
            && (self.is_unconfirmed || !smaller.is_unconfirmed)
    }

    /// Its one run. `None` for the built-in engine.
    pub fn run(&self) -> Option<&RunSpec> {
        self.tool.adapter.as_ref()?.runs.first()
    }
}
