//! Running the binary, and finding what tests need outside the project.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const TTAC: &str = env!("CARGO_BIN_EXE_ttac");

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(root().join("examples").join(name)).unwrap()
}

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Run {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A program may end without reading its input.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { status: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }

    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}\n{}", self.out, self.err);
        self.out
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    /// Asserts the exit status, and that standard error says this.
    #[track_caller]
    pub fn fails(self, status: i32, message: &str) -> Run {
        assert!(self.status == status && self.err.contains(message), "wanted {status} and `{message}`: {self:#?}");
        self
    }
}

/// `ttac` with these words as arguments, in the project's root.
pub fn command(args: &str) -> Command {
    let mut command = Command::new(TTAC);
    command.args(shlex::split(args).unwrap()).current_dir(root());
    command
}

pub fn ttac(args: &str) -> Run {
    piped(args, "")
}

pub fn piped(args: &str, input: &str) -> Run {
    Run::of(&mut command(args), input.as_bytes())
}

/// A temporary folder to run commands in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    /// Writes a shell script. A shell does it, since a file that this process has open cannot be run.
    pub fn script(&self, name: &str, body: &str) -> &Folder {
        self.write(&format!("{name}.text"), format!("#!/bin/sh\n{body}\n"));
        self.shell(&format!("install '{name}.text' '{name}'")).ok();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The folder's `bin`, then the binary's folder, then the usual places.
    fn search_path(&self) -> OsString {
        let first = [self.path("bin"), Path::new(TTAC).parent().unwrap().to_owned()];
        std::env::join_paths(first.into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())))
            .unwrap()
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = command(args);
        command.current_dir(self.path("")).env("PATH", self.search_path());
        command
    }

    pub fn ttac(&self, args: &str) -> Run {
        Run::of(&mut self.command(args), b"")
    }

    pub fn shell(&self, script: &str) -> Run {
        Run::of(
            Command::new("bash").args(["-c", script]).current_dir(self.path("")).env("PATH", self.search_path()),
            b"",
        )
    }
}

/// The files with this extension below a folder of the project, in order.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(root().join(folder)).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

pub fn quoted(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into_owned()
}

/// Written past the test harness, which would hide it.
fn report_skipped(reason: &str) {
    let line = format!("SKIPPED {}: {reason}\n", std::thread::current().name().unwrap_or("a test"));
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// Whether a program is on `PATH`. If not, the test is reported as skipped.
pub fn have(program: &str) -> bool {
    let found = std::env::split_paths(&std::env::var_os("PATH").unwrap()).any(|folder| folder.join(program).is_file());
    if !found {
        report_skipped(&format!("`{program}` is not on PATH"));
    }
    found
}

/// Other people's models, from `TTAC_CORPUS`. Without it, the test is reported as skipped.
pub fn corpus() -> Option<PathBuf> {
    let folder = std::env::var_os("TTAC_CORPUS").map(|folder| root().join(folder));
    if folder.is_none() {
        report_skipped("TTAC_CORPUS is not set");
    }
    folder
}

pub fn wait_until(condition: impl Fn() -> bool) {
    for _ in 0..6000 {
        if condition() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never happened");
}
