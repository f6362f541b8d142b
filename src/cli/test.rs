//! `ttac test`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::build::{disguise_names, disguises_for};
use super::console::{CommandError, CommandResult, Console};
use super::flags::{parse_seconds, parse_size};
use super::generate::GenerateArgs;
use super::queries::QueryArgs;
use super::report::{Publication, publish};
use super::tool::KnownFaults;
use super::{convert, progress};
use crate::base::system::{parallel, process};
use crate::format::FileKind;
use crate::language::model::{Kind, Property};
use crate::question::{Ask, Goal};
use crate::testing::built::Order;
use crate::testing::campaign::{Campaign, Conducted, Given, Results, Resumed, Settings, Shard, Values, resume};
use crate::testing::judge::{Limits, Timeouts, Tool};

#[derive(clap::Args)]
pub struct TestArgs {
    /// Test the models of these .tta, .tck, .xml or .xta files, and generate none
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// builtin, tchecker, tchecker-gsim, tck-compare, imitator, symrob, theta, tarzan, munta, prism,
    /// reveaal, livergta, uppaal, cora, or an adapter's .toml file
    #[arg(long, default_value = "builtin")]
    tool: String,
    /// Use only these runs of the adapter
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    run: Vec<String>,
    /// Ask only these questions [default: all that the adapter's runs take; for builtin, buchi and reach]
    #[arg(long, value_name = "QUESTIONS", value_delimiter = ',')]
    ask: Vec<Ask>,
    /// How many tests, in all shards together [default: 200, or no end with --time]
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// Start no test after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time: Option<Duration>,
    /// How many tests run at once [default: all cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// How long each run of the checker may take [default: the adapter's, or 10]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// What to make of a run that takes too long [default: count, but for what the adapter's `[speed]` rules out]
    #[arg(long, value_enum)]
    timeouts: Option<Timeouts>,
    /// Hold the checker's work against another build: a preset, an adapter's .toml file, or the folder of its programs
    #[arg(long, value_name = "TOOL")]
    baseline: Option<String>,
    /// How much memory each run of the checker may use, as 300M or 2G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// Run the K-th of N parts of the campaign
    #[arg(long, value_name = "K/N", default_value = "1/1")]
    shard: Shard,
    /// Stop at the first failure
    #[arg(long)]
    fail_fast: bool,
    /// Report the faults that the adapter lists as known, too
    #[arg(long)]
    report_known: bool,
    /// Save failures as they are found, without making them smaller
    #[arg(long)]
    no_shrink: bool,
    /// Keep the log, the report and the failures here, and resume from them [default: failures only, in ttac-out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    generate: GenerateArgs,
    /// Vary the number of tiles, up to this many locations plus edges
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(2..=crate::base::limits::FLAT_SIZE))]
    max_size: Option<u64>,
    /// The disguises of every test [default: each test draws its own]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    #[arg(value_parser = disguise_names(), hide_possible_values = true)]
    disguise: Option<Vec<String>>,
    /// The percentage of free networks, which no tiles make [default: 50, or 0 with a flag about tiles or for builtin]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u64).range(..=100))]
    free: Option<u64>,
    /// The percentage of big tests. With 0, no network is built [default: 8 where there are free networks by default]
    #[arg(long, value_name = "PERCENT", value_parser = clap::value_parser!(u64).range(..=100))]
    big: Option<u64>,
    /// Test only built networks of these families
    #[arg(long, value_name = "FAMILY[:SIZE[:SEED]]", value_delimiter = ',', conflicts_with = "files")]
    built: Vec<Order>,
    /// After the given networks, test mutants of them
    #[arg(long, requires = "files")]
    mutate: bool,
    /// The labels that one state of a given .tck must carry
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "final")]
    labels: Vec<String>,
    /// The events of a given .tck that are inputs
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "files")]
    inputs: Vec<String>,
    /// The values of mu that a test tries
    #[arg(long, value_enum, default_value = "ends")]
    values: Values,
    #[command(flatten)]
    queries: QueryArgs,
}

fn is_network(path: &Path) -> bool {
    FileKind::of(path, "").is_network()
}

impl TestArgs {
    /// The files of checkers, as `.tck` texts.
    fn networks(&self, labels: &[String], console: &Console) -> CommandResult<Vec<String>> {
        let read = |path: &PathBuf| {
            let text = console.read(path)?;
            match FileKind::of(path, &text) {
                FileKind::Labelled(_, read) => {
                    let (sources, source) = console.source(path, text)?;
                    let file = console.network(read, &source, &sources)?;
                    Goal::named(&file.network, labels).map_err(|error| console.reject(&error, &sources))?;
                    Ok(source.text.clone())
                }
                FileKind::Queried(_, reader) => {
                    convert::tck_text(self.queries.open(reader, path, text, &[], console)?, console)
                }
                other => Err(console.refuse(other, path, text, "test")),
            }
        };
        self.files.iter().filter(|path| is_network(path)).map(read).collect()
    }

