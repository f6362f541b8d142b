//! Uppaal's tokens. A word that only a feature which ttac lacks has is refused here, wherever it stands.

use logos::Logos;

use super::ast::{Binary, Dialect, PathQuantifier, Quantifier, Survey};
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
    Rate,
    Query,
}

#[derive(Clone, Copy, Debug)]
pub enum Token<'a> {
    Start(Start),
    /// A keyword, or a symbol that the grammar names.
    Fixed(&'a str),
    Name(&'a str),
    Number(i64),
    Truth(bool),
    Real(f64),
    String,
    Binary(Binary),
    /// `+=` and its like.
    Compound(Binary),
    /// `++` or `--`.
    Step(i64),
    Quantifier(Quantifier),
    Path(PathQuantifier),
    Survey(Survey),
    /// In place of those of the same names, in the syntax of Uppaal 3.
    OldParameters,
    OldConst,
    OldProcess,
    /// `urgent` before names of locations.
    UrgentLocations,
}

pub type Spanned<'a> = (u32, Token<'a>, u32);

/// Which words are keywords depends on the kind of text. So a query can name a location `progress`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Vocabulary {
    Model(Dialect),
    Query,
}

const EVERYWHERE: &str = "and bool false imply int not or scalar system true";
const IN_MODELS: &str = "assign branchpoint broadcast chan clock commit const double guard init priority probability \
    process state sync trans urgent void";
const IN_NEW_MODELS: &str = "after_update assert before_update default do dynamic else exists for forall hybrid if \
    import meta return select spawn string struct sum typedef while xor";
const IN_QUERIES: &str = "deadlock exists forall foreach numOf sum xor";

impl Vocabulary {
    fn has(self, word: &str) -> bool {
        let lists: &[&str] = match self {
            Vocabulary::Model(Dialect::New) => &[EVERYWHERE, IN_MODELS, IN_NEW_MODELS],
            Vocabulary::Model(Dialect::Old) => &[EVERYWHERE, IN_MODELS],
            Vocabulary::Query => &[EVERYWHERE, IN_QUERIES],
        };
        lists.iter().any(|list| list.contains(word) && list.split(' ').any(|keyword| keyword == word))
    }
}

fn binary(word: &str) -> Option<Binary> {
    use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
    use BitOperator::{And, Left, Or, Power, Right, Xor};
    let arithmetic =
        [Add, Subtract, Multiply, Divide, Remainder].into_iter().find(|op| op.symbol() == word).map(Binary::Arithmetic);
    let bits = || [And, Or, Xor, Left, Right, Power].into_iter().find(|op| op.symbol() == word).map(Binary::Bits);
    match word {
        "&&" | "and" => Some(Binary::And),
        "||" | "or" => Some(Binary::Or),
        "xor" => Some(Binary::Xor),
        "imply" => Some(Binary::Imply),
        "<?" => Some(Binary::Select(Cmp::Le)),
        ">?" => Some(Binary::Select(Cmp::Ge)),
        _ => Cmp::ALL.into_iter().find(|op| op.symbol() == word).map(Binary::Compare).or(arithmetic).or_else(bits),
    }
}

/// The error names what the word belongs to.
fn token(word: &str, vocabulary: Vocabulary) -> Result<Token<'_>, &'static str> {
    let is_old = vocabulary == Vocabulary::Model(Dialect::Old);
    let is_word = word.chars().all(|c| c.is_ascii_alphanumeric() || "_$#".contains(c));
    Ok(match word {
        _ if is_word && !vocabulary.has(word) => Token::Name(word),
        "dynamic" | "spawn" | "foreach" | "numOf" => return Err("a dynamic template"),
        "import" => return Err("an external function"),
        "before_update" | "after_update" => return Err("an update around each step"),
        "const" if is_old => Token::OldConst,
        "process" if is_old => Token::OldProcess,
        "=<" if is_old => Token::Binary(Binary::Compare(Cmp::Le)),
        "=>" if is_old => Token::Binary(Binary::Compare(Cmp::Ge)),
        "true" | "false" => Token::Truth(word == "true"),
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
            _ => Token::Fixed(word),
        },
    })
}

