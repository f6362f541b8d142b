//! What the commands share: the two streams, the shared flags, reading input, and exit statuses.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use serde_json::{Value, json};

use crate::base::diagnostic::{self, Code, Diagnostic};
use crate::base::source::{ReadError, SourceFile, Sources, disk, on_one_line, shown_name};
use crate::format::reader::{LabelledReader, NetworkFile};
use crate::language::model::Property;
use crate::oracle::compile::{Compilation, Compiled};
use crate::testing::judge::TestError;

pub enum CommandError {
    /// The input has errors, or a checker disagreed, and the user has been told. Status 1.
    Reported,
    /// Wrong usage, or something outside the input. Status 2.
    Usage(String),
    /// Standard output failed.
    Output(io::Error),
    /// For `git bisect run`: this commit cannot be judged, and the user has been told why. Status 125.
    Untestable,
    /// Ctrl-C, after the results so far have been kept. Status 130, as shells report it.
    Interrupted,
}

pub type CommandResult<T = ()> = Result<T, CommandError>;

impl From<io::Error> for CommandError {
    fn from(error: io::Error) -> CommandError {
        CommandError::Output(error)
    }
}

impl From<TestError> for CommandError {
    fn from(error: TestError) -> CommandError {
        match error {
            TestError::Interrupted => CommandError::Interrupted,
            TestError::Unable(message) => CommandError::Usage(message),
        }
    }
}

impl CommandError {
    pub fn cannot(verb: &str, path: &Path, reason: impl std::fmt::Display) -> CommandError {
        CommandError::Usage(format!("cannot {verb} `{}`: {reason}", on_one_line(&path.to_string_lossy())))
    }
}

pub struct Console {
    pub out: BufWriter<Stdout>,
    pub json: bool,
    /// `None` if the flag was not given.
    pub property: Option<Property>,
    pub model: Option<String>,
    colour: bool,
}

pub fn diagnostic_json(found: &Diagnostic, sources: &Sources) -> Value {
    let place = diagnostic::place(found, sources);
    json!({
        "code": found.code.name(),
        "severity": found.severity(),
        "message": found.message,
        "file": place.as_ref().map(|at| at.file),
        "line": place.as_ref().map(|at| at.line),
        "column": place.as_ref().map(|at| at.column),
        "notes": found.notes,
        "hint": found.hint,
    })
}

impl Console {
    pub fn new(json: bool, property: Option<Property>, model: Option<String>) -> Console {
        let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Console { out: BufWriter::with_capacity(1 << 16, io::stdout()), json, property, model, colour }
    }

    pub fn property(&self) -> Property {
        self.property.unwrap_or_default()
    }

    /// Writes a line to standard error. If that is closed there is nobody left to tell.
    pub fn tell(&self, text: &str) {
        writeln!(io::stderr(), "{text}").ok();
    }

    pub fn show(&self, found: &Diagnostic, sources: &Sources) {
        if self.json {
            self.tell(&diagnostic_json(found, sources).to_string());
        } else {
            io::stderr().write_all(diagnostic::render(found, sources, self.colour).as_bytes()).ok();
        }
    }

    pub fn reject(&self, error: &Diagnostic, sources: &Sources) -> CommandError {
        self.show(error, sources);
        CommandError::Reported
    }

    /// Shows diagnostics, and fails if one is an error.
    pub fn show_all(&self, all: &[Diagnostic], sources: &Sources) -> CommandResult {
        for found in all.iter() {
            self.show(found, sources);
        }
        if all.iter().any(Diagnostic::is_error) { Err(CommandError::Reported) } else { Ok(()) }
    }

    pub fn read(&self, path: &Path) -> CommandResult<String> {
        disk::read(path).map_err(|error| match error {
            ReadError::TooLarge => {
                let limit = Diagnostic::new(Code::Limit, format!("cannot read `{}`: {error}", path.display()));
                self.reject(&limit, &Sources::default())
            }
            ReadError::Io(error) => CommandError::cannot("read", path, error),
        })
    }

    /// A text that is not compiled, ready to be quoted by diagnostics.
    pub fn source(&self, path: &Path, text: String) -> CommandResult<(Sources, Arc<SourceFile>)> {
        let mut sources = Sources::default();
        let source =
            sources.add(&shown_name(path), text, false).map_err(|error| CommandError::cannot("read", path, error))?;
        Ok((sources, source))
    }

    /// Reads a file with labels, and shows its diagnostics.
    pub fn network(&self, read: LabelledReader, source: &SourceFile, sources: &Sources) -> CommandResult<NetworkFile> {
        let file = read(source).map_err(|error| self.reject(&error, sources))?;
        self.show_all(&file.warnings, sources).map(|()| file)
    }

    /// Compiles a file, or only the model that was asked for, and shows its diagnostics.
    pub fn compile(&self, path: &Path, text: String, property: Property) -> CommandResult<Compilation> {
        let compilation = Compilation::of_model(path, text, property, self.model.as_deref());
        self.show_all(&compilation.diagnostics, &compilation.sources)?;
        Ok(compilation)
    }

    pub fn chosen<'a>(&self, compilation: &'a Compilation) -> CommandResult<Compiled<'a>> {
        compilation.model(self.model.as_deref()).map_err(CommandError::Usage)
    }

    /// Runs `each` on every file, even after one has failed, and keeps the worst outcome.
    pub fn for_each_file(
        &mut self,
        files: &[std::path::PathBuf],
        mut each: impl FnMut(&mut Console, &Path) -> CommandResult,
    ) -> CommandResult {
        let mut worst = Ok(());
        for file in files {
            match (each(self, file), &worst) {
                (Err(error @ (CommandError::Output(_) | CommandError::Interrupted)), _) => return Err(error),
                (Err(CommandError::Usage(message)), Err(CommandError::Usage(_))) => {
                    self.tell(&format!("error: {message}"))
                }
                (Ok(()), _) | (_, Err(CommandError::Usage(_))) => {}
                (Err(CommandError::Untestable), Err(CommandError::Reported)) => {}
                (failure, _) => worst = failure,
            }
        }
        worst
    }

    pub fn finish(mut self, outcome: CommandResult) -> ExitCode {
        let flushed = self.out.flush();
        let message = match outcome.and_then(|()| Ok(flushed?)) {
            Ok(()) => return ExitCode::SUCCESS,
            Err(CommandError::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Err(CommandError::Reported) => return ExitCode::FAILURE,
            Err(CommandError::Untestable) => return ExitCode::from(125),
            Err(CommandError::Interrupted) => return ExitCode::from(130),
            Err(CommandError::Output(error)) => format!("cannot write the output: {error}"),
            Err(CommandError::Usage(message)) => message,
        };
        self.tell(&format!("error: {message}"));
        ExitCode::from(2)
    }
}
