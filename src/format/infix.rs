//! The C-like expressions in tChecker's attributes and certificates, and in IMITATOR's results.

use std::ops::Range;

use logos::Logos;

use super::reader::Read;
use super::slips::{self, slip};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::{Span, abridged};
use crate::network::Arithmetic;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}]+")]
enum Token {
    #[regex(r"[\p{XID_Start}_$][\p{XID_Continue}.$]*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[regex(r"//[^\n]*", allow_greedy = true)]
    #[token("/*", |lexer| lexer.remainder().find("*/").map(|end| lexer.bump(end + 2)))]
    Comment,
    #[regex(r"&&|\|\||[<>=!:+]=|[-+*/%<>=!;,()\[\]']")]
    Symbol,
    Invalid,
}

#[derive(Debug)]
pub struct Expr<'a> {
    pub tree: Tree<'a>,
    pub span: Span,
    pub is_bracketed: bool,
}

/// Chains are flat, so the depth is that of the brackets.
#[derive(Debug)]
pub enum Tree<'a> {
    Number(i64),
    Name(&'a str, Option<Box<Expr<'a>>>),
    Negate(Box<Expr<'a>>),
    Not(Box<Expr<'a>>),
    Arithmetic(Box<Expr<'a>>, Vec<(Arithmetic, Expr<'a>)>),
    Comparison(Box<Expr<'a>>, Vec<(Cmp, Expr<'a>)>),
    All(Vec<Expr<'a>>),
    Any(Vec<Expr<'a>>),
    Choice(Box<[Expr<'a>; 3]>),
}

impl<'a> Expr<'a> {
    /// The parts of a conjunction, however it is bracketed.
    pub fn conjuncts(&self) -> Vec<&Expr<'a>> {
        match &self.tree {
            Tree::All(parts) => parts.iter().flat_map(Expr::conjuncts).collect(),
            _ => vec![self],
        }
    }
}

/// Each comparison of a chain such as `1 < x <= 5`.
pub fn links<'e, 'a>(
    first: &'e Expr<'a>,
    rest: &'e [(Cmp, Expr<'a>)],
) -> impl Iterator<Item = (&'e Expr<'a>, Cmp, &'e Expr<'a>)> {
    let lefts = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
    lefts.zip(rest).map(|(left, (op, right))| (left, *op, right))
}

