//! A checker to test, and the programs that it is made of.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::adapter::Adapter;
use super::known::Known;
use super::limits::Limits;
use super::run_spec::{Choice, RunSpec};
use super::server::Servers;
use crate::base::system::process;
use crate::format::Target;
use crate::language::model::Kind;
use crate::question::Ask;
use crate::rewrite::Feature;

/// A checker to test.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tool {
    /// `None` is the built-in engine.
    pub adapter: Option<Adapter>,
    /// The adapter's folder, for `{dir}` and for a program's relative path.
    pub dir: PathBuf,
    /// Another build, whose work its own is held against.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Box<Tool>>,
    /// Where each program was found.
    #[serde(skip)]
    programs: BTreeMap<String, PathBuf>,
    #[serde(skip)]
    pub servers: Arc<Servers>,
}

/// A file of the checker, as it was when a campaign ran.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProgramStamp {
    /// As the adapter names it.
    pub name: String,
    pub size: u64,
    /// Nanoseconds since 1970.
    pub modified: u64,
    pub sha256: String,
}

impl ProgramStamp {
    fn of(name: &str, path: &Path) -> io::Result<ProgramStamp> {
        let metadata = path.metadata()?;
        let modified = metadata.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default();
        let modified = u64::try_from(modified.as_nanos()).unwrap_or(u64::MAX);
        // A program may be one that we can run and cannot read.
        Ok(ProgramStamp {
            name: name.to_owned(),
            size: metadata.len(),
            modified,
            sha256: sha256(path).unwrap_or_default(),
        })
    }
}

fn sha256(path: &Path) -> io::Result<String> {
    let mut file = File::open(path)?;
    let mut hasher = Sha256::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()),
            count => hasher.update(&buffer[..count]),
        }
    }
}

impl Tool {
    pub fn new(adapter: Option<Adapter>, dir: &Path) -> Tool {
        Tool { adapter, dir: dir.to_owned(), baseline: None, programs: BTreeMap::new(), servers: Arc::default() }
    }

    /// The same adapter for a build in another folder: that is its `{dir}`, and holds the programs that it has.
    pub fn built_in(&self, dir: &Path) -> Tool {
        let mut adapter = self.adapter.clone();
        for run in adapter.iter_mut().flat_map(|adapter| &mut adapter.runs) {
            if let Some(program) =
                run.command.first_mut().filter(|word| !word.contains('/') && dir.join(word.as_str()).is_file())
            {
                program.insert_str(0, "./");
            }
        }
        Tool::new(adapter, dir)
    }

    /// The same checker with only this run.
    pub fn with_run(&self, run: &RunSpec) -> Tool {
        let mut tool = self.clone();
        if let Some(adapter) = &mut tool.adapter {
            adapter.runs = vec![run.clone()];
        }
        tool
    }

    pub fn name(&self) -> &str {
        self.adapter.as_ref().map_or("builtin", |adapter| &adapter.name)
    }

    pub fn target(&self) -> Target {
        self.adapter.as_ref().map_or(Target::OF_THE_ENGINE, |adapter| adapter.target)
    }

    pub fn kinds(&self) -> &[Kind] {
        self.adapter.as_ref().map_or(&Kind::WITHOUT_CHANCES, |adapter| &adapter.kinds)
    }

    pub fn takes(&self, kind: Kind) -> bool {
        match kind {
            Kind::Probabilistic => self.answers(Ask::Pmin) || self.answers(Ask::Pmax),
            _ => self.kinds().contains(&kind),
        }
    }

    /// In seconds.
    pub fn usual_timeout(&self) -> f64 {
        let own = self.adapter.as_ref().and_then(|adapter| adapter.timeout);
        own.map_or(Limits::USUAL.timeout_seconds, |seconds| seconds.get().into())
    }

    /// What a network for it may use.
    pub fn features(&self) -> Vec<Feature> {
        let usual = self.target().format().allowed().into_iter();
        let Some(adapter) = &self.adapter else { return usual.collect() };
        usual.chain(adapter.with.iter().copied()).filter(|feature| !adapter.without.contains(feature)).collect()
    }

    /// What a model with a query is written in.
    pub fn target_for_queries(&self) -> Target {
        self.adapter.as_ref().map_or(Target::OF_SAVED_QUERIES, |adapter| adapter.target)
    }

    pub fn features_for_queries(&self) -> Vec<Feature> {
        if self.adapter.is_some() { self.features() } else { Target::OF_SAVED_QUERIES.format().allowed() }
    }

    pub fn answers(&self, ask: Ask) -> bool {
        self.adapter.as_ref().is_none_or(|adapter| adapter.runs.iter().any(|run| run.answers(ask)))
    }

