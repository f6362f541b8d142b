//! Colours by meaning: the lexer's tokens, with each name classed by what it declares.

use lsp_types::{SemanticToken, SemanticTokenType as Type};
use rustc_hash::FxHashMap;

use super::outline::{Outline, Sort};
use crate::language::syntax::token::{KEYWORDS, Token, tokens};

pub const LEGEND: [Type; 10] = [
    Type::KEYWORD,
    Type::COMMENT,
    Type::STRING,
    Type::NUMBER,
    Type::OPERATOR,
    Type::TYPE,
    Type::VARIABLE,
    Type::PARAMETER,
    Type::PROPERTY,
    Type::ENUM_MEMBER,
];

fn type_of(sort: Sort) -> Type {
    match sort {
        Sort::Tile | Sort::Model | Sort::Process => Type::TYPE,
        Sort::Constant | Sort::Parameter => Type::PARAMETER,
        Sort::Clock | Sort::Variable | Sort::Instance => Type::VARIABLE,
        Sort::Port | Sort::Channel => Type::PROPERTY,
        Sort::Location => Type::ENUM_MEMBER,
    }
}

pub fn semantic_tokens(outline: &Outline) -> Vec<SemanticToken> {
    let file = outline.file();
    let names = &outline.loaded.names;
    let globals = outline
        .others
        .iter()
        .rev()
        .chain(&outline.own)
        .map(|declaration| ((None, &names[declaration.name.symbol]), declaration.sort));
    let members = outline.own.iter().enumerate().flat_map(|(index, item)| {
        item.members.iter().rev().map(move |member| ((Some(index), &names[member.name.symbol]), member.sort))
    });
    let sorts: FxHashMap<_, _> = globals.chain(members).collect();
    let mut all = Vec::new();
    let mut previous = Token::Semicolon;
    // Where the last token that was sent starts.
    let mut line = 0;
    let mut start = 0;
    for (token, range) in tokens(&file.text[..outline.length]) {
        let text = &file.text[range.clone()];
        let at = file.span(range.clone()).start;
        let kind = match token {
            Token::Name if previous == Token::Time => Some(Type::KEYWORD),
            _ if token.is_unreserved_keyword() => Some(Type::KEYWORD),
            Token::Name if previous == Token::Dot => Some(Type::PROPERTY),
            Token::Name if previous == Token::Colon => Some(Type::TYPE),
            Token::Name => {
                let item = outline.own.partition_point(|item| item.span.start <= at).checked_sub(1);
                sorts.get(&(item, text)).or_else(|| sorts.get(&(None, text))).copied().map(type_of)
            }
            Token::LineComment | Token::BlockComment => Some(Type::COMMENT),
            Token::String => Some(Type::STRING),
            Token::Number => Some(Type::NUMBER),
            Token::Cmp(_) | Token::And | Token::Or | Token::Not | Token::Question | Token::Arrow => {
                Some(Type::OPERATOR)
            }
            _ => (matches!(token, Token::Mu | Token::Inf) || KEYWORDS.contains(&text)).then_some(Type::KEYWORD),
        };
        previous = token;
        let Some(token_type) = LEGEND.iter().position(|listed| Some(listed) == kind.as_ref()) else { continue };
        let mut offset = range.start;
        let units = |text: &str| text.encode_utf16().count() as u32;
        // A token may not span lines.
        for part in text.split('\n') {
            let own_line = file.line_of(offset);
            let delta_start =
                units(&file.text[if own_line == line { start } else { file.line_range(own_line).start }..offset]);
            let delta_line = (own_line - line) as u32;
            let token_type = token_type as u32;
            if !part.is_empty() {
                all.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length: units(part),
                    token_type,
                    token_modifiers_bitset: 0,
                });
                (line, start) = (own_line, offset);
            }
            offset += part.len() + 1;
        }
    }
    all
}
