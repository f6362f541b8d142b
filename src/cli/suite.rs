//! `ttac suite`.

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use serde_json::json;

use super::build::guard_against_overwriting;
use super::console::{CommandError, CommandResult, Console};
use super::tool::KnownFaults;
use crate::base::system::output;
use crate::question::Ask;
use crate::testing::suite::{self, SCRIPT};

#[derive(clap::Args)]
pub struct SuiteArgs {
    /// A preset of `ttac test`, or an adapter's .toml file. The checker need not be installed
    #[arg(long)]
    tool: String,
    /// Use only these runs of the adapter
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    run: Vec<String>,
    /// Ask only these questions [default: all that the adapter's runs take]
    #[arg(long, value_name = "QUESTIONS", value_delimiter = ',')]
    ask: Vec<Ask>,
    /// How many cases
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    count: u64,
    /// The same seed gives the same suite
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Keep the cases on which a fault that the adapter lists as known may show
    #[arg(long)]
    report_known: bool,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
}

impl SuiteArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let tool = super::tool::describe(&self.tool, &self.run, KnownFaults::of_flag(self.report_known), console)?;
        let mut asks = Vec::from_iter(
            Ask::ALL.into_iter().filter(|ask| tool.answers(*ask) && (self.ask.is_empty() || self.ask.contains(ask))),
        );
        if self.ask.iter().any(|ask| ask.end().is_some()) {
            return Err(CommandError::Usage("a suite holds no tests of chances".to_owned()));
        }
        if self.ask.iter().any(|ask| ask.is_extreme()) {
            return Err(CommandError::Usage("a suite holds no tests of `sup` or `inf`".to_owned()));
        }
        asks.retain(|ask| ask.end().is_none() && !ask.is_extreme());
        if asks.is_empty() {
            return Err(CommandError::Usage(format!("`{}` has no run for this property", tool.name())));
        }
        let script = self.out.join(SCRIPT);
        guard_against_overwriting(&script)?;
        let suite = suite::build(&tool, &asks, self.count as usize, self.seed)?;
        // Without our script beside it, a file of the same name is someone else's.
        if let Some(file) = suite.files.iter().find(|file| !script.exists() && self.out.join(&file.name).exists()) {
            return Err(CommandError::cannot("overwrite", &self.out.join(&file.name), "ttac did not generate it"));
        }
        std::fs::create_dir_all(&self.out).map_err(|error| CommandError::cannot("create", &self.out, error))?;
        for file in &suite.files {
            let path = self.out.join(&file.name);
            output::write_text(&path, &file.text).map_err(|error| CommandError::cannot("write", &path, error))?;
        }
        std::fs::set_permissions(&script, std::fs::Permissions::from_mode(0o755))
            .map_err(|error| CommandError::cannot("write", &script, error))?;
        if console.json {
            writeln!(
                console.out,
                "{}",
                json!({"cases": self.count, "empty": suite.empty, "script": script.to_string_lossy()})
            )?;
        } else {
            writeln!(
                console.out,
                "wrote {} cases, {} of them empty; run them with {}",
                self.count,
                suite.empty,
                script.display()
            )?;
        }
        Ok(())
    }
}
