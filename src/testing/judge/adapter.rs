//! Adapters: how to run a checker and read its answer, as data. `docs/adapters.md` describes the format.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Random;
use crate::base::source::SourceFile;
use crate::base::system::process;
use crate::format::Target;
use crate::format::certificate::Zones;
use crate::language::model::{Kind, Property};
use crate::network::Feature;
use crate::network::disguise::DISGUISES;

const VERSION: u32 = 1;

pub const PRESETS: [(&str, &str); 4] = [
    ("tchecker", include_str!("../../../adapters/tchecker.toml")),
    ("uppaal", include_str!("../../../adapters/uppaal.toml")),
    ("cora", include_str!("../../../adapters/cora.toml")),
    ("imitator", include_str!("../../../adapters/imitator.toml")),
];

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern(pub std::sync::Arc<Regex>);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Pattern, regex::Error> {
        Regex::new(&text).map(|regex| Pattern(regex.into()))
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> String {
        pattern.0.as_str().to_owned()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Adapter {
    version: u32,
    pub name: String,
    pub target: Target,
    #[serde(default = "default_kinds")]
    pub kinds: Vec<Kind>,
    /// `None` is all that the target can express.
    pub disguises: Option<Vec<String>>,
    pub output: Output,
    #[serde(rename = "run")]
    pub runs: Vec<RunSpec>,
    #[serde(default)]
    pub known: Vec<Known>,
}

/// A fault that the checker is known to have. It is counted, and fails no test.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Known {
    /// Searched for in `KIND in RUN: DETAIL`.
    pub pattern: Pattern,
    #[serde(default)]
    pub only: Vec<Feature>,
}

fn default_kinds() -> Vec<Kind> {
    vec![Kind::Parametric, Kind::Plain]
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Output {
    pub nonempty: Option<Pattern>,
    pub empty: Option<Pattern>,
    pub cost: Option<Pattern>,
    pub set: Option<Pattern>,
    /// Read instead of the two streams.
    pub file: Option<String>,
    #[serde(default = "default_statuses")]
    pub statuses: Vec<i32>,
}

fn default_statuses() -> Vec<i32> {
    vec![0]
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RunSpec {
    pub name: String,
    pub property: Property,
    pub command: Vec<String>,
    #[serde(default)]
    choose: BTreeMap<String, Vec<String>>,
    pub witness: Option<String>,
    #[serde(default)]
    pub zones: Zones,
    #[serde(default)]
    pub only: Vec<Feature>,
    #[serde(default)]
    pub unless: Vec<Feature>,
}

impl RunSpec {
    /// The built-in engine's one run.
    pub fn builtin(property: Property) -> RunSpec {
        RunSpec { name: property.name().to_owned(), property, ..RunSpec::default() }
    }

    /// The run with each of its choices made.
    pub fn chosen(&self, random: &mut Random) -> RunSpec {
        let mut run = self.clone();
        for (key, values) in std::mem::take(&mut run.choose) {
            let (placeholder, value) = (format!("{{{key}}}"), random.pick(&values));
            for word in run.command.iter_mut().chain(&mut run.witness) {
                *word = word.replace(&placeholder, value);
            }
        }
        run
    }

    fn fault(&self, target: Target) -> Option<String> {
        let key = self.witness.as_ref().and_then(|kind| kind.strip_prefix('{')?.strip_suffix('}'));
        let kinds = key.and_then(|key| self.choose.get(key)).map_or(self.witness.as_slice(), Vec::as_slice);
        let faults = [
            (self.command.is_empty(), "`command` is empty"),
            (self.choose.values().any(Vec::is_empty), "a list in `choose` is empty"),
            (target.format().property(self.property) != self.property, "this target has only `property = \"reach\"`"),
            (
                !kinds.is_empty() && target.format().read_certificate.is_none(),
                "only a checker of .tck files can have a `witness`",
            ),
            (
                kinds.iter().any(|kind| !["none", "symbolic", "concrete", "graph"].contains(&kind.as_str())),
                "`witness` is none, symbolic, concrete or graph",
            ),
        ];
        faults.into_iter().find(|(found, _)| *found).map(|(_, fault)| format!("in the run `{}`, {fault}", self.name))
    }
}

impl Adapter {
    pub fn parse(source: &SourceFile) -> Result<Adapter, Diagnostic> {
        // Two blanks keep the offsets.
        let parsed =
            toml::from_str::<Adapter>(&source.text).or_else(|_| toml::from_str(&source.text.replace('\u{a0}', "  ")));
        let adapter = parsed.map_err(|error| malformed(source, &error))?;
        adapter.fault().map_or(Ok(adapter), |fault| {
            Err(Diagnostic::new(Code::Type, fault).at(source.span(0..0), "in this adapter"))
        })
    }

    /// What makes it unusable, although it has the right form.
    pub fn fault(&self) -> Option<String> {
        let (output, priced) = (&self.output, self.kinds.contains(&Kind::Priced));
        let is_known = |name: &String| DISGUISES.iter().any(|disguise| disguise.name == name);
        let faults = [
            (self.version != VERSION, "this ttac reads adapters of `version = 1`"),
            (self.runs.is_empty() || self.kinds.is_empty(), "an adapter needs a kind of model, and a `[[run]]`"),
            (
                output.set.is_none() && (output.empty.is_none() || output.nonempty.is_none()),
                "`[output]` needs `empty` and `nonempty`, or `set`",
            ),
            (output.set.is_some() && self.target.format().read_set.is_none(), "`set` needs a target that keeps mu"),
            (
                output.set.iter().chain(&output.cost).any(|pattern| pattern.0.captures_len() < 2),
                "`cost` and `set` need a group in brackets",
            ),
            (priced && !self.target.format().has_costs, "this target cannot express priced models"),
            (
                !self.disguises.iter().flatten().all(is_known),
                "`disguises` has a name that `ttac build --help` does not list",
            ),
        ];
        let own = faults.into_iter().find(|(found, _)| *found).map(|(_, fault)| fault.to_owned());
        own.or_else(|| self.runs.iter().find_map(|run| run.fault(self.target)))
    }
}

fn malformed(source: &SourceFile, error: &toml::de::Error) -> Diagnostic {
    let fits = |range: &std::ops::Range<usize>| source.text.get(range.clone()).is_some();
    let range = error.span().filter(fits).unwrap_or(0..0);
    let (line, message) = (&source.text[source.line_range(source.line_of(range.start))], error.message());
    let hint = if line.contains(['“', '”', '‘', '’', '„']) {
        "these are curly quotes; write straight ones: `\"`"
    } else if line.contains(":=") || line.contains("==") {
        "a key and its value are joined by `=`"
    } else if line.trim_start().starts_with("command") && message.contains("expected a sequence") {
        "a command is a list of arguments, such as [\"checker\", \"{model}\"], and no shell reads it"
    } else if message.starts_with("unknown") && source.text[range.clone()].contains(char::is_uppercase) {
        "keys and their fixed values are in lower case"
    } else {
        "docs/adapters.md describes the format"
    };
    Diagnostic::new(Code::Syntax, message).at(source.span(range), "").hint(hint)
}

/// A checker to test.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tool {
    /// `None` is the built-in engine.
    pub adapter: Option<Adapter>,
    /// The adapter's folder, for `{dir}` and for a program's relative path.
    pub dir: PathBuf,
    /// Where each program was found.
    #[serde(skip)]
    programs: BTreeMap<String, PathBuf>,
}

impl Tool {
    pub fn new(adapter: Option<Adapter>, dir: &Path) -> Tool {
        Tool { adapter, dir: dir.to_owned(), programs: BTreeMap::new() }
    }

    pub fn name(&self) -> &str {
        self.adapter.as_ref().map_or("builtin", |adapter| &adapter.name)
    }

    pub fn target(&self) -> Target {
        self.adapter.as_ref().map_or(Target::Json, |adapter| adapter.target)
    }

    pub fn kinds(&self) -> &[Kind] {
        self.adapter.as_ref().map_or(&Kind::ALL, |adapter| &adapter.kinds)
    }

    pub fn answers(&self, property: Property) -> bool {
        self.adapter.as_ref().is_none_or(|adapter| adapter.runs.iter().any(|run| run.property == property))
    }

    /// Finds every program, so that a missing one is known before any test. The error is a message for the user.
    pub fn locate_programs(&mut self) -> Result<(), String> {
        for run in self.adapter.iter().flat_map(|adapter| &adapter.runs) {
            let Some(word) = run.command.first() else { continue };
            let choices = run.choose.iter().find(|(key, _)| *word == format!("{{{key}}}"));
            for word in choices.map_or(std::slice::from_ref(word), |(_, values)| values) {
                let path = PathBuf::from(word.replace("{dir}", &self.dir.to_string_lossy()));
                let (path, place) = if word.contains('/') { (self.dir.join(path), "there") } else { (path, "on PATH") };
                let missing = || format!("cannot start `{}`: no such program is {place}", path.display());
                self.programs.insert(word.clone(), process::locate(&path).ok_or_else(missing)?);
            }
        }
        Ok(())
    }

    pub fn program<'a>(&'a self, word: &'a str) -> &'a Path {
        self.programs.get(word).map_or(Path::new(word), PathBuf::as_path)
    }
}
