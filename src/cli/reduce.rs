//! `ttac reduce`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;

use super::console::{CommandError, CommandResult, Console};
use super::file_kind::FileKind;
use super::flags::parse_seconds;
use super::uppaal::QueryArgs;
use crate::base::number::Random;
use crate::base::source::{disk, on_one_line};
use crate::base::system::interrupt;
use crate::base::system::process::{self, Ending};
use crate::format::Target;
use crate::format::convert::{as_tck, portable_text};
use crate::format::tchecker::read_tck;
use crate::language::model::Property;
use crate::question::{Goal, NamedQuestion};
use crate::testing::campaign::SavedFailure;
use crate::testing::judge::{FailureKind, Judgement, Limits, RunSpec, Test, TestError, Timeouts, Tool, Trial, Wording};
use crate::testing::reduce::{Candidate, reduce};

#[derive(clap::Args)]
pub struct ReduceArgs {
    /// A .tck, .xml or .xta file, which is not changed
    file: PathBuf,
    /// Where to write the result, and each improvement on the way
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
    /// How long each run of the checker or the command may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
    /// With `fail`, a checker that takes too long is interesting
    #[arg(long, value_enum, default_value = "count", hide_possible_values = true)]
    timeouts: Timeouts,
    /// Stop after this long [default: when no pass helps]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time: Option<Duration>,
    /// Interesting means that this command exits with 0. {model} in it stands for the candidate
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

impl ReduceArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        if is_same_file(&self.file, &self.out) {
            return Err(CommandError::cannot("write", &self.out, "it is the input, which is never changed"));
        }
        let (text, deadline) = (console.read(&self.file)?, self.time.and_then(|time| Instant::now().checked_add(time)));
        let kind = FileKind::of(&self.file, &text);
        if self.tool.is_some() && matches!(kind, FileKind::Tta | FileKind::Other(_)) {
            return Err(kind.refusal(&self.file, text, "reduce --tool", console));
        }
        interrupt::listen();
        let mut best = String::new();
        let mut keep = |text: &str| {
            text.clone_into(&mut best);
            disk::write_text(&self.out, text).map_err(|error| TestError::cannot("write", &self.out, error))
        };
        let (ending, failure) = match &self.tool {
            Some(tool) if kind.is_uppaal() => self.of_uppaal(
                &super::tool::load(tool, &self.run, false, console)?,
                &text,
                deadline,
                &mut keep,
                console,
            )?,
            Some(tool) => {
                let mut saved = self.failure(&super::tool::load(tool, &self.run, false, console)?, &text, console)?;
                keep(&text)?;
                (saved.reduce_noting(deadline, |best| keep(&best.network)), Some(saved))
            }
            None => (self.by_command(&text, deadline, &mut keep)?, None),
        };
        if let Err(TestError::Unable(message)) = ending {
            return Err(CommandError::Usage(message));
        }
        self.report(&text, &best, failure.as_ref(), matches!(ending, Ok(true)), console)?;
        Ok(ending.map(drop)?)
    }

    /// The outer error says that reduction could not start.
    fn by_command(
        &self,
        text: &str,
        deadline: Option<Instant>,
        keep: &mut impl FnMut(&str) -> Result<(), TestError>,
    ) -> CommandResult<Result<bool, TestError>> {
        if !self.command.iter().any(|word| word.contains("{model}")) {
            return Err(CommandError::Usage(
                "the command has no `{model}`, so it would not see the candidate".to_owned(),
            ));
        }
        let folder = process::scratch_folder()
            .map_err(|error| CommandError::Usage(format!("cannot create a temporary folder: {error}")))?;
        let model =
            folder.path().join(self.file.file_name().filter(|name| *name != "-").unwrap_or("model.tck".as_ref()));
        let words: Vec<String> =
            self.command.iter().map(|word| word.replace("{model}", &model.to_string_lossy())).collect();
        let mut is_interesting = |candidate: &Candidate| {
            std::fs::write(&model, &candidate.text).map_err(|error| TestError::cannot("write", &model, error))?;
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

    /// The passes work on the text. A checker of the file's own format gets that text, and any other its conversion.
    fn of_uppaal(
        &self,
        tool: &Tool,
        text: &str,
        deadline: Option<Instant>,
        keep: &mut impl FnMut(&str) -> Result<(), TestError>,
        console: &Console,
    ) -> CommandResult<(Result<bool, TestError>, Option<SavedFailure>)> {
        let mut file = self.queries.open(&self.file, text.to_owned(), console)?;
        let goal = file.first_goal().map_err(|error| console.reject(&error, &file.sources))?;
        let query = if goal.is_wanted {
            goal.query.clone()
        } else {
            format!("E<> !({})", goal.query.trim_start_matches("A[]"))
        };
        let trial = Trial::plain(NamedQuestion::accepting(Property::Reach));
        let is_own_format = matches!(tool.target(), Target::Uppaal | Target::Xta | Target::Symrob)
            && (tool.target() == Target::Xta) == (FileKind::of(&self.file, text) == FileKind::Xta);
        let test_of = |text: &str| {
            let network = as_tck(portable_text(text, &query).ok()?).ok()?;
            let mut test = Test::of_network(tool, &network, &trial, Wording::Verbatim, self.limits()).ok()?;
            if let Some(input) = test.input.as_mut().filter(|_| is_own_format) {
                (input.model.text, input.query.as_mut()?.text) = (text.to_owned(), format!("{query}\n"));
            }
            Some(test)
        };
        let failure = |test: &Test, run: &RunSpec| {
            let outcome = test.run(std::slice::from_ref(run), self.limits())?.pop();
            Ok::<_, TestError>(outcome.and_then(|outcome| {
                let Judgement::Failed(failure) = outcome.judgement.clone() else { return None };
                Some(SavedFailure::new(tool, run, trial.clone(), self.limits(), failure).with_evidence(test, outcome))
            }))
        };
        let first = test_of(text).ok_or_else(|| {
            CommandError::cannot("reduce", &self.file, "the built-in engine does not answer its conversion")
        })?;
        let runs = Vec::from_iter(first.runs(&mut Random::new(0)).iter().map(RunSpec::plainest));
        let mut failures =
            runs.iter().filter_map(|run| failure(&first, run).map(|saved| Some((run, saved?))).transpose());
        let (run, saved) = failures.next().ok_or_else(|| self.not_interesting(tool))??;
        keep(text)?;
        let ending = reduce(Candidate { text: text.to_owned(), labels: Vec::new() }, deadline, &mut |candidate| {
            let again = test_of(&candidate.text)
                .filter(|test| test.is_taken_by(run))
                .map_or(Ok(None), |test| failure(&test, run))?;
            let is_same = again.is_some_and(|again| again.failure.symptom() == saved.failure.symptom());
            if is_same { keep(&candidate.text).map(|()| true) } else { Ok(false) }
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

    /// How the checker fails on the file. A wrong verdict comes before any other failure.
    fn failure(&self, tool: &Tool, text: &str, console: &Console) -> CommandResult<SavedFailure> {
        /// Each run is tried with this many draws of its choices.
        const DRAWS: usize = 12;
        let (sources, source) = console.source(&self.file, text.to_owned())?;
        read_tck(&source)
            .and_then(|file| Goal::named(&file.network, &self.labels))
            .map_err(|error| console.reject(&error, &sources))?;
        let limits = self.limits();
        let (random, mut failures, mut tried) = (&mut Random::new(0), Vec::new(), Vec::new());
        for (property, apart) in [(Property::Reach, false), (Property::Buchi, false), (Property::Buchi, true)]
            .into_iter()
            .filter(|(own, _)| tool.answers(*own))
        {
            let trial = Trial::plain(NamedQuestion { property, labels: self.labels.clone(), is_apart: apart });
            let test = Test::of_network(tool, text, &trial, Wording::Verbatim, limits)?;
            let plainest = test.runs(random).iter().map(RunSpec::plainest).collect::<Vec<_>>();
            for run in plainest
                .into_iter()
                .chain((0..DRAWS).flat_map(|_| test.runs(random)))
                .filter(|_| test.is_ambiguous || !apart)
            {
                let is_new = !tried.contains(&(run.command.clone(), apart));
                tried.push((run.command.clone(), apart));
                let Some(outcome) = is_new
                    .then(|| test.run(std::slice::from_ref(&run), limits))
                    .transpose()?
                    .and_then(|mut all| all.pop())
                else {
                    continue;
                };
                if let Judgement::Failed(failure) = outcome.judgement.clone() {
                    failures.push(
                        SavedFailure::new(tool, &run, trial.clone(), limits, failure)
                            .with_evidence(&test, outcome)
                            .of_network(text, &test),
                    );
                }
                if failures
                    .last()
                    .is_some_and(|saved| matches!(saved.failure.kind, FailureKind::WrongVerdict | FailureKind::Timeout))
                {
                    return Ok(failures.swap_remove(failures.len() - 1));
                }
            }
        }
        failures.into_iter().next().ok_or_else(|| self.not_interesting(tool))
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
            let (failure, command, labels) = (
                saved.map(|own| &own.failure),
                saved.map(|own| &own.command),
                saved.map(|own| &own.trial.question.labels),
            );
            let out = self.out.to_string_lossy();
            let line = json!({"out": out, "lines_before": lines_before, "lines": lines, "finished": is_finished, "failure": failure, "command": command, "labels": labels});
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
