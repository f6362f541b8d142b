//! One compilation of a document, reduced to what the editor will ask for.

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, InlayHint, InlayHintLabel, NumberOrString, Range, TextEdit, Url,
};

use super::documents::Documents;
use super::imports::{Imports, Recorder};
use super::notes::{Insertion, notes};
use super::position::{location, path_of, range};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{SourceFile, Span};
use crate::language::elaborate::Module;
use crate::language::model::Property;
use crate::oracle::compile::Compilation;

pub struct Fix {
    /// Where it is offered.
    pub range: Range,
    pub title: String,
    pub edit: TextEdit,
    pub diagnostic: Option<lsp_types::Diagnostic>,
}

#[derive(Default)]
pub struct Analysis {
    pub diagnostics: Vec<lsp_types::Diagnostic>,
    pub hovers: Vec<(Range, Vec<String>)>,
    pub hints: Vec<InlayHint>,
    pub fixes: Vec<Fix>,
    pub imports: Imports,
}

pub fn analyse(uri: &Url, documents: &Documents) -> Option<Analysis> {
    let text = documents.0.get(uri)?.text.to_string();
    let files = Recorder { documents, imports: Default::default() };
    let (compilation, module) =
        Compilation::with_modules(&path_of(uri), text, Property::Buchi, None, &files, |mut all| all.pop());
    let module = module.filter(|module| !module.source.built_in)?;
    let file = &*module.source;
    let notes = notes(&compilation, &module);
    let mut analysis = Analysis::default();
    for found in &compilation.diagnostics {
        let diagnostic = translate(found, &compilation, &module, uri);
        if let Some(fix) = found.fix.as_ref().filter(|fix| file.whole().encloses(fix.span)) {
            let title = format!("Write `{}`", fix.replacement);
            let edit = TextEdit::new(range(file, fix.span), fix.replacement.clone());
            analysis.fixes.push(Fix { range: diagnostic.range, title, edit, diagnostic: Some(diagnostic.clone()) });
        }
        analysis.diagnostics.push(diagnostic);
    }
    for Insertion { item, title, block, statements } in
        notes.insertions.into_iter().filter(|insertion| !insertion.statements.is_empty())
    {
        let edit = insertion(file, block, &statements);
        analysis.fixes.push(Fix { range: range(file, item), title: title.to_owned(), edit, diagnostic: None });
    }
    analysis.hovers = notes.hovers.into_iter().map(|(span, lines)| (range(file, span), lines)).collect();
    let hint = |(span, label): (Span, String)| InlayHint {
        position: range(file, span).end,
        label: InlayHintLabel::String(crate::base::source::abridged(&label, 100)),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    analysis.hints = notes.hints.into_iter().map(hint).collect();
    analysis.imports = files.imports.into_inner();
    Some(analysis)
}

/// Adds statements before a block's closing brace.
fn insertion(file: &SourceFile, block: Span, statements: &[String]) -> TextEdit {
    let brace = file.range(block).end - 1;
    let last = file.text[..brace].trim_end().len();
    let lines: String = statements.iter().map(|statement| format!("\n    {statement};")).collect();
    TextEdit::new(range(file, file.span(last..brace)), lines + "\n")
}

fn translate(found: &Diagnostic, compilation: &Compilation, module: &Module, uri: &Url) -> lsp_types::Diagnostic {
    let file = &*module.source;
    let own = found.labels.iter().find(|label| file.whole().encloses(label.span));
    // A fault in another file is shown at a line that imports one.
    let span = own.map(|label| label.span).or_else(|| module.imports.keys().min().copied()).unwrap_or(file.span(0..0));
    let related = found.labels.iter().filter(|label| label.span != span).filter_map(|label| {
        let location = location(compilation.sources.file_of(label.span), label.span, uri)?;
        Some(DiagnosticRelatedInformation {
            location,
            message: if label.message.is_empty() { "here" } else { &label.message }.to_owned(),
        })
    });
    let more = found
        .notes
        .iter()
        .map(|note| format!("\nnote: {note}"))
        .chain(found.hint.iter().map(|hint| format!("\nhelp: {hint}")));
    lsp_types::Diagnostic {
        range: range(file, span),
        severity: Some(if found.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        code: Some(NumberOrString::String(found.code.name().to_owned())),
        source: Some("ttac".to_owned()),
        message: more.fold(found.message.clone(), |message, line| message + &line),
        related_information: Some(related.collect()),
        ..lsp_types::Diagnostic::default()
    }
}
