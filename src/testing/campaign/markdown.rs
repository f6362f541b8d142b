//! A saved failure's report, fit to paste into a bug tracker. Whatever a user or a checker wrote is set as code.

use std::path::Path;

use regex::{Captures, Regex};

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

/// The reporter's own paths, each with what stands for it.
struct Paths(Vec<(String, String)>);

impl Paths {
    fn of(saved: &SavedFailure) -> Paths {
        let text = |path: &Path| path.to_string_lossy().trim_end_matches('/').to_owned();
        let mut paths = Vec::new();
        let words = saved.command.iter().flat_map(|word| word.split([' ', '=', '\'', '"', ';']).chain([word.as_str()]));
        let program = saved.command.first().map(|word| saved.tool.program(word));
        for path in words.map(Path::new).chain(program).filter(|path| path.is_absolute() && path.is_file()) {
            let short = match path.strip_prefix(&saved.tool.dir) {
                Ok(below) if saved.tool.dir.is_absolute() => format!("./{}", text(below)),
                _ => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            };
            paths.push((text(path), short));
        }
        let folders =
            [(Some(saved.tool.dir.clone()), "."), (std::env::current_dir().ok(), "."), (std::env::home_dir(), "~")];
        for (folder, short) in folders {
            paths.extend(
                folder.map(|folder| (text(&folder), short.to_owned())).filter(|(long, _)| long.starts_with('/')),
            );
        }
        paths.sort_by_key(|(long, _)| std::cmp::Reverse(long.len()));
        Paths(paths)
    }

    fn hidden_in(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (long, short) in &self.0 {
            // Only a whole path counts, and not the middle of a longer one.
            if let Ok(whole) = Regex::new(&format!(r"(^|[^\w./-]){}(/|$|[^\w-])", regex::escape(long))) {
                text = whole
                    .replace_all(&text, |found: &Captures| format!("{}{short}{}", &found[1], &found[2]))
                    .into_owned();
            }
        }
        text
    }
}

/// The folder as the user named it, unless that gives away where it is.
fn shown_folder(folder: &Path) -> String {
    let below = std::env::current_dir().ok().and_then(|here| Some(folder.strip_prefix(here).ok()?.to_owned()));
    let shown = below.filter(|below| !below.as_os_str().is_empty()).unwrap_or_else(|| folder.to_owned());
    let shown = if shown.is_absolute() { shown.file_name().unwrap_or_default() } else { shown.as_os_str() };
    shell_word(&shown.to_string_lossy()).to_string()
}

pub fn report(saved: &SavedFailure, model: &str, has_picture: bool, folder: &Path) -> String {
    const SHOWN_OUTPUT: usize = 6_000;
    let failure = &saved.failure;
    let trial = &saved.trial;
    let paths = Paths::of(saved);
    let mut facts = vec![
        format!("- Found: {}", code(&paths.hidden_in(&failure.detail))),
        format!("- Expected: {}", code(&saved.expected)),
        format!(
            "- Property: {}{}",
            trial.question.property.name(),
            if trial.question.is_apart { ", with the labels in any states of the cycle" } else { "" }
        ),
        format!("- Judged by: {}", saved.oracle.in_words()),
    ];
    let is_reduced = saved.oracle == Oracle::Engine && !model.is_empty();
    match &trial.point[..] {
        [mu] if !is_reduced => facts.push(format!("- Parameter: mu = {mu}")),
        [] | [_] => {}
        several => facts.push(format!("- Parameters, in order: {}", join(several, ", ", Rational::to_string))),
    }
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
    if saved.flaky {
        parts.push("This failure is flaky: it did not come back on a second run.\n".to_owned());
    }
    parts.extend(has_picture.then(|| format!("![The model, with an accepting run marked if it has one]({PICTURE})\n")));
    parts.push("## To reproduce\n".to_owned());
    if !saved.command.is_empty() {
        let words: Vec<String> = saved.command.iter().map(|word| paths.hidden_in(word)).collect();
        let quoted = |word: &String| {
            if word == "<" { word.clone() } else { shlex::try_quote(word).unwrap_or_default().into_owned() }
        };
        let command = words.iter().map(quoted).collect::<Vec<_>>().join(" ");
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
