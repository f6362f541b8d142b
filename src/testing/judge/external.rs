//! Runs a checker that is another program, and reads what it leaves behind.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::adapter::{Adapter, PLACEHOLDERS};
use super::grade::Judge;
use super::known::Known;
use super::last_words::last_words;
use super::reply::{self, Reply};
use super::run_spec::RunSpec;
use super::server::broken;
use super::{Judgement, Limits, NoAnswer, Outcome, TestError, Timeouts, Tool};
use crate::base::source::{Disk, Files, ReadError, TextFile};
use crate::base::system::process::{self, Captured, Ending, Finished};
use crate::base::system::server::{OutOfTurn, Server};
use crate::format::reader::Input;
use crate::question::{Answer, Problem};

pub const WITNESS_FILE: &str = "witness.dot";

/// A checker with its input in a folder, ready for each of its runs.
pub struct External<'a> {
    tool: &'a Tool,
    adapter: &'a Adapter,
    problem: &'a Problem,
    input: &'a Input,
    folder: TempDir,
}

/// What came of a request to the checker's server.
pub struct Served {
    pub outcome: Outcome,
    /// The server ended without ever having answered, so the fault may be its own.
    pub is_doubtful: bool,
}

/// All that one run printed and wrote.
struct Evidence {
    stdout: Captured,
    stderr: Captured,
    witness: Option<Captured>,
    /// The adapter's `file`.
    result: Option<Captured>,
}

fn unwritten(error: std::io::Error) -> TestError {
    TestError::Unable(format!("cannot write the checker's input: {error}"))
}

fn write_input(input: &Input, folder: &Path) -> Result<(), TestError> {
    input.iter().try_for_each(|file| fs::write(folder.join(&file.name), &file.text)).map_err(unwritten)
}

/// The file is taken away, so that the next run cannot be credited with it.
fn collect(path: &Path) -> Option<Captured> {
    let captured = match Disk.read(path) {
        Ok(text) => Captured { text, is_cut: false },
        Err(ReadError::TooLarge) => Captured { text: String::new(), is_cut: true },
        Err(ReadError::Io(_)) => return None,
    };
    fs::remove_file(path).ok();
    Some(captured)
}

/// The folder has another name in each run, which must not make two runs look different.
fn without_folder(mut stream: Captured, folder: &Path) -> Captured {
    let folder = folder.to_string_lossy();
    if stream.text.contains(&*folder) {
        stream.text = stream.text.replace(&*folder, ".");
    }
    stream
}

