//! What both test programs share: running the binary, and some cases.
#![allow(dead_code, reason = "each program uses only a part")]

pub mod cases;
pub mod constructs;
pub mod findings;
pub mod pages;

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
        } else if path.extension().is_some_and(|found| found == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

pub fn quoted(path: &Path) -> String {
    shlex::try_quote(path.to_str().unwrap()).unwrap().into_owned()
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

/// Every word that the lexer has a token for.
pub fn keywords() -> Vec<String> {
    let lexer = std::fs::read_to_string(root().join("src/language/syntax/token.rs")).unwrap();
    let pattern = regex::Regex::new(r#"#\[token\("(\w+)""#).unwrap();
    let words: Vec<String> = pattern.captures_iter(&lexer).map(|found| found[1].to_owned()).collect();
    assert!(words.len() >= 30);
    words
}

/// What each query gives: `holds`, or `value`.
pub fn answers(folder: &Folder, file: &str, queries: &[&str]) -> Vec<Value> {
    let flags = String::from_iter(queries.iter().map(|query| format!(" --query '{query}'")));
    let report = folder.ttac(&format!("verify {file} --format json{flags}")).json();
    let answer = |query: &Value| query.get("holds").unwrap_or(&query["value"]).clone();
    report["queries"].as_array().unwrap().iter().map(answer).collect()
}

pub fn presets() -> Vec<String> {
    files("adapters", "toml").iter().map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}