pub struct Parser<'a> {
    lexer: logos::Lexer<'a, Token>,
    /// Where the text is. If that has another length, every part is blamed on the whole.
    whole: Span,
    token: Option<Token>,
    range: Range<usize>,
    previous: Range<usize>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, whole: Span) -> Parser<'a> {
        let mut parser =
            Parser { lexer: Token::lexer(text), whole, token: None, range: 0..0, previous: 0..0, depth: 0 };
        parser.advance();
        parser
    }

    pub fn advance(&mut self) {
        self.token = self.lexer.next().map(|token| token.unwrap_or(Token::Invalid));
        self.previous = std::mem::replace(&mut self.range, self.lexer.span());
    }

    fn locate(&self, range: Range<usize>) -> Span {
        if self.lexer.source().len() != (self.whole.end - self.whole.start) as usize {
            return self.whole;
        }
        Span::new(self.whole.start + range.start as u32, self.whole.start + range.end as u32)
    }

    pub fn span(&self) -> Span {
        self.locate(self.range.clone())
    }

    /// The next token, or nothing at the end.
    pub fn peek(&self) -> &'a str {
        self.token.map_or("", |_| &self.lexer.source()[self.range.clone()])
    }

    pub fn eat(&mut self, token: &str) -> bool {
        (self.peek() == token).then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, token: &str) -> Read<()> {
        let wanted = || if token.is_empty() { "the end".to_owned() } else { format!("`{token}`") };
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(&wanted())) }
    }

    pub fn name(&mut self) -> Read<(&'a str, Span)> {
        let name = (self.peek(), self.span());
        (self.token == Some(Token::Name)).then(|| self.advance()).ok_or_else(|| self.unexpected("a name"))?;
        Ok(name)
    }

    /// Names the usual slips, and otherwise says what was wanted.
    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = abridged(self.peek(), 40);
        let text = self.lexer.source();
        let no_operator = |hint: &str| slip(format!("`{found}` is not an operator"), hint);
        let fault = match (found.as_str(), &text[self.previous.clone()]) {
            ("=", _) => slip("`=` does not compare", "write `==`"),
            (":=", _) => slip("`:=` does not assign here", "write `=`"),
            ("==", _) if wanted == "`=`" => slip("`==` does not assign", "write `=`"),
            ("and" | "&", _) => no_operator("write `&&`"),
            ("or" | "|" | "∨", _) => no_operator("write one edge for each alternative"),
            (_, "not") => slip("`not` is not an operator", "write `!`"),
            _ => slips::at(text, self.range.clone()).unwrap_or_else(|| {
                let found = if found.is_empty() { "the end".to_owned() } else { format!("`{found}`") };
                Diagnostic::new(Code::Syntax, format!("expected {wanted}, found {found}"))
            }),
        };
        fault.at(self.span(), "")
    }

    /// Runs `inside` one level deeper.
    pub fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == limits::NESTING {
            return Err(Diagnostic::limit("the nesting", limits::NESTING, "levels").at(self.span(), "too deep"));
        }
        self.depth += 1;
        let result = inside(self);
        self.depth -= 1;
        result
    }

    fn since(&self, start: usize, tree: Tree<'a>) -> Expr<'a> {
        Expr { tree, span: self.locate(start..self.previous.end), is_bracketed: false }
    }

    fn chain<Op: Copy>(
        &mut self,
        operators: &[(&str, Op)],
        operand: fn(&mut Self) -> Read<Expr<'a>>,
        build: impl FnOnce(Box<Expr<'a>>, Vec<(Op, Expr<'a>)>) -> Tree<'a>,
    ) -> Read<Expr<'a>> {
        let start = self.range.start;
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some((_, op)) = operators.iter().find(|(symbol, _)| self.eat(symbol)) {
            rest.push((*op, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { self.since(start, build(Box::new(first), rest)) })
    }

    pub fn expr(&mut self) -> Read<Expr<'a>> {
        self.chain(&[("||", ())], Self::conjunction, |first, rest| Tree::Any(listed(*first, rest)))
    }

    fn conjunction(&mut self) -> Read<Expr<'a>> {
        self.chain(&[("&&", ())], Self::comparison, |first, rest| Tree::All(listed(*first, rest)))
    }

    fn comparison(&mut self) -> Read<Expr<'a>> {
        let start = self.range.start;
        if self.eat("!") {
            let inner = self.nested(Self::comparison)?;
            return Ok(self.since(start, Tree::Not(Box::new(inner))));
        }
        self.chain(&Cmp::ALL.map(|op| (op.symbol(), op)), Self::sum, Tree::Comparison)
    }

    fn sum(&mut self) -> Read<Expr<'a>> {
        self.chain(&[("+", Arithmetic::Add), ("-", Arithmetic::Subtract)], Self::product, Tree::Arithmetic)
    }

    fn product(&mut self) -> Read<Expr<'a>> {
        let operators = [("*", Arithmetic::Multiply), ("/", Arithmetic::Divide), ("%", Arithmetic::Remainder)];
        self.chain(&operators, Self::atom, Tree::Arithmetic)
    }

    fn closed_by(&mut self, closing: &str) -> Read<Expr<'a>> {
        let inner = self.nested(Self::expr)?;
        self.expect(closing).map(|()| inner)
    }

    pub fn atom(&mut self) -> Read<Expr<'a>> {
        let start = self.range.start;
        let text = self.peek();
        let tree = if self.eat("-") {
            Tree::Negate(Box::new(self.nested(Self::atom)?))
        } else if self.eat("(") {
            if !self.eat("if") {
                return Ok(Expr { is_bracketed: true, ..self.closed_by(")")? });
            }
            Tree::Choice(Box::new([self.closed_by("then")?, self.closed_by("else")?, self.closed_by(")")?]))
        } else if self.token == Some(Token::Number) {
            let fault = || {
                if text.contains('.') {
                    Diagnostic::new(Code::Type, "numbers here are whole").hint("multiply every constant by 10")
                } else {
                    Diagnostic::limit("this number", 64, "bits")
                }
            };
            let number = text.parse().map_err(|_| fault().at(self.span(), ""))?;
            self.advance();
            Tree::Number(number)
        } else {
            let (name, _) = self.name().map_err(|_| self.unexpected("an expression"))?;
            Tree::Name(name, if self.eat("[") { Some(Box::new(self.closed_by("]")?)) } else { None })
        };
        Ok(self.since(start, tree))
    }
}

fn listed<'a>(first: Expr<'a>, rest: Vec<((), Expr<'a>)>) -> Vec<Expr<'a>> {
    std::iter::once(first).chain(rest.into_iter().map(|((), operand)| operand)).collect()
}
