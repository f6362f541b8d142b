//! Diagnostics as text, with the source quoted.

use std::borrow::Cow;
use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::Diagnostic;
use crate::base::limits;
use crate::base::source::{Position, SourceFile, Sources, on_one_line};

pub struct Place<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
}

/// Where a user should look: the first label that is not in the standard library.
pub fn place<'a>(diagnostic: &Diagnostic, sources: &'a Sources) -> Option<Place<'a>> {
    let spans = || diagnostic.labels.iter().map(|label| label.span);
    let span = spans().find(|span| !sources.file_of(*span).built_in).or(spans().next())?;
    let file = sources.file_of(span);
    let Position { line, column } = file.position(file.range(span).start);
    Some(Place { file: &file.name, line, column })
}

pub fn render(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let mut excerpts = Excerpts(Vec::new());
    let labels = diagnostic.labels.iter().enumerate().map(|(index, label)| {
        let file = sources.file_of(label.span);
        let (excerpt, range) = excerpts.quote(file, file.range(label.span));
        let style = if index == 0 { report::LabelStyle::Primary } else { report::LabelStyle::Secondary };
        report::Label::new(style, excerpt, range).with_message(tidy(&label.message))
    });
    let labels: Vec<_> = labels.collect();
    let notes = diagnostic.notes.iter().map(|note| format!("note: {}", tidy(note)));
    let hint = diagnostic.hint.iter().map(|hint| format!("help: {}", tidy(hint)));
    let report = if diagnostic.is_error() { report::Diagnostic::error() } else { report::Diagnostic::warning() }
        .with_code(diagnostic.code.name())
        .with_message(tidy(&diagnostic.message))
        .with_labels(labels)
        .with_notes(notes.chain(hint).collect());
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    let config = term::Config { chars: term::Chars::ascii(), ..term::Config::default() };
    match term::emit_to_write_style(&mut buffer, &config, &excerpts, &report) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("{}[{}]: {}\n", diagnostic.severity(), diagnostic.code.name(), report.message),
    }
}

/// A message can hold a user's name of any length.
fn tidy(message: &str) -> String {
    let kept = boundary_before(message, 6 * limits::QUOTED_LINE);
    on_one_line(&message[..kept]) + if kept < message.len() { "..." } else { "" }
}

fn boundary_before(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rev().find(|offset| text.is_char_boundary(*offset)).unwrap_or(0)
}

/// A whole file, or a window on one line that is too long or too odd to print.
struct Excerpt<'a> {
    file: &'a SourceFile,
    text: Cow<'a, str>,
    /// The line and column that the window's label points at.
    window: Option<Position>,
}

struct Excerpts<'a>(Vec<Excerpt<'a>>);

impl<'a> Excerpts<'a> {
    /// Chooses the excerpt for a label, and the label's range in it. Only the label's first line is marked.
    fn quote(&mut self, file: &'a SourceFile, range: Range<usize>) -> (usize, Range<usize>) {
        let line = file.line_of(range.start);
        let bounds = file.line_range(line);
        let range = range.start..range.end.min(bounds.end);
        let is_odd = |c: char| c.is_control() && c != '\t';
        // The next line is shown too when it lies between two labels.
        let printable = [line, line + 1].into_iter().all(|line| {
            let text = &file.text[file.line_range(line)];
            text.len() <= limits::QUOTED_LINE && !text.contains(is_odd)
        });
        if printable {
            let known = self.0.iter().position(|excerpt| std::ptr::eq(excerpt.file, file) && excerpt.window.is_none());
            return (known.unwrap_or_else(|| self.add(file, Cow::Borrowed(&file.text), None)), range);
        }
        let start = boundary_before(&file.text, range.start.saturating_sub(limits::QUOTED_LINE / 4).max(bounds.start));
        let end = boundary_before(&file.text, (start + limits::QUOTED_LINE).min(bounds.end));
        let piece = |range: Range<usize>| file.text[range].replace(is_odd, "?");
        let ellipsis = |cut: bool| if cut { "..." } else { "" };
        let before = ellipsis(start > bounds.start).to_owned() + &piece(start..range.start);
        let marked = piece(range.start..range.end.min(end));
        let range_in_window = before.len()..before.len() + marked.len();
        let text = before + &marked + &piece(range.end.min(end)..end) + ellipsis(end < bounds.end);
        (self.add(file, Cow::Owned(text), Some(file.position(range.start))), range_in_window)
    }

    fn add(&mut self, file: &'a SourceFile, text: Cow<'a, str>, window: Option<Position>) -> usize {
        self.0.push(Excerpt { file, text, window });
        self.0.len() - 1
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, Error> {
        Ok(on_one_line(&self.0[id].file.name))
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, Error> {
        let excerpt = &self.0[id];
        Ok(if excerpt.window.is_some() { 0 } else { excerpt.file.line_of(offset) })
    }

    fn line_number(&'a self, id: usize, line: usize) -> Result<usize, Error> {
        Ok(self.0[id].window.map_or(line + 1, |position| position.line))
    }

    fn column_number(&'a self, id: usize, _line: usize, offset: usize) -> Result<usize, Error> {
        let excerpt = &self.0[id];
        Ok(excerpt.window.unwrap_or_else(|| excerpt.file.position(offset)).column)
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, Error> {
        let excerpt = &self.0[id];
        Ok(if excerpt.window.is_some() { 0..excerpt.text.len() } else { excerpt.file.line_range(line) })
    }
}
