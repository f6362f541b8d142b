//! `ttac reduce`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;

use super::console::{CommandError, CommandResult, Console};
use super::flags::parse_seconds;
use super::queries::{QueryArgs, Reachability};
use super::tool::KnownFaults;
use crate::base::source::on_one_line;
use crate::base::system::process::{self, Ending};
use crate::base::system::{output, signals};
use crate::format::FileKind;
use crate::format::reader::QueriedReader;
use crate::format::tchecker::{halves, joined};
use crate::question::{Ask, Goal, NamedQuestion};
use crate::testing::campaign::{QueriedTest, SavedFailure, first_failure};
use crate::testing::judge::{Limits, TestError, Timeouts, Tool};
use crate::testing::reduce::{Candidate, reduce};

#[derive(clap::Args)]
pub struct ReduceArgs {
    /// A .tck, .xml or .xta file, which is not changed
    file: PathBuf,
    /// With a .tck file, the second of a pair
    second: Option<PathBuf>,
    /// Where to write the result, and each improvement on the way. For a pair, the folder of first.tck and second.tck
    #[arg(short, long, value_name = "OUT")]
    out: PathBuf,
    /// Interesting means that this checker fails in the same way: a preset, or an adapter's .toml file
    #[arg(long, required_unless_present = "command", conflicts_with = "command")]
    tool: Option<String>,
    /// Use only these runs of the adapter
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "tool")]
    run: Vec<String>,
    /// The labels that one state must carry
    #[arg(long, value_name = "A,B", value_delimiter = ',', default_value = "final")]
    labels: Vec<String>,
    /// What to ask the checker [default: each relation for a pair, and else reach and buchi]
    #[arg(long, value_name = "QUESTIONS", value_delimiter = ',', requires = "tool")]
    ask: Vec<Ask>,
    /// The events that are inputs, for refinement and consistency
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "tool")]
    inputs: Vec<String>,
    /// How long each run of the checker or the command may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
    /// With `fail`, a checker that takes too long is interesting
    #[arg(long, value_enum, default_value = "count", hide_possible_values = true)]
    timeouts: Timeouts,
    /// Stop after this long [default: when no pass helps]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time: Option<Duration>,
    /// Interesting means that this command exits with 0. {model} stands for the candidate, or {first} and {second}
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
    #[command(flatten)]
    queries: QueryArgs,
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| path.metadata().ok().map(|found| (found.dev(), found.ino()));
    identity(one).is_some() && identity(one) == identity(other)
}

/// Writes a text to its one file, or each network of a pair to its own.
fn write_halves(paths: &[PathBuf], text: &str) -> Result<(), TestError> {
    let (first, second) = if paths.len() > 1 { halves(text) } else { (text, None) };
    for (path, text) in paths.iter().zip(std::iter::once(first).chain(second)) {
        output::write_text(path, text).map_err(|error| TestError::cannot("write", path, error))?;
    }
    Ok(())
}

