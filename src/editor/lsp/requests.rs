//! The answer to each request about one document.

use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest, InlayHintRequest,
    Request, SemanticTokensFullRequest,
};
use lsp_types::{CodeAction, CodeActionKind, Location, Position, Range, SymbolKind, TextEdit, Url, WorkspaceEdit};
use serde::Deserialize;
use serde_json::{Value, json};

use super::analysis::{Analysis, Fix};
use super::completion::complete;
use super::documents::Documents;
use super::outline::{Declaration, Outline, Sort};
use super::position::{location, offset, range};
use super::semantic_tokens::semantic_tokens;
use crate::base::source::Sources;

/// Those that need weights, and then those that do not.
pub const SLOW: [&str; 3] = [HoverRequest::METHOD, InlayHintRequest::METHOD, CodeActionRequest::METHOD];
pub const QUICK: [&str; 5] = [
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
}

fn overlaps(one: Range, other: Range) -> bool {
    one.start <= other.end && other.start <= one.end
}

/// `None` is the protocol's `null`.
pub fn answer(method: &str, query: &Query, documents: &Documents, analysis: Option<&Analysis>) -> Option<Value> {
    let uri = &query.text_document.uri;
    let (text, outline) = (&documents.0.get(uri)?.text, || Outline::of(uri, documents));
    let offset = offset(text, query.position);
    Some(match method {
        HoverRequest::METHOD => hover(&outline()?, offset, query.position, analysis?)?,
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
            outline().map(|outline| outline.own.iter().map(|own| symbol(&outline, own)).collect())?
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

fn hover(outline: &Outline, offset: usize, position: Position, analysis: &Analysis) -> Option<Value> {
    let mut parts = Vec::new();
    if let Some((header, comment)) = outline.definition(offset).map(|(_, found)| outline.describe(found)) {
        parts.extend([format!("```tta\n{header}\n```"), comment]);
    }
    let derived = analysis
        .hovers
        .iter()
        .filter(|(range, lines)| overlaps(*range, Range::new(position, position)) && !lines.is_empty());
    parts.extend(derived.map(|(_, lines)| format!("```\n{}\n```", lines.join("\n"))));
    parts.retain(|part| !part.is_empty());
    (!parts.is_empty()).then(|| json!({"contents": {"kind": "markdown", "value": parts.join("\n\n")}}))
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
    json!({"name": outline.loaded.names[declaration.name.symbol], "kind": kind, "range": whole, "selectionRange": name, "children": children})
}
