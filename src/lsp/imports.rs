//! The files that an analysis asked for, so that a change on disk is noticed whatever the editor watches.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::documents::Documents;
use crate::base::source::{Files, ReadError};

/// A file's time and length. `None` if it is missing.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|found| Some((found.modified().ok()?, found.len())))
}

#[derive(Default)]
pub struct Imports(Vec<(PathBuf, Stamp)>);

impl Imports {
    pub fn have_changed(&self) -> bool {
        self.0.iter().any(|(path, known)| stamp(path) != *known)
    }
}

pub struct Recorder<'a> {
    pub documents: &'a Documents,
    pub imports: RefCell<Imports>,
}

impl Files for Recorder<'_> {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        self.imports.borrow_mut().0.push((path.to_owned(), stamp(path)));
        self.documents.read(path)
    }
}
