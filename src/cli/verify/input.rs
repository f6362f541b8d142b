//! Reads the file that `ttac verify` is asked about.

use super::VerifyArgs;
use super::methods::Job;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::disk;
use crate::cli::console::{CommandError, CommandResult, Console};
use crate::format::FileKind;
use crate::format::reader::{ChosenReading, LabelledReader, QueriedReader, Reading};
use crate::network::FINAL;
use crate::oracle::check::{decidability, is_about_decidability, is_about_weights};
use crate::oracle::compile::Compilation;
use crate::question::NamedQuestion;
use crate::verify::Subject;

const ONE_VALUE: &str = "`--mu V` checks one value of any automaton";

impl VerifyArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        if self.consistency {
            return self.consistency(console);
        }
        let (kind, text) = self.set.read(&self.file, console)?;
        if self.require && !kind.has_queries() {
            return Err(CommandError::Usage("--require is for the queries of a file of Uppaal".to_owned()));
        } else if let FileKind::Properties(_, read) = kind {
            return self.answer_properties(read, text, console);
        } else if !kind.has_queries() && self.reading().is_some() {
            return Err(CommandError::Usage("--query, --queries and --as are for a file of Uppaal".to_owned()));
        } else if !matches!(kind, FileKind::Labelled(..)) && !self.labels.iter().all(|label| label == FINAL) {
            return Err(CommandError::Usage("only a .tck file has labels to choose from".to_owned()));
        }
        match kind {
            FileKind::Tiles => self.tta(text, console),
            FileKind::Labelled(_, read) => self.labelled(read, text, console),
            FileKind::Queried(_, reader) => self.queried(reader, text, console),
            other => Err(console.refuse(other, &self.file, text, "verify")),
        }
    }

    fn labelled(&self, read: LabelledReader, text: String, console: &mut Console) -> CommandResult {
        let (sources, source) = console.source(&self.file, text)?;
        let file = console.network(read, &source, &sources)?;
        if disk::is_reencoded(&self.file) {
            let message = "tChecker refuses a byte-order mark, UTF-16, and lines that end in CR alone";
            console.show(&Diagnostic::new(Code::Tchecker, message).hint("save the file as plain ASCII"), &sources);
        }
        let labels = if self.labels.is_empty() { vec![FINAL.to_owned()] } else { self.labels.clone() };
        let question = NamedQuestion { is_apart: self.apart, ..NamedQuestion::new(console.property(), &labels) };
        let subject = Subject::of_file(file, &question).map_err(|error| console.reject(&error, &sources))?;
        Job { flags: self, sources: &sources, compiled: None, text: &source.text }.run(subject, console)
    }

    fn queried(&self, reader: &QueriedReader, text: String, console: &mut Console) -> CommandResult {
        let (sources, source) = console.source(&self.file, text)?;
        let ChosenReading { reading, warning } = (reader.reading)(&source, self.reading());
        console.show_all(warning.as_slice(), &sources)?;
        if reading == Reading::Queries {
            return self.answer_queries(reader, source.text.clone(), console);
        } else if !self.set.set.is_empty() || self.require {
            return Err(CommandError::Usage(
                "--set and --require are not for a file that is read as TABEC's".to_owned(),
            ));
        }
        let reject = |error: Diagnostic| console.reject(&error, &sources);
        let program = (reader.read_tiles)(&source).map_err(reject)?;
        if !self.fixes_parameters() {
            let faults = decidability(&program, &program.models[0]).into_iter();
            console.show_all(&Vec::from_iter(faults.map(|found| found.hint(ONE_VALUE))), &sources)?;
        }
        let subject = Subject::of_model(&program, &program.models[0], console.property()).map_err(reject)?;
        Job { flags: self, sources: &sources, compiled: None, text: "" }.run(subject, console)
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
        if let Some(reason) = harmless.first()
            && compiled.is_none()
            && !console.json
        {
            console.tell(&format!("note: there is no oracle to compare with, since {}", reason.message));
        }
        let subject = Subject::of_model(&compilation.program, model, console.property());
        let subject = subject.map_err(|limit| console.reject(&limit, &compilation.sources))?;
        Job { flags: self, sources: &compilation.sources, compiled, text: "" }.run(subject, console)
    }
}

fn with_way_out(found: Diagnostic) -> Diagnostic {
    if is_about_decidability(&found) { found.note(ONE_VALUE) } else { found }
}
