//! What to say of a file in a format that a command does not take.

use std::path::Path;

use super::console::{CommandError, CommandResult, Console};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::format::FileKind;

impl Console {
    pub fn refuse(&self, kind: FileKind, path: &Path, text: String, command: &str) -> CommandError {
        let hint = match kind {
            FileKind::Tiles => "`ttac check`, `oracle`, `build`, `verify`, `test`, `draw` and `fmt` take it",
            FileKind::Labelled(..) | FileKind::Queried(..) => {
                "`ttac verify` answers it, and `check`, `build`, `test`, `reduce` and `draw` take it too"
            }
            FileKind::Properties(..) => "`ttac verify` answers its properties",
            FileKind::Queries(_) | FileKind::Unread(_) => {
                "ttac reads .tta, tChecker's .tck, Uppaal's .xml and .xta, and .jani; a .q file goes after `--queries`"
            }
        };
        let message = format!("`ttac {command}` does not read the format of {}", kind.name());
        match self.source(path, text) {
            Ok((sources, source)) => {
                self.reject(&Diagnostic::new(Code::Unsupported, message).at(source.span(0..0), "").hint(hint), &sources)
            }
            Err(error) => error,
        }
    }

    /// The text of a file, which must be `.tta`.
    pub fn read_tta(&self, path: &Path, command: &str) -> CommandResult<String> {
        let text = self.read(path)?;
        match FileKind::of(path, &text) {
            FileKind::Tiles => Ok(text),
            other => Err(self.refuse(other, path, text, command)),
        }
    }
}
