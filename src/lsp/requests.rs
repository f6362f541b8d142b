//! The answer to each request about one document.

use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest, InlayHintRequest,
    References, Rename, Request, SemanticTokensFullRequest, SignatureHelpRequest,
};
use lsp_types::{CodeAction, CodeActionKind, Location, Position, Range, SymbolKind, TextEdit, Url, WorkspaceEdit};
use serde::Deserialize;
use serde_json::{Value, json};

use super::analysis::{Analysis, Fix};
use super::client::Client;
use super::completion::complete;
use super::documents::Documents;
use super::outline::{Declaration, Outline, Sort};
use super::position::{location, offset, range};
use super::references::{references, rename};
use super::semantic_tokens::semantic_tokens;
use super::signature::signature_help;
use crate::base::source::Sources;

/// Those that need weights, and then those that do not.
pub const SLOW: [&str; 3] = [HoverRequest::METHOD, InlayHintRequest::METHOD, CodeActionRequest::METHOD];
pub const QUICK: [&str; 8] = [
    References::METHOD,
    Rename::METHOD,
    SignatureHelpRequest::METHOD,
    Completion::METHOD,
    GotoDefinition::METHOD,
    DocumentSymbolRequest::METHOD,
    SemanticTokensFullRequest::METHOD,
    Formatting::METHOD,
];

/// What all our requests have in common.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Query {
    pub text_document: lsp_types::TextDocumentIdentifier,
    #[serde(default)]
    position: Position,
    #[serde(default)]
    range: Range,
    #[serde(default)]
    new_name: String,
    #[serde(default)]
    context: Value,
}

fn overlaps(one: Range, other: Range) -> bool {
    one.start <= other.end && other.start <= one.end
}

/// The error is a reason for the user.
pub fn answer(
    method: &str,
    query: &Query,
    documents: &Documents,
    analysis: Option<&Analysis>,
    client: Client,
) -> Result<Value, String> {
    let uri = &query.text_document.uri;
    match documents.0.get(uri) {
        Some(document) if method == Rename::METHOD => {
            rename(uri, offset(&document.text, query.position), &query.new_name, documents).map(|edit| json!(edit))
        }
        _ => Ok(look_up(method, query, documents, analysis, client).unwrap_or_default()),
    }
}

fn look_up(
    method: &str,
    query: &Query,
    documents: &Documents,
    analysis: Option<&Analysis>,
    client: Client,
) -> Option<Value> {
    let uri = &query.text_document.uri;
    let text = &documents.0.get(uri)?.text;
    let outline = || Outline::of(uri, documents);
    let offset = offset(text, query.position);
    Some(match method {
        HoverRequest::METHOD => hover(&outline()?, offset, query.position, analysis?, client)?,
        SignatureHelpRequest::METHOD => signature_help(&outline()?, offset)?,
        References::METHOD => {
            let found = references(&outline()?, uri, offset, documents)?;
            let is_wanted =
                |location: &&Location| query.context["includeDeclaration"] != false || **location != found.declaration;
            json!(Vec::from_iter(found.all.iter().filter(is_wanted)))
        }
        CodeActionRequest::METHOD if !client.has_code_actions || !wants_quick_fixes(&query.context) => json!([]),
        DocumentSymbolRequest::METHOD if !client.has_nested_symbols => outline().map(|outline| {
            outline.own.iter().flat_map(|declaration| flat_symbols(symbol(&outline, declaration), uri)).collect()
        })?,
        InlayHintRequest::METHOD => {
            let hints = analysis?.hints.iter();
            json!(
                hints
                    .filter(|hint| overlaps(Range::new(hint.position, hint.position), query.range))
                    .collect::<Vec<_>>()
            )
        }
        CodeActionRequest::METHOD => {
            let lines =
                Range::new(Position::new(query.range.start.line, 0), Position::new(query.range.end.line, u32::MAX));
            json!(
                analysis?
                    .fixes
                    .iter()
                    .filter(|fix| overlaps(fix.range, lines))
                    .map(|fix| action(fix, uri))
                    .collect::<Vec<_>>()
            )
        }
        Completion::METHOD => json!(complete(&outline()?, offset)),
        GotoDefinition::METHOD => json!(definition(&outline()?, offset, uri)?),
        DocumentSymbolRequest::METHOD => {
            outline().map(|outline| outline.own.iter().map(|declaration| symbol(&outline, declaration)).collect())?
        }
        SemanticTokensFullRequest::METHOD => {
            json!(lsp_types::SemanticTokens { result_id: None, data: semantic_tokens(&outline()?) })
        }
        _ => {
            let source = Sources::default().add("", text.to_string(), false).ok()?;
            let tidy = crate::language::syntax::format(&source).ok()?;
            json!(Vec::from_iter((tidy != **text).then(|| TextEdit::new(range(&source, source.whole()), tidy))))
        }
    })
}

