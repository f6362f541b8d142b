//! The front half of the compiler in one call: text to checked models with their answers.

use std::path::Path;

use crate::base::diagnostic::{self, Diagnostic, Diagnostics};
use crate::base::source::{Disk, Files, Sources};
use crate::language::elaborate::{self, Loaded, Module};
use crate::language::model::{Expansion, Kind, Model, Program, Property};
use crate::oracle::check::{self, Checked};
use crate::oracle::product::{Oracle, Solution};
use crate::question::Question;

pub struct Compilation {
    pub sources: Sources,
    pub program: Program,
    pub checked: Checked,
    pub property: Property,
    pub diagnostics: Vec<Diagnostic>,
}

/// A model without errors, and what is known of it.
#[derive(Clone, Copy)]
pub struct Compiled<'a> {
    pub oracle: Oracle<'a>,
    pub model: &'a Model,
    pub answer: &'a Solution,
}

impl<'a> Compiled<'a> {
    pub fn program(&self) -> &'a Program {
        self.oracle.program
    }

    pub fn name(&self) -> &'a str {
        &self.program().names[self.model.name.symbol]
    }

    pub fn expansion(&self) -> Expansion {
        Expansion::of(self.program(), &self.model.graph)
    }

    /// What to tell a user who gave values that do not fit the parameters.
    pub fn wrong_parameters(&self) -> String {
        match &self.parameter_names()[..] {
            [] => format!("`{}` is a {} model and has no mu", self.name(), self.model.kind.name()),
            names => format!("`{}` needs a value for each parameter, as in --at {}=1", self.name(), names.join("=1,")),
        }
    }

    /// What the model asks about its flattening.
    pub fn question(&self) -> Question {
        Question::of_model(self.model.kind, self.oracle.property)
    }

    pub fn parameter_names(&self) -> Vec<String> {
        self.model.parameter_names(&self.program().names)
    }

    pub fn instance_name(&self, instance: u32) -> String {
        self.program().instance(&self.model.graph, instance).name
    }
}

impl Compilation {
    /// `path` names the text in diagnostics, and is where its imports start from.
    pub fn new(path: &Path, text: String, property: Property) -> Compilation {
        Compilation::of_model(path, text, property, None)
    }

    /// Compiles a text. If `only` names a model, no other is checked or answered.
    pub fn of_model(path: &Path, text: String, property: Property, only: Option<&str>) -> Compilation {
        Compilation::with_modules(path, text, property, only, &Disk, drop).0
    }

    /// `keep` gets the syntax trees once they are elaborated. They are large, so most callers drop them.
    pub fn with_modules<T>(
        path: &Path,
        text: String,
        property: Property,
        only: Option<&str>,
        files: &dyn Files,
        keep: impl FnOnce(Vec<Module>) -> T,
    ) -> (Compilation, T) {
        let mut diagnostics = Diagnostics::default();
        let Loaded { sources, names, modules } = elaborate::load(path, text, files, &mut diagnostics);
        let program = elaborate::elaborate(&modules, names, &mut diagnostics);
        let kept = keep(modules);
        let checked = check::check(&program, property, only, &mut diagnostics);
        (Compilation { sources, program, checked, property, diagnostics: diagnostics.into_sorted() }, kept)
    }

    /// The text that was compiled, without its imports.
    pub fn text(&self) -> &str {
        self.sources.first_of_user().map_or("", |source| &source.text)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The errors as a terminal would show them, without colour.
    pub fn rendered_errors(&self) -> String {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        errors.map(|error| diagnostic::render(error, &self.sources, false)).collect()
    }

    pub fn oracle(&self, kind: Kind) -> Oracle<'_> {
        Oracle { program: &self.program, weights: &self.checked.weights, kind, property: self.property.for_kind(kind) }
    }

    /// The models that have an answer.
    pub fn models(&self) -> impl Iterator<Item = Compiled<'_>> {
        let all = self.program.models.iter().zip(&self.checked.answers);
        all.filter_map(|(model, answer)| {
            Some(Compiled { oracle: self.oracle(model.kind), model, answer: answer.as_ref()? })
        })
    }

    /// One of this compilation's models, if it has an answer.
    pub fn with_answer(&self, model: &Model) -> Option<Compiled<'_>> {
        self.models().find(|compiled| std::ptr::eq(compiled.model, model))
    }

    /// The model with this name, or the only one, whatever its errors. The error is a message for the user.
    pub fn declared_model(&self, name: Option<&str>) -> Result<&Model, String> {
        let models = &self.program.models;
        let name_of = |model: &Model| &self.program.names[model.name.symbol];
        let names = || models.iter().map(name_of).collect::<Vec<_>>().join(", ");
        let mut candidates = models.iter().filter(|model| name.is_none_or(|name| name == name_of(model)));
        match (candidates.next(), candidates.next(), name) {
            (Some(only), None, _) => Ok(only),
            _ if models.is_empty() => Err("the file declares no model".to_owned()),
            (.., Some(name)) => Err(format!("there is no model `{name}`; the file has {}", names())),
            _ => Err(format!("the file has several models; choose one with --model: {}", names())),
        }
    }

    /// The model with this name, or the only one, with its answer. The file must have no errors.
    pub fn model(&self, name: Option<&str>) -> Result<Compiled<'_>, String> {
        let declared = (!self.has_errors()).then(|| self.declared_model(name)).transpose()?;
        declared.and_then(|model| self.with_answer(model)).ok_or_else(|| self.rendered_errors())
    }
}
