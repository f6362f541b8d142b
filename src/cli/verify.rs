//! `ttac verify`: its flags, and reading the file.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::verify_methods::Job;
use super::{Console, Failure, Outcome, parse_seconds};
use crate::check::{decidability, is_about_decidability};
use crate::compile::Compilation;
use crate::diagnostic::Diagnostic;
use crate::flat::FINAL;
use crate::import::whole_automaton;
use crate::number::Rational;
use crate::read::{read_tabec, read_tck};
use crate::source::{SourceFile, Sources};
use crate::verify::Subject;

#[derive(clap::Args)]
pub struct Verify {
    /// A .tta, .tck or Uppaal .xml file, or - for standard input
    file: PathBuf,
    /// How to decide [default: exact, or empcheck on tChecker]
    #[arg(long, value_enum)]
    pub method: Option<Method>,
    /// What checks each automaton
    #[arg(long, value_enum, default_value = "builtin")]
    pub engine: EngineFlag,
    /// Try this one value of the parameter: 3, 7/2 or 3.5
    #[arg(long, value_name = "V")]
    pub mu: Option<Rational>,
    /// The labels that one state of a .tck must carry [default: final]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    labels: Vec<String>,
    /// How many automata to check at once [default: all cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<std::num::NonZeroUsize>,
    /// How long each run of tChecker may take
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = parse_seconds)]
    pub timeout: Duration,
    /// How many states the built-in engine may store
    #[arg(long, value_name = "N")]
    pub max_states: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// The whole set, or the least cost, in one symbolic pass
    Exact,
    /// One value in each of the 8C + 2 cells
    Empcheck,
    /// Likewise, up to the first that accepts
    EmpcheckFast,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum EngineFlag {
    Builtin,
    Tchecker,
}

/// By the extension, or else by how the text starts.
fn format_of(path: &Path, text: &str) -> &'static str {
    let extension = path.extension().unwrap_or_default();
    let first = text.lines().map(str::trim_start).find(|line| !line.is_empty()).unwrap_or_default();
    ["tta", "tck", "xml"].into_iter().find(|known| extension.eq_ignore_ascii_case(known)).unwrap_or(match first {
        _ if first.starts_with('<') => "xml",
        _ if first.starts_with('#') || first.starts_with("system") => "tck",
        _ => "tta",
    })
}

impl Verify {
    pub fn run(self, console: &mut Console) -> Outcome {
        let text = console.read(&self.file)?;
        let format = format_of(&self.file, &text);
        if format != "tck" && !self.labels.iter().all(|label| label == FINAL) {
            return Err(Failure::Usage("only a .tck file has labels to choose from".to_owned()));
        }
        if format == "tta" {
            return self.tta(text, console);
        }
        let (sources, source) = console.source(&self.file, text)?;
        let subject = if format == "tck" {
            let labels = if self.labels.is_empty() { &[FINAL.to_owned()][..] } else { &self.labels };
            let subject = read_tck(&source).and_then(|tck| Subject::of_tck(tck, labels));
            subject.map_err(|error| console.reject(&error, &sources))?
        } else {
            self.xml(&source, &sources, console)?
        };
        Job { flags: &self, sources: &sources, compiled: None, text: &source.text }.run(subject, console)
    }

    fn xml(&self, source: &SourceFile, sources: &Sources, console: &Console) -> Outcome<Subject> {
        let reject = |error: Diagnostic| console.reject(&error, sources);
        let program = whole_automaton(read_tabec(source).map_err(reject)?, "Automaton");
        if self.mu.is_none() {
            let faults = decidability(&program, &program.models[0]).into_iter();
            console.show_all(&faults.map(with_way_out).collect::<Vec<_>>(), sources)?;
        }
        Subject::of_model(&program, &program.models[0]).map_err(reject)
    }

    fn tta(&self, text: String, console: &mut Console) -> Outcome {
        let mut compilation = Compilation::new(&self.file, text, console.property());
        let all = std::mem::take(&mut compilation.diagnostics).into_iter();
        // With `mu` fixed, such a model can be checked, although it has no oracle.
        let kept = all.filter(|found| self.mu.is_none() || !is_about_decidability(found));
        console.show_all(&kept.map(with_way_out).collect::<Vec<_>>(), &compilation.sources)?;
        let model = compilation.declared_model(console.model.as_deref()).map_err(Failure::Usage)?;
        let compiled = compilation.with_answer(model);
        let subject = Subject::of_model(&compilation.program, model);
        let subject = subject.map_err(|limit| console.reject(&limit, &compilation.sources))?;
        Job { flags: self, sources: &compilation.sources, compiled, text: "" }.run(subject, console)
    }
}

fn with_way_out(found: Diagnostic) -> Diagnostic {
    if is_about_decidability(&found) { found.note("`--mu V` checks one value of any automaton") } else { found }
}