fn wants_quick_fixes(context: &Value) -> bool {
    let is_ours = |kind: &Value| *kind == CodeActionKind::QUICKFIX.as_str() || *kind == CodeActionKind::EMPTY.as_str();
    context["only"].as_array().is_none_or(|kinds| kinds.iter().any(is_ours))
}

/// A symbol and its children, in the form that has no nesting.
fn flat_symbols(symbol: Value, uri: &Url) -> Vec<Value> {
    let flat = |symbol: &Value, container: &Value| {
        json!({
            "name": symbol["name"],
            "kind": symbol["kind"],
            "location": {"uri": uri, "range": symbol["range"]},
            "containerName": container,
        })
    };
    let children = symbol["children"].as_array().into_iter().flatten().map(|child| flat(child, &symbol["name"]));
    std::iter::once(flat(&symbol, &json!(""))).chain(children).collect()
}

fn hover(outline: &Outline, offset: usize, position: Position, analysis: &Analysis, client: Client) -> Option<Value> {
    let code = |language: &str, text: &str| {
        if client.has_markdown { format!("```{language}\n{text}\n```") } else { text.to_owned() }
    };
    let kind = if client.has_markdown { "markdown" } else { "plaintext" };
    let mut parts = Vec::new();
    if let Some((header, comment)) = outline.definition(offset).map(|(_, found)| outline.describe(found)) {
        parts.extend([code("tta", &header), comment]);
    }
    let derived = analysis
        .hovers
        .iter()
        .filter(|(range, lines)| overlaps(*range, Range::new(position, position)) && !lines.is_empty());
    parts.extend(derived.map(|(_, lines)| code("", &lines.join("\n"))));
    parts.retain(|part| !part.is_empty());
    (!parts.is_empty()).then(|| json!({"contents": {"kind": kind, "value": parts.join("\n\n")}}))
}

fn action(fix: &Fix, uri: &Url) -> CodeAction {
    CodeAction {
        title: fix.title.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: fix.diagnostic.clone().map(|diagnostic| vec![diagnostic]),
        edit: Some(WorkspaceEdit::new([(uri.clone(), vec![fix.edit.clone()])].into())),
        ..CodeAction::default()
    }
}

fn definition(outline: &Outline, offset: usize, uri: &Url) -> Option<Location> {
    let at = outline.file().span(offset..offset).start;
    let import = outline.module().imports.iter().find(|(path, _)| path.touches(at));
    let span = import.map(|(_, module)| outline.loaded.modules[*module].source.span(0..0));
    let span = span.or_else(|| Some(outline.definition(offset)?.1.name.span))?;
    location(outline.loaded.sources.file_of(span), span, uri)
}

fn symbol(outline: &Outline, declaration: &Declaration) -> Value {
    const MOST_MEMBERS: usize = 2_000;
    let kind = match declaration.sort {
        Sort::Tile => SymbolKind::CLASS,
        Sort::Model | Sort::Process => SymbolKind::MODULE,
        Sort::Constant | Sort::Parameter => SymbolKind::CONSTANT,
        Sort::Clock | Sort::Variable | Sort::Instance => SymbolKind::VARIABLE,
        Sort::Channel => SymbolKind::EVENT,
        Sort::Port | Sort::Location => SymbolKind::FIELD,
    };
    let [whole, name] =
        [declaration.span, declaration.name.span].map(|span| range(outline.file(), outline.clipped(span)));
    let children: Value = declaration.members.iter().take(MOST_MEMBERS).map(|member| symbol(outline, member)).collect();
    json!({
        "name": outline.loaded.names[declaration.name.symbol],
        "kind": kind,
        "range": whole,
        "selectionRange": name,
        "children": children,
    })
}
