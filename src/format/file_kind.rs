//! Which format a file is in.

use std::path::Path;

use super::facts::Format;
use super::reader::{LabelledReader, PropertyReader, QueriedReader, Reader};
use super::target::Target;

#[derive(Clone, Copy)]
pub enum FileKind {
    /// A `.tta` file.
    Tiles,
    Labelled(Target, LabelledReader),
    Queried(Target, &'static QueriedReader),
    Properties(Target, PropertyReader),
    /// A file of queries, which goes with a model in this format.
    Queries(Target),
    /// One that ttac does not read, by the name of its format.
    Unread(&'static str),
}

fn first(is_wanted: impl Fn(&Format) -> bool) -> Option<Target> {
    Target::ALL.iter().copied().find(|target| is_wanted(target.format()))
}

impl FileKind {
    /// By the extension, or else by the text. Where formats share an extension, the first in the list has it.
    pub fn of(path: &Path, text: &str) -> FileKind {
        let extension = &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if extension == "tta" {
            FileKind::Tiles
        } else if let Some(target) =
            first(|format| format.extension == extension || format.other_extensions.contains(&extension))
        {
            FileKind::of_model(target)
        } else if let Some(target) =
            first(|format| format.query.as_ref().is_some_and(|query| query.extension == extension))
        {
            if target.format().reader.is_some() { FileKind::Queries(target) } else { FileKind::of_model(target) }
        } else {
            first(|format| (format.is_its_text)(text)).map_or(FileKind::Tiles, FileKind::of_model)
        }
    }

    fn of_model(target: Target) -> FileKind {
        match target.format().reader {
            Some(Reader::Labelled(read)) => FileKind::Labelled(target, read),
            Some(Reader::Queried(reader)) => FileKind::Queried(target, reader),
            Some(Reader::Properties(read)) => FileKind::Properties(target, read),
            None => FileKind::Unread(target.format().name),
        }
    }

    /// Whether it is a checker's model that ttac reads.
    pub fn is_network(self) -> bool {
        matches!(self, FileKind::Labelled(..) | FileKind::Queried(..))
    }

    pub fn has_queries(self) -> bool {
        matches!(self, FileKind::Queried(..))
    }

    /// For messages.
    pub fn name(self) -> String {
        match self {
            FileKind::Tiles => ".tta".to_owned(),
            FileKind::Labelled(target, _) | FileKind::Queried(target, _) | FileKind::Properties(target, _) => {
                target.format().name.to_owned()
            }
            FileKind::Queries(target) => format!("{}'s queries", target.format().name),
            FileKind::Unread(name) => name.to_owned(),
        }
    }
}
