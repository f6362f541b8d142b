//! Completion of tiles, ports, clocks and the other names in scope.

use lsp_types::{CompletionItem, CompletionItemKind, Documentation, Range, TextEdit};

use super::outline::{Declaration, Outline, Sort};
use crate::language::syntax::ast::Item;
use crate::language::syntax::token::STATEMENT_WORDS;
use crate::language::syntax::token::{KEYWORDS, Token, tokens};

fn item(outline: &Outline, declaration: &Declaration) -> CompletionItem {
    let (name, (header, comment)) = (&outline.loaded.names[declaration.name.symbol], outline.describe(declaration));
    let kind = match declaration.sort {
        Sort::Tile | Sort::Model | Sort::Process => CompletionItemKind::CLASS,
        Sort::Constant | Sort::Parameter => CompletionItemKind::CONSTANT,
        Sort::Port | Sort::Location => CompletionItemKind::FIELD,
        Sort::Clock | Sort::Variable | Sort::Instance => CompletionItemKind::VARIABLE,
        Sort::Channel => CompletionItemKind::EVENT,
    };
    let documentation = (!comment.is_empty()).then_some(Documentation::String(comment));
    CompletionItem { kind: Some(kind), documentation, ..CompletionItem::new_simple(name.to_owned(), header) }
}

fn is_standard(outline: &Outline, declaration: &Declaration) -> bool {
    outline.loaded.sources.file_of(declaration.span).built_in
}

/// A tile of the standard library brings its `use` line with it.
fn with_import(outline: &Outline, declaration: &Declaration) -> CompletionItem {
    let imports = |item: &Item| match item {
        Item::UseStd { names: Some(names), .. } => names.iter().any(|name| name.symbol == declaration.name.symbol),
        Item::UseStd { names: None, .. } => true,
        _ => false,
    };
    let item = item(outline, declaration);
    let is_missing = is_standard(outline, declaration) && !outline.module().ast.items.iter().any(imports);
    let import = is_missing.then(|| vec![TextEdit::new(Range::default(), format!("use std::{};\n", item.label))]);
    CompletionItem { additional_text_edits: import, ..item }
}

pub fn complete(outline: &Outline, offset: usize) -> Vec<CompletionItem> {
    const MOST: usize = 2_000;
    let before = outline.file().text[..offset].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
    let plain =
        |all: Vec<&Declaration>| all.into_iter().take(MOST).map(|declaration| item(outline, declaration)).collect();
    let enclosing = outline.item_at(outline.file().span(offset..offset).start);
    let members = enclosing.into_iter().flat_map(|declaration| &declaration.members);
    let is_listed = |token: &Token| matches!(token, Token::Name | Token::Comma | Token::OpenBrace);
    let last = tokens(before).map(|(token, _)| token).filter(|token| !is_listed(token)).last();
    if last == Some(Token::LineComment) && !before.rsplit("//").next().unwrap_or_default().contains('\n') {
        return Vec::new();
    }
    let mut all: Vec<CompletionItem> = match (outline.ports_before(before.len()), last) {
        (Some(ports), _) => plain(ports),
        (_, Some(Token::Path)) => {
            plain(outline.others.iter().filter(|declaration| is_standard(outline, declaration)).collect())
        }
        (_, Some(Token::On))
            if members.clone().any(|member| member.sort == Sort::Channel) && before.trim_end().ends_with(" on") =>
        {
            plain(members.filter(|member| member.sort == Sort::Channel).collect())
        }
        (_, Some(Token::Reset)) => plain(members.filter(|member| member.sort == Sort::Clock).collect()),
        _ => {
            let globals =
                outline.own.iter().chain(&outline.others).filter(|declaration| declaration.sort != Sort::Model);
            let unreserved =
                STATEMENT_WORDS.map(|(word, _)| word).into_iter().chain(["weak", "with", "probabilistic", "chance"]);
            let keywords = KEYWORDS.into_iter().chain(unreserved).map(|word| CompletionItem {
                kind: Some(CompletionItemKind::KEYWORD),
                label: word.to_owned(),
                ..CompletionItem::default()
            });
            members
                .take(MOST)
                .chain(globals.take(MOST))
                .map(|declaration| with_import(outline, declaration))
                .chain(keywords)
                .collect()
        }
    };
    let mut seen = rustc_hash::FxHashSet::default();
    all.retain(|item| seen.insert(item.label.clone()));
    all
}
