//! Reads the file that `ttac verify` is asked about.

use super::VerifyArgs;
use super::args::Reading;
use super::methods::Job;
use crate::base::diagnostic::{Code, Diagnostic, Label};
use crate::base::source::{SourceFile, Sources, disk};
use crate::cli::console::{CommandError, CommandResult, Console};
use crate::cli::file_kind::FileKind;
use crate::format::MARK;
use crate::format::tabec::{read_tabec, whole_automaton};
use crate::format::uppaal::read::{outline, read_uppaal};
use crate::network::FINAL;
use crate::oracle::check::{decidability, is_about_decidability, is_about_weights};
use crate::oracle::compile::Compilation;
use crate::question::NamedQuestion;
use crate::verify::Subject;

const ONE_VALUE: &str = "`--mu V` checks one value of any automaton";

impl VerifyArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let text = console.read(&self.file)?;
        let kind = FileKind::of(&self.file, &text);
        if !kind.is_uppaal() && (self.queries.are_given() || self.reading.is_some()) {
            return Err(CommandError::Usage("--query, --queries and --as are for a file of Uppaal".to_owned()));
        } else if kind != FileKind::Tck && !self.labels.iter().all(|label| label == FINAL) {
            return Err(CommandError::Usage("only a .tck file has labels to choose from".to_owned()));
        }
        match kind {
            FileKind::Tta => return self.tta(text, console),
            FileKind::Other(_) => return Err(kind.refusal(&self.file, text, "verify", console)),
            _ => {}
        }
        let (sources, source) = console.source(&self.file, text)?;
        if kind.is_uppaal() && !self.is_for_tabec(kind, &source, &sources, console) {
            return self.answer_queries(source.text.clone(), console);
        }
        let subject = if kind == FileKind::Tck {
            let labels = if self.labels.is_empty() { &[FINAL.to_owned()][..] } else { &self.labels };
            let file = console.network(&source, &sources)?;
            if disk::is_reencoded(&self.file) {
                let warning = Diagnostic::new(
                    Code::Tchecker,
                    "tChecker refuses a byte-order mark, UTF-16, and lines that end in CR alone",
                );
                console.show(&warning.hint("save the file as plain ASCII"), &sources);
            }
            let question =
                NamedQuestion { property: console.property(), labels: labels.to_vec(), is_apart: self.apart };
            Subject::of_file(file, &question).map_err(|error| console.reject(&error, &sources))?
        } else {
            self.xml(&source, &sources, console)?
        };
        Job { flags: &self, sources: &sources, compiled: None, text: &source.text }.run(subject, console)
    }

    /// It warns wherever the other reading could have been meant.
    fn is_for_tabec(&self, kind: FileKind, source: &SourceFile, sources: &Sources, console: &Console) -> bool {
        if self.reading == Some(Reading::Uppaal)
            || (self.reading.is_none() && (self.queries.are_given() || kind == FileKind::Xta))
        {
            return false;
        }
        let (Ok(outline), tabec) = (outline(source), read_tabec(source)) else { return true };
        let is_unfit_for_uppaal = || {
            read_uppaal(source).is_err_and(|error| error.message.contains("`param`") || source.text.contains("bound:"))
        };
        let is_tabec = self.reading.is_some()
            || (outline.has_colour && tabec.is_ok())
            || (outline.templates == 1 && is_unfit_for_uppaal());
        match (tabec, outline.queries.first()) {
            (Ok(_), Some(query)) if is_tabec => {
                let warning =
                    Diagnostic::new(Code::Uppaal, "this file is read as TABEC reads it, so its queries are ignored")
                        .at(query.span, "ignored");
                console.show(
                    &warning
                        .note("TABEC asks whether a coloured location is met")
                        .hint("`--as uppaal` answers the queries"),
                    sources,
                );
            }
            (Err(reason), _)
                if !is_tabec
                    && outline.has_colour
                    && outline.templates == 1
                    && !source.text.contains(MARK)
                    && read_uppaal(source).is_ok() =>
            {
                let warning =
                    Diagnostic::new(Code::Uppaal, "this file is read as Uppaal reads it, so its colours mean nothing");
                let labels = reason
                    .labels
                    .into_iter()
                    .map(|label| Label { message: "outside TABEC's conventions".to_owned(), ..label })
                    .collect();
                console.show(&Diagnostic { labels, ..warning }.hint("`--as uppaal` says that this is meant"), sources);
            }
            _ => {}
        }
        is_tabec
    }

    fn xml(&self, source: &SourceFile, sources: &Sources, console: &Console) -> CommandResult<Subject> {
        let reject = |error: Diagnostic| console.reject(&error, sources);
        let program = whole_automaton(read_tabec(source).map_err(reject)?, "Automaton");
        if !self.fixes_parameters() {
            let faults = decidability(&program, &program.models[0]).into_iter();
            console.show_all(&faults.map(|found| found.hint(ONE_VALUE)).collect::<Vec<_>>(), sources)?;
        }
        Subject::of_model(&program, &program.models[0], console.property()).map_err(reject)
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
        let subject = Subject::of_model(&compilation.program, model, console.property());
        let subject = subject.map_err(|limit| console.reject(&limit, &compilation.sources))?;
        Job { flags: self, sources: &compilation.sources, compiled, text: "" }.run(subject, console)
    }
}

fn with_way_out(found: Diagnostic) -> Diagnostic {
    if is_about_decidability(&found) { found.note(ONE_VALUE) } else { found }
}
