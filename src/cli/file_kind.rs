//! Which format a file is in, and what to say to a command that does not take it.

use std::path::Path;

use super::console::{CommandError, CommandResult, Console};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::format::Target;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    Tta,
    Tck,
    /// Uppaal's, or TABEC's.
    Xml,
    Xta,
    /// One that ttac does not read, by its name.
    Other(&'static str),
}

impl FileKind {
    /// By the extension, or else by how the text starts.
    pub fn of(path: &Path, text: &str) -> FileKind {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_written = |target: &&Target| {
            target.format().extension == extension
                || target.format().query.as_ref().is_some_and(|query| query.extension == extension)
        };
        match extension.as_str() {
            "tta" => FileKind::Tta,
            "tck" => FileKind::Tck,
            "xml" => FileKind::Xml,
            "xta" => FileKind::Xta,
            "q" => FileKind::Other("Uppaal's queries"),
            "nm" | "pm" | "sm" => FileKind::Other("PRISM"),
            "jani" => FileKind::Other("JANI"),
            _ => Target::ALL
                .iter()
                .find(is_written)
                .map_or_else(|| FileKind::of_text(text), |target| FileKind::Other(target.format().name)),
        }
    }

    fn of_text(text: &str) -> FileKind {
        let lines = || text.lines().map(str::trim);
        let first = lines().find(|line| !line.is_empty()).unwrap_or_default();
        let is_system_line = |line: &str| {
            line.strip_prefix("system ")
                .is_some_and(|rest| !rest.trim_start().starts_with([':', '-', '=']) && !rest.contains(':'))
        };
        match first {
            _ if first.starts_with('<') => FileKind::Xml,
            _ if first.starts_with('#') || first.strip_prefix("system").is_some_and(|rest| !rest.contains(';')) => {
                FileKind::Tck
            }
            _ if first.starts_with("(*")
                || (first.starts_with("var") && lines().any(|line| line.starts_with("automaton "))) =>
            {
                FileKind::Other("IMITATOR")
            }
            _ if lines().rev().take(200).any(is_system_line) => FileKind::Xta,
            _ => FileKind::Tta,
        }
    }

    pub fn is_uppaal(self) -> bool {
        matches!(self, FileKind::Xml | FileKind::Xta)
    }

    /// One error, for a command that does not take this kind.
    pub fn refusal(self, path: &Path, text: String, command: &str, console: &Console) -> CommandError {
        let (name, hint) = match self {
            FileKind::Tta => (".tta", "`ttac check`, `oracle`, `build`, `verify`, `test`, `draw` and `fmt` take it"),
            FileKind::Tck => {
                ("tChecker", "`ttac verify` answers it, and `check`, `build`, `test`, `reduce` and `draw` take it too")
            }
            FileKind::Xml | FileKind::Xta => {
                ("Uppaal", "`ttac verify` answers it, and `check`, `build`, `test`, `reduce` and `draw` take it too")
            }
            FileKind::Other(name) => {
                (name, "ttac reads .tta, tChecker's .tck, and Uppaal's .xml and .xta; a .q file goes after `--queries`")
            }
        };
        let shown = || -> CommandResult<CommandError> {
            let (sources, source) = console.source(path, text)?;
            let error =
                Diagnostic::new(Code::Unsupported, format!("`ttac {command}` does not read the format of {name}"));
            Ok(console.reject(&error.at(source.span(0..0), "").hint(hint), &sources))
        };
        shown().unwrap_or_else(|error| error)
    }
}

impl Console {
    /// The text of a file, which must be `.tta`.
    pub fn read_tta(&self, path: &Path, command: &str) -> CommandResult<String> {
        let text = self.read(path)?;
        match FileKind::of(path, &text) {
            FileKind::Tta => Ok(text),
            other => Err(other.refusal(path, text, command, self)),
        }
    }
}
