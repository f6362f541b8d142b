//! The flags that name a checker, which `test` and `reduce` share.

use std::path::Path;

use super::console::{CommandError, CommandResult, Console};
use crate::testing::judge::{Adapter, PRESETS, Tool};

/// What to make of the faults that an adapter lists as known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KnownFaults {
    Count,
    Report,
}

impl KnownFaults {
    pub fn of_flag(report_known: bool) -> KnownFaults {
        if report_known { KnownFaults::Report } else { KnownFaults::Count }
    }
}

/// A preset, `builtin`, or the adapter in a file, with only these `runs` if any are named.
pub fn load(name: &str, runs: &[String], known: KnownFaults, console: &Console) -> CommandResult<Tool> {
    let mut tool = describe(name, runs, known, console)?;
    tool.locate_programs().map_err(CommandError::Usage)?;
    Ok(tool)
}

/// Like [`load`], but its programs need not be there.
pub fn describe(name: &str, runs: &[String], known: KnownFaults, console: &Console) -> CommandResult<Tool> {
    let path = Path::new(name);
    let preset = PRESETS.iter().find(|(preset, _)| *preset == name);
    let text = match preset {
        Some((_, text)) => (*text).to_owned(),
        None if name == "builtin" => return Ok(Tool::new(None, Path::new(""))),
        None if path.exists() || path.extension().is_some() => console.read(path)?,
        None => {
            let presets = PRESETS.iter().map(|(preset, _)| *preset).chain(["builtin"]);
            let nearest =
                presets.min_by_key(|preset| strsim::osa_distance(&name.to_lowercase(), preset)).unwrap_or_default();
            let reason = format!(
                "it is no preset and no file; the nearest preset is `{nearest}`, and `ttac test --help` lists them all"
            );
            return Err(CommandError::cannot("use the tool", path, reason));
        }
    };
    let (sources, source) = console.source(path, text)?;
    let mut adapter = Adapter::parse(&source).map_err(|error| {
        console.show(&error, &sources);
        CommandError::cannot("use", path, "it is not a valid adapter")
    })?;
    if let Some(unknown) = runs.iter().find(|name| adapter.runs.iter().all(|run| run.name != **name)) {
        return Err(CommandError::Usage(format!("`{}` has no run `{unknown}`", adapter.name)));
    }
    if known == KnownFaults::Report {
        adapter.known.clear();
    }
    adapter.runs.retain(|run| {
        (runs.is_empty() || runs.contains(&run.name))
            && console.property.is_none_or(|asked| run.property == asked.into())
    });
    let file = if preset.is_none() { std::path::absolute(path).ok() } else { None };
    Ok(Tool::new(Some(adapter), file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""))))
}

/// The build that `--baseline` names for this `tool`.
pub fn baseline(name: &str, tool: &Tool, console: &Console) -> CommandResult<Tool> {
    let mut baseline = match std::path::absolute(name) {
        Ok(dir) if dir.is_dir() && PRESETS.iter().all(|(preset, _)| *preset != name) => tool.built_in(&dir),
        _ => describe(name, &[], KnownFaults::Report, console)?,
    };
    let (Some(ours), Some(theirs)) = (&tool.adapter, &mut baseline.adapter) else {
        return Err(CommandError::Usage("--baseline compares two programs, and `builtin` is none".to_owned()));
    };
    if ours.target != theirs.target || !ours.runs.iter().any(|run| theirs.runs.iter().any(|same| same.name == run.name))
    {
        return Err(CommandError::Usage(
            "a baseline must read the same format, and have a run of the same name".to_owned(),
        ));
    }
    theirs.server = None;
    theirs.known.clear();
    baseline.locate_programs().map_err(CommandError::Usage)?;
    Ok(baseline)
}
