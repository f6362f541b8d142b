//! `ttac replay` and `ttac shrink`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

use super::console::{CommandError, CommandResult, Console};
use super::flags::parse_seconds;
use super::tool::KnownFaults;
use crate::base::source::on_one_line;
use crate::flatten::measure;
use crate::format::tchecker::parse_tck;
use crate::question::Oracle;
use crate::testing::campaign::{SavedFailure, Shrinking};
use crate::testing::judge::Judgement;

/// What starts a folder's line of text. One folder alone needs no name.
fn prefix(folder: &Path, all: &[PathBuf]) -> String {
    if all.len() > 1 { format!("{}: ", on_one_line(&folder.to_string_lossy())) } else { String::new() }
}

/// Gives a failure the checker that `--tool` names, or else finds the one that it was saved with.
fn with_checker(
    mut saved: SavedFailure,
    folder: &Path,
    tool: Option<&str>,
    console: &Console,
) -> CommandResult<SavedFailure> {
    saved.find_baseline(folder)?;
    if let Some(name) = tool {
        return Ok(saved.for_tool(&super::tool::load(name, &[], KnownFaults::Report, console)?)?);
    }
    if let Some(note) = saved.find_checker(folder)? {
        console.tell(&format!("note: {}", on_one_line(&note)));
    }
    Ok(saved)
}

#[derive(clap::Args)]
pub struct ReplayArgs {
    /// Saved failures. Their commands are run, so they must come from someone you trust
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Run this checker in place of the saved one: a preset, or an adapter's .toml file
    #[arg(long)]
    tool: Option<String>,
    /// For `git bisect run`: exit with 125 unless the checker passes, or fails as it did
    #[arg(long)]
    bisect: bool,
}

impl ReplayArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        console.for_each_file(&self.folders, |console, folder| self.replay(folder, console))
    }

    fn replay(&self, folder: &Path, console: &mut Console) -> CommandResult {
        let saved = SavedFailure::read(folder)?;
        let replayed =
            with_checker(saved, folder, self.tool.as_deref(), console).and_then(|saved| Ok((saved.replay()?, saved)));
        let (judgement, saved) = match replayed {
            Err(CommandError::Usage(message)) if self.bisect => {
                console.tell(&format!("error: {message}"));
                return Err(CommandError::Untestable);
            }
            other => other?,
        };
        self.print(&saved, &judgement, folder, console)?;
        match judgement {
            Judgement::Passed => Ok(()),
            Judgement::Failed(_) if saved.is_shown_by(&judgement) => Err(CommandError::Reported),
            _ if self.bisect => Err(CommandError::Untestable),
            Judgement::Known(_) => Ok(()),
            // A run without an answer does not show that the fault is mended.
            _ => Err(CommandError::Reported),
        }
    }

    fn print(
        &self,
        saved: &SavedFailure,
        judgement: &Judgement,
        folder: &Path,
        console: &mut Console,
    ) -> CommandResult {
        let (result, failure) = match judgement {
            Judgement::Passed => ("passed", None),
            Judgement::WitnessCut => ("not judged, since its witness was cut", None),
            Judgement::Known(_) => ("met a known fault", None),
            Judgement::NoAnswer(reason) => (reason.in_words(), None),
            Judgement::Unconfirmed(failure) => ("unconfirmed", Some(failure)),
            Judgement::Failed(failure) => ("failed", Some(failure)),
        };
        if console.json {
            let line =
                json!({"result": result, "failure": failure, "flaky": saved.flaky, "folder": folder.to_string_lossy()});
            writeln!(console.out, "{line}")?;
        } else {
            let detail = on_one_line(&failure.map(|failure| format!(": {failure}")).unwrap_or_default());
            let remark = if saved.flaky { " (it was saved as flaky)" } else { "" };
            writeln!(console.out, "{}{result}{detail}{remark}", prefix(folder, &self.folders))?;
        }
        Ok(console.out.flush()?)
    }
}

#[derive(clap::Args)]
pub struct ShrinkArgs {
    /// Saved failures, which are rewritten. Their commands are run, so they must come from someone you trust
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Stop after this long on each
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = parse_seconds)]
    time: Duration,
    /// Run this checker in place of the saved one, and save it with the result
    #[arg(long)]
    tool: Option<String>,
}

impl ShrinkArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        console.for_each_file(&self.folders, |console, folder| self.shrink(folder, console))
    }

    fn shrink(&self, folder: &Path, console: &mut Console) -> CommandResult {
        let mut saved = with_checker(SavedFailure::read(folder)?, folder, self.tool.as_deref(), console)?;
        if saved.shrink(folder, self.time)? == Shrinking::Gone {
            return Err(CommandError::cannot("shrink", folder, "the failure does not happen again"));
        }
        let compilation = saved.compile();
        let compiled = compilation.model(None).ok();
        let disguises = &saved.trial.disguises.names;
        let tiles = compiled.map_or(0, |compiled| compiled.model.graph.instances);
        let (locations, edges) = match compiled {
            Some(compiled) if saved.oracle == Oracle::Tiles => measure(compiled.program(), &compiled.expansion()),
            _ => parse_tck(&saved.network).map_or((0, 0), |file| file.network.counts()),
        };
        if console.json {
            let folder = folder.to_string_lossy();
            let line = json!({
                "tiles": tiles,
                "locations": locations,
                "edges": edges,
                "disguises": disguises, "finished": !saved.unfinished,
                "folder": folder,
            });
            writeln!(console.out, "{line}")?;
        } else {
            let prefix = prefix(folder, &self.folders);
            let disguises = disguises.len();
            let remark = if saved.unfinished { "; time ran out, and a longer --time goes on" } else { "" };
            writeln!(
                console.out,
                "{prefix}tiles: {tiles}, locations: {locations}, edges: {edges}, disguises: {disguises}{remark}"
            )?;
        }
        Ok(console.out.flush()?)
    }
}
