//! Writes `run.sh`, which reads the checker's answers as the adapter does.

use std::collections::BTreeSet;

use super::posix::{HOLE, translate};
use crate::base::number::Random;
use crate::format::MARK;
use crate::testing::judge::{Adapter, Output, Pattern, Tool, WITNESS_FILE};

const TEMPLATE: &str = include_str!("run.sh.in");

/// A run's name in the table: one word, and no other run's.
pub fn run_id(adapter: &Adapter, place: usize) -> String {
    let word = |place: usize| adapter.runs[place].name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    if word(place).is_empty() || (0..place).any(|earlier| word(earlier) == word(place)) {
        format!("{}.{place}", word(place))
    } else {
        word(place)
    }
}

/// A word for the shell, in which `hole` stands for a variable.
fn quoted(text: &str, hole: &str, variable: &str) -> String {
    let plain = |part: &str| {
        if part.is_empty() && !text.is_empty() {
            String::new()
        } else if part.contains(['\\', '^', '!']) {
            format!("'{}'", part.replace('\'', r"'\''"))
        } else {
            shlex::try_quote(part).unwrap_or_default().into_owned()
        }
    };
    Vec::from_iter(text.split(hole).map(plain)).join(&format!("\"${variable}\""))
}

fn expression(pattern: &Pattern, has_hole: bool) -> Result<String, String> {
    let translated = translate(pattern.0.as_str(), has_hole)
        .ok_or_else(|| format!("a suite reads single lines with grep, which cannot match `{}`", pattern.0.as_str()))?;
    Ok(quoted(&translated, &HOLE.to_string(), "cost"))
}

/// A command that succeeds if the checker gave this verdict.
fn says(own: &Option<Pattern>, opposite: &Option<Pattern>, output: &Output) -> Result<String, String> {
    match (own, opposite, &output.done) {
        (Some(own), ..) => Ok(format!("has {}", expression(own, false)?)),
        (None, Some(opposite), Some(done)) => {
            Ok(format!("has {} && ! has {}", expression(done, false)?, expression(opposite, false)?))
        }
        _ => Err("a suite needs two of the patterns `empty`, `nonempty` and `done`".to_owned()),
    }
}

/// The error is a message for the user.
pub fn write(tool: &Tool, adapter: &Adapter) -> Result<String, String> {
    let format = adapter.target.format();
    let output = &adapter.output;
    let query = format.query.as_ref().map(|query| format!("model.{}", query.extension)).unwrap_or_default();
    let filled = |word: &str, is_pair: bool| {
        let file = |side: &str| {
            if is_pair && !format.holds_pairs {
                format!("model.{side}.{}", format.extension)
            } else {
                format!("model.{}", format.extension)
            }
        };
        let word =
            word.replace("{model}", "{first}").replace("{first}", &file("first")).replace("{second}", &file("second"));
        let word = word.replace("{query}", &query).replace("{inputs}", "{labels}");
        word.replace("{witness}", WITNESS_FILE).replace("{dir}", &tool.dir.to_string_lossy())
    };
    let mut runs = Vec::new();
    let mut programs = BTreeSet::new();
    for (place, run) in adapter.runs.iter().enumerate() {
        let mut words: Vec<String> = run
            .chosen(&mut Random::new(0))
            .plainest()
            .command
            .iter()
            .map(|word| filled(word, run.property.relation().is_some()))
            .collect();
        if words[0].contains('/') {
            words[0] = tool.dir.join(&words[0]).to_string_lossy().into_owned();
        }
        let words = Vec::from_iter(
            words.iter().map(|word| if word == "<" { word.clone() } else { quoted(word, "{labels}", "labels") }),
        );
        programs.insert(words[0].clone());
        runs.push(format!("        {}) {} ;;", run_id(adapter, place), words.join(" ")));
    }
    let cost = match &output.cost {
        Some(cost) => format!(
            "grep -E -e {} \"$answer\" | tail -n 1 | grep -Eq -e {}",
            expression(cost, false)?,
            expression(cost, true)?
        ),
        None => "true".to_owned(),
    };
    let fields = [
        ("@MARK@", MARK.to_owned()),
        ("@PROGRAMS@", Vec::from_iter(programs).join(" ")),
        ("@STATUSES@", Vec::from_iter(output.statuses.iter().map(i32::to_string)).join(" | ")),
        ("@ANSWER@", quoted(output.file.as_deref().unwrap_or("output"), &HOLE.to_string(), "")),
        ("@EMPTY@", says(&output.empty, &output.nonempty, output)?),
        ("@NONEMPTY@", says(&output.nonempty, &output.empty, output)?),
        ("@COST@", cost),
        ("@RUNS@", runs.join("\n")),
    ];
    Ok(fields.iter().fold(TEMPLATE.to_owned(), |text, (key, value)| text.replace(key, value)))
}
