//! One piece of Uppaal's text to its tree.

use lalrpop_util::ParseError;

use super::ast::{Dialect, Expr, Item, Text};
use super::token::{Start, tokens};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::{Span, abridged};
use crate::format::reader::Read;
use crate::format::slips;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    #[rustfmt::skip]
    grammar,
    "/uppaal.rs"
);

/// `text` starts at the offset `base`.
pub fn parse(text: &str, base: u32, start: Start, dialect: Dialect) -> Read<Text> {
    grammar::TextParser::new().parse(dialect, tokens(text, base, start, dialect)?.into_iter().map(Ok)).map_err(
        |error| {
            let (span, expected) = match error {
                ParseError::User { error } => return error,
                ParseError::UnrecognizedToken { token: (start, _, end), expected } => (Span::new(start, end), expected),
                ParseError::UnrecognizedEof { location, expected } => (Span::new(location, location), expected),
                ParseError::ExtraToken { token: (start, _, end) } => (Span::new(start, end), Vec::new()),
                ParseError::InvalidToken { location } => (Span::new(location, location), Vec::new()),
            };
            if let Some(slip) = slips::at(text, (span.start - base) as usize..(span.end - base) as usize) {
                return slip.at(span, "");
            }
            let found = match text.get((span.start - base) as usize..(span.end - base) as usize).unwrap_or_default() {
                "" => "the end".to_owned(),
                word => format!("`{}`", abridged(word, 40)),
            };
            Diagnostic::new(Code::Syntax, format!("expected {}, found {found}", in_words(&expected))).at(span, "")
        },
    )
}

fn in_words(expected: &[String]) -> String {
    let has = |token: &str| expected.iter().any(|wanted| wanted == token);
    let symbols = expected.iter().filter_map(|token| token.strip_prefix('"')?.strip_suffix('"'));
    let closing = Vec::from_iter(
        symbols
            .filter(|symbol| !has("BINARY") || [";", ")", "]", "}", ",", ":", "-->"].contains(symbol))
            .map(|symbol| format!("`{symbol}`")),
    );
    match (has("PATH"), has("NUMBER"), has("\"int\""), has("NAME")) {
        (true, ..) => "a query".to_owned(),
        (_, true, ..) => "an expression".to_owned(),
        (_, _, true, _) => "a declaration".to_owned(),
        (.., true) => "a name".to_owned(),
        _ if closing.is_empty() => "the end".to_owned(),
        _ => closing.join(" or "),
    }
}

pub fn expressions(text: &str, base: u32) -> Read<Vec<Expr>> {
    Ok(if let Text::Expressions(all) = parse(text, base, Start::Expressions, Dialect::New)? { all } else { Vec::new() })
}

pub fn items(text: &str, base: u32, dialect: Dialect) -> Read<Vec<Item>> {
    Ok(if let Text::Items(items) = parse(text, base, Start::Items, dialect)? { items } else { Vec::new() })
}
