//! `ttac compare`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use super::console::{CommandResult, Console};
use super::flags::{Assignment, parse_assignment, parse_seconds, parse_size};
use super::observed::{Observed, Setting, Terms};
use super::verify::Watch;
use crate::base::number::Rational;
use crate::base::system::capacity;
use crate::engine::Resources;
use crate::engine::game::{GameError, Solved};
use crate::question::{Pair, Relation};
use crate::verify::witness::Account;

#[derive(clap::Args)]
pub struct CompareArgs {
    /// A .tta, .tck, .xml or .xta file
    first: PathBuf,
    /// Another, of any of these kinds
    second: PathBuf,
    /// What to decide
    #[arg(long, value_enum, default_value = "bisimulation")]
    relation: Relation,
    /// The events that are inputs, for refinement. An Uppaal file names its own
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    inputs: Vec<String>,
    /// The value of the parameter: 3, 7/2 or 3.5
    #[arg(long, value_name = "V")]
    mu: Option<Rational>,
    /// The values of named parameters, as p=1,q=3/2
    #[arg(long, value_name = "VALUES", value_delimiter = ',', value_parser = parse_assignment, conflicts_with = "mu")]
    at: Vec<Assignment>,
    /// How long the search may take [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// How much it may store, as 300M or 8G [default: half of the memory, unless --max-states is given]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// How many zones it may store
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
    /// Say how many states it stored and visited, in how much memory and time
    #[arg(long)]
    stats: bool,
}

impl CompareArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let mut files =
            [Observed::read(&self.first, "compare", console)?, Observed::read(&self.second, "compare", console)?];
        let setting = Setting { inputs: &self.inputs, at: &self.at, mu: self.mu };
        let Terms { inputs, scale } = setting.apply(&mut files, console)?;
        let pair = Pair { relation: self.relation, second: Box::new(files[1].network.clone()), inputs };
        let both = files[0].network.beside(&pair.second);
        let watch = Watch::new(true);
        let resources = Resources {
            max_states: self.max_states,
            max_memory: self.memory,
            usual_memory: capacity::usual_search_bytes(),
            time: self.timeout,
            meter: Some(watch.meter.clone()),
            ..Resources::default()
        };
        let solved = Solved::play(&both, &pair, &resources);
        let statistics = Some(watch.statistics()).filter(|_| self.stats);
        let solved = solved
            .map_err(|error| files[error.edges.first().map_or(0, |(side, _)| side.index())].reject(error, console))?;
        let witness = solved.witness().unwrap_or_else(|GameError { diagnostic, .. }| {
            console.tell(&format!("note: there is no witness to show, since {}", diagnostic.message));
            None
        });
        let networks = files.each_ref().map(|file| &file.network);
        let account = witness.as_ref().map(|witness| Account { witness, networks, scale });
        if console.json {
            let mut report = json!({"relation": self.relation, "holds": solved.holds});
            if !solved.holds {
                report["witness"] = json!(account.map(|account| account.json()));
            }
            if let Some(statistics) = statistics {
                report["stats"] = json!(statistics);
            }
            return Ok(writeln!(console.out, "{report}")?);
        }
        writeln!(console.out, "answer:   {}, {}", solved.holds, self.relation.verdict(solved.holds))?;
        if let Some(statistics) = statistics {
            writeln!(console.out, "stats:    {statistics}")?;
        }
        if let Some(account) = account {
            write!(console.out, "witness:\n{account}")?;
        }
        Ok(())
    }
}
