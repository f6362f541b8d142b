//! Source text: where it comes from, how it is decoded, and positions in it.

mod decode;
pub mod disk;
mod names;

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::ASSERTS;

pub use decode::decode;
pub use disk::{Disk, Files, ReadError};
pub use names::{Names, Symbol, SymbolMap};

/// A range of bytes. All files of a compilation share one range of offsets, so a span also names its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Span {
        Span { start, end }
    }

    pub fn to(self, last: Span) -> Span {
        Span::new(self.start, last.end)
    }

    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    pub fn encloses(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

/// Both count from 1, and columns count characters.
#[derive(Clone, Copy)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: String,
    /// Whether the file is part of the standard library.
    pub built_in: bool,
    base: u32,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// The span of a range of this file's text.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.base + range.start as u32, self.base + range.end as u32)
    }

    /// The same file with a text of the same length, so that each span stays right.
    pub fn with_text(&self, text: String) -> SourceFile {
        assert!(!ASSERTS || text.len() == self.text.len());
        SourceFile { name: self.name.clone(), text, line_starts: OnceLock::new(), ..*self }
    }

    pub fn whole(&self) -> Span {
        self.span(0..self.text.len())
    }

    /// Where a span of this file lies in its text.
    pub fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(offset, _)| offset + 1)).collect()
        })
    }

    /// The line, counted from 0, that holds a byte of the text.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|start| *start <= offset) - 1
    }

    /// A line's bytes without its line break. Past the last line, the end of the text.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let starts = self.line_starts();
        let end = starts.get(line.saturating_add(1)).map_or(self.text.len(), |next| next - 1);
        starts.get(line).map_or(end, |start| *start)..end
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        Position { line: line + 1, column: self.text[self.line_range(line).start..offset].chars().count() + 1 }
    }
}

/// A file that is held in memory, and is not compiled.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextFile {
    pub name: String,
    pub text: String,
}

/// The files of one compilation.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
}

impl Sources {
    /// Fails if the files together pass 4 GB.
    pub fn add(&mut self, name: &str, text: String, built_in: bool) -> Result<Arc<SourceFile>, ReadError> {
        let base = self.files.last().map_or(0, |last| last.whole().end + 1);
        u32::try_from(text.len() + 1).ok().and_then(|length| base.checked_add(length)).ok_or(ReadError::TooLarge)?;
        let file = Arc::new(SourceFile { name: name.to_owned(), text, built_in, base, line_starts: OnceLock::new() });
        self.files.push(Arc::clone(&file));
        Ok(file)
    }

    pub fn first_of_user(&self) -> Option<&SourceFile> {
        self.files.iter().map(Arc::as_ref).find(|file| !file.built_in)
    }

    pub fn file_of(&self, span: Span) -> &SourceFile {
        &self.files[self.files.partition_point(|file| file.base <= span.start) - 1]
    }

    pub fn text(&self, span: Span) -> &str {
        let file = self.file_of(span);
        &file.text[file.range(span)]
    }
}

/// How diagnostics name a file.
pub fn shown_name(path: &Path) -> String {
    if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Shortens a user's text for a message.
pub fn abridged(text: &str, characters: usize) -> String {
    let mut short: String = text.chars().take(characters).collect();
    if short.len() < text.len() {
        short.push_str("...");
    }
    short
}

/// Replaces line breaks and terminal escapes, so that text stays on its line.
pub fn on_one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}'), " ")
}
