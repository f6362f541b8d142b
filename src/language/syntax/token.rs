//! The lexer.

use logos::{Lexer, Logos};

use crate::base::number::Cmp;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}]+")]
pub enum Token {
    #[token("use")]
    Use,
    #[token("const")]
    Const,
    #[token("tile")]
    Tile,
    #[token("parametric")]
    Parametric,
    #[token("priced")]
    Priced,
    #[token("model")]
    Model,
    #[token("clock")]
    Clock,
    #[token("in")]
    In,
    #[token("out")]
    Out,
    #[token("accept")]
    Accept,
    #[token("loc")]
    Loc,
    #[token("let")]
    Let,
    #[token("weight")]
    Weight,
    #[token("expect")]
    Expect,
    #[token("for")]
    For,
    #[token("assume")]
    Assume,
    #[token("guarantee")]
    Guarantee,
    #[token("invariant")]
    Invariant,
    #[token("when")]
    When,
    #[token("rate")]
    Rate,
    #[token("cost")]
    Cost,
    #[token("reset")]
    Reset,
    #[token("on")]
    On,
    #[token("start")]
    Start,
    // These are keywords only where no name can stand. `tokens` tells.
    Var,
    Chan,
    Broadcast,
    Sync,
    Urgent,
    Committed,
    Time,
    Process,
    With,

    #[token("mu")]
    #[token("μ", priority = 9)]
    #[token("µ", priority = 9)]
    Mu,
    #[token("inf")]
    #[token("∞")]
    Inf,
    #[token("true")]
    True,
    #[token("false")]
    False,

    #[token("<", |_| Cmp::Lt)]
    #[regex("<=|≤|⩽", |_| Cmp::Le)]
    #[token("==", |_| Cmp::Eq)]
    #[regex("!=|≠", |_| Cmp::Ne)]
    #[regex(">=|≥|⩾", |_| Cmp::Ge)]
    #[token(">", |_| Cmp::Gt)]
    Cmp(Cmp),
    #[regex("&&|∧")]
    And,
    #[regex(r"\|\||∨")]
    Or,
    #[regex("!|¬")]
    Not,
    #[regex("->|→")]
    Arrow,
    #[token("?")]
    Question,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("=")]
    Assign,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("::")]
    Path,
    #[token(".")]
    Dot,
    #[token("..")]
    Range,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,

    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[regex(r#""[^"\n]*""#)]
    String,
    #[regex(r"//[^\n]*", allow_greedy = true)]
    LineComment,
    #[token("/*", rest_of_comment)]
    BlockComment,
    /// Text that is no token. The parser reports it and recovers.
    Invalid,
}

fn rest_of_comment(lexer: &mut Lexer<Token>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

impl Token {
    pub fn is_comment(self) -> bool {
        matches!(self, Token::LineComment | Token::BlockComment)
    }

    /// Whether it is a keyword here, and could be a name elsewhere.
    pub fn is_unreserved_keyword(self) -> bool {
        self == Token::With || STATEMENT_WORDS.iter().any(|(_, token)| *token == self)
    }
}

/// The reserved words.
pub const KEYWORDS: [&str; 28] = [
    "use",
    "const",
    "tile",
    "parametric",
    "priced",
    "model",
    "clock",
    "in",
    "out",
    "accept",
    "loc",
    "let",
    "weight",
    "expect",
    "for",
    "assume",
    "guarantee",
    "invariant",
    "when",
    "rate",
    "cost",
    "reset",
    "on",
    "start",
    "mu",
    "inf",
    "true",
    "false",
];

/// The words that start a statement if a name follows, and are names anywhere else.
pub const STATEMENT_WORDS: [(&str, Token); 8] = [
    ("var", Token::Var),
    ("chan", Token::Chan),
    ("broadcast", Token::Broadcast),
    ("sync", Token::Sync),
    ("urgent", Token::Urgent),
    ("committed", Token::Committed),
    ("time", Token::Time),
    ("process", Token::Process),
];

/// What the name is that `lexer` has just read.
fn in_context(lexer: &Lexer<Token>, previous: Token) -> Token {
    let is_followed_by = |wanted: &[Token]| {
        let ahead = lexer.clone().map(|token| token.unwrap_or(Token::Invalid));
        ahead.filter(|token| !token.is_comment()).take(wanted.len()).eq(wanted.iter().copied())
    };
    match previous {
        Token::Semicolon | Token::OpenBrace | Token::CloseBrace => {
            let keyword = STATEMENT_WORDS.iter().find(|(word, _)| *word == lexer.slice());
            keyword.filter(|_| is_followed_by(&[Token::Name])).map_or(Token::Name, |(_, token)| *token)
        }
        Token::Name | Token::CloseParen if lexer.slice() == "with" && is_followed_by(&[Token::Mu, Token::Assign]) => {
            Token::With
        }
        _ => Token::Name,
    }
}

/// Every token of a text with its range, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, std::ops::Range<usize>)> + '_ {
    let mut lexer = Token::lexer(text);
    let mut previous = Token::Invalid;
    std::iter::from_fn(move || {
        let token = match lexer.next()? {
            Ok(Token::Name) => in_context(&lexer, previous),
            other => other.unwrap_or(Token::Invalid),
        };
        previous = if token.is_comment() { previous } else { token };
        Some((token, lexer.span()))
    })
}
