//! The flags of `ttac verify`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::watch::Watch;
use crate::base::number::Rational;
use crate::base::system::{capacity, parallel};
use crate::cli::console::{CommandError, CommandResult};
use crate::cli::flags::{Assignment, parse_assignment, parse_seconds, parse_size};
use crate::cli::queries::QueryArgs;
use crate::cli::settings::SetArgs;
use crate::engine::Resources;
use crate::format::reader::Reading;
use crate::question::Deadline;

#[derive(clap::Args)]
pub struct VerifyArgs {
    /// A .tta, .tck, .xml, .xta or .jani file, or - for standard input
    pub file: PathBuf,
    /// How to decide [default: exact; the engine for a cost; empcheck on tChecker]
    #[arg(long, value_enum)]
    pub method: Option<Method>,
    /// What checks each automaton
    #[arg(long, value_enum, default_value = "builtin")]
    pub engine: EngineFlag,
    /// Try this one value of the parameter: 3, 7/2 or 3.5
    #[arg(long, value_name = "V")]
    pub mu: Option<Rational>,
    /// Try these values of named parameters, as p=1,q=3/2
    #[arg(long, value_name = "VALUES", value_delimiter = ',', value_parser = parse_assignment, conflicts_with = "mu")]
    pub at: Vec<Assignment>,
    /// The labels that one state of a .tck must carry [default: final]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub labels: Vec<String>,
    /// A cycle of a .tck may meet the labels in different states
    #[arg(long, requires = "labels")]
    pub apart: bool,
    /// Say whether outputs can avoid a timelock, whatever inputs come
    #[arg(long, conflicts_with_all = ["method", "engine", "labels", "reading", "query", "queries", "set"])]
    pub consistency: bool,
    /// The events that are inputs. An Uppaal file names its own
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "consistency")]
    pub inputs: Vec<String>,
    /// In a probabilistic model, only a run that gets there by this time wins: 10, or '<10'
    #[arg(long, value_name = "TIME", conflicts_with = "consistency")]
    pub deadline: Option<Deadline>,
    #[command(flatten)]
    pub set: SetArgs,
    /// Exit with 1 unless every query of an Uppaal file holds
    #[arg(long, conflicts_with = "consistency")]
    pub require: bool,
    /// How many threads to use. The verdict and the witness do not depend on it [default: all cores]
    #[arg(long, value_name = "N")]
    pub jobs: Option<std::num::NonZeroUsize>,
    /// How long each query, or each run of tChecker, may take [default: no limit; 600 for tChecker]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// How much a search of the built-in engine may store, as 300M or 8G [default: half of the memory, unless
    /// --max-states is given]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub memory: Option<u64>,
    /// Say how many states the built-in engine stored and visited, in how much memory and time, and by what means
    #[arg(long)]
    pub stats: bool,
    /// How many states it may store
    #[arg(long, value_name = "N")]
    pub max_states: Option<u64>,
    /// How to read an .xml file [default: as TABEC does if it keeps to its conventions and has a coloured location]
    #[arg(long = "as", value_enum, value_name = "TOOL")]
    pub reading: Option<ReadingFlag>,
    #[command(flatten)]
    pub queries: QueryArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum ReadingFlag {
    Uppaal,
    Tabec,
}

impl VerifyArgs {
    /// Queries on the command line say that a file is meant to be asked them.
    pub fn reading(&self) -> Option<Reading> {
        match self.reading {
            Some(ReadingFlag::Uppaal) => Some(Reading::Queries),
            Some(ReadingFlag::Tabec) => Some(Reading::Tiles),
            None => self.queries.are_given().then_some(Reading::Queries),
        }
    }

    pub fn threads(&self) -> usize {
        self.jobs.map_or_else(parallel::cores, usize::from)
    }

    /// The time of `--timeout` starts now.
    pub fn resources(&self, watch: &Watch) -> Resources {
        let helpers = self.threads() - 1;
        let meter = Some(watch.meter.clone());
        Resources {
            max_states: self.max_states,
            max_memory: self.memory,
            usual_memory: capacity::usual_search_bytes(),
            time: self.timeout,
            started: Some(Instant::now()),
            helpers,
            meter,
            ..Resources::default()
        }
    }

    pub fn must_suit_chances(&self) -> CommandResult {
        if self.engine == EngineFlag::Builtin && self.method.is_none_or(|method| method == Method::Exact) {
            return Ok(());
        }
        let message = "the built-in engine finds chances, so --engine and --method do not apply; \
            `ttac build` writes the model for another checker";
        Err(CommandError::Usage(message.to_owned()))
    }

    pub fn fixes_parameters(&self) -> bool {
        self.mu.is_some() || !self.at.is_empty()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// The whole set, or the least cost, in one symbolic pass
    Exact,
    /// One value in each of the 8C + 2 cells; for named parameters, values on and beside each face of the exact set
    Empcheck,
    /// The values of empcheck, up to the first that accepts
    EmpcheckFast,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum EngineFlag {
    Builtin,
    Tchecker,
}
