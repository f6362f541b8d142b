//! `ttac fmt`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::console::{CommandError, CommandResult, Console};
use crate::base::source::shown_name;
use crate::base::system::output;
use crate::language::syntax::format;

#[derive(clap::Args)]
pub struct FmtArgs {
    /// .tta files, which are rewritten, or - for standard input and output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

impl FmtArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        console.for_each_file(&self.files, |console, path| {
            let (sources, source) = console.source(path, console.read_tta(path, "fmt")?)?;
            let tidy = match format(&source) {
                Ok(tidy) => tidy,
                Err(errors) => return console.show_all(&errors, &sources),
            };
            match (self.check, tidy == source.text) {
                (false, _) if path == Path::new("-") => Ok(console.out.write_all(tidy.as_bytes())?),
                (_, true) => Ok(()),
                (false, false) => {
                    output::write_text(path, &tidy).map_err(|error| CommandError::cannot("write", path, error))
                }
                (true, false) if console.json => {
                    writeln!(console.out, "{}", serde_json::json!({"file": shown_name(path), "formatted": false}))?;
                    Err(CommandError::Reported)
                }
                (true, false) => {
                    writeln!(console.out, "not formatted: {}", shown_name(path))?;
                    Err(CommandError::Reported)
                }
            }
        })
    }
}
