//! The public face of the library. Everything here is a promise, so it shows no inner type.

pub mod random;

use std::fmt;
use std::path::{Path, PathBuf};

use crate::base::diagnostic;
use crate::base::number::Rational;
use crate::base::source::{self, disk};
use crate::format::Target;
use crate::format::emit::{self, Emission, EmitError};
use crate::language::model::Property;
use crate::oracle::compile::{Compilation, Compiled};
use crate::question;
use crate::rewrite::disguise::Disguises;

/// The text of a `.tta` file.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    text: String,
}

/// Which question to ask. The default is Büchi acceptance of a file's only model.
#[derive(Clone, Debug, Default)]
pub struct Options {
    property: Property,
    model: Option<String>,
    mu: Option<String>,
    at: Vec<(String, String)>,
}
impl Options {
    /// Chooses what it takes to accept.
    #[must_use]
    pub fn property(self, property: Property) -> Options {
        Options { property, ..self }
    }

    /// Chooses among a file's models.
    #[must_use]
    pub fn model(self, name: &str) -> Options {
        Options { model: Some(name.to_owned()), ..self }
    }

    /// Chooses the value of the parameter for [`Source::build`]: `3`, `7/2` or `3.5`.
    #[must_use]
    pub fn mu(self, value: &str) -> Options {
        Options { mu: Some(value.to_owned()), ..self }
    }

    /// Chooses the value of one named parameter for [`Source::build`]. Either each has one, or none.
    #[must_use]
    pub fn at(mut self, parameter: &str, value: &str) -> Options {
        self.at.push((parameter.to_owned(), value.to_owned()));
        self
    }

    fn point(&self, compiled: Compiled) -> Result<Vec<Rational>, String> {
        let names = compiled.parameter_names();
        let value = |name: &String| self.at.iter().rfind(|(given, _)| given == name).map(|(_, value)| value);
        if self.at.iter().any(|(given, _)| !names.contains(given)) {
            return Err(compiled.wrong_parameters());
        }
        self.mu.iter().chain(names.iter().filter_map(value)).map(|text| text.parse()).collect()
    }
}

impl Source {
    /// Reads and decodes a file.
    ///
    /// # Errors
    /// If the file cannot be read, or is too large.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref().to_owned();
        let text =
            disk::read(&path).map_err(|error| Error::new(format!("cannot read `{}`: {error}", path.display())))?;
        Ok(Source { path, text })
    }

    /// `path` names the text in diagnostics, and is where its imports start from.
    pub fn from_text(path: impl AsRef<Path>, text: &str) -> Source {
        Source { path: path.as_ref().to_owned(), text: source::decode(text.into()) }
    }

    fn compile(&self, property: Property) -> Compilation {
        Compilation::new(&self.path, self.text.clone(), property)
    }

    /// Runs every check, and returns the errors and then the warnings.
    pub fn check(&self, options: &Options) -> Vec<Diagnostic> {
        let compilation = self.compile(options.property);
        compilation.diagnostics.iter().map(|found| Diagnostic::new(found, &compilation)).collect()
    }

    /// Derives a model's answer.
    ///
    /// # Errors
    /// If the source has errors, or the options name no one model.
    pub fn oracle(&self, options: &Options) -> Result<Answer, Error> {
        let compilation = self.compile(options.property);
        let compiled =
            compilation.model(options.model.as_deref()).map_err(|message| Error::about(message, &compilation))?;
        let witness = compiled.answer.witness.as_ref();
        Ok(Answer {
            value: compiled.answer.value.clone(),
            text: compiled.answer.value.to_string(),
            mu: witness.and_then(|witness| witness.mu()).map(|mu| mu.to_string()),
            path: witness
                .iter()
                .flat_map(|witness| &witness.path)
                .map(|visit| compiled.instance_name(visit.instance))
                .collect(),
        })
    }

    /// Writes a model's flattening. Its header says how to check it and what to expect.
    ///
    /// # Errors
    /// As for [`Source::oracle`], and if the target cannot express the model.
    pub fn build(&self, target: Target, options: &Options) -> Result<String, Error> {
        let compilation = self.compile(target.format().property(options.property));
        let compiled =
            compilation.model(options.model.as_deref()).map_err(|message| Error::about(message, &compilation))?;
        let at = options.point(compiled).map_err(Error::new)?;
        let emission = emit::lower(compiled, target.format().features).map_err(EmitError::Limit).and_then(|problem| {
            let emission =
                Emission::new(compiled, problem, target, target.format().features, &at, &Disguises::default())?;
            emission.obstacle().map_or(Ok(emission), |obstacle| Err(obstacle.into()))
        });
        let emission = emission.map_err(|error| match error {
            EmitError::Usage(message) => Error::new(message),
            EmitError::Limit(limit) => {
                let limit = Diagnostic::new(&limit, &compilation);
                Error { message: limit.to_string(), diagnostics: vec![limit] }
            }
        })?;
        Ok(emission.model_file(&self.path.file_stem().unwrap_or_default().to_string_lossy()).text)
    }
}

/// A model's exact answer. It displays as `ttac oracle` prints it.
#[derive(Clone, Debug)]
pub struct Answer {
    value: question::Answer,
    text: String,
    mu: Option<String>,
    path: Vec<String>,
}

impl Answer {
    /// Whether no run accepts, for any value of the parameter.
    pub fn is_empty(&self) -> bool {
        self.value.is_empty()
    }

    /// For a parametric model, the values with an accepting run, such as `(0, 1/3) | {2}`, or `p < 2 && q > 0`.
    pub fn set(&self) -> Option<&str> {
        self.value.is_set().then_some(&self.text)
    }

    /// For a priced model that can reach its goal, the least cost and whether some run has exactly that cost.
    pub fn cost(&self) -> Option<(u128, bool)> {
        let question::Answer::Cost(cost) = self.value else { return None };
        Some((cost.amount()?, cost.is_attained()))
    }

    /// The member of the set with the smallest denominator, then the smallest.
    pub fn witness_mu(&self) -> Option<&str> {
        self.mu.as_deref()
    }

    /// The instances on an accepting path. Empty if there is none.
    pub fn witness_path(&self) -> &[String] {
        &self.path
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// An error or a warning. It displays as on a terminal, with the source quoted.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    code: diagnostic::Code,
    message: String,
    place: Option<(String, usize, usize)>,
    rendered: String,
}

impl Diagnostic {
    fn new(found: &diagnostic::Diagnostic, compilation: &Compilation) -> Diagnostic {
        let place = diagnostic::place(found, &compilation.sources).map(|at| (at.file.to_owned(), at.line, at.column));
        let rendered = diagnostic::render(found, &compilation.sources, false);
        Diagnostic { code: found.code, message: found.message.clone(), place, rendered }
    }

    /// A code that `ttac explain` knows, such as `nrt`.
    pub fn code(&self) -> &str {
        self.code.name()
    }

    /// Whether it is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        !self.code.is_warning()
    }

    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file, line and column. Both count from 1, and columns count characters.
    pub fn place(&self) -> Option<(&str, usize, usize)> {
        self.place.as_ref().map(|(file, line, column)| (file.as_str(), *line, *column))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// Why there is no answer.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    fn new(message: String) -> Error {
        Error { message, diagnostics: Vec::new() }
    }

    fn about(message: String, compilation: &Compilation) -> Error {
        let errors = compilation.diagnostics.iter().filter(|found| found.is_error());
        Error { message, diagnostics: errors.map(|found| Diagnostic::new(found, compilation)).collect() }
    }

    /// The errors in the source. Empty if the fault lies elsewhere.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
