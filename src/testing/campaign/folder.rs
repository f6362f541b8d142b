//! Writes a saved failure's folder.

use std::fs;
use std::path::Path;

use super::markdown;
use super::saved::{MANIFEST, MODEL, SavedFailure, unable};
use crate::base::source::disk;
use crate::testing::generate::with_expectation;
use crate::testing::judge::TestError;

impl SavedFailure {
    /// Each file is written whole, and the manifest last.
    pub fn write(&self, folder: &Path) -> Result<(), TestError> {
        fs::create_dir_all(folder).map_err(|error| unable("create", folder, error))?;
        let compilation = self.compile();
        let has_expectation = compilation.program.models.iter().any(|model| !model.expectations.is_empty());
        let model = if has_expectation { self.text.clone() } else { with_expectation(&compilation) };
        let manifest = serde_json::to_string_pretty(self).map_err(|error| unable("write", folder, error))? + "\n";
        let write = |name: &str, text: &str| {
            disk::write_text(&folder.join(name), text).map_err(|error| unable("write", &folder.join(name), error))
        };
        for file in self.input.iter().chain(&self.output) {
            write(&file.name, &file.text)?;
        }
        write("report.md", &markdown::report(self, &model, folder))?;
        write(MODEL, &model)?;
        write(MANIFEST, &manifest)
    }
}
