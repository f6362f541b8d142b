//! The parser's failures in a user's words, with the usual slips named.

use std::ops::Range;

use super::token::{KEYWORDS, Token, tokens};
use crate::base::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::base::source::{SourceFile, Span, abridged};

/// Reports each unexpected token, given with what the parser would have accepted. An empty span is the end of the file.
pub fn report(source: &SourceFile, mut failures: Vec<(Span, Vec<String>)>, diagnostics: &mut Diagnostics) {
    failures.sort_by_key(|(span, _)| *span);
    let mut significant = tokens(&source.text).filter(|(token, _)| !token.is_comment()).peekable();
    let mut statement: Vec<Range<usize>> = Vec::new();
    for (span, expected) in failures {
        let range = source.range(span);
        while let Some((_, next)) = significant.next_if(|(_, next)| next.start < range.start) {
            if statement.last().is_some_and(|last| matches!(&source.text[last.clone()], ";" | "{" | "}")) {
                statement.clear();
            }
            statement.push(next);
        }
        let failure = UnexpectedToken { source, before: &statement, range, expected: &expected };
        diagnostics.push(failure.slip().unwrap_or_else(|| failure.general()));
    }
}

/// The diagnostic for a word from another language, or a keyword in the wrong case.
pub fn misspelt_word(word: &str, span: Span) -> Option<Diagnostic> {
    let lowercase = word.to_lowercase();
    let (message, mend) = match lowercase.as_str() {
        "and" => (format!("`{word}` is not an operator"), "&&"),
        "or" => (format!("`{word}` is not an operator"), "||"),
        "not" => (format!("`{word}` is not an operator"), "!"),
        keyword if keyword != word && KEYWORDS.contains(&keyword) => ("keywords are in lower case".to_owned(), keyword),
        _ => return None,
    };
    let diagnostic = Diagnostic::new(Code::Syntax, message).at(span, "").hint(format!("write `{mend}`"));
    Some(diagnostic.fix(span, mend.to_owned()))
}

struct UnexpectedToken<'a> {
    source: &'a SourceFile,
    /// The tokens of this statement that came before.
    before: &'a [Range<usize>],
    range: Range<usize>,
    expected: &'a [String],
}

