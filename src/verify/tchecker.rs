//! A real tChecker as the engine. Anything but a clean verdict is an error, and never "empty".

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::{abridged, on_one_line};
use crate::base::system::process::{self, Ending};
use crate::format::Target;
use crate::format::emit::adapt;
use crate::format::tchecker::{Program, program_for, tck_text};
use crate::question::{Answer, Problem};

pub struct Tchecker {
    name: &'static str,
    program: PathBuf,
    args: [String; 4],
    /// The word before the verdict.
    key: &'static str,
    timeout: Duration,
}

impl Tchecker {
    /// The error is a message for the user.
    pub fn find(problem: &Problem, timeout: Duration) -> Result<Tchecker, String> {
        let labels = problem.labels();
        let Program { name, algorithm, key } = program_for(&problem.question);
        let program = process::locate(Path::new(name)).ok_or_else(|| {
            format!("cannot start `{name}`: it is not on PATH; install tChecker, or use --engine builtin")
        })?;
        let args = ["-a", algorithm, "-l", &labels.join(",")].map(str::to_owned);
        Ok(Tchecker { name, program, args, key, timeout })
    }

    /// The `.tck` text for a lowered model without parameters.
    pub fn input(mut problem: Problem) -> Result<Vec<u8>, Diagnostic> {
        adapt(&mut problem, Target::Tchecker)?;
        Ok(tck_text(&problem.network).into_bytes())
    }

    pub fn check(&self, model: &[u8]) -> Result<Answer, String> {
        let name = self.name;
        let run = || {
            let file = tempfile::Builder::new().suffix(".tck").tempfile()?;
            std::fs::write(&file, model)?;
            process::run(
                Command::new(&self.program).args(&self.args).arg(file.path()),
                std::process::Stdio::null(),
                self.timeout,
                None,
            )
        };
        let finished = run().map_err(|error| format!("cannot start `{name}`: {error}"))?;
        let says =
            |verdict: bool| finished.stdout.text.lines().any(|line| line.trim() == format!("{} {verdict}", self.key));
        let last_words = on_one_line(&abridged(finished.stderr.text.trim(), 300));
        match finished.ending {
            Ending::Interrupted => Err("interrupted".to_owned()),
            Ending::OutOfMemory => Err(format!("`{name}` ran out of memory")),
            Ending::TimedOut => {
                Err(format!("`{name}` timed out after {} s; raise --timeout", self.timeout.as_secs_f64()))
            }
            Ending::Exited(status) if !status.success() => Err(format!("`{name}` crashed ({status}): {last_words}")),
            Ending::Exited(_) if says(true) == says(false) => Err(format!("`{name}` printed no verdict. {last_words}")),
            Ending::Exited(_) => Ok(Answer::Truth(says(true))),
        }
    }
}
