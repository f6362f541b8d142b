//! A saved failure's report, fit to paste into a bug tracker. Whatever a user or a checker wrote is set as code.

use std::path::Path;

use super::paths::Paths;
use super::saved::{MODEL, PICTURE, SavedFailure};
use crate::base::number::Rational;
use crate::base::source::{abridged, on_one_line};
use crate::format::emit::shell_word;
use crate::format::expression::join;
use crate::question::Oracle;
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
    // Tabs and line ends stay as they are, since a failure may hang on them.
    let kept = |line: &str| {
        line.split_inclusive(['\t', '\r'])
            .map(|part| {
                let plain = part.trim_end_matches(['\t', '\r']);
                on_one_line(plain) + &part[plain.len()..]
            })
            .collect::<String>()
    };
    let lines: Vec<String> = text.split_terminator('\n').map(kept).collect();
    format!("{0}\n{1}\n{0}\n", fence(text, 3), lines.join("\n"))
}

/// The folder as the user named it, unless that gives away where it is.
fn shown_folder(folder: &Path) -> String {
    let below = std::env::current_dir().ok().and_then(|here| Some(folder.strip_prefix(here).ok()?.to_owned()));
    let shown = below.filter(|below| !below.as_os_str().is_empty()).unwrap_or_else(|| folder.to_owned());
    let shown = if shown.is_absolute() { shown.file_name().unwrap_or_default() } else { shown.as_os_str() };
    shell_word(&shown.to_string_lossy()).to_string()
}

/// As a shell takes it.
pub fn command_line(words: &[String]) -> String {
    let quoted = |word: &String| {
        if word == "<" { word.clone() } else { shlex::try_quote(word).unwrap_or_default().into_owned() }
    };
    words.iter().map(quoted).collect::<Vec<_>>().join(" ")
}

/// `witness` tells the two networks of a pair apart.
pub fn report(saved: &SavedFailure, model: &str, witness: Option<&str>, has_picture: bool, folder: &Path) -> String {
    const SHOWN_OUTPUT: usize = 6_000;
    let failure = &saved.failure;
    let trial = &saved.trial;
    let paths = Paths::of(saved);
    let mut facts = vec![
        format!("- Found: {}", code(&paths.hidden_in(&failure.detail))),
        format!("- The right answer: {}", code(&saved.answer)),
        format!(
            "- Property: {}{}",
            trial.question.ask.name(),
            if trial.question.is_apart { ", with the labels in any states of the cycle" } else { "" }
        ),
        format!("- Judged by: {}", saved.oracle.in_words()),
    ];
    facts.extend(
        trial.question.ask.has_inputs().then(|| format!("- Inputs: {}", code(&trial.question.inputs.join(", ")))),
    );
    let is_reduced = saved.oracle == Oracle::Engine && !model.is_empty();
    match &trial.point[..] {
        // A reduced network has only numbers.
        _ if saved.oracle != Oracle::Tiles => {}
        [] => {}
        [mu] => facts.push(format!("- Built with: mu = {mu}")),
        several => facts
            .push(format!("- Built with these values of the parameters: {}", join(several, ", ", Rational::to_string))),
    }
    facts.extend(saved.threshold.as_ref().map(|threshold| format!("- Threshold: {threshold}")));
    facts.extend(
        trial
            .blueprint
            .as_ref()
            .map(|blueprint| format!("- Built by: {}", code(&format!("ttac test --built {blueprint}")))),
    );
    // A checker's own input that was reduced has lost most of them.
    if !trial.disguises.names.is_empty() && (saved.oracle == Oracle::Tiles || saved.keeps_network_apart()) {
        facts.push(format!("- Disguises: {}", code(&trial.disguises.names.join(","))));
    }
    let mut parts = vec![
        format!("# {} in {}, run {}\n", failure.kind.name(), code(saved.tool.name()), code(&failure.run)),
        facts.join("\n") + "\n",
    ];
    if failure.kind == FailureKind::OwnFault {
        parts.push("This is a fault of ttac, and not of the checker. Please report it to ttac.\n".to_owned());
    }
    if saved.flaky {
        parts.push("This failure is flaky: it did not come back on a second run.\n".to_owned());
    }
    if saved.unfinished {
        let command = code(&format!("ttac shrink {}", shown_folder(folder)));
        parts.push(format!("Time ran out before the input was as small as it gets. {command} goes on.\n"));
    }
    let caption = match (trial.question.ask.relation(), witness) {
        (None, _) => "The model, with an accepting run marked if it has one",
        (Some(_), None) => "The two models",
        (Some(_), Some(_)) => "The two models, with the steps that tell them apart",
    };
    parts.extend(has_picture.then(|| format!("![{caption}]({PICTURE})\n")));
    if let Some(witness) = witness {
        parts.extend(["## How to tell the two apart\n".to_owned(), block(&abridged(witness, SHOWN_OUTPUT))]);
    }
    parts.push("## To reproduce\n".to_owned());
    if !saved.command.is_empty() {
        let command = command_line(&paths.hidden_in_each(&saved.command));
        parts.extend(["In a folder with the input below:\n".to_owned(), block(&command)]);
    }
    parts.extend(["With ttac:\n".to_owned(), block(&format!("ttac replay {}", shown_folder(folder)))]);
    // An input is never cut, since the report must reproduce the failure.
    for file in saved.input.iter() {
        parts.extend([format!("## Input: {}\n", code(&file.name)), block(&file.text)]);
    }
    for file in saved.output.iter().filter(|file| !file.text.trim().is_empty()) {
        let whole = paths.hidden_in(&file.text);
        let shown = abridged(&whole, SHOWN_OUTPUT);
        parts.extend([format!("## Output: {}\n", code(&file.name)), block(&shown)]);
        if shown != whole {
            parts.push(format!("This output is cut short. The saved {} has more.\n", code(&file.name)));
        }
    }
    if is_reduced {
        parts.push(format!(
            "The failure was found with the tiles in {}, and the input was then reduced.\n",
            code(MODEL)
        ));
    } else if !model.is_empty() {
        parts.extend(["## The model that the input was built from\n".to_owned(), block(model)]);
    }
    parts.join("\n")
}
