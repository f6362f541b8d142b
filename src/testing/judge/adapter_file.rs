//! Reads an adapter's TOML, and shows each mistake at its line.

use std::ops::Range;

use toml::de::{DeTable, DeValue};

use super::adapter::{Adapter, PRESETS};
use super::mistakes::Mistake;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::SourceFile;
use crate::rewrite::Feature;

impl Adapter {
    pub fn parse(source: &SourceFile) -> Result<Adapter, Diagnostic> {
        // Two blanks keep the offsets.
        let with_plain_blanks = source.text.replace('\u{a0}', "  ");
        let parsed = deserialise(&source.text).or_else(|_| deserialise(&with_plain_blanks));
        let mut adapter = parsed.map_err(|error| malformed(source, &error))?;
        for case in adapter.known.iter_mut().filter_map(|known| known.case.as_mut()) {
            case.run = case.run.take().or_else(|| adapter.runs.first().map(|run| run.name.clone()));
        }
        for run in &mut adapter.runs {
            for (key, values) in &adapter.options {
                run.choose.entry(key.clone()).or_insert_with(|| values.clone());
            }
        }
        let Err(mistake) = adapter.check_usable().and_then(|()| adapter.check_sensible()) else {
            adapter.expand_takes();
            return Ok(adapter);
        };
        let range = locate(&with_plain_blanks, &mistake).filter(|range| source.text.get(range.clone()).is_some());
        let diagnostic = Diagnostic::new(Code::Type, mistake.message).at(source.span(range.unwrap_or(0..0)), "");
        Err(Diagnostic { hint: mistake.hint, ..diagnostic })
    }

    fn expand_takes(&mut self) {
        let Some(listed) = self.takes.take() else { return };
        let format = self.target.format();
        // `kinds` says whether it takes costs.
        let taken = Feature::completed(&[&listed[..], &self.with, &[Feature::Costs]].concat());
        self.with = format.optional_features.iter().copied().filter(|feature| taken.contains(feature)).collect();
        self.without.extend(format.allowed().into_iter().filter(|feature| !taken.contains(feature)));
    }
}

/// An adapter that `extends` a preset adds to its known faults, and replaces any other key.
fn deserialise(text: &str) -> Result<Adapter, toml::de::Error> {
    let mut table: toml::Table = text.parse()?;
    // Only this way does an error have its place.
    let Some(name) = table.remove("extends") else { return toml::from_str(text) };
    let Some((_, preset)) = PRESETS.iter().find(|(preset, _)| name.as_str() == Some(preset)) else {
        let names = PRESETS.map(|(preset, _)| preset).join(", ");
        return Err(serde::de::Error::custom(format!("`extends` must name one of the presets: {names}")));
    };
    let mut merged: toml::Table = preset.parse()?;
    for (key, value) in table {
        match (merged.get_mut(&key), value) {
            (Some(toml::Value::Array(known)), toml::Value::Array(more)) if key == "known" => {
                // The file's own come first, so that a mistake in one is found at its place.
                known.splice(0..0, more);
            }
            (_, value) => drop(merged.insert(key, value)),
        }
    }
    merged.try_into()
}

fn locate(text: &str, mistake: &Mistake) -> Option<Range<usize>> {
    let document = DeTable::parse(text).ok()?;
    let mut keys = mistake.path.split('.');
    let mut value = document.get_ref().get(keys.next()?)?;
    for key in keys {
        let inner = match value.get_ref() {
            DeValue::Table(table) => table.get(key),
            DeValue::Array(array) => key.parse::<usize>().ok().and_then(|index| array.get(index)),
            _ => None,
        };
        value = inner.unwrap_or(value);
    }
    let whole = value.span();
    let part = |word: &String| {
        let start = whole.start + text.get(whole.clone())?.find(word.as_str())?;
        Some(start..start + word.len())
    };
    Some(mistake.word.as_ref().and_then(part).unwrap_or(whole))
}

fn malformed(source: &SourceFile, error: &toml::de::Error) -> Diagnostic {
    let fits = |range: &std::ops::Range<usize>| source.text.get(range.clone()).is_some();
    let range = error.span().filter(fits).unwrap_or(0..0);
    let line = &source.text[source.line_range(source.line_of(range.start))];
    let message = error.message();
    let hint = if line.contains(['“', '”', '‘', '’', '„']) {
        "these are curly quotes; write straight ones: `\"`"
    } else if line.contains(":=") || line.contains("==") {
        "a key and its value are joined by `=`"
    } else if line.trim_start().starts_with("command") && message.contains("expected a sequence") {
        "a command is a list of arguments, such as [\"checker\", \"{model}\"], and no shell reads it"
    } else if message.starts_with("unknown") && source.text[range.clone()].contains(char::is_uppercase) {
        "keys and their fixed values are in lower case"
    } else {
        "docs/adapters.md describes the format"
    };
    Diagnostic::new(Code::Syntax, message).at(source.span(range), "").hint(hint)
}
