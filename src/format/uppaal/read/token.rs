//! Uppaal's tokens. A word that only a feature outside the symbolic core has is refused here, wherever it stands.

use logos::Logos;

use super::ast::{Binary, PathQuantifier, Quantifier};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::{Read, unsupported};
use crate::format::slips;
use crate::network::{Arithmetic, BitOperator};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"([\s\u{feff}\u{200b}]|\\[\t ]*\n)+")]
enum Lexeme {
    #[regex(r"[A-Za-z_][A-Za-z0-9_$#]*")]
    #[regex(
        r"-->|->|-u->|[AE](<>|\[\])|\+\+|--|\*\*|&&|\|\||<\?|>\?|=<|=>|(<<|>>|[-+*/%&|^<>=!])=?|:=|[()\[\]{},;:.?']"
    )]
    Word,
    #[regex("[0-9]+")]
    Number,
    #[regex(r"[0-9]+(\.[0-9]+)?[eE][-+]?[0-9]+|[0-9]+\.[0-9]+")]
    Float,
    #[regex(r#""[^"\n]*""#)]
    Quoted,
    #[regex(r"//[^\n]*", allow_greedy = true)]
    #[token("/*", |lexer| lexer.remainder().find("*/").map(|end| lexer.bump(end + 2)))]
    Comment,
}

/// The kind of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    Items,
    Parameters,
    Expressions,
    Select,
    Sync,
    Query,
}

#[derive(Clone, Copy, Debug)]
pub enum Token<'a> {
    Start(Start),
    /// A keyword, or a symbol that the grammar names.
    Fixed(&'a str),
    Name(&'a str),
    Number(i64),
    Binary(Binary),
    /// `+=` and its like.
    Compound(Binary),
    /// `++` or `--`.
    Step(i64),
    Quantifier(Quantifier),
    Path(PathQuantifier),
    /// `sup`, or `inf`.
    Extreme(bool),
    /// `urgent` before names of locations.
    UrgentLocations,
}

pub type Spanned<'a> = (u32, Token<'a>, u32);

const KEYWORDS: &str = "assign bool broadcast chan clock commit const deadlock do else for guard if init int \
    process return scalar \
    select state struct sync system trans typedef urgent void while";

fn binary(word: &str) -> Option<Binary> {
    use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
    use BitOperator::{And, Left, Or, Right, Xor};
    let arithmetic =
        [Add, Subtract, Multiply, Divide, Remainder].into_iter().find(|op| op.symbol() == word).map(Binary::Arithmetic);
    let bits = || [And, Or, Xor, Left, Right].into_iter().find(|op| op.symbol() == word).map(Binary::Bits);
    match word {
        "&&" | "and" => Some(Binary::And),
        "||" | "or" => Some(Binary::Or),
        "xor" => Some(Binary::Xor),
        "imply" => Some(Binary::Imply),
        "<?" => Some(Binary::Select(Cmp::Le)),
        ">?" => Some(Binary::Select(Cmp::Ge)),
        "**" => Some(Binary::Power),
        "=<" => Some(Binary::Compare(Cmp::Le)),
        "=>" => Some(Binary::Compare(Cmp::Ge)),
        _ => Cmp::ALL.into_iter().find(|op| op.symbol() == word).map(Binary::Compare).or(arithmetic).or_else(bits),
    }
}

/// The error names what the word belongs to.
fn token(word: &str) -> Result<Token<'_>, &'static str> {
    Ok(match word {
        "'" => return Err("a clock's rate, or a stopwatch,"),
        "-u->" => return Err("an uncontrollable edge"),
        "double" => return Err("a `double`"),
        "string" => return Err("a `string`"),
        "hybrid" => return Err("a hybrid clock"),
        "meta" => return Err("a `meta` variable"),
        "priority" => return Err("a priority"),
        "branchpoint" | "probability" => return Err("a probabilistic branch"),
        "dynamic" | "spawn" | "foreach" | "numOf" => return Err("a dynamic template"),
        "import" => return Err("an external function"),
        "before_update" | "after_update" => return Err("an update around each step"),
        "switch" | "break" | "continue" | "assert" => return Err("`switch`, `break`, `continue` or `assert`"),
        "true" | "false" => Token::Number((word == "true").into()),
        "not" => Token::Fixed("!"),
        ":=" => Token::Fixed("="),
        "++" => Token::Step(1),
        "--" => Token::Step(-1),
        "forall" => Token::Quantifier(Quantifier::All),
        "exists" => Token::Quantifier(Quantifier::Any),
        "sum" => Token::Quantifier(Quantifier::Sum),
        "E<>" => Token::Path(PathQuantifier::Possibly),
        "A[]" => Token::Path(PathQuantifier::Invariantly),
        "E[]" => Token::Path(PathQuantifier::PotentiallyAlways),
        "A<>" => Token::Path(PathQuantifier::Eventually),
        "+" | "-" | "&" | "<" => Token::Fixed(word),
        _ => match (binary(word), word.strip_suffix('=').and_then(binary)) {
            (Some(op), _) => Token::Binary(op),
            (_, Some(op)) => Token::Compound(op),
            _ if word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && !KEYWORDS.split(' ').any(|keyword| keyword == word) =>
            {
                Token::Name(word)
            }
            _ => Token::Fixed(word),
        },
    })
}

