//! Reads the file that `ttac verify` is asked about.

use std::path::Path;

use super::VerifyArgs;
use super::methods::Job;
use crate::base::diagnostic::Code;
use crate::base::source::disk;
use crate::cli::console::{CommandError, CommandResult, Console};

use crate::base::diagnostic::Diagnostic;
use crate::format::tabec::{self, read_tabec, whole_automaton};
use crate::format::{Reader, Target};
use crate::network::FINAL;
use crate::oracle::check::{decidability, is_about_decidability, is_about_weights};
use crate::oracle::compile::Compilation;

use crate::base::source::{SourceFile, Sources};
use crate::verify::Subject;

const ONE_VALUE: &str = "`--mu V` checks one value of any automaton";

enum InputFormat {
    Tta,
    Tabec,
    Network(&'static Reader),
}

impl InputFormat {
    /// By the extension, or else by how the text starts.
    fn of(path: &Path, text: &str) -> InputFormat {
        let readers = || {
            Target::ALL
                .iter()
                .map(|target| target.format())
                .filter_map(|format| Some((format.extension, format.reader.as_ref()?)))
        };
        let has_extension = |known: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(known));
        let first_line = text.lines().map(str::trim_start).find(|line| !line.is_empty()).unwrap_or_default();
        if has_extension("tta") {
            InputFormat::Tta
        } else if let Some((_, reader)) = readers().find(|(extension, _)| has_extension(extension)) {
            InputFormat::Network(reader)
        } else if has_extension(tabec::EXTENSION) || tabec::recognises(first_line) {
            InputFormat::Tabec
        } else if let Some((_, reader)) = readers().find(|(_, reader)| (reader.recognises)(first_line)) {
            InputFormat::Network(reader)
        } else {
            InputFormat::Tta
        }
    }
}

impl VerifyArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let text = console.read(&self.file)?;
        let format = InputFormat::of(&self.file, &text);
        if !matches!(format, InputFormat::Network(_)) && !self.labels.iter().all(|label| label == FINAL) {
            return Err(CommandError::Usage("only a .tck file has labels to choose from".to_owned()));
        }
        if let InputFormat::Tta = format {
            return self.tta(text, console);
        }
        let (sources, source) = console.source(&self.file, text)?;
        let subject = if let InputFormat::Network(reader) = format {
            let labels = if self.labels.is_empty() { &[FINAL.to_owned()][..] } else { &self.labels };
            let file = console.network(reader, &source, &sources)?;
            if disk::is_reencoded(&self.file) {
                let warning = Diagnostic::new(
                    Code::Tchecker,
                    "tChecker refuses a byte-order mark, UTF-16, and lines that end in CR alone",
                );
                console.show(&warning.hint("save the file as plain ASCII"), &sources);
            }
            let mut subject = Subject::of_file(file, labels).map_err(|error| console.reject(&error, &sources))?;
            subject.network.goal_is_apart = self.apart;
            subject
        } else {
            self.xml(&source, &sources, console)?
        };
        Job { flags: &self, sources: &sources, compiled: None, text: &source.text }.run(subject, console)
    }

    fn xml(&self, source: &SourceFile, sources: &Sources, console: &Console) -> CommandResult<Subject> {
        let reject = |error: Diagnostic| console.reject(&error, sources);
        let program = whole_automaton(read_tabec(source).map_err(reject)?, "Automaton");
        if !self.fixes_parameters() {
            let faults = decidability(&program, &program.models[0]).into_iter();
            console.show_all(&faults.map(|found| found.hint(ONE_VALUE)).collect::<Vec<_>>(), sources)?;
        }
        Subject::of_model(&program, &program.models[0]).map_err(reject)
    }

    fn tta(&self, text: String, console: &mut Console) -> CommandResult {
        let mut compilation = Compilation::of_model(&self.file, text, console.property(), console.model.as_deref());
        let all = std::mem::take(&mut compilation.diagnostics).into_iter();
        // Such a model can be checked, although it has no oracle.
        let (harmless, kept): (Vec<_>, Vec<_>) =
            all.partition(|found| is_about_weights(found) || (self.fixes_parameters() && is_about_decidability(found)));
        console.show_all(&kept.into_iter().map(with_way_out).collect::<Vec<_>>(), &compilation.sources)?;
        let model = compilation.declared_model(console.model.as_deref()).map_err(CommandError::Usage)?;
        let compiled = compilation.with_answer(model);
        if let Some(reason) = harmless.first().filter(|_| compiled.is_none() && !console.json) {
            console.tell(&format!("note: there is no oracle to compare with, since {}", reason.message));
        }
        let subject = Subject::of_model(&compilation.program, model);
        let subject = subject.map_err(|limit| console.reject(&limit, &compilation.sources))?;
        Job { flags: self, sources: &compilation.sources, compiled, text: "" }.run(subject, console)
    }
}

fn with_way_out(found: Diagnostic) -> Diagnostic {
    if is_about_decidability(&found) { found.note(ONE_VALUE) } else { found }
}
