//! A saved failure's report, fit to paste into a bug tracker. Whatever a user or a checker wrote is set as code.

use std::path::Path;

use super::saved::SavedFailure;
use crate::base::source::{abridged, on_one_line};
use crate::format::emit::shell_word;
use crate::testing::judge::FailureKind;

/// More backticks than the text has in a row.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).fold(least, usize::max))
}

fn code(text: &str) -> String {
    let (text, fence) = (on_one_line(text), fence(text, 1));
    let padding = if fence.len() > 1 || text.is_empty() { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

fn block(text: &str) -> String {
    const SHOWN: usize = 6_000;
    let lines: Vec<String> = abridged(text, SHOWN).lines().map(on_one_line).collect();
    format!("{0}\n{1}\n{0}\n", fence(text, 3), lines.join("\n"))
}

pub fn report(saved: &SavedFailure, model: &str, folder: &Path) -> String {
    let (failure, trial) = (&saved.failure, &saved.trial);
    let mut facts = vec![
        format!("- Found: {}", code(&failure.detail)),
        format!("- Expected: {}", code(&saved.expected)),
        format!("- Property: {}", trial.property.name()),
    ];
    facts.extend(trial.mu.map(|mu| format!("- Parameter: mu = {mu}")));
    facts.extend(
        (!trial.disguises.names.is_empty()).then(|| format!("- Disguises: {}", code(&trial.disguises.names.join(",")))),
    );
    let mut parts = vec![
        format!("# {} in {}, run {}\n", failure.kind.name(), code(saved.tool.name()), code(&failure.run)),
        facts.join("\n") + "\n",
    ];
    if failure.kind == FailureKind::OwnFault {
        parts.push("This is a fault of ttac, and not of the checker. Please report it to ttac.\n".to_owned());
    }
    parts.push("## To reproduce\n".to_owned());
    if !saved.command.is_empty() {
        let command = shlex::try_join(saved.command.iter().map(String::as_str)).unwrap_or_default();
        parts.extend(["In a folder with the input below:\n".to_owned(), block(&command)]);
    }
    parts.extend(["With ttac:\n".to_owned(), block(&format!("ttac replay {}", shell_word(&folder.to_string_lossy())))]);
    let inputs = saved.input.iter().map(|file| ("Input", file));
    for (heading, file) in inputs.chain(saved.output.iter().map(|file| ("Output", file))) {
        if !file.text.trim().is_empty() {
            parts.extend([format!("## {heading}: {}\n", code(&file.name)), block(&file.text)]);
        }
    }
    parts.extend(["## The model that the input was built from\n".to_owned(), block(model)]);
    parts.join("\n")
}
