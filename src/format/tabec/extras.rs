//! What TABEC's files have beyond Uppaal's language.

use std::ops::Range;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{SourceFile, Span};
use crate::format::reader::{Read, unsupported};
use crate::format::xml::{opening_tag, text_in_place, with_root};

/// A `bound:LOW:HIGH|...` declaration.
pub struct DeclaredBounds {
    pub ends: Vec<(String, String)>,
    pub span: Span,
}

/// The file as Uppaal's parser takes it, with each offset kept, and the bounds that it declared.
pub fn without_extras(source: &SourceFile) -> Read<(SourceFile, Option<DeclaredBounds>)> {
    with_root(source, |root| {
        // This is said first, since a file of several templates is Uppaal's own, whatever else it has.
        if let Some(second) = root.children().filter(|node| node.has_tag_name("template")).nth(1) {
            return Err(unsupported("a second template", opening_tag(source, second)));
        }
        let mut text = source.text.clone();
        let mut bounds = None;
        for node in root.descendants().filter(|node| node.is_element() && node.has_children()) {
            let inner = source.range(opening_tag(source, node)).end..node.range().end;
            if node.has_tag_name("declaration")
                && let Some(line) = bound_line(&source.text, inner.clone())
            {
                bounds = Some(declared_bounds(&source.text[line.clone()], text_in_place(source, node).1)?);
                text.replace_range(line.clone(), &" ".repeat(line.len()));
            } else if node.attribute("kind") == Some("assignment") {
                let label = source.range(text_in_place(source, node).1);
                text.replace_range(label.clone(), &with_commas(&source.text[label]));
            }
        }
        Ok((source.with_text(text), bounds))
    })
}

/// Where a declaration has a line that starts with `bound:`, up to any comment or tag.
fn bound_line(text: &str, declaration: Range<usize>) -> Option<Range<usize>> {
    let starts_line = |offset: &usize| {
        let before = text[declaration.start..*offset].rsplit('\n').next().unwrap_or_default();
        before.trim_end().trim_end_matches("<![CDATA[").trim().is_empty()
    };
    let found = text[declaration.clone()].match_indices("bound:");
    let start = found.map(|(offset, _)| declaration.start + offset).find(starts_line)?;
    let ends = ["\n", "//", "<", "]]>"].into_iter().filter_map(|end| text[start..declaration.end].find(end));
    Some(start..start + ends.min()?)
}

fn declared_bounds(line: &str, span: Span) -> Read<DeclaredBounds> {
    let ends = line.trim().trim_end_matches(';').split('|').map(|bound| {
        let (low, high) = bound.trim().strip_prefix("bound:")?.split_once(':')?;
        Some((low.trim().to_owned(), high.trim().to_owned()))
    });
    let malformed = || Diagnostic::new(Code::Syntax, "expected `bound:LOW:HIGH`, joined by `|`").at(span, "here");
    Ok(DeclaredBounds { ends: ends.collect::<Option<_>>().ok_or_else(malformed)?, span })
}

/// A list of resets may have `;` between them, and a separator at its end. The `;` of an XML entity stays.
pub fn with_commas(resets: &str) -> String {
    let ends_entity = |part: &str| part.rsplit_once('&').is_some_and(|(_, name)| !name.contains(char::is_whitespace));
    let mut text = String::new();
    for part in resets.split_inclusive(';') {
        match part.strip_suffix(';') {
            Some(reset) if !ends_entity(reset) => text.extend([reset, ","]),
            _ => text.push_str(part),
        }
    }
    if let Some(last) = text.trim_end().strip_suffix(',').map(str::len) {
        text.replace_range(last..=last, " ");
    }
    text
}
