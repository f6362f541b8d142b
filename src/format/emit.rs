//! The back half of the compiler: a checked model to a file for one target, and what its checker should answer.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::facts::{Question, Writer};
use super::{Document, MARK, Target, is_reserved};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Rational;
use crate::base::source::{TextFile, abridged};
use crate::language::model::{Kind, Property};
use crate::network::disguise::Disguises;
use crate::network::{Network, flatten, for_checkers};
use crate::oracle::compile::Compiled;
use crate::oracle::product::Value;

pub enum EmitError {
    /// The request makes no sense for this model.
    Usage(String),
    Limit(Diagnostic),
}

impl From<Diagnostic> for EmitError {
    fn from(limit: Diagnostic) -> EmitError {
        EmitError::Limit(limit)
    }
}

/// A network that a target can hold, with the answer that the oracle demands of its checker.
pub struct Emission {
    pub target: Target,
    pub network: Network,
    pub property: Property,
    pub mu: Option<Rational>,
    pub expected: Value,
    disguises: Disguises,
    /// The model's name, kind and whole answer.
    summary: String,
}

/// The flattening with strict time and divergence written in, and `mu` still open.
pub fn lower(compiled: Compiled) -> Result<Network, Diagnostic> {
    let mut network = flatten(compiled.program(), compiled.model, &compiled.expansion(), is_reserved)?;
    for_checkers(&mut network, compiled.oracle.property);
    Ok(network)
}

/// Refuses a number that the target cannot hold.
pub fn fits_target(target: Target, needed: u128) -> Result<(), Diagnostic> {
    let Some(largest) = target.format().largest_number.filter(|largest| needed > u128::from(*largest)) else {
        return Ok(());
    };
    let (name, largest, needed) = (target.format().name, limits::grouped(largest), limits::grouped(needed));
    let message = format!("{name} holds numbers up to {largest}, and this model needs {needed}");
    Err(Diagnostic::new(Code::Limit, message).hint("use smaller constants"))
}

impl Emission {
    /// `network` is the model, [lowered](lower), and the model was compiled for the property that the target answers.
    pub fn new(
        compiled: Compiled,
        mut network: Network,
        target: Target,
        mu: Option<Rational>,
        disguises: &Disguises,
    ) -> Result<Emission, EmitError> {
        let (kind, answer) = (compiled.model.kind, compiled.answer);
        if kind == Kind::Priced && !target.format().has_costs {
            return Err(EmitError::Usage(format!(
                "{} cannot express costs; use --target uppaal or xta",
                target.format().name
            )));
        }
        let mu = match (kind, mu) {
            (Kind::Parametric, _) if target.format().keeps_mu => mu,
            (Kind::Parametric, _) => {
                mu.or(answer.witness.as_ref().and_then(|witness| witness.mu)).or(Some(Rational::ONE))
            }
            (_, None) => None,
            (_, Some(_)) => {
                return Err(EmitError::Usage(format!(
                    "`{}` is a {} model and has no mu",
                    compiled.name(),
                    kind.name()
                )));
            }
        };
        if let Some(mu) = mu.filter(|_| !target.format().keeps_mu) {
            network.fix_mu(mu)?;
        }
        disguises.apply(&mut network);
        let expected = if mu.is_some() { Value::Truth(answer.value.holds_at(mu)) } else { answer.value.clone() };
        let summary = format!("the {} model {}, whose answer is {}", kind.name(), compiled.name(), answer.value);
        let (property, disguises) = (compiled.oracle.property, disguises.clone());
        let mut emission = Emission { target, network, property, mu, expected, disguises, summary };
        emission.fit_target()?;
        Ok(emission)
    }

    fn fit_target(&mut self) -> Result<(), Diagnostic> {
        if self.target.format().needs_one_initial_location {
            self.network.merge_initial_locations();
        }
        let prices = self.network.processes.iter().flat_map(|process| {
            process.locations.iter().map(|location| location.rate).chain(process.edges.iter().map(|edge| edge.cost))
        });
        let total = if let Value::Cost(cost) = self.expected { cost.amount().unwrap_or(0) } else { 0 };
        let needed = u128::from(prices.fold(self.network.max_constant(), u64::max)).max(total);
        fits_target(self.target, needed).map_err(|limit| match self.scale() {
            1 => limit,
            scale => limit.note(format!("constants are multiplied by {scale}")).hint("choose a simpler --mu"),
        })
    }