impl ReduceArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let outs = self.paths_in(&self.out, || self.out.clone());
        let is_input =
            |out: &&PathBuf| std::iter::once(&self.file).chain(&self.second).any(|file| is_same_file(file, out));
        if let Some(out) = outs.iter().find(is_input) {
            return Err(CommandError::cannot("write", out, "it is the input, which is never changed"));
        }
        let text = self.read(console)?;
        let deadline = self.time.and_then(|time| Instant::now().checked_add(time));
        let kind = FileKind::of(&self.file, &text);
        if self.tool.is_some() && !kind.is_network() {
            return Err(console.refuse(kind, &self.file, text, "reduce --tool"));
        }
        signals::listen();
        let mut best = String::new();
        let mut keep = |text: &str| {
            text.clone_into(&mut best);
            write_halves(&outs, text)
        };
        let tool = self
            .tool
            .as_ref()
            .map(|name| super::tool::load(name, &self.run, KnownFaults::Report, console))
            .transpose()?;
        let (ending, failure) = match (&tool, kind) {
            (Some(tool), FileKind::Queried(format, reader)) => {
                let query = self.goal_query(reader, &text, console)?;
                self.of_queried(
                    &QueriedTest { tool, format, reader, query, limits: self.limits() },
                    &text,
                    deadline,
                    &mut keep,
                )?
            }
            (Some(tool), FileKind::Labelled(_, read)) => {
                let questions = self.questions()?;
                let (sources, source) = console.source(&self.file, halves(&text).0.to_owned())?;
                let labels = questions.iter().flat_map(|question| question.labels.clone()).collect::<Vec<_>>();
                let goal = read(&source).and_then(|file| Goal::named(&file.network, &labels));
                goal.map_err(|error| console.reject(&error, &sources))?;
                let saved = first_failure(tool, &text, &questions, self.limits())?;
                let mut saved = saved.ok_or_else(|| self.not_interesting(tool))?;
                keep(&text)?;
                (saved.reduce(deadline, &mut |best| keep(&best.network)), Some(saved))
            }
            _ => (self.by_command(&text, deadline, &mut keep)?, None),
        };
        if let Err(TestError::Unable(message)) = ending {
            return Err(CommandError::Usage(message));
        }
        self.report(&text, &best, failure.as_ref(), matches!(ending, Ok(true)), console)?;
        Ok(ending.map(drop)?)
    }

    /// The files of a pair in this folder, or else the one file.
    fn paths_in(&self, folder: &Path, alone: impl FnOnce() -> PathBuf) -> Vec<PathBuf> {
        if self.second.is_some() { vec![folder.join("first.tck"), folder.join("second.tck")] } else { vec![alone()] }
    }

    /// Both files of a pair, as one text.
    fn read(&self, console: &Console) -> CommandResult<String> {
        let Some(second) = &self.second else { return console.read(&self.file) };
        let read = |path: &PathBuf| {
            let text = console.read(path)?;
            let FileKind::Labelled(_, read) = FileKind::of(path, &text) else {
                return Err(CommandError::cannot("reduce", path, "each side of a pair must be a .tck file"));
            };
            let (sources, source) = console.source(path, text)?;
            read(&source).map_err(|error| console.reject(&error, &sources))?;
            Ok(source.text.clone())
        };
        let text = joined(&read(&self.file)?, Some(&read(second)?));
        std::fs::create_dir_all(&self.out).map_err(|error| CommandError::cannot("create", &self.out, error))?;
        Ok(text)
    }

    fn questions(&self) -> CommandResult<Vec<NamedQuestion>> {
        let usual: &[Ask] = if self.second.is_some() {
            &[Ask::Bisimulation, Ask::Simulation, Ask::Refinement]
        } else {
            &[Ask::Reach, Ask::Buchi]
        };
        let asks = if self.ask.is_empty() { usual } else { &self.ask };
        if let Some(unfit) = asks.iter().find(|ask| ask.relation().is_some() != self.second.is_some()) {
            let files = if self.second.is_some() { "one file" } else { "two files" };
            return Err(CommandError::Usage(format!("`{}` is asked about {files}", unfit.name())));
        }
        Ok(asks.iter().map(|ask| NamedQuestion::asking(*ask, &self.labels, &self.inputs)).collect())
    }

    /// The outer error says that reduction could not start.
    fn by_command(
        &self,
        text: &str,
        deadline: Option<Instant>,
        keep: &mut impl FnMut(&str) -> Result<(), TestError>,
    ) -> CommandResult<Result<bool, TestError>> {
        let placeholders: &[&str] = if self.second.is_some() { &["{first}", "{second}"] } else { &["{model}"] };
        if let Some(missing) = placeholders.iter().find(|name| !self.command.iter().any(|word| word.contains(*name))) {
            return Err(CommandError::Usage(format!(
                "the command has no `{missing}`, so it would not see the candidate"
            )));
        }
        let folder = process::scratch_folder()
            .map_err(|error| CommandError::Usage(format!("cannot create a temporary folder: {error}")))?;
        let name = self.file.file_name().filter(|name| *name != "-").unwrap_or("model.tck".as_ref());
        let models = self.paths_in(folder.path(), || folder.path().join(name));
        let mut words = self.command.clone();
        for (placeholder, model) in placeholders.iter().zip(&models) {
            words = words.iter().map(|word| word.replace(placeholder, &model.to_string_lossy())).collect();
        }
        let mut is_interesting = |candidate: &Candidate| {
            write_halves(&models, &candidate.text)?;
            let finished = process::run(Command::new(&words[0]).args(&words[1..]), Stdio::null(), self.timeout, None);
            match finished.map_err(|error| TestError::cannot("start", Path::new(&words[0]), error))?.ending {
                Ending::Exited(status) if status.success() => keep(&candidate.text).map(|()| true),
                Ending::Interrupted => Err(TestError::Interrupted),
                _ => Ok(false),
            }
        };
        let first = Candidate { text: text.to_owned(), labels: Vec::new() };
        if !is_interesting(&first)? {
            return Err(CommandError::cannot(
                "reduce",
                &self.file,
                "it is not interesting: the command does not exit with 0 on it",
            ));
        }
        Ok(reduce(first, deadline, &mut is_interesting))
    }

    fn limits(&self) -> Limits {
        Limits { timeout_seconds: self.timeout.as_secs_f64(), timeouts: self.timeouts, memory_bytes: None }
    }

    /// The file's first question of reachability, as an `E<>` query.
    fn goal_query(&self, reader: &QueriedReader, text: &str, console: &Console) -> CommandResult<String> {
        let mut file = self.queries.open(reader, &self.file, text.to_owned(), &[], console)?;
        let Reachability { goal, query, is_wanted } = file.reachability(console)?;
        file.portable(&goal, console)?;
        Ok(if is_wanted { query } else { format!("E<> !({})", query.trim_start_matches("A[]")) })
    }

    /// The passes work on the text.
    fn of_queried(
        &self,
        queried: &QueriedTest,
        text: &str,
        deadline: Option<Instant>,
        keep: &mut impl FnMut(&str) -> Result<(), TestError>,
    ) -> CommandResult<(Result<bool, TestError>, Option<SavedFailure>)> {
        let first = queried.test_of(text).ok_or_else(|| {
            CommandError::cannot("reduce", &self.file, "the built-in engine does not answer its conversion")
        })?;
        let (run, mut saved) = queried.first_failure(&first)?.ok_or_else(|| self.not_interesting(queried.tool))?;
        keep(text)?;
        let ending = reduce(Candidate { text: text.to_owned(), labels: Vec::new() }, deadline, &mut |candidate| {
            let Some(again) = queried.fails_alike(&candidate.text, &run, &saved)? else { return Ok(false) };
            saved = again;
            keep(&candidate.text).map(|()| true)
        });
        Ok((ending, Some(saved)))
    }

    fn not_interesting(&self, tool: &Tool) -> CommandError {
        CommandError::cannot(
            "reduce",
            &self.file,
            format!("it is not interesting: `{}` does not fail on it", tool.name()),
        )
    }

    fn report(
        &self,
        before: &str,
        after: &str,
        saved: Option<&SavedFailure>,
        is_finished: bool,
        console: &mut Console,
    ) -> CommandResult {
        let [lines_before, lines] = [before, after].map(|text| text.lines().count());
        if console.json {
            let line = json!({
                "out": self.out.to_string_lossy(),
                "lines_before": lines_before,
                "lines": lines,
                "finished": is_finished,
                "failure": saved.map(|saved| &saved.failure),
                "command": saved.map(|saved| &saved.command),
                "labels": saved.map(|saved| &saved.trial.question.labels),
            });
            return Ok(writeln!(console.out, "{line}")?);
        }
        let remark = if is_finished { "" } else { "; stopped before the passes ended" };
        writeln!(
            console.out,
            "wrote:    {} ({lines} lines, from {lines_before}{remark})",
            on_one_line(&self.out.to_string_lossy())
        )?;
        if let Some(saved) = saved {
            writeln!(
                console.out,
                "failure:  {}\ncommand:  {}",
                on_one_line(&saved.failure.to_string()),
                on_one_line(&saved.command.join(" "))
            )?;
        }
        Ok(())
    }
}