/// The tokens of a text that starts at the offset `base`.
pub fn tokens(text: &str, base: u32, start: Start) -> Read<Vec<Spanned<'_>>> {
    let mut all = vec![(base, Token::Start(start), base)];
    let mut depth = 0_usize;
    let mut is_among_locations = false;
    // The depth at which a Gantt chart or a measure of progress began. Neither changes an answer.
    let mut ignored_from = None;
    for (lexeme, range) in Lexeme::lexer(text).spanned().filter(|(lexeme, _)| *lexeme != Ok(Lexeme::Comment)) {
        let word = &text[range.clone()];
        let span = Span::new(base + range.start as u32, base + range.end as u32);
        depth = (depth + usize::from(["(", "[", "{"].contains(&word)))
            .saturating_sub(usize::from([")", "]", "}"].contains(&word)));
        if depth > limits::NESTING || all.len() > limits::SPELT_OUT {
            return Err(if depth > limits::NESTING {
                super::ast::too_deep(span)
            } else {
                Diagnostic::limit("this text", limits::SPELT_OUT, "tokens").at(span, "")
            });
        } else if ignored_from.is_some() || (["gantt", "progress"].contains(&word) && depth == 0) {
            ignored_from = if word != "}" || depth > 0 { ignored_from.or(Some(span)) } else { None };
            continue;
        }
        is_among_locations = word == "state" || (is_among_locations && word != "init");
        let next = match lexeme {
            Ok(Lexeme::Word) if word == "urgent" && is_among_locations => Token::UrgentLocations,
            Ok(Lexeme::Word) => token(word).map_err(|what| unsupported(what, span))?,
            Ok(Lexeme::Number) => Token::Number(
                word.parse()
                    .ok()
                    .filter(|value| *value <= 1 << 31)
                    .ok_or_else(|| Diagnostic::limit("this number", 32, "bits").at(span, ""))?,
            ),
            Ok(Lexeme::Float) => return Err(unsupported("a floating-point number", span)),
            Ok(Lexeme::Quoted) => return Err(unsupported("a string", span)),
            _ if word.starts_with("/*") => {
                return Err(Diagnostic::new(Code::Syntax, "this comment has no end").at(span, ""));
            }
            _ => {
                let unknown = || Diagnostic::new(Code::Syntax, "this is not a token of Uppaal");
                return Err(slips::at(text, range).unwrap_or_else(unknown).at(span, ""));
            }
        };
        all.push((span.start, next, span.end));
    }
    if let [
        (_, Token::Start(Start::Query), _),
        (_, first @ Token::Name("sup" | "inf"), _),
        (_, Token::Fixed("{" | ":"), _),
        ..,
    ] = &mut all[..]
    {
        *first = Token::Extreme(matches!(first, Token::Name("sup")));
    }
    ignored_from.map_or(Ok(all), |span| Err(Diagnostic::new(Code::Syntax, "this block has no end").at(span, "")))
}

/// The text with blanks for its comments, and for a line break after `\`.
pub fn without_comments(text: &str) -> String {
    let mut plain = text.to_owned();
    for (_, range) in Lexeme::lexer(text).spanned().filter(|(lexeme, _)| *lexeme == Ok(Lexeme::Comment)) {
        plain.replace_range(range.clone(), &" ".repeat(range.len()));
    }
    plain.replace("\\\n", "  ")
}
