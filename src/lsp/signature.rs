//! The tile whose arguments are being written.

use serde_json::{Value, json};

use super::outline::{Outline, Sort};
use crate::language::syntax::token::{Token, tokens};

pub fn signature_help(outline: &Outline, offset: usize) -> Option<Value> {
    let text = outline.file().text.get(..offset)?;
    // Each open bracket, with the name before it and the commas inside it.
    let mut open = Vec::new();
    let mut name = None;
    for (token, range) in tokens(text).filter(|(token, _)| !token.is_comment()) {
        match (token, open.last_mut()) {
            (Token::OpenParen, _) => open.push((name, 0)),
            (Token::CloseParen, _) => open.truncate(open.len().saturating_sub(1)),
            (Token::Comma, Some((_, commas))) => *commas += 1,
            (Token::Semicolon | Token::OpenBrace | Token::CloseBrace, _) => open.clear(),
            _ => {}
        }
        name = (token == Token::Name).then(|| &text[range]);
    }
    let (tile, commas) = open.into_iter().rev().find_map(|(name, commas)| {
        Some((
            outline.global(outline.loaded.names.find(name?)?).filter(|declaration| declaration.sort == Sort::Tile)?,
            commas,
        ))
    })?;
    let (header, comment) = outline.describe(tile);
    let label = header.trim_start_matches("tile").split_inclusive(')').next()?.trim();
    let parameters = label
        .split_once('(')?
        .1
        .trim_end_matches(')')
        .split(',')
        .map(str::trim)
        .filter(|parameter| !parameter.is_empty());
    let parameters = Vec::from_iter(parameters.map(|parameter| json!({"label": parameter})));
    let signature = json!({"label": label, "documentation": comment, "parameters": parameters});
    Some(json!({"signatures": [signature], "activeSignature": 0, "activeParameter": commas}))
}