    /// A flag about tiles asks for tiles, and an adapter that lists its disguises for no more than those.
    fn free(&self, tool: &Tool) -> CommandResult<u64> {
        let takes_plain = tool.kinds().contains(&Kind::Plain);
        let asks_for_tiles = self.generate.asks_for_tiles()
            || self.max_size.is_some()
            || self.disguise.is_some()
            || self.values != Values::Ends;
        match self.free {
            Some(1..) if !takes_plain => {
                Err(CommandError::Usage(format!("`{}` takes no plain model, and so no free network", tool.name())))
            }
            Some(percent) => Ok(percent),
            None if takes_plain
                && !asks_for_tiles
                && tool.adapter.as_ref().is_some_and(|adapter| adapter.disguises.is_none()) =>
            {
                Ok(50)
            }
            None => Ok(0),
        }
    }

    /// A game, a chance or a query joins the others unasked only where tests are generated, and not held to tiles.
    fn asks(&self, tool: &Tool, free: u64, console: &Console) -> CommandResult<Vec<Ask>> {
        if let Some(ask) = self.ask.iter().find(|ask| !tool.answers(**ask)) {
            return Err(CommandError::Usage(format!("`{}` has no run for {}", tool.name(), ask.name())));
        }
        if let Some(ask) = self.ask.iter().find(|ask| ask.is_query() && !self.files.is_empty()) {
            return Err(CommandError::Usage(format!("`{}` is asked only about generated models", ask.name())));
        }
        // Uppaal's queries become questions of reachability.
        let has_queries = self.files.iter().any(|path| FileKind::of(path, "").has_queries());
        let mut asks = Vec::from_iter(Ask::ALL.into_iter().filter(|ask| tool.answers(*ask)));
        asks.retain(|ask| self.ask.is_empty() || self.ask.contains(ask));
        asks.retain(|ask| {
            console.property.is_none_or(|asked| *ask == asked.into()) && !(has_queries && *ask == Ask::Buchi)
        });
        asks.retain(|ask| !ask.is_query() || self.files.is_empty());
        let is_open = tool.adapter.is_some() && self.files.is_empty() && free > 0;
        let has_property = |ask: &Ask| ask.property().is_some();
        if self.generate.kind == Some(Kind::Probabilistic) {
            asks.retain(|ask| ask.end().is_some());
        } else if !self.built.is_empty() || (self.ask.is_empty() && !is_open && asks.iter().any(has_property)) {
            asks.retain(has_property);
        }
        if asks.is_empty() {
            return Err(CommandError::Usage(format!("`{}` has no run for this property", tool.name())));
        }
        Ok(asks)
    }

    fn given(&self, tool: &Tool, properties: &[Property], console: &Console) -> CommandResult<Vec<Given>> {
        let mut given = Vec::new();
        for path in self.files.iter().filter(|path| !is_network(path)) {
            let text = console.read_tta(path, "test")?;
            let mut compilations = Vec::new();
            for property in properties {
                let compilation = crate::oracle::compile::Compilation::new(path, text.clone(), *property);
                // A tile may have one weight for Büchi acceptance and none for reachability.
                if compilations.is_empty() || !compilation.has_errors() {
                    let diagnostics = if compilations.is_empty() { &compilation.diagnostics[..] } else { &[] };
                    console.show_all(diagnostics, &compilation.sources)?;
                    compilations.push(Arc::new(compilation));
                }
            }
            for model in
                compilations[0].models().filter(|model| console.model.as_ref().is_none_or(|name| name == model.name()))
            {
                let has_one_question = matches!(model.model.kind, Kind::Priced | Kind::Probabilistic);
                if !tool.takes(model.model.kind) {
                    return Err(CommandError::cannot(
                        "test",
                        path,
                        format!("`{}` takes no {} model", tool.name(), model.model.kind.name()),
                    ));
                }
                let compilations = compilations[..if has_one_question { 1 } else { compilations.len() }].to_vec();
                given.push(Given { name: model.name().to_owned(), compilations });
            }
        }
        if given.is_empty() && !self.files.iter().all(|path| is_network(path)) {
            Err(CommandError::Usage("the files declare no such model".to_owned()))
        } else {
            Ok(given)
        }
    }

