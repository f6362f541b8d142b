//! The errors that both checking and lowering can find.

use super::ast::Name;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;
use crate::format::reader::unsupported;

pub fn mismatch(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Type, message).at(span, "")
}

pub fn declared_twice(name: &Name) -> Diagnostic {
    Diagnostic::new(Code::Name, format!("`{}` is declared twice", name.text)).at(name.span, "")
}

pub fn undeclared<'a>(name: &str, span: Span, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let fault = Diagnostic::new(Code::Name, format!("`{name}` is not declared")).at(span, "");
    match name {
        "cost" | "heur" | "remaining" => unsupported(&format!("CORA's `{name}`"), span),
        "exit" => unsupported("a dynamic template", span),
        "break" | "continue" | "switch" => fault.note(format!("Uppaal has no `{name}` statement")),
        _ => fault.suggest(name, known),
    }
}
