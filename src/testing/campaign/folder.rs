//! A saved failure's folder: finding a name for it, and writing it.

use std::fs::{self, File};
use std::path::{Component, Path, PathBuf};

use serde_json::Value;

use super::markdown;
use super::paths::Paths;
use super::saved::{MANIFEST, MODEL, PICTURE, SavedFailure};
use crate::base::source::disk;
use crate::base::system::output::{self, Draft};
use crate::engine::game::Witness;
use crate::format::saved::saved_problem;
use crate::oracle::compile::Compilation;
use crate::picture::{flattening, of_game, of_network, run_to_mark};
use crate::question::{Oracle, Problem};
use crate::testing::generate::with_expectation;
use crate::testing::judge::TestError;
use crate::verify::witness::{Account, witness_of};

/// Nodes plus arrows. More would not fit a page.
const LARGEST_PICTURE: usize = 400;

/// A folder that no other campaign writes while this lives.
pub struct FailureFolder {
    pub path: PathBuf,
    /// Relative to the campaign's folder.
    pub name: String,
    _lock: File,
}

impl FailureFolder {
    /// Campaigns may share a folder, so a name that holds another test's failure is passed over.
    pub fn claim(campaign: &Path, saved: &SavedFailure, test: u64) -> Result<FailureFolder, TestError> {
        let plain = format!("failures/{}-{test}", saved.failure.kind.name());
        for name in std::iter::once(plain.clone()).chain((2..u32::MAX).map(|number| format!("{plain}-{number}"))) {
            let path = campaign.join(&name);
            let lock = fs::create_dir_all(&path)
                .and_then(|()| File::open(&path))
                .map_err(|error| TestError::cannot("create", &path, error))?;
            let is_this_test = |text: String| {
                serde_json::from_str::<Value>(&text).is_ok_and(|old| old["origin"].as_str() == saved.origin.as_deref())
            };
            if output::try_lock(&lock) && disk::read(&path.join(MANIFEST)).map_or(true, is_this_test) {
                return Ok(FailureFolder { path, name, _lock: lock });
            }
        }
        Err(TestError::cannot("create", &campaign.join(plain), "every name is taken"))
    }
}

/// Whether a name from a log is one that we give to a failure's folder, so that we may move or remove it.
pub fn is_failure_folder(name: &str) -> bool {
    name.strip_prefix("failures/").is_some_and(|rest| {
        Path::new(rest).components().all(|part| matches!(part, Component::Normal(_))) && !rest.is_empty()
    })
}

/// The checker's files that the failure in this folder names.
fn earlier_outputs(folder: &Path) -> Vec<String> {
    let manifest = disk::read(&folder.join(MANIFEST)).ok().and_then(|text| serde_json::from_str(&text).ok());
    let outputs = manifest.map_or(Vec::new(), |earlier: SavedFailure| earlier.outputs);
    outputs.into_iter().filter(|name| !name.contains('/')).collect()
}

impl SavedFailure {
    /// No file is replaced until all are on the disk, so a full disk leaves the folder as it was.
    pub fn write(&self, folder: &Path) -> Result<(), TestError> {
        let unable = |error: std::io::Error| TestError::cannot("write", folder, error);
        let compilation = self.compile();
        let has_expectation = compilation.program.models.iter().any(|model| !model.expectations.is_empty());
        let model = if has_expectation { self.text.clone() } else { with_expectation(&compilation) };
        let problem =
            if self.oracle == Oracle::Tiles { None } else { saved_problem(&self.network, &self.trial.question).ok() };
        let problem = problem.filter(|problem| problem.size() <= LARGEST_PICTURE);
        let witness = problem.as_ref().and_then(witness_of);
        let picture = match &problem {
            Some(problem) => picture_of(problem, witness.as_ref()),
            None if self.oracle == Oracle::Tiles => picture_of_tiles(&compilation),
            None => None,
        };
        let account = problem.as_ref().zip(witness.as_ref()).and_then(|(problem, witness)| {
            Some(Account { witness, networks: [&problem.network, problem.second()?], scale: 1 }.to_string())
        });
        let network_file = self.network_file();
        let sources = [
            picture.as_ref().map(|svg| (PICTURE, svg)),
            (!model.is_empty()).then_some((MODEL, &model)),
            self.keeps_network_apart().then_some((&*network_file, &self.network)),
        ];
        let mut stored = self.relative_to(folder).map_err(unable)?;
        stored.command = Paths::of(self).hidden_in_each(&self.command);
        let manifest = serde_json::to_string_pretty(&stored).map_err(|error| unable(error.into()))? + "\n";
        let report = markdown::report(self, &model, account.as_deref(), picture.is_some(), folder);
        let evidence = self.input.iter().chain(&self.output).map(|file| (file.name.as_str(), &file.text));
        let files: Vec<(&str, &String)> = evidence
            .chain(sources.into_iter().flatten())
            .chain([("report.md", &report), (MANIFEST, &manifest)])
            .collect();
        let mut drafts = Vec::new();
        for (name, text) in &files {
            drafts.push(Draft::new(&folder.join(name), |out| out.write_all(text.as_bytes())).map_err(unable)?);
        }
        // These would show another model.
        let outdated = earlier_outputs(folder).into_iter().chain([PICTURE.to_owned()]);
        let outdated: Vec<String> = outdated.filter(|name| files.iter().all(|(written, _)| written != name)).collect();
        drafts.into_iter().try_for_each(Draft::commit).map_err(unable)?;
        for name in outdated {
            fs::remove_file(folder.join(name)).ok();
        }
        Ok(())
    }
}

/// The tiles with the right path.
fn picture_of_tiles(compilation: &Compilation) -> Option<String> {
    let picture = flattening(compilation.model(None).ok()?).ok()?;
    if picture.nodes.len() + picture.arrows.len() <= LARGEST_PICTURE { picture.svg().ok() } else { None }
}

/// The network with the right run, or those of a game with its witness.
fn picture_of(problem: &Problem, witness: Option<&Witness>) -> Option<String> {
    let picture = if problem.question.ask().is_game() {
        of_game(problem, witness)
    } else {
        let run = if problem.question.acceptance().is_some() && problem.question.chance().is_none() {
            run_to_mark(problem)
        } else {
            None
        };
        of_network(&problem.network, problem.goal(), "The model", run.as_ref())
    };
    picture.ok()?.svg().ok()
}