    /// What every constant has been multiplied by.
    pub fn scale(&self) -> i64 {
        self.mu.filter(|_| !self.target.format().keeps_mu).map_or(1, Rational::denominator)
    }

    fn question(&self) -> Question<'_> {
        Question { network: &self.network, property: self.property, expected: &self.expected }
    }

    /// The path of the second file that goes with the one at `path`, if the format has one.
    pub fn query_path(&self, path: &Path) -> Option<PathBuf> {
        self.target.format().query.as_ref().map(|query| path.with_extension(query.extension))
    }

    /// The command that checks the file at `path`, if the format has one.
    pub fn command(&self, path: &Path) -> Option<String> {
        let command = self.target.format().command?;
        let file = shell_word(&path.to_string_lossy());
        let query = shell_word(&self.query_path(path).unwrap_or_default().to_string_lossy());
        Some(command(&self.question(), &file, &query))
    }

    /// The answer in the checker's own words.
    pub fn expectation(&self) -> String {
        (self.target.format().expectation)(&self.question())
    }

    /// What a user must know before trusting the checker with this file.
    pub fn caveats(&self) -> Vec<&'static str> {
        let format = self.target.format();
        let mut caveats = Vec::from_iter((format.caveat)(&self.question()));
        if format.largest_number.is_some_and(|largest| self.network.max_constant() > largest / 4) {
            caveats.push("The constants are near the end of the checker's range: sums of them may make it abort.");
        }
        caveats
    }

    /// The comment that opens the file at `path`. It names no folder, so the file is the same wherever it is built.
    fn header(&self, path: &Path) -> Vec<String> {
        let mut lines = vec![format!("{MARK} from {}.", abridged(&self.summary, 400))];
        lines.push(format!("property: {}", self.property.name()));
        lines.extend(self.mu.map(|mu| format!("mu = {mu}, scale = {}", self.scale())));
        let Disguises { names, seed } = &self.disguises;
        lines.extend((!names.is_empty()).then(|| format!("disguises: {}, seed {seed}", names.join(","))));
        lines.extend(
            self.command(Path::new(path.file_name().unwrap_or_default())).map(|command| format!("check: {command}")),
        );
        lines.push(format!("expect: {}", self.expectation()));
        lines.extend(self.caveats().into_iter().map(str::to_owned));
        lines
    }

    fn write_with(&self, write: Writer, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        write(
            &Document { network: &self.network, property: self.property, mu: self.mu, header: &self.header(path) },
            out,
        )
    }

    pub fn write(&self, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        self.write_with(self.target.format().write, path, out)
    }

    /// Writes the query that goes with the file at `path`, if the format has one.
    pub fn write_query(&self, path: &Path, out: &mut dyn Write) -> io::Result<()> {
        let Some(query) = &self.target.format().query else { return Ok(()) };
        self.write_with(query.write, path, out)
    }

    fn file(&self, stem: &str, extension: &str, write: Writer) -> TextFile {
        let (model, mut bytes) = (format!("{stem}.{}", self.target.format().extension), Vec::new());
        // Writing to memory cannot fail.
        self.write_with(write, Path::new(&model), &mut bytes).ok();
        TextFile { name: format!("{stem}.{extension}"), text: String::from_utf8(bytes).unwrap_or_default() }
    }

    pub fn model_file(&self, stem: &str) -> TextFile {
        self.file(stem, self.target.format().extension, self.target.format().write)
    }

    /// The checker's input, with names that start with `stem`.
    pub fn files(&self, stem: &str) -> Input {
        let query = self.target.format().query.as_ref().map(|query| self.file(stem, query.extension, query.write));
        Input { model: self.model_file(stem), query }
    }
}

/// The files that a checker is given.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    pub model: TextFile,
    pub query: Option<TextFile>,
}

impl Input {
    pub fn iter(&self) -> impl Iterator<Item = &TextFile> {
        std::iter::once(&self.model).chain(&self.query)
    }
}

/// A word that a POSIX shell reads back unchanged, and no program takes for a flag.
pub fn shell_word(word: &str) -> String {
    let word = if word.starts_with('-') { format!("./{word}") } else { word.to_owned() };
    shlex::try_quote(&word).map_or_else(|_| word.clone(), String::from)
}
