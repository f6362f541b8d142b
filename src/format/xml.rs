//! Reading Uppaal's XML, whatever is made of it then.

use roxmltree::{Document, Node, ParsingOptions};

use super::reader::{Read, unsupported};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::source::{SourceFile, Span};

/// Runs `read` on the root element.
pub fn with_root<T>(source: &SourceFile, read: impl FnOnce(Node) -> Read<T>) -> Read<T> {
    screen(source)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let text = forgiven(&source.text);
    read(Document::parse_with_options(&text, options).map_err(|error| ill_formed(source, &error))?.root_element())
}

/// XML allows neither a no-break space inside a tag nor a blank before its declaration. Each offset stays as it is.
fn forgiven(text: &str) -> String {
    let start = text.trim_start();
    let declaration =
        start.strip_prefix("<?xml ").and_then(|_| start.find("?>")).map(|end| text.len() - start.len() + end + 2);
    let (blanked, rest) = text.split_at(declaration.unwrap_or(0));
    blanked.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect::<String>()
        + &rest.replace('\u{a0}', "  ")
}

/// The XML parser fetches nothing. But it would expand inner entities, and it recurses on nested elements.
fn screen(source: &SourceFile) -> Read<()> {
    let text = source.text.as_str();
    let mut depth = 0_usize;
    let mut position = 0;
    while let Some(start) = text[position..].find('<').map(|offset| position + offset) {
        let rest = &text[start..];
        let span = source.span(start..start + 1);
        let past = |closing: &str| rest.find(closing).map_or(text.len(), |end| start + end + closing.len());
        position = match rest.as_bytes() {
            _ if rest.starts_with("<!ENTITY") => return Err(unsupported("an entity declaration", span)),
            _ if rest.starts_with("<!--") => past("-->"),
            _ if rest.starts_with("<![CDATA[") => past("]]>"),
            [_, b'?', ..] => past("?>"),
            [_, b'!', ..] => start + 1,
            [_, b'/', ..] => {
                depth = depth.saturating_sub(1);
                start + 1
            }
            bytes => {
                let end = end_of_tag(bytes);
                depth += usize::from(end.is_none_or(|end| bytes[end - 1] != b'/'));
                end.map_or(text.len(), |end| start + end)
            }
        };
        if depth > limits::NESTING {
            return Err(Diagnostic::limit("the nesting", limits::NESTING, "levels").at(span, "too deep"));
        }
    }
    Ok(())
}

fn end_of_tag(tag: &[u8]) -> Option<usize> {
    let mut quote = None;
    tag.iter().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && *byte == b'>'
    })
}

fn ill_formed(source: &SourceFile, error: &roxmltree::Error) -> Diagnostic {
    let line = source.line_range(error.pos().row.saturating_sub(1) as usize);
    let text = &source.text[line.clone()];
    let column = text.char_indices().nth(error.pos().col.saturating_sub(1) as usize).map_or(text.len(), |(at, _)| at);
    let diagnostic = Diagnostic::new(Code::Syntax, format!("this is not well-formed XML: {error}"))
        .at(source.span(line.start + column..line.start + column), "");
    match text[column..].chars().next() {
        Some('“' | '”' | '‘' | '’' | '„') => {
            diagnostic.hint("these are curly quotes; write straight ones: `\"`")
        }
        _ if text.contains("<label") => diagnostic.hint("in a label, write `&lt;` for `<` and `&amp;` for `&`"),
        _ => diagnostic,
    }
}

pub fn children<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = (&'a str, Node<'a, 'i>)> {
    node.children().filter(Node::is_element).map(|child| (child.tag_name().name(), child))
}

pub fn opening_tag(source: &SourceFile, node: Node) -> Span {
    let range = node.range();
    let length = end_of_tag(source.text[range.clone()].as_bytes()).map_or(0, |end| end + 1);
    source.span(range.start..range.start + length)
}

/// An element's text, and where it is. It is as long as its source, so that an offset in it is one in the file: what an
/// entity, a comment or a CDATA mark leaves over becomes blanks at the end of that word or operator.
pub fn text_in_place(source: &SourceFile, node: Node) -> (String, Span) {
    let opening = source.range(opening_tag(source, node));
    let end = node.range().end;
    let inner =
        opening.end..source.text[opening.end..end].rfind("</").map_or(opening.end, |closing| opening.end + closing);
    let mut rest = &source.text[inner.clone()];
    let mut text = String::new();
    let mut is_data = false;
    let class = |c: char| (c.is_whitespace(), c.is_alphanumeric() || c == '_');
    while let Some(first) = rest.chars().next() {
        let past = |closing: &str| rest.find(closing).map_or(rest.len(), |at| at + closing.len());
        let (length, meant) = match first {
            ']' if is_data && rest.starts_with("]]>") => (3, None),
            _ if is_data => (first.len_utf8(), Some(first)),
            '<' if rest.starts_with("<![CDATA[") => (9, None),
            '<' if rest.starts_with("<!--") => (past("-->"), None),
            '&' => (past(";"), entity(&rest[..past(";")])),
            _ => (first.len_utf8(), Some(first)),
        };
        is_data ^= meant.is_none() && (is_data || rest.starts_with("<!["));
        if let Some(meant) = meant {
            if meant.is_whitespace() || text.chars().next_back().is_none_or(|last| class(last) != class(meant)) {
                text.extend(std::iter::repeat_n(' ', (inner.len() - rest.len()).saturating_sub(text.len())));
            }
            text.push(meant);
        }
        rest = &rest[length..];
    }
    text.extend(std::iter::repeat_n(' ', inner.len().saturating_sub(text.len())));
    (text, source.span(inner))
}

fn entity(text: &str) -> Option<char> {
    match text.trim_start_matches('&').trim_end_matches(';') {
        "lt" => Some('<'),
        "gt" => Some('>'),
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        number => {
            let digits = number.strip_prefix('#')?;
            char::from_u32(
                digits.strip_prefix('x').map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?,
            )
        }
    }
}
