//! The part of JANI that is read. Any other key is an error that names it.

use logos::Logos;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::SourceFile;
use crate::format::reader::Read;

/// A number is an object with this one key, and its digits as text.
pub const DIGITS: &str = "digits";

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Model {
    #[serde(rename = "jani-version")]
    _version: IgnoredAny,
    pub name: String,
    #[serde(rename = "type")]
    _kind: IgnoredAny,
    #[serde(default, rename = "metadata")]
    _metadata: IgnoredAny,
    #[serde(default, rename = "features")]
    _features: IgnoredAny,
    #[serde(default)]
    pub actions: Vec<Action>,
    #[serde(default)]
    pub constants: Vec<Constant>,
    #[serde(default)]
    pub variables: Vec<Variable>,
    pub restrict_initial: Option<Wrapped>,
    #[serde(default)]
    pub properties: Vec<Property>,
    pub automata: Vec<Automaton>,
    pub system: System,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Action {
    pub name: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wrapped {
    pub exp: Value,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Constant {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Value,
    pub value: Option<Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Variable {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Value,
    #[serde(default)]
    pub transient: bool,
    pub initial_value: Option<Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Property {
    pub name: String,
    pub expression: Value,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Automaton {
    pub name: String,
    #[serde(default)]
    pub variables: Vec<Variable>,
    pub restrict_initial: Option<Wrapped>,
    pub locations: Vec<Location>,
    pub initial_locations: Vec<String>,
    pub edges: Vec<Edge>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Location {
    pub name: String,
    pub time_progress: Option<Wrapped>,
    #[serde(default)]
    pub transient_values: Vec<Assignment>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Edge {
    pub location: String,
    pub action: Option<String>,
    pub guard: Option<Wrapped>,
    pub destinations: Vec<Destination>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Destination {
    pub location: String,
    pub probability: Option<Wrapped>,
    #[serde(default)]
    pub assignments: Vec<Assignment>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Assignment {
    #[serde(rename = "ref")]
    pub target: String,
    pub value: Value,
    pub index: Option<Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct System {
    pub elements: Vec<Element>,
    pub syncs: Option<Vec<Sync>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Element {
    pub automaton: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sync {
    pub synchronise: Vec<Option<String>>,
    #[serde(default, rename = "result")]
    _result: IgnoredAny,
}

#[derive(Logos)]
enum Token {
    #[regex(r#""([^"\\]|\\.)*""#)]
    Text,
    #[regex(r"-?[0-9][0-9.eE+-]*")]
    Number,
}

/// A parser of JSON would round a number to a float, so each is hidden in a string.
fn with_exact_numbers(text: &str) -> String {
    let piece = |(token, range): (Result<Token, ()>, std::ops::Range<usize>)| match token {
        Ok(Token::Number) => format!(r#"{{"{DIGITS}":"{}"}}"#, &text[range]),
        _ => text[range].to_owned(),
    };
    Token::lexer(text).spanned().map(piece).collect()
}

/// Comments, and the keys that JANI leaves to tools, mean nothing.
fn drop_remarks(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_remarks),
        Value::Object(fields) => {
            fields.retain(|key, _| key != "comment" && !key.starts_with("x-"));
            fields.values_mut().for_each(drop_remarks);
        }
        _ => {}
    }
}

pub fn cannot_read(what: &str) -> Diagnostic {
    Diagnostic::new(Code::Unsupported, format!("{what} cannot be read")).note("docs/jani.md lists what ttac reads")
}

pub fn parse(source: &SourceFile) -> Read<Model> {
    // Two blanks take as many bytes.
    let text = &source.text.replace('\u{a0}', "  ");
    let syntax = |error: serde_json::Error| Diagnostic::new(Code::Syntax, error.to_string());
    let plain: Value = serde_json::from_str(text).map_err(|error| {
        let before: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let offset =
            (0..=before + error.column().saturating_sub(1)).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
        syntax(error).at(source.span(offset..offset), "")
    })?;
    if plain["jani-version"] != 1 {
        return Err(cannot_read("a file whose `jani-version` is not 1"));
    } else if plain["type"] != "ta" && plain["type"] != "pta" {
        return Err(cannot_read(&format!("a model of the type {}", plain["type"])));
    }
    let mut exact = serde_json::from_str(&with_exact_numbers(text)).map_err(syntax)?;
    drop_remarks(&mut exact);
    serde_json::from_value(exact).map_err(|error| match error.to_string().strip_prefix("unknown field ") {
        Some(rest) => cannot_read(&format!("the key {}", rest.split(", expected").next().unwrap_or(rest))),
        None => syntax(error),
    })
}