impl UnexpectedToken<'_> {
    fn text(&self, range: &Range<usize>) -> &str {
        &self.source.text[range.clone()]
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|name| name.trim_matches('"') == terminal)
    }

    fn error(&self, message: &str, hint: &str) -> Option<Diagnostic> {
        Some(Diagnostic::new(Code::Syntax, message).at(self.source.span(self.range.clone()), "").hint(hint))
    }

    fn is_in_a_condition(&self) -> bool {
        let before = &self.source.text[..self.range.start];
        let statement = before.rsplit([';', '{', '}']).next().unwrap_or_default();
        statement.split_whitespace().any(|word| ["when", "assume", "guarantee", "invariant", "expect"].contains(&word))
    }

    fn slip(&self) -> Option<Diagnostic> {
        let found = self.text(&self.range);
        let rest = &self.source.text[self.range.start..];
        let previous = self.before.last().map_or("", |range| self.text(range));
        let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let after_reset =
            self.before.iter().rev().nth(1).is_some_and(|range| matches!(self.text(range), "reset" | ","));
        match found {
            _ if found.starts_with("/*") => self.error("this comment never ends", "close it with `*/`"),
            _ if found.starts_with('"') && (found.len() == 1 || !found.ends_with('"')) => {
                self.error("this string never ends", "close it with `\"` on the same line")
            }
            "“" | "”" | "„" | "‘" | "’" => {
                self.error("curly quotes do not make a string", "write straight quotes: `\"`")
            }
            "'" => self.error("single quotes do not make a string", "write double quotes: `\"`"),
            "−" | "–" | "—" => self.error("this dash is not a minus sign", "write `-`, or `->` for an arrow"),
            "#" => self.error("`#` does not start a comment", "write `//`"),
            "&" => self.error("`&` is not an operator", "write `&&`"),
            "|" => self.error("`|` is not an operator", "write `||`"),
            ":" | "=" if rest.starts_with(":=") || (found == "=" && after_reset) => self.error(
                "this is no assignment",
                "to set a clock to 0 write `reset x`; to set a variable, end the edge with `{ n = 0; }`; to name a \
 value, `const n = 0;`",
            ),
            "+" | "-" if self.expects("=") && (rest[1..].starts_with('=') || rest[1..].starts_with(found)) => {
                self.error(&format!("there is no `{}`", &rest[..2]), &format!("write it out, as in `n = n {found} 1;`"))
            }
            "=" if self.expects("CMP") || self.is_in_a_condition() => self.error("`=` does not compare", "write `==`"),
            "," if starts_with_digit(previous) && starts_with_digit(&rest[1..]) => {
                self.error("a comma is not a decimal point", "write a point, as in `1.5`, or a fraction, as in `3 / 2`")
            }
            _ if self.expects("NAME") && KEYWORDS.contains(&found) && self.declares(previous) => {
                self.error(&format!("`{found}` is a reserved word"), "choose another name")
            }
            _ => self.misspelling().or_else(|| self.missing_semicolon()),
        }
    }

    fn declares(&self, previous: &str) -> bool {
        matches!(
            previous,
            "clock" | "in" | "out" | "accept" | "loc" | "let" | "tile" | "model" | "const" | "on" | "for"
        )
    }

    /// The misspelt word is the unexpected one, or was taken for a name just before it.
    fn misspelling(&self) -> Option<Diagnostic> {
        let check = |range: &Range<usize>| misspelt_word(self.text(range), self.source.span(range.clone()));
        let here =
            check(&self.range).filter(|slip| slip.fix.as_ref().is_some_and(|fix| self.expects(&fix.replacement)));
        // `Accept` and `Priced` are also tiles, and those follow an arrow or `=`.
        let is_word =
            |index: usize| index == 0 || !matches!(self.text(&self.before[index - 1]), "->" | "→" | "=" | "::");
        let earlier = (0..self.before.len()).rev().take(2).filter(|index| is_word(*index));
        here.or_else(|| earlier.filter_map(|index| check(&self.before[index])).next())
    }

    fn missing_semicolon(&self) -> Option<Diagnostic> {
        let mut last = self.before.last()?;
        let new_line = |from: &Range<usize>, to: &Range<usize>| self.source.text[from.end..to.start].contains('\n');
        if !(self.expects(";") && (new_line(last, &self.range) || matches!(self.text(&self.range), "}" | ""))) {
            // After an expression, the next line's first name is taken for a `cmp` parameter.
            let earlier = self.before.iter().rev().nth(1)?;
            let is_name = matches!(tokens(self.text(last)).next(), Some((Token::Name, _)));
            if !(is_name && self.expects("NUMBER") && new_line(earlier, last)) {
                return None;
            }
            last = earlier;
        }
        let end = self.source.span(last.end..last.end);
        let diagnostic = Diagnostic::new(Code::Syntax, "expected `;`").at(end, "the statement should end here");
        Some(diagnostic.hint("add `;`").fix(end, ";".to_owned()))
    }

    fn general(&self) -> Diagnostic {
        let found = match self.text(&self.range) {
            "" => "the end of the file".to_owned(),
            text => format!("`{}`", abridged(text, 80).escape_debug()).replace("\\\"", "\""),
        };
        let diagnostic = Diagnostic::new(Code::Syntax, format!("expected {}, found {found}", self.alternatives()));
        diagnostic.at(self.source.span(self.range.clone()), "unexpected")
    }

    /// The expected tokens, with whole families named by one word.
    fn alternatives(&self) -> String {
        let families: [(&str, &str, &[&str]); 4] = [
            ("NUMBER", "an expression", &["NUMBER", "NAME", "mu", "inf", "true", "false", "(", "-", "!"]),
            ("%", "an operator", &["+", "-", "*", "/", "%", "&&", "||", "CMP", "NAME"]),
            (
                "when",
                "a clause",
                &["assume", "guarantee", "invariant", "when", "rate", "cost", "chance", "reset", "on"],
            ),
            (
                "let",
                "a statement",
                &[
                    "clock",
                    "const",
                    "in",
                    "out",
                    "accept",
                    "loc",
                    "let",
                    "weight",
                    "expect",
                    "for",
                    "start",
                    "NAME",
                    "var",
                    "chan",
                    "broadcast",
                    "sync",
                    "urgent",
                    "committed",
                    "time",
                    "process",
                    "branch",
                ],
            ),
        ];
        let present: Vec<_> = families.iter().filter(|(marker, _, _)| self.expects(marker)).collect();
        let terminals = self.expected.iter().map(|name| name.trim_matches('"'));
        let single = terminals.filter(|name| !present.iter().any(|(_, _, members)| members.contains(name)));
        let described = single.map(|name| match name {
            "NAME" => "a name".to_owned(),
            "CMP" => "a comparison".to_owned(),
            "STRING" => "a quoted path".to_owned(),
            literal => format!("`{literal}`"),
        });
        let mut all: Vec<String> = described.chain(present.iter().map(|(_, word, _)| (*word).to_owned())).collect();
        match all.pop() {
            Some(last) if all.is_empty() => last,
            Some(last) => format!("{} or {last}", all.join(", ")),
            None => "nothing more".to_owned(),
        }
    }
}
