//! `ttac check` and `ttac explain`.

use std::io::Write;
use std::path::PathBuf;

use super::console::{CommandError, CommandResult, Console, diagnostic_json};
use crate::base::diagnostic::Code;
use crate::oracle::compile::Compilation;

#[derive(clap::Args)]
pub struct CheckArgs {
    /// .tta files, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl CheckArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        console.for_each_file(&self.files, |console, path| {
            let compilation = Compilation::new(path, console.read(path)?, console.property());
            if !console.json {
                return console.show_all(&compilation.diagnostics, &compilation.sources);
            }
            // As data, the diagnostics are this command's result.
            for found in &compilation.diagnostics {
                writeln!(console.out, "{}", diagnostic_json(found, &compilation.sources))?;
            }
            if compilation.has_errors() { Err(CommandError::Reported) } else { Ok(()) }
        })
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