/// Whether a word after the `system` line opens a block that changes no answer, such as a Gantt chart.
fn opens_an_appendix(word: &str) -> bool {
    ["gantt", "progress", "query", "IO"].contains(&word)
}

/// The tokens of a text that starts at the offset `base`.
pub fn tokens(text: &str, base: u32, start: Start, dialect: Dialect) -> Read<Vec<Spanned<'_>>> {
    let vocabulary = if start == Start::Query { Vocabulary::Query } else { Vocabulary::Model(dialect) };
    let is_old_list = start == Start::Parameters && dialect == Dialect::Old;
    let mut all = vec![(base, if is_old_list { Token::OldParameters } else { Token::Start(start) }, base)];
    let mut depth = 0_usize;
    let mut is_among_locations = false;
    let mut has_system = false;
    let mut appendix = None;
    let mut previous = "";
    for (lexeme, range) in Lexeme::lexer(text).spanned().filter(|(lexeme, _)| *lexeme != Ok(Lexeme::Comment)) {
        let word = &text[range.clone()];
        let span = Span::new(base + range.start as u32, base + range.end as u32);
        let before = std::mem::replace(&mut previous, word);
        depth = (depth + usize::from(["(", "[", "{"].contains(&word)))
            .saturating_sub(usize::from([")", "]", "}"].contains(&word)));
        if depth > limits::NESTING {
            return Err(super::ast::too_deep(span));
        } else if all.len() > limits::SPELT_OUT {
            return Err(Diagnostic::limit("this text", limits::SPELT_OUT, "tokens").at(span, ""));
        } else if appendix.is_some() || (has_system && [";", "}"].contains(&before) && opens_an_appendix(word)) {
            appendix = if word != "}" || depth > 0 { appendix.or(Some(span)) } else { None };
            continue;
        }
        has_system |= word == "system";
        is_among_locations = word == "state" || (is_among_locations && word != "init");
        let next = match lexeme {
            Ok(Lexeme::Word) if word == "urgent" && is_among_locations => Token::UrgentLocations,
            Ok(Lexeme::Word) => token(word, vocabulary).map_err(|what| unsupported(what, span))?,
            Ok(Lexeme::Number) => {
                let value = word.parse().ok().filter(|value| *value <= i64::from(i32::MAX) + i64::from(before == "-"));
                Token::Number(value.ok_or_else(|| Diagnostic::limit("this number", 32, "bits").at(span, ""))?)
            }
            Ok(Lexeme::Float) => Token::Real(word.parse().unwrap_or(f64::NAN)),
            Ok(Lexeme::Quoted) => Token::String,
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
    if let (Start::Query, [_, (_, first, _), (_, Token::Fixed("{" | ":"), _), ..]) = (start, &mut all[..]) {
        *first = match *first {
            Token::Name("sup") => Token::Survey(Survey::Sup),
            Token::Name("inf") => Token::Survey(Survey::Inf),
            Token::Name("bounds") => Token::Survey(Survey::Bounds),
            other => other,
        };
    }
    appendix.map_or(Ok(all), |span| Err(Diagnostic::new(Code::Syntax, "this block has no end").at(span, "")))
}

/// The text with blanks for its comments, and for each `\` that joins two lines.
pub fn without_comments(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for (_, range) in Lexeme::lexer(text).spanned().filter(|(lexeme, _)| *lexeme == Ok(Lexeme::Comment)) {
        plain += &text[plain.len()..range.start];
        plain += &" ".repeat(range.len());
    }
    plain += &text[plain.len()..];
    let joined = |line: &str| match line.trim_end_matches([' ', '\t', '\n']).strip_suffix('\\') {
        Some(start) => start.to_owned() + &" ".repeat(line.len() - start.len()),
        None => line.to_owned(),
    };
    plain.split_inclusive('\n').map(joined).collect()
}
