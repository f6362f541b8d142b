//! The formatter. It changes only the space between tokens, their spelling, and trailing commas, so it keeps every
//! comment and the meaning.

use super::token::{Token, tokens};

const WIDTH: usize = 120;
const INDENT: &str = "    ";

/// A token, and the number of line breaks before it.
#[derive(Clone, Copy)]
struct Piece<'a> {
    token: Token,
    text: &'a str,
    breaks: usize,
}

fn pieces(text: &str) -> Vec<Piece<'_>> {
    let mut all = Vec::<Piece>::new();
    let mut end = 0;
    for (token, range) in tokens(text) {
        let breaks = text[std::mem::replace(&mut end, range.end)..range.start].matches('\n').count();
        let text = match token {
            Token::Cmp(op) => op.symbol(),
            Token::Mu => "mu",
            Token::Inf => "inf",
            Token::And => "&&",
            Token::Or => "||",
            Token::Not => "!",
            Token::Arrow => "->",
            _ => text[range].trim_end(),
        };
        if matches!(token, Token::CloseParen | Token::CloseBrace) {
            all.pop_if(|last| last.token == Token::Comma);
        }
        all.push(Piece { token, text, breaks });
    }
    all
}

fn ends_operand(token: Token) -> bool {
    use Token::{CloseBracket, CloseParen, False, Inf, Mu, Name, Number, True};
    matches!(token, Name | Number | Mu | Inf | True | False | CloseParen | CloseBracket)
}

struct Printer {
    out: String,
    depth: usize,
    /// The last two tokens that were not comments, the later one first.
    before: [Token; 2],
    last: Token,
    /// Inside the braces of `use std::{...}`.
    in_list: bool,
    /// Inside the braces that end an edge, which stay on its line.
    in_updates: bool,
    between_statements: bool,
    /// The line breaks that the next statement needs.
    owed: usize,
    arrows: usize,
    column: usize,
}

impl Printer {
    fn new_line(&mut self, count: usize) {
        if !self.out.is_empty() {
            self.out.extend(std::iter::repeat_n('\n', count));
        }
        let levels = self.depth + usize::from(!self.between_statements);
        self.out.extend(std::iter::repeat_n(INDENT, levels));
        (self.owed, self.column) = (0, levels * INDENT.len());
    }

    fn needs_space(&self, token: Token) -> bool {
        use Token::*;
        match (self.before[0], token) {
            _ if self.out.is_empty() => false,
            (_, Semicolon | Comma | Colon | Path | Dot | Range | CloseParen | OpenBracket | CloseBracket) => false,
            _ if self.last.is_comment() || token.is_comment() => true,
            // These end the name of a channel.
            (before, Not | Question) if ends_operand(before) => false,
            (Not, _) if ends_operand(self.before[1]) => true,
            (OpenBrace, CloseBrace) => false,
            (OpenBrace, _) | (_, CloseBrace) if self.in_updates => true,
            (Path | Dot | Range | OpenParen | OpenBracket | Not, _) => false,
            (OpenBrace, _) | (_, CloseBrace) => false,
            (Minus, _) => ends_operand(self.before[1]),
            // After an operand, a name is a comparison operator and not a call.
            (Name, OpenParen) => ends_operand(self.before[1]),
            _ => true,
        }
    }

    /// `ahead` is the width of what must share a line with an arrow.
    fn place(&mut self, piece: Piece, ahead: impl FnOnce() -> usize) {
        let Piece { token, breaks, .. } = piece;
        let closes = token == Token::CloseBrace && !self.in_list && !self.in_updates;
        self.depth -= usize::from(closes && self.depth > 0);
        let kept = if closes || self.last == Token::OpenBrace || !self.between_statements {
            breaks.min(1)
        } else {
            breaks.min(2)
        };
        let wanted = match token {
            _ if closes => usize::from(self.last != Token::OpenBrace),
            _ if token.is_comment() && breaks == 0 => 0,
            _ if token.is_comment() || self.between_statements => self.owed.max(kept),
            _ if self.last == Token::LineComment => 1,
            Token::Arrow => usize::from(self.arrows > 0 && self.column + ahead() > WIDTH),
            _ => 0,
        };
        if wanted > 0 {
            self.new_line(wanted);
        } else if self.needs_space(token) {
            self.out.push(' ');
            self.column += 1;
        }
    }

    fn print(&mut self, piece: Piece) {
        let token = piece.token;
        self.out.push_str(piece.text);
        self.column += piece.text.chars().count();
        self.last = token;
        if token.is_comment() {
            return;
        }
        if self.in_updates || (token == Token::OpenBrace && self.arrows > 0) {
            self.in_updates = token != Token::CloseBrace;
            (self.between_statements, self.owed, self.arrows) = (!self.in_updates, usize::from(!self.in_updates), 0);
            self.before = [token, self.before[0]];
            return;
        }
        let is_list = self.in_list || (token == Token::OpenBrace && self.before[0] == Token::Path);
        self.in_list = is_list && token != Token::CloseBrace;
        self.between_statements =
            token == Token::Semicolon || (!is_list && matches!(token, Token::OpenBrace | Token::CloseBrace));
        self.depth += usize::from(token == Token::OpenBrace && !is_list);
        self.owed = usize::from(self.between_statements)
            + usize::from(token == Token::CloseBrace && !is_list && self.depth == 0);
        self.arrows = if self.between_statements { 0 } else { self.arrows + usize::from(token == Token::Arrow) };
        self.before = [token, self.before[0]];
    }
}

/// The text in the one style. It must have no syntax errors.
pub fn tidy(text: &str) -> String {
    let out = String::with_capacity(text.len());
    let last = Token::Semicolon;
    let before = [Token::Semicolon; 2];
    let mut printer = Printer {
        out,
        depth: 0,
        before,
        last,
        in_list: false,
        in_updates: false,
        between_statements: true,
        owed: 0,
        arrows: 0,
        column: 0,
    };
    let pieces = pieces(text);
    for (index, piece) in pieces.iter().enumerate() {
        let link = pieces[index + 1..]
            .iter()
            .take_while(|next| !matches!(next.token, Token::Arrow | Token::Semicolon | Token::OpenBrace));
        printer.place(*piece, || link.map(|next| next.text.chars().count() + 1).sum::<usize>() + " -> ".len());
        printer.print(*piece);
    }
    if printer.out.is_empty() { printer.out } else { printer.out + "\n" }
}
