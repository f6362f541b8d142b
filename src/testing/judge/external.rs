//! Runs a checker that is another program, and reads what it leaves behind.

use std::fs;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::adapter::{Adapter, Known, PLACEHOLDERS};
use super::grade::Judge;
use super::last_words::last_words;
use super::reply::{self, Reply};
use super::run_spec::RunSpec;
use super::{Judgement, Limits, NoAnswer, Outcome, TestError, Timeouts, Tool};
use crate::base::source::{Disk, Files, ReadError, TextFile};
use crate::base::system::process::{self, Captured, Ending};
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

/// All that one run printed and wrote.
struct Evidence {
    stdout: Captured,
    stderr: Captured,
    witness: Option<Captured>,
    /// The adapter's `file`.
    result: Option<Captured>,
}

impl<'a> External<'a> {
    pub fn new(
        tool: &'a Tool,
        adapter: &'a Adapter,
        problem: &'a Problem,
        input: &'a Input,
    ) -> Result<External<'a>, TestError> {
        let unable = |error: std::io::Error| TestError::Unable(format!("cannot write the checker's input: {error}"));
        let folder = process::scratch_folder().map_err(unable)?;
        for file in input.iter() {
            fs::write(folder.path().join(&file.name), &file.text).map_err(unable)?;
        }
        Ok(External { tool, adapter, problem, input, folder })
    }

    fn filled(&self, word: &str) -> String {
        let mut word = word.to_owned();
        for name in PLACEHOLDERS {
            let placeholder = format!("{{{name}}}");
            if word.contains(&placeholder) {
                let value = match name {
                    "model" => self.input.model.name.clone(),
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

    /// The file is taken away, so that the next run cannot be credited with it.
    fn collect(&self, name: &str) -> Option<Captured> {
        let path = self.folder.path().join(name);
        let captured = match Disk.read(&path) {
            Ok(text) => Captured { text, is_cut: false },
            Err(ReadError::TooLarge) => Captured { text: String::new(), is_cut: true },
            Err(ReadError::Io(_)) => return None,
        };
        fs::remove_file(path).ok();
        Some(captured)
    }

    /// The folder has another name in each run, which must not make two runs look different.
    fn without_folder(&self, mut stream: Captured) -> Captured {
        let folder = self.folder.path().to_string_lossy();
        if stream.text.contains(&*folder) {
            stream.text = stream.text.replace(&*folder, ".");
        }
        stream
    }

    fn known_hang(&self, run: &RunSpec, command: &[String]) -> Option<&'a Known> {
        let fits = |known: &&Known| known.may_show_in(self.problem, command, &self.input.model.text);
        self.adapter.known.iter().filter(|known| known.is_hang_in(run)).find(fits)
    }

    pub fn run(&self, run: &RunSpec, limits: Limits, judge: &Judge) -> Result<Outcome, TestError> {
        let mut command: Vec<String> = run.command.iter().map(|word| self.filled(word)).collect();
        let program = self.tool.program(&run.command[0]);
        let folder = self.folder.path();
        let (arguments, input) = match &command[1..] {
            [arguments @ .., redirect, file] if redirect == "<" => {
                let file = folder.join(file);
                (arguments, fs::File::open(&file).map_err(|error| TestError::cannot("read", &file, error))?.into())
            }
            arguments => (arguments, std::process::Stdio::null()),
        };
        let hang = self.known_hang(run, &command);
        let timeout_seconds = hang.and_then(|known| known.stop_after).unwrap_or(f64::MAX).min(limits.timeout_seconds);
        let finished = process::run(
            Command::new(program).args(arguments).current_dir(folder),
            input,
            Limits { timeout_seconds, ..limits }.timeout(),
            limits.memory_bytes,
        )
        .map_err(|error| TestError::cannot("start", program, error))?;
        if command[0].contains('/') {
            command[0] = program.to_string_lossy().into_owned();
        }
        let was_full = process::is_full(folder);
        let evidence = Evidence {
            stdout: self.without_folder(finished.stdout),
            stderr: self.without_folder(finished.stderr),
            witness: self.collect(WITNESS_FILE),
            result: self.adapter.output.file.as_deref().and_then(|name| self.collect(name)),
        };
        let hang = if matches!(finished.ending, Ending::TimedOut) { hang } else { None };
        let judgement = match (hang, self.reply(finished.ending, &evidence, limits)?) {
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
            command,
            output: self.files(evidence),
            wall: finished.wall,
            cpu: finished.cpu,
            peak_bytes: Some(finished.peak_bytes),
        })
    }

    fn reply(&self, ending: Ending, evidence: &Evidence, limits: Limits) -> Result<Result<Reply, NoAnswer>, TestError> {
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
        if let Some(excuse) = reply::excuse(output, &everything) {
            return Ok(Err(excuse));
        } else if !status.code().is_some_and(|code| output.statuses.contains(&code)) {
            return Ok(Ok(Reply::Crashed(status, last_words(&stdout.text, &stderr.text))));
        }
        let searched = if output.file.is_some() { Vec::from_iter(result) } else { vec![stdout, stderr] };
        let texts: Vec<&str> = searched.iter().map(|stream| stream.text.as_str()).collect();
        let reply = reply::read(output, self.adapter.target.format(), &texts, self.problem);
        // The verdict, or a later cost or set, may have been in the part that we cut.
        let is_partial =
            searched.iter().any(|stream| stream.is_cut) && !matches!(reply, Reply::Answer(Answer::Truth(_), _));
        Ok(if is_partial { Err(NoAnswer::Inconclusive) } else { Ok(reply) })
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