    /// Whether a test may go without an answer because of what its network uses.
    pub fn can_refuse(&self) -> bool {
        let is_narrow = |run: &RunSpec| !run.only.is_empty() || !run.unless.is_empty();
        self.adapter
            .as_ref()
            .is_some_and(|adapter| adapter.output.refused.is_some() || adapter.runs.iter().all(is_narrow))
    }

    /// Each word that a command may start with.
    fn program_words(&self) -> Vec<String> {
        let Some(adapter) = &self.adapter else { return Vec::new() };
        let mut words = Vec::new();
        for run in &adapter.runs {
            let Some(word) = run.command.first() else { continue };
            match run.choose.iter().find(|(key, _)| *word == format!("{{{key}}}")) {
                Some((_, values)) => words.extend(values.iter().filter_map(|value| value.words().first())),
                None => words.push(word),
            }
        }
        words.extend(adapter.server.iter().filter_map(|server| server.command.first()));
        words.into_iter().cloned().collect()
    }

    /// Each part of a command that may be a path. That may be one word of a script, or follow `--flag=`.
    fn possible_paths(&self) -> impl Iterator<Item = &str> {
        let runs = self.adapter.iter().flat_map(|adapter| &adapter.runs);
        let words =
            runs.flat_map(|run| run.command.iter().chain(run.choose.values().flatten().flat_map(Choice::words)));
        let server = self.adapter.iter().flat_map(|adapter| &adapter.server).flat_map(|server| &server.command);
        words.chain(server).flat_map(|word| word.split([' ', '=', '\'', '"', ';']).chain([word.as_str()]))
    }

    /// What the commands name in the adapter's folder, relative to that, the programs first. It need not exist.
    pub fn named_files(&self) -> Vec<String> {
        let is_relative = |word: &String| word.contains('/') && !word.starts_with(['/', '{']);
        let below = self.possible_paths().filter_map(|part| part.strip_prefix("{dir}/"));
        self.program_words().into_iter().filter(is_relative).chain(below.map(str::to_owned)).collect()
    }

    /// Finds every program, so that a missing one is known before any test. The error is a message for the user.
    pub fn locate_programs(&mut self) -> Result<(), String> {
        for word in self.program_words() {
            let path = PathBuf::from(word.replace("{dir}", &self.dir.to_string_lossy()));
            let (path, place) = if word.contains('/') { (self.dir.join(path), "there") } else { (path, "on PATH") };
            let missing = || format!("cannot start `{}`: no such program is {place}{}", path.display(), self.source());
            let found = process::locate(&path).ok_or_else(missing)?;
            self.programs.insert(word, found);
        }
        // A preset's script may start the checker, which it then watches.
        let watched = self.adapter.iter().filter(|adapter| adapter.source.is_some()).flat_map(|adapter| &adapter.watch);
        match watched.into_iter().find(|name| !name.contains(['/', '.']) && process::locate(Path::new(name)).is_none())
        {
            Some(name) => Err(format!("cannot start `{name}`: no such program is on PATH{}", self.source())),
            None => Ok(()),
        }
    }

    /// The end of a message about a checker that is missing or unfit.
    pub fn source(&self) -> String {
        let source = self.adapter.as_ref().and_then(|adapter| adapter.source.as_ref());
        source.map(|source| format!("; `{}` is for {source}", self.name())).unwrap_or_default()
    }

    /// The programs, the files that their arguments name, and those that the adapter watches. The error is a message
    /// for the user.
    pub fn stamps(&self) -> Result<Vec<ProgramStamp>, String> {
        let Some(adapter) = &self.adapter else {
            let own = std::env::current_exe().and_then(|path| ProgramStamp::of("ttac", &path));
            return Ok(Vec::from_iter(own.ok()));
        };
        let filled = |word: &str| PathBuf::from(word.replace("{dir}", &self.dir.to_string_lossy()));
        let mut files = self.programs.clone();
        for part in self.possible_paths() {
            if filled(part).is_absolute() && filled(part).is_file() {
                files.insert(part.to_owned(), filled(part));
            }
        }
        for word in &adapter.watch {
            let beside = Some(self.dir.join(filled(word))).filter(|path| path.is_file());
            let path = beside.or_else(|| process::locate(Path::new(word)));
            files.insert(word.clone(), path.ok_or_else(|| format!("cannot watch `{word}`: there is no such file"))?);
        }
        let stamp = |(name, path): (&String, &PathBuf)| {
            ProgramStamp::of(name, path).map_err(|error| format!("cannot read `{}`: {error}", path.display()))
        };
        files.iter().map(stamp).collect()
    }

    /// What the summary calls each known fault.
    pub fn known_faults(&self) -> Vec<String> {
        self.adapter.iter().flat_map(|adapter| &adapter.known).map(Known::label).collect()
    }

    pub fn program<'a>(&'a self, word: &'a str) -> &'a Path {
        self.programs.get(word).map_or(Path::new(word), PathBuf::as_path)
    }
}
