//! The editor's open files, which stand in for those on disk.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use lsp_types::{TextDocumentContentChangeEvent, Url};

use super::position::{offset, path_of};
use crate::base::source::{Disk, Files, ReadError};

#[derive(Clone)]
pub struct Document {
    pub text: Arc<str>,
    pub version: i32,
}

#[derive(Clone, Default)]
pub struct Documents(pub BTreeMap<Url, Document>);

/// Other line ends make no difference to a position.
pub fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

impl Document {
    pub fn edit(&mut self, change: &TextDocumentContentChangeEvent) {
        let [start, end] = change
            .range
            .map_or([0, self.text.len()], |range| [range.start, range.end].map(|at| offset(&self.text, at)));
        self.text =
            [&self.text[..start], &with_plain_line_ends(&change.text), &self.text[end.max(start)..]].concat().into();
    }
}

impl Files for Documents {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        let wanted = self.identity(path);
        let open = self.0.iter().find(|(uri, _)| self.identity(&path_of(uri)) == wanted);
        open.map_or_else(|| Disk.read(path), |(_, document)| Ok(document.text.to_string()))
    }
}
