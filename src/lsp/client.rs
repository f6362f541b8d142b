//! What the editor can show.

use serde_json::Value;

#[derive(Clone, Copy)]
pub struct Client {
    pub has_markdown: bool,
    pub has_nested_symbols: bool,
    pub has_code_actions: bool,
    pub has_related_information: bool,
}

impl Client {
    /// From the parameters of `initialize`. A client that says nothing at all about documents gets everything.
    pub fn of(parameters: &Value) -> Client {
        let documents = parameters.pointer("/capabilities/textDocument");
        let has = |path: &str, is_enough: fn(&Value) -> bool| {
            documents.is_none_or(|capabilities| capabilities.pointer(path).is_some_and(is_enough))
        };
        Client {
            has_markdown: has("/hover/contentFormat", |formats| formats[0] == "markdown"),
            has_nested_symbols: has("/documentSymbol/hierarchicalDocumentSymbolSupport", |flag| *flag == true),
            has_code_actions: has("/codeAction/codeActionLiteralSupport", Value::is_object),
            has_related_information: has("/publishDiagnostics/relatedInformation", |flag| *flag == true),
        }
    }
}
