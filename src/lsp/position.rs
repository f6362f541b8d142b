//! Byte offsets against the protocol's positions, which count UTF-16 units, and files against its URIs.

use std::path::{Path, PathBuf};

use lsp_types::{Location, Position, Range, Url};

use crate::base::source::{SourceFile, Span};
use crate::base::system::output;

pub fn position(file: &SourceFile, offset: usize) -> Position {
    let line = file.line_of(offset);
    let before = &file.text[file.line_range(line).start..offset];
    Position::new(line as u32, if before.is_ascii() { before.len() } else { before.encode_utf16().count() } as u32)
}

pub fn range(file: &SourceFile, span: Span) -> Range {
    let bytes = file.range(span);
    Range::new(position(file, bytes.start), position(file, bytes.end))
}

/// A position past the end of its line, or of the text, is that end.
pub fn offset(text: &str, at: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(at.line as usize).map(str::len).sum();
    let mut units = 0;
    let inside = text[start..].chars().take_while(|c| {
        units += c.len_utf16();
        *c != '\n' && units <= at.character as usize
    });
    start + inside.map(char::len_utf8).sum::<usize>()
}

/// A file that was never saved has a URI of another scheme, and no folder to import from.
pub fn path_of(uri: &Url) -> PathBuf {
    uri.to_file_path().unwrap_or_else(|()| PathBuf::from(uri.as_str().replace('/', "_")))
}

/// The standard library is inside the binary, so an editor is shown a copy in the user's cache.
fn library_copy(file: &SourceFile) -> Option<PathBuf> {
    let variable = |name: &str| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")))?;
    let path = cache.join("ttac").join(env!("CARGO_PKG_VERSION")).join(&file.name);
    if !std::fs::read_to_string(&path).is_ok_and(|old| old == file.text) {
        std::fs::create_dir_all(path.parent()?).and_then(|()| output::write_text(&path, &file.text)).ok()?;
    }
    Some(path)
}

/// `own` is the document that was compiled.
pub fn location(file: &SourceFile, span: Span, own: &Url) -> Option<Location> {
    let uri = match Path::new(&file.name) {
        _ if file.built_in => Url::from_file_path(library_copy(file)?).ok()?,
        path if path == path_of(own) => own.clone(),
        path => Url::from_file_path(path.canonicalize().unwrap_or_else(|_| path.to_owned())).ok()?,
    };
    Some(Location::new(uri, range(file, span)))
}
