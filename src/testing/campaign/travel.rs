//! Lets a saved failure find its checker after it has been moved, or copied to another checkout.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use serde_json::Value;

use super::saved::{FIRST_PORTABLE, MANIFEST, SavedFailure};
use crate::base::system::output;
use crate::testing::judge::TestError;

impl SavedFailure {
    /// As it is stored in this folder: with the way from there to the adapter's, and the files that must be in that.
    pub(super) fn relative_to(&self, folder: &Path) -> io::Result<SavedFailure> {
        let mut stored = self.clone();
        if let Some(adapter) = &mut stored.tool.adapter {
            adapter.server = None;
        }
        stored.needs = stored.tool.named_files();
        stored.needs.retain(|name| self.tool.dir.join(name).is_file());
        stored.needs.dedup();
        stored.tool.dir = way_to(&self.tool.dir, folder)?;
        if let Some(baseline) = &mut stored.tool.baseline {
            baseline.dir = way_to(&baseline.dir, folder)?;
        }
        Ok(stored)
    }

    /// Finds the programs of the build that a slowdown was measured against.
    pub fn find_baseline(&mut self, folder: &Path) -> Result<(), TestError> {
        let Some(baseline) = &mut self.tool.baseline else { return Ok(()) };
        if !baseline.dir.as_os_str().is_empty() {
            let named = folder.join(&baseline.dir);
            baseline.dir =
                named.canonicalize().map_err(|error| TestError::cannot("find the baseline in", &named, error))?;
        }
        baseline.locate_programs().map_err(TestError::Unable)
    }

    /// Finds the programs of a failure that was read from this folder. Returns a note if the user may expect others.
    pub fn find_checker(&mut self, folder: &Path) -> Result<Option<String>, TestError> {
        const HINT: &str = "; name the checker with --tool";
        let note = if self.tool.dir.as_os_str().is_empty() {
            None
        } else {
            self.find_dir(folder).map_err(|reason| TestError::Unable(reason + HINT))?
        };
        self.tool.locate_programs().map_err(|reason| TestError::Unable(reason + HINT))?;
        Ok(note)
    }

    fn find_dir(&mut self, folder: &Path) -> Result<Option<String>, String> {
        let stored = self.tool.dir.clone();
        let is_portable = self.version >= FIRST_PORTABLE;
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let named = if is_portable { folder.join(&stored) } else { stored.clone() };
        // Of an older failure's files, a later one may be a file that the checker writes.
        let needs =
            if is_portable { self.needs.clone() } else { self.tool.named_files().into_iter().take(1).collect() };
        let lacking = |dir: &Path| needs.iter().find(|name| !dir.join(name).is_file());
        let Some(missing) = lacking(&named) else {
            self.tool.dir = named.canonicalize().unwrap_or(named);
            let may_be_stale = !is_portable && !needs.is_empty() && !folder.starts_with(&self.tool.dir);
            let place = self.tool.dir.display();
            return Ok(
                may_be_stale.then(|| format!("this failure runs the checker in `{place}`; --tool names another"))
            );
        };
        let below: PathBuf = stored.components().filter(|part| matches!(part, Component::Normal(_))).collect();
        let here = std::env::current_dir().unwrap_or_default();
        let Some(found) = [here.join(below), here].into_iter().find(|dir| lacking(dir).is_none()) else {
            return Err(format!("cannot start the checker: there is no `{}`", named.join(missing).display()));
        };
        let note = format!("`{missing}` is not where the failure says, so the one in `{}` is run", found.display());
        self.tool.dir = found.components().collect();
        Ok(Some(note))
    }
}

fn way_to(dir: &Path, from: &Path) -> io::Result<PathBuf> {
    // A preset has no folder.
    if dir.as_os_str().is_empty() {
        return Ok(PathBuf::new());
    }
    let dir = dir.canonicalize().unwrap_or_else(|_| dir.to_owned());
    let way = pathdiff::diff_paths(&dir, from.canonicalize()?).unwrap_or(dir);
    Ok(if way.as_os_str().is_empty() { PathBuf::from(".") } else { way })
}

/// Mends the way to the adapter, for a failure's folder that now lies this many levels deeper.
pub fn note_descent(folder: &Path, levels: usize) -> io::Result<()> {
    let path = folder.join(MANIFEST);
    let Some(mut manifest) = fs::read(&path).ok().and_then(|text| serde_json::from_slice::<Value>(&text).ok()) else {
        return Ok(());
    };
    if manifest["version"].as_u64().is_none_or(|version| version < FIRST_PORTABLE.into()) {
        return Ok(());
    }
    for key in ["/tool/dir", "/tool/baseline/dir"] {
        if let Some(Value::String(way)) = manifest.pointer_mut(key)
            && way.starts_with("..")
        {
            way.insert_str(0, &"../".repeat(levels));
        }
    }
    output::write_text(&path, &format!("{manifest:#}\n"))
}
