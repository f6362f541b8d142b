//! `ttac check` and `ttac explain`.

use std::io::Write;
use std::path::PathBuf;

use super::console::{CommandError, CommandResult, Console, diagnostic_json};
use super::queries::about_one_query;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::SourceFile;
use crate::format::FileKind;
use crate::format::reader::{Options, QueriedReader};
use crate::oracle::compile::Compilation;

#[derive(clap::Args)]
pub struct CheckArgs {
    /// .tta, .tck, .xml or .xta files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl CheckArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        console.for_each_file(&self.files, |console, path| {
            let text = console.read(path)?;
            let (diagnostics, sources) = match FileKind::of(path, &text) {
                FileKind::Tiles => {
                    let compilation = Compilation::new(path, text, console.property());
                    (compilation.diagnostics, compilation.sources)
                }
                FileKind::Labelled(_, read) => {
                    let (sources, source) = console.source(path, text)?;
                    (read(&source).map_or_else(|error| vec![error], |file| file.warnings), sources)
                }
                FileKind::Queried(_, reader) => {
                    let (sources, source) = console.source(path, text)?;
                    (faults_with_queries(reader, &source), sources)
                }
                other => return Err(console.refuse(other, path, text, "check")),
            };
            if !console.json {
                return console.show_all(&diagnostics, &sources);
            }
            // As data, the diagnostics are this command's result.
            for found in &diagnostics {
                writeln!(console.out, "{}", diagnostic_json(found, &sources))?;
            }
            if diagnostics.iter().any(Diagnostic::is_error) { Err(CommandError::Reported) } else { Ok(()) }
        })
    }
}

fn faults_with_queries(reader: &QueriedReader, source: &SourceFile) -> Vec<Diagnostic> {
    match (reader.read)(source, Options::default()) {
        Err(_) if (reader.read_tiles)(source).is_ok() => Vec::new(),
        Err(error) => vec![error],
        Ok(mut model) => {
            let queries = (reader.own_queries)(source);
            let warnings = model.warnings().to_vec();
            let faults = queries.iter().filter_map(|query| model.query(query).err()).map(about_one_query);
            warnings.into_iter().chain(faults).collect()
        }
    }
}

#[derive(clap::Args)]
pub struct ExplainArgs {
    /// The code, as in error[CODE]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(Code::ALL.map(Code::name)))]
    code: String,
}

impl ExplainArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        for code in Code::ALL.into_iter().filter(|code| code.name() == self.code) {
            let severity = if code.is_warning() { "warning" } else { "error" };
            if console.json {
                let report =
                    serde_json::json!({"code": code.name(), "severity": severity, "explanation": code.explanation()});
                writeln!(console.out, "{report}")?;
            } else {
                writeln!(console.out, "{severity}[{}]\n\n{}", code.name(), code.explanation())?;
            }
        }
        Ok(())
    }
}
