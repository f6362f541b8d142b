//! `ttac import`.

use std::io::Write;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::console::{CommandResult, Console};
use crate::format::tabec::import;
use crate::format::tabec::read_tabec;

#[derive(clap::Args)]
pub struct ImportArgs {
    /// Uppaal XML files in TABEC's conventions, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl ImportArgs {
    pub fn run(self, console: &mut Console) -> CommandResult {
        let mut items = Vec::new();
        let mut taken = FxHashSet::default();
        console.for_each_file(&self.files, |console, path| {
            let (sources, source) = console.source(path, console.read(path)?)?;
            let file = read_tabec(&source).map_err(|error| console.reject(&error, &sources))?;
            let stem =
                path.file_stem().filter(|stem| *stem != "-").map_or("Imported".into(), |stem| stem.to_string_lossy());
            let (text, diagnostics) = import(file, &stem, &mut taken);
            items.extend(text);
            console.show_all(&diagnostics, &sources)
        })?;
        Ok(write!(console.out, "{}", items.join("\n"))?)
    }
}
