//! JANI's constants and variables.

use serde_json::Value as Json;

use super::ast::{self, cannot_read};
use super::expression::{Names, Scope, Value, unknown, wrong};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::{Fraction, quotient};
use crate::format::reader::{Read, Setting};
use crate::network::{Network, Term};

pub fn declare(names: &mut Names, name: &str, value: Read<Value>) -> Read<()> {
    match names.insert(name.to_owned(), value) {
        None => Ok(()),
        Some(_) => Err(Diagnostic::new(Code::Name, format!("`{name}` is declared twice"))),
    }
}

/// `true`, `3`, `0.1` or `1/3`.
fn given_value(text: &str) -> Option<Value> {
    if let Ok(truth) = text.parse::<bool>() {
        return Some(Value::of_condition(Term::Constant(truth.into())));
    }
    quotient(text).map(Value::Number)
}

/// A constant without a value is an error only where it is used.
pub fn constants(network: &Network, all: &[ast::Constant], settings: &[Setting]) -> Read<Names> {
    let is_open = |name: &str| all.iter().any(|constant| constant.name == name && constant.value.is_none());
    if let Some(stray) = settings.iter().find(|setting| !is_open(&setting.name)) {
        return Err(unknown("open constant", &stray.name));
    }
    let mut names = Names::default();
    for ast::Constant { name, kind, value } in all {
        let scope = Scope { network, names: &[&names] };
        let given = settings.iter().rfind(|setting| setting.name == *name).map(|setting| &setting.value);
        let value = match (value, given) {
            (Some(json), _) => scope.value(json),
            (None, Some(text)) => given_value(text).ok_or_else(|| wrong(format!("`{text}` is no value for `{name}`"))),
            (None, None) => Err(Diagnostic::new(Code::Name, format!("the constant `{name}` has no value"))
                .hint(format!("give it one with `--set {name}=VALUE`"))),
        };
        let value = value.and_then(|value| within_type(scope, name, kind, value));
        declare(&mut names, name, value)?;
    }
    Ok(names)
}

/// The ends of a type of integers.
fn bounds(scope: Scope, kind: &Json) -> Read<[i64; 2]> {
    if kind != "int" && (kind["kind"] != "bounded" || kind["base"] != "int") {
        return Err(cannot_read(&format!("the type {}", kind.get("kind").unwrap_or(kind))));
    }
    let end = |key: &str, open: i32| kind.get(key).map_or(Ok(open.into()), |json| scope.value(json)?.whole());
    Ok([end("lower-bound", i32::MIN)?, end("upper-bound", i32::MAX)?])
}

fn within_type(scope: Scope, name: &str, kind: &Json, value: Value) -> Read<Value> {
    if kind == "bool" {
        value.clone().condition()?;
    } else if kind == "real" || kind["base"] == "real" {
        value.clone().number()?;
    } else {
        let ([min, max], whole) = (bounds(scope, kind)?, value.clone().whole()?);
        if !(min..=max).contains(&whole) {
            return Err(wrong(format!("`{name}` cannot be {whole}, which is outside {min} to {max}")));
        }
    }
    Ok(value)
}

/// Adds a variable to the network, and returns what its name stands for. A transient one stands for its initial value.
pub fn variable(network: &mut Network, constants: &Names, declared: &ast::Variable) -> Read<Value> {
    let ast::Variable { name, kind, transient, initial_value } = declared;
    let scope = Scope { network, names: &[constants] };
    let missing = || cannot_read(&format!("`{name}`, which has no `initial-value`,"));
    let initial = scope.value(initial_value.as_ref().ok_or_else(missing)?)?;
    if *transient {
        Ok(initial)
    } else if kind == "clock" {
        if initial.number()? != Fraction::ZERO {
            return Err(cannot_read("a clock that does not start at 0"));
        }
        Ok(Value::Clock(network.add_clock(name), None))
    } else if kind == "bool" {
        let initial = network.constant_value(&initial.condition()?).ok_or_else(missing)?;
        Ok(Value::of_condition(network.add_int(name, 0, 1, initial).read()))
    } else {
        let [min, max] = bounds(scope, kind)?;
        let initial = within_type(scope, name, kind, initial)?.whole()?;
        Ok(Value::Integer(network.add_int(name, min, max, initial).read()))
    }
}
