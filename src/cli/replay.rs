//! `ttac replay` and `ttac shrink`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use super::console::{CommandError, CommandResult, Console};
use super::flags::parse_seconds;
use crate::base::source::on_one_line;
use crate::testing::campaign::SavedFailure;
use crate::testing::judge::Judgement;

#[derive(clap::Args)]
pub struct ReplayArgs {
    /// A saved failure. Its command is run, so it must come from someone you trust
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl ReplayArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let (judgement, _) = SavedFailure::read(&self.folder)?.rerun(true)?;
        let (result, failure) = match &judgement {
            Judgement::Passed => ("passed", None),
            Judgement::Known => ("met a known fault", None),
            Judgement::TimedOut => ("timed out", None),
            Judgement::Failed(failure) => ("failed", Some(failure)),
        };
        if console.json {
            writeln!(console.out, "{}", json!({"result": result, "failure": failure}))?;
        } else {
            let detail = failure.map(|own| format!(": {own}"));
            writeln!(console.out, "{result}{}", on_one_line(&detail.unwrap_or_default()))?;
        }
        failure.map_or(Ok(()), |_| Err(CommandError::Reported))
    }
}

#[derive(clap::Args)]
pub struct ShrinkArgs {
    /// A saved failure, which is rewritten. Its command is run, so it must come from someone you trust
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = parse_seconds)]
    time: Duration,
}

impl ShrinkArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let mut saved = SavedFailure::read(&self.folder)?;
        if !saved.shrink(&self.folder, self.time)? {
            return Err(CommandError::cannot("shrink", &self.folder, "the failure does not happen again"));
        }
        let compilation = saved.compile();
        let compiled = compilation.model(None).map_err(CommandError::Usage)?;
        let (locations, edges) = crate::network::measure(compiled.program(), &compiled.expansion());
        let (tiles, disguises) = (compiled.model.graph.instances, &saved.trial.disguises.names);
        if console.json {
            writeln!(
                console.out,
                "{}",
                json!({"tiles": tiles, "locations": locations, "edges": edges, "disguises": disguises})
            )?;
        } else {
            writeln!(
                console.out,
                "tiles: {tiles}, locations: {locations}, edges: {edges}, disguises: {}",
                disguises.len()
            )?;
        }
        Ok(())
    }
}