impl<'a> External<'a> {
    pub fn new(
        tool: &'a Tool,
        adapter: &'a Adapter,
        problem: &'a Problem,
        input: &'a Input,
    ) -> Result<External<'a>, TestError> {
        let folder = process::scratch_folder().map_err(unwritten)?;
        write_input(input, folder.path())?;
        Ok(External { tool, adapter, problem, input, folder })
    }

    fn filled(&self, word: &str) -> String {
        let mut word = word.to_owned();
        for name in PLACEHOLDERS {
            let placeholder = format!("{{{name}}}");
            if word.contains(&placeholder) {
                let value = match name {
                    "model" | "first" => self.input.model.name.clone(),
                    "second" => self.input.second.as_ref().unwrap_or(&self.input.model).name.clone(),
                    "inputs" => self.problem.question.inputs().join(","),
                    "query" => self.input.query.as_ref().map(|query| query.name.clone()).unwrap_or_default(),
                    "labels" => self.problem.labels().join(","),
                    "witness" => WITNESS_FILE.to_owned(),
                    _ => self.tool.dir.to_string_lossy().into_owned(),
                };
                word = word.replace(&placeholder, &value);
            }
        }
        word
    }

    fn known_hang(&self, run: &RunSpec, command: &[String]) -> Option<&'a Known> {
        let fits = |known: &&Known| known.may_show_in(self.problem, command, &self.input.model.text);
        self.adapter.known.iter().filter(|known| known.is_hang_in(run)).find(fits)
    }

    fn command(&self, words: &[String]) -> Vec<String> {
        words.iter().map(|word| self.filled(word)).collect()
    }

    fn timeout(&self, run: &RunSpec, command: &[String], limits: Limits) -> Duration {
        let stop_after = self.known_hang(run, command).and_then(|known| known.stop_after);
        Limits { timeout_seconds: stop_after.unwrap_or(f64::MAX).min(limits.timeout_seconds), ..limits }.timeout()
    }

    /// `None` if the checker has no server, or the run's command is no request.
    pub fn serve(&self, run: &RunSpec, limits: Limits, judge: &Judge) -> Result<Option<Served>, TestError> {
        let Some(spec) = &self.adapter.server else { return Ok(None) };
        let command = self.command(&run.command);
        let start = self.command(&spec.command);
        let shared = command.iter().zip(&start).take_while(|(one, other)| one == other).count();
        let request = &command[shared.max(1)..];
        if request.iter().any(|word| word == "<" || word.contains(['\t', '\n', '\r'])) {
            return Ok(None);
        }
        let program = self.tool.program(&spec.command[0]);
        let mut server = match self.tool.servers.take_idle() {
            Some(server) => server,
            None => Server::start(Command::new(program).args(&start[1..]))
                .map_err(|error| TestError::cannot("start", program, error))?,
        };
        write_input(self.input, server.folder())?;
        // On a busy machine, starting may take as long as a run.
        let timeout = self.timeout(run, &command, limits).saturating_mul(if server.has_answered() { 1 } else { 2 });
        let finished = server.ask(request, timeout, limits.memory_bytes);
        let finished = finished.map_err(|OutOfTurn(reason)| broken(&reason))?;
        let outcome = self.outcome(run, finished, server.folder(), limits, judge)?;
        let is_doubtful = !server.has_answered() && !matches!(outcome.judgement, Judgement::Known(_));
        self.tool.servers.put_back(server);
        Ok(Some(Served { outcome, is_doubtful }))
    }

    /// In a fresh process.
    pub fn run(&self, run: &RunSpec, limits: Limits, judge: &Judge) -> Result<Outcome, TestError> {
        let command = self.command(&run.command);
        let program = self.tool.program(&run.command[0]);
        let folder = self.folder.path();
        let (arguments, input) = match &command[1..] {
            [arguments @ .., redirect, file] if redirect == "<" => {
                let file = folder.join(file);
                (arguments, fs::File::open(&file).map_err(|error| TestError::cannot("read", &file, error))?.into())
            }
            arguments => (arguments, std::process::Stdio::null()),
        };
        let timeout = self.timeout(run, &command, limits);
        let finished = process::run(
            Command::new(program).args(arguments).current_dir(folder),
            input,
            timeout,
            limits.memory_bytes,
        )
        .map_err(|error| TestError::cannot("start", program, error))?;
        self.outcome(run, finished, folder, limits, judge)
    }

    /// Judges what a run printed, and left in the `folder` that it worked in.
    fn outcome(
        &self,
        run: &RunSpec,
        finished: Finished,
        folder: &Path,
        limits: Limits,
        judge: &Judge,
    ) -> Result<Outcome, TestError> {
        let mut command = self.command(&run.command);
        let hang = if finished.ending == Ending::TimedOut { self.known_hang(run, &command) } else { None };
        if command[0].contains('/') {
            command[0] = self.tool.program(&run.command[0]).to_string_lossy().into_owned();
        }
        let was_full = process::is_full(folder);
        let evidence = Evidence {
            stdout: without_folder(finished.stdout, folder),
            stderr: without_folder(finished.stderr, folder),
            witness: collect(&folder.join(WITNESS_FILE)),
            result: self.adapter.output.file.as_deref().and_then(|name| collect(&folder.join(name))),
        };
        let judgement = match (hang, self.reply(finished.ending, &evidence, limits, judge)?) {
            (Some(known), _) => Judgement::Known(known.label()),
            (None, Ok(reply)) => {
                let certificate = evidence.witness.as_ref().unwrap_or(&evidence.stdout);
                judge.outside(run, &reply, (!certificate.is_cut).then_some(&certificate.text))
            }
            (None, Err(reason)) => Judgement::NoAnswer(reason),
        };
        if was_full && judgement.failure().is_some() {
            return Err(TestError::cannot(
                "run the checker in",
                folder.parent().unwrap_or(Path::new("")),
                "the disk is full",
            ));
        }
        Ok(Outcome {
            judgement,
            states: self.states(&evidence),
            ratio: None,
            command,
            output: self.files(evidence),
            wall: finished.wall,
            cpu: finished.cpu,
            peak_bytes: finished.peak_bytes,
        })
    }

    fn reply(
        &self,
        ending: Ending,
        evidence: &Evidence,
        limits: Limits,
        judge: &Judge,
    ) -> Result<Result<Reply, NoAnswer>, TestError> {
        let (output, Evidence { stdout, stderr, result, .. }) = (&self.adapter.output, evidence);
        let status = match ending {
            Ending::Exited(status) => status,
            Ending::Interrupted => return Err(TestError::Interrupted),
            Ending::OutOfMemory => return Ok(Err(NoAnswer::OutOfMemory)),
            Ending::TimedOut if limits.timeouts == Timeouts::Fail => {
                return Ok(Ok(Reply::Hung(limits.timeout_seconds)));
            }
            Ending::TimedOut => return Ok(Err(NoAnswer::TimedOut)),
        };
        let everything: Vec<&str> =
            [stdout, stderr].into_iter().chain(result).map(|stream| stream.text.as_str()).collect();
        let has_crashed = !status.code().is_some_and(|code| output.statuses.contains(&code));
        let searched = if output.file.is_some() { Vec::from_iter(result) } else { vec![stdout, stderr] };
        let texts: Vec<&str> = searched.iter().map(|stream| stream.text.as_str()).collect();
        let reply = reply::read(output, self.adapter.target.format(), &texts, self.problem);
        let ending = format!("it ended with {status}");
        let says_error = || reply::is_in(&output.error, &[&everything[..], &[&ending]].concat());
        if judge.expects_an_error() && (has_crashed || matches!(reply, Reply::Unreadable(_))) && says_error() {
            return Ok(Ok(Reply::Rejected));
        } else if let Some(excuse) = reply::excuse(output, &everything) {
            return Ok(Err(excuse));
        } else if has_crashed {
            return Ok(Ok(Reply::Crashed(status, last_words(&stdout.text, &stderr.text))));
        }
        // The verdict, or a later cost or set, may have been in the part that we cut.
        let is_partial =
            searched.iter().any(|stream| stream.is_cut) && !matches!(reply, Reply::Answer(Answer::Truth(_), _));
        Ok(if is_partial { Err(NoAnswer::Inconclusive) } else { Ok(reply) })
    }

    fn states(&self, Evidence { stdout, stderr, result, .. }: &Evidence) -> Option<u64> {
        let pattern = self.adapter.output.states.as_ref()?;
        [stdout, stderr]
            .into_iter()
            .chain(result)
            .find_map(|stream| pattern.0.captures(&stream.text)?.get(1)?.as_str().parse().ok())
    }

    fn files(&self, evidence: Evidence) -> Vec<TextFile> {
        let result_name = self.adapter.output.file.as_deref().unwrap_or_default().replace('/', "_");
        let all = [
            ("stdout.txt", Some(evidence.stdout)),
            ("stderr.txt", Some(evidence.stderr)),
            (WITNESS_FILE, evidence.witness),
            (&result_name, evidence.result),
        ];
        all.into_iter()
            .filter_map(|(name, stream)| Some(TextFile { name: name.to_owned(), text: stream?.text }))
            .collect()
    }
}
