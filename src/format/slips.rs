//! The usual slips in a C-like expression, for any parser that stops at one.

use std::ops::Range;

use crate::base::diagnostic::{Code, Diagnostic};

const WORDS: [&str; 8] = ["if", "then", "else", "end", "nop", "and", "or", "not"];

pub fn slip(message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Syntax, message).hint(hint)
}

/// Names what went wrong at an unexpected `token` of a text, if that can be told. The caller adds the place.
pub fn at(text: &str, token: Range<usize>) -> Option<Diagnostic> {
    let before = text.get(..token.start)?.trim_end();
    let previous = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let found = text.get(token.clone())?;
    let no_operator = |hint: &str| Some(slip(format!("`{found}` is not an operator"), hint));
    match found {
        "∧" => no_operator("write `&&`"),
        "∨" => no_operator("write `||`"),
        "≤" | "≥" | "≠" | "−" | "–" => no_operator("write it in ASCII"),
        "“" | "”" | "‘" | "’" | "\"" => Some(slip("quotes do not belong here", "remove them")),
        "," if is_number(previous) && is_number(&text[token.end..]) => {
            Some(slip("a decimal comma: numbers here are whole", "multiply every constant by 10"))
        }
        _ => {
            let is_miscased = |word: &&str| !WORDS.contains(word) && WORDS.contains(&word.to_lowercase().as_str());
            let word = [found, previous].into_iter().find(is_miscased)?;
            Some(slip("keywords are in lower case", format!("write `{}`", word.to_lowercase())))
        }
    }
}
