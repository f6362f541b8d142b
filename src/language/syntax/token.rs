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
    Branch,
    With,
    Probabilistic,
    Chance,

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
        matches!(self, Token::With | Token::Probabilistic | Token::Chance)
            || STATEMENT_WORDS.iter().any(|(_, token)| *token == self)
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
pub const STATEMENT_WORDS: [(&str, Token); 9] = [
    ("var", Token::Var),
    ("chan", Token::Chan),
    ("broadcast", Token::Broadcast),
    ("sync", Token::Sync),
    ("urgent", Token::Urgent),
    ("committed", Token::Committed),
    ("time", Token::Time),
    ("process", Token::Process),
    ("branch", Token::Branch),
];

/// What the tokens so far say about the next name.
struct Context {
    previous: Token,
    /// There a name after an operand is a `cmp` parameter, and so no keyword.
    is_in_an_expression: bool,
    open_brackets: usize,
}

impl Context {
    /// What the name is that `lexer` has just read.
    fn name(&self, lexer: &Lexer<Token>) -> Token {
        use Token::*;
        let is_followed_by = |wanted: &[Token]| {
            let ahead = lexer.clone().map(|token| token.unwrap_or(Invalid));
            ahead.filter(|token| !token.is_comment()).take(wanted.len()).eq(wanted.iter().copied())
        };
        let is_between_clauses = !self.is_in_an_expression && self.open_brackets == 0;
        match (self.previous, lexer.slice()) {
            (_, "probabilistic") if is_followed_by(&[Model]) => Probabilistic,
            (Semicolon | OpenBrace | CloseBrace, word) => {
                let keyword = STATEMENT_WORDS.iter().find(|(known, _)| *known == word);
                keyword.filter(|_| is_followed_by(&[Name])).map_or(Name, |(_, token)| *token)
            }
            (Name | CloseParen, "with") if is_followed_by(&[Mu, Assign]) => With,
            (Name | CloseParen | CloseBracket | Not | Question, "chance") if is_between_clauses => Chance,
            _ => Name,
        }
    }

    fn pass(&mut self, token: Token) {
        use Token::*;
        match token {
            LineComment | BlockComment => return,
            Semicolon | OpenBrace | CloseBrace | Reset | On => {
                (self.is_in_an_expression, self.open_brackets) = (false, 0)
            }
            Assign | Expect | Assume | Guarantee | Invariant | When | Rate | Cost | Chance => {
                self.is_in_an_expression = true
            }
            OpenParen | OpenBracket => self.open_brackets += 1,
            CloseParen | CloseBracket => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
        self.previous = token;
    }
}

/// Every token of a text with its range, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, std::ops::Range<usize>)> + '_ {
    let mut lexer = Token::lexer(text);
    let mut context = Context { previous: Token::Invalid, is_in_an_expression: false, open_brackets: 0 };
    std::iter::from_fn(move || {
        let token = match lexer.next()? {
            Ok(Token::Name) => context.name(&lexer),
            other => other.unwrap_or(Token::Invalid),
        };
        context.pass(token);
        Some((token, lexer.span()))
    })
}
