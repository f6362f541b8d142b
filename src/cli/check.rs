//! `ttac check` and `ttac explain`.

use std::io::Write;
use std::path::PathBuf;

use super::console::{CommandError, CommandResult, Console, diagnostic_json};
use super::file_kind::FileKind;
use crate::base::diagnostic::Code;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::SourceFile;
use crate::format::tabec::read_tabec;
use crate::format::tchecker::read_tck;
use crate::format::uppaal::read::{outline, read_uppaal};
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
                FileKind::Tta => {
                    let compilation = Compilation::new(path, text, console.property());
                    (compilation.diagnostics, compilation.sources)
                }
                kind @ FileKind::Other(_) => return Err(kind.refusal(path, text, "check", console)),
                kind => {
                    console.source(path, text).map(|(sources, source)| (faults_of_network(kind, &source), sources))?
                }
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

fn faults_of_network(kind: FileKind, source: &SourceFile) -> Vec<Diagnostic> {
    if kind == FileKind::Tck {
        return read_tck(source).map_or_else(|error| vec![error], |file| file.warnings);
    }
    match read_uppaal(source) {
        Err(_) if kind == FileKind::Xml && read_tabec(source).is_ok() => Vec::new(),
        Err(error) => vec![error],
        Ok(mut model) => {
            let faults =
                outline(source).into_iter().flat_map(|own| own.queries).filter_map(|query| model.query(&query).err());
            faults
                .map(|fault| Diagnostic {
                    code: if fault.code == Code::Unsupported { Code::Uppaal } else { fault.code },
                    ..fault
                })
                .collect()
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
