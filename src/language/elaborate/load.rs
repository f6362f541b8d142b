//! Finds and parses a file's imports, and holds the standard library.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::limits;
use crate::base::source::{Files, Names, ReadError, SourceFile, Sources, Span, shown_name};
use crate::language::syntax::{self, ast};

/// The files of `stdlib/`, by the names that diagnostics show.
const STANDARD_LIBRARY: [(&str, &str); 6] = [
    ("std/parametric.tta", include_str!("../../../stdlib/parametric.tta")),
    ("std/control.tta", include_str!("../../../stdlib/control.tta")),
    ("std/timed.tta", include_str!("../../../stdlib/timed.tta")),
    ("std/priced.tta", include_str!("../../../stdlib/priced.tta")),
    ("std/protocols.tta", include_str!("../../../stdlib/protocols.tta")),
    ("std/probabilistic.tta", include_str!("../../../stdlib/probabilistic.tta")),
];

#[derive(Clone)]
pub struct Module {
    pub source: Arc<SourceFile>,
    pub ast: Arc<ast::File>,
    /// The module behind each `use "..."` that worked, by the span of its path.
    pub imports: FxHashMap<Span, usize>,
}

/// Parsed files, each after those it imports: the standard library first, the user's file last.
#[derive(Clone, Default)]
pub struct Loaded {
    pub sources: Sources,
    pub names: Names,
    pub modules: Vec<Module>,
}

static PARSED_LIBRARY: LazyLock<Loaded> = LazyLock::new(|| {
    let mut loaded = Loaded::default();
    for (name, text) in STANDARD_LIBRARY {
        if let Ok(source) = loaded.sources.add(name, text.to_owned(), true) {
            let ast = Arc::new(syntax::parse(&source, &mut loaded.names, &mut Diagnostics::default()));
            loaded.modules.push(Module { source, ast, imports: FxHashMap::default() });
        }
    }
    loaded
});

pub fn is_standard_tile(name: &str) -> bool {
    let mut items = PARSED_LIBRARY.modules.iter().flat_map(|module| &module.ast.items);
    items.any(|item| matches!(item, ast::Item::Tile(tile) if PARSED_LIBRARY.names[tile.name.symbol] == *name))
}

pub fn load(path: &Path, text: String, files: &dyn Files, diagnostics: &mut Diagnostics) -> Loaded {
    let mut loader =
        Loader { loaded: PARSED_LIBRARY.clone(), files, diagnostics, open: Vec::new(), done: FxHashMap::default() };
    if let Err(error) = loader.module(path, text) {
        loader.diagnostics.push(Diagnostic::new(Code::Limit, format!("cannot read `{}`: {error}", path.display())));
    }
    loader.loaded
}

struct Loader<'a> {
    loaded: Loaded,
    files: &'a dyn Files,
    diagnostics: &'a mut Diagnostics,
    /// The chain of files being read, by identity and by name.
    open: Vec<(PathBuf, String)>,
    done: FxHashMap<PathBuf, usize>,
}

impl Loader<'_> {
    fn module(&mut self, path: &Path, text: String) -> Result<usize, ReadError> {
        let name = shown_name(path);
        let source = self.loaded.sources.add(&name, text, false)?;
        let ast = Arc::new(syntax::parse(&source, &mut self.loaded.names, self.diagnostics));
        // Nothing can lead back to a first file that imports none, so the disk is not asked.
        let is_alone = self.open.is_empty() && !ast.items.iter().any(|item| matches!(item, ast::Item::UseFile(_)));
        self.open.push((if is_alone { path.to_owned() } else { self.files.identity(path) }, name));
        let mut imports = FxHashMap::default();
        for item in &ast.items {
            let ast::Item::UseFile(span) = *item else { continue };
            // Windows users write backslashes, and their files should work elsewhere.
            let relative = source.text[source.range(span)].trim_matches('"').replace('\\', "/");
            match self.import(&path.parent().unwrap_or(Path::new("")).join(relative), span) {
                Ok(module) => {
                    imports.insert(span, module);
                }
                Err(diagnostic) => self.diagnostics.push(diagnostic),
            }
        }
        let index = self.loaded.modules.len();
        self.done.extend(self.open.pop().map(|(identity, _)| (identity, index)));
        self.loaded.modules.push(Module { source, ast, imports });
        Ok(index)
    }

    fn import(&mut self, path: &Path, span: Span) -> Result<usize, Diagnostic> {
        let identity = self.files.identity(path);
        if let Some(module) = self.done.get(&identity) {
            return Ok(*module);
        }
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let ring = self.open[first..].iter().chain([&self.open[first]]);
            let names: Vec<&str> = ring.map(|(_, name)| name.as_str()).collect();
            return Err(Diagnostic::new(Code::Import, "the imports form a cycle")
                .at(span, "this closes it")
                .note(names.join(" imports "))
                .hint("move what both files need into a third"));
        }
        if self.open.len() >= limits::IMPORT_DEPTH {
            return Err(Diagnostic::limit("the chain of imports", limits::IMPORT_DEPTH, "files").at(span, "too deep"));
        }
        self.files.read(path).and_then(|text| self.module(path, text)).map_err(|error| {
            let code = if matches!(error, ReadError::TooLarge) { Code::Limit } else { Code::Import };
            Diagnostic::new(code, format!("cannot read `{}`", path.display()))
                .at(span, error.to_string())
                .hint("a path is relative to the file that imports it")
        })
    }
}