    pub fn run(self, console: &mut Console) -> CommandResult {
        let mut tool = super::tool::load(&self.tool, &self.run, KnownFaults::of_flag(self.report_known), console)?;
        if let Some(name) = &self.baseline {
            tool.baseline = Some(Box::new(super::tool::baseline(name, &tool, console)?));
        }
        let library = self.generate.library(console)?;
        let free = self.free(&tool)?;
        if let Some(kind) = self.generate.kind.filter(|kind| !tool.takes(*kind)) {
            return Err(CommandError::Usage(format!("`{}` takes no {} model", tool.name(), kind.name())));
        }
        let asks = self.asks(&tool, free, console)?;
        let properties = Vec::from_iter(asks.iter().filter_map(|ask| ask.property()));
        let mut chances = Vec::from_iter(asks.iter().copied().filter(|ask| ask.end().is_some()));
        let games = Vec::from_iter(asks.iter().copied().filter(|ask| ask.is_game()));
        let recipe = self.generate.recipe(library.as_ref(), Property::default());
        let kind = if asks.iter().all(|ask| ask.end().is_some()) { Kind::Probabilistic } else { Kind::Plain };
        let disguises = self.disguise.as_ref().map(|asked| disguises_for(asked, tool.target(), kind)).transpose()?;
        // Twins are made from the weights for reachability.
        let for_twins = ((!games.is_empty() || properties.is_empty()) && !properties.contains(&Property::Reach))
            .then_some(Property::Reach);
        let given = self.given(&tool, &Vec::from_iter(properties.iter().copied().chain(for_twins)), console)?;
        if self.ask.is_empty() && chances.is_empty() && given.iter().any(Given::is_probabilistic) {
            chances.extend([Ask::Pmin, Ask::Pmax].into_iter().filter(|ask| tool.answers(*ask)));
        }
        if self.memory.is_some() && tool.adapter.is_some() && !process::can_limit_memory() {
            return Err(CommandError::Usage("--memory needs Linux's /proc".to_owned()));
        }
        let networks =
            self.networks(if properties.is_empty() && chances.is_empty() { &[] } else { &self.labels }, console)?;
        let labels = self.labels.clone();
        let big = self.big.unwrap_or(if free > 0 && self.free.is_none() { Settings::USUAL_BIG } else { 0 });
        let usual = if self.files.is_empty() || self.mutate { 200 } else { (given.len() + networks.len()) as u64 };
        let usual_size = match &tool.adapter {
            Some(adapter) if !self.generate.asks_for_tiles() => adapter.max_size,
            _ => None,
        };
        let usual_size = usual_size.map(|size| u64::from(size.get()).max(2));
        let seed = self.generate.seed;
        let values = self.values;
        let max_size = self.max_size.or(usual_size);
        let campaign = Campaign {
            settings: Settings {
                tool: &tool,
                seed,
                recipe,
                properties,
                games,
                chances,
                queries: asks.iter().copied().filter(|ask| ask.is_query()).collect(),
                inputs: self.inputs.clone(),
                disguises,
                values,
                max_size,
                given,
                networks,
                labels,
                free,
                big,
                orders: self.built.clone(),
                mutates: self.mutate,
            },
            count: self.count.or(self.time.is_none().then_some(usual)),
            shard: self.shard,
            time: self.time,
            limits: Limits {
                timeout_seconds: self.timeout.map_or_else(|| tool.usual_timeout(), |time| time.as_secs_f64()),
                timeouts: self.timeouts.unwrap_or_default(),
                memory_bytes: self.memory,
            },
            blames_slowness: self.timeouts.is_none(),
            jobs: self.jobs.map_or_else(parallel::cores, usize::from),
            fail_fast: self.fail_fast,
            shrinks: !self.no_shrink,
            folder: self.out.as_deref().unwrap_or(Path::new("ttac-out")),
        };
        crate::testing::judge::probe(&tool, campaign.limits)?;
        self.conduct(&campaign, console)
    }

    fn conduct(&self, campaign: &Campaign, console: &mut Console) -> CommandResult {
        let mut log = None;
        let mut earlier = Vec::new();
        if self.out.is_some() {
            let Resumed { log: opened, records, notes } = resume(campaign)?;
            (log, earlier) = (Some(opened), records);
            for note in notes {
                console.tell(&format!("note: {note}"));
            }
        }
        let share = campaign.count.map(|count| self.shard.share(count));
        let bar = progress::bar(share, "tests");
        let failed = AtomicU64::new(earlier.iter().filter(|record| record.failure.is_some()).count() as u64);
        bar.set_position(earlier.len() as u64);
        let Conducted { mut records, cases, error } = campaign.run(log, earlier, |record| {
            if record.failure.is_some() {
                bar.set_message(format!("{} failed", failed.fetch_add(1, Ordering::Relaxed) + 1));
            }
            bar.inc(1);
        });
        drop(bar);
        for folder in records.iter_mut().filter_map(|record| record.folder.as_mut()) {
            *folder = campaign.folder.join(&folder).to_string_lossy().into_owned();
        }
        let known = campaign.settings.tool.known_faults().into_iter().collect();
        let warnings = Vec::from_iter(campaign.settings.tool.servers.warning());
        let gaps = Vec::from_iter(error.as_ref().map(|_| "the campaign was cut short".to_owned()));
        let publication = Publication {
            page: self.out.as_ref().map(|folder| folder.join(format!("report{}.html", self.shard.suffix()))),
            junit: self.junit.as_deref(),
            allows_gaps: false,
            // With more shards than tests, some have nothing to do.
            allows_no_verdict: error.is_some() || (share == Some(0) && campaign.count != Some(0)),
        };
        let published = publish(
            &Results { records, known, cases, usual_timeouts: campaign.usual_timeouts(), warnings, gaps },
            &publication,
            console,
        );
        error.map_or(published, |error| Err(error.into()))
    }
}
