//! Passes on the text of a file, for a failure that hangs on its spelling, or a file that we cannot read.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::sites::{Pass, Sites};

const DECLARING_WORDS: [&str; 8] = ["clock", "int", "event", "bool", "chan", "broadcast", "const", "typedef"];

pub const PASSES: [Pass<String>; 5] = [
    Pass::several(drop_unused_lines),
    Pass::single(drop_element),
    Pass::several(drop_lines),
    Pass::single(drop_part),
    Pass::single(drop_tokens),
];

fn parse_xml(text: &str) -> Option<roxmltree::Document<'_>> {
    roxmltree::Document::parse_with_options(text, roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() })
        .ok()
}

pub fn is_xml(text: &str) -> bool {
    parse_xml(text).is_some()
}

fn drop_one(text: &mut String, parts: Vec<Range<usize>>, sites: &mut Sites) {
    if let Some(part) = sites.one_of(parts).filter(|part| text.get(part.clone()).is_some()) {
        text.replace_range(part, "");
    }
}

/// The outer ones come last, and so are tried first.
fn drop_element(text: &mut String, sites: &mut Sites) {
    let ranges = |document: roxmltree::Document| {
        document.descendants().filter(|node| node.is_element() || node.is_comment()).map(|node| node.range()).collect()
    };
    let mut elements: Vec<Range<usize>> = parse_xml(text).map(ranges).unwrap_or_default();
    elements.sort_by_key(|range| range.end);
    drop_one(text, elements, sites);
}

/// The lines that declare a name which no other line has.
fn drop_unused_lines(text: &mut String, sites: &mut Sites) {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        let is_name = |word: &&str| word.starts_with(|c: char| c.is_alphabetic() || c == '_');
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(is_name)
    }
    let mut counts = FxHashMap::<&str, usize>::default();
    for word in words(text) {
        *counts.entry(word).or_default() += 1;
    }
    let declares = |line: &str| words(line).next().is_some_and(|first| DECLARING_WORDS.contains(&first));
    let is_unused = |line: &str| declares(line) && words(line).skip(1).any(|word| counts[word] == 1);
    *text = text.split_inclusive('\n').filter(|line| !(is_unused(line) && sites.take())).collect();
}

fn drop_lines(text: &mut String, sites: &mut Sites) {
    *text = text.split_inclusive('\n').filter(|_| !sites.take()).collect();
}

/// What stands in a pair of brackets, or between two separators, or a whole declaration of a `.tck` file.
fn drop_part(text: &mut String, sites: &mut Sites) {
    let mut parts = Vec::new();
    let mut open = Vec::new();
    let mut separators = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        if b"([{".contains(&byte) {
            open.push(at);
        } else if let Some(start) = open.pop_if(|_| b")]}".contains(&byte)) {
            parts.extend([start + 1..at, start..at + 1]);
            parts.extend((byte == b'}').then(|| text[..start].rfind('\n').map_or(0, |end| end + 1)..at + 1));
        }
        if b"{}:;&,".contains(&byte) {
            parts.extend(separators.iter().rev().take(2).flat_map(|start: &usize| [*start..at, start + 1..at + 1]));
            separators.push(at);
        }
    }
    drop_one(text, parts, sites);
}

/// Up to three in a row.
fn drop_tokens(text: &mut String, sites: &mut Sites) {
    let is_inside_word =
        |at: usize| text[..at].ends_with(char::is_alphanumeric) && text[at..].starts_with(char::is_alphanumeric);
    let ends: Vec<usize> = (0..=text.len()).filter(|at| text.is_char_boundary(*at) && !is_inside_word(*at)).collect();
    let runs = (1..ends.len()).flat_map(|end| (end.saturating_sub(3)..end).rev().map(move |start| (start, end)));
    drop_one(text, runs.map(|(start, end)| ends[start]..ends[end]).collect(), sites);
}
