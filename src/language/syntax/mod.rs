//! Text to tree, and text to tidy text.

pub mod ast;
mod builder;
mod errors;
mod tidy;
pub mod token;

use std::cell::Cell;

use builder::Builder;
pub use tidy::tidy;
use token::Token;

use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::limits;
use crate::base::source::{Names, SourceFile};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    #[rustfmt::skip]
    grammar,
    "/tta.rs"
);

/// Parses as much of a file as it can. What did not parse is reported, and marked in the tree.
pub fn parse(source: &SourceFile, names: &mut Names, diagnostics: &mut Diagnostics) -> ast::File {
    let give_up = Cell::new(false);
    let mut depth = 0_usize;
    let tokens = token::tokens(&source.text).filter(|(token, _)| !token.is_comment()).map(|(token, range)| {
        let span = source.span(range);
        match token {
            Token::OpenParen | Token::OpenBracket | Token::OpenBrace => depth += 1,
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING || give_up.get() { Err(span) } else { Ok((span.start, token, span.end)) }
    });
    let mut builder = Builder::new(source, names, diagnostics, &give_up);
    let items = grammar::ItemsParser::new().parse(&mut builder, tokens);
    builder.finish(items)
}

/// The file in the one style, or else its syntax errors.
pub fn format(source: &SourceFile) -> Result<String, Vec<Diagnostic>> {
    let mut diagnostics = Diagnostics::default();
    parse(source, &mut Names::default(), &mut diagnostics);
    if diagnostics.has_errors() { Err(diagnostics.into_sorted()) } else { Ok(tidy(&source.text)) }
}

#[cfg(test)]
mod tests;
