//! Integers, conditions and tests of clocks, with no more brackets than C needs.

use std::fmt;

use super::author::Author;
use crate::rewrite::Feature::*;

/// From the tightest to the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Atom,
    Prefix,
    Product,
    Sum,
    Shift,
    Order,
    Equality,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
    Choice,
}

#[derive(Clone)]
pub struct Expr {
    text: String,
    binding: Binding,
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub fn atom(text: impl ToString) -> Expr {
    Expr { text: text.to_string(), binding: Binding::Atom }
}

impl Expr {
    /// As an operand of anything.
    pub fn closed(&self) -> String {
        self.within(Binding::Atom)
    }

    fn within(&self, loosest: Binding) -> String {
        if self.binding <= loosest { self.text.clone() } else { format!("({})", self.text) }
    }

    pub fn prefixed(&self, op: &str) -> Expr {
        Expr { text: format!("{op}{}", self.closed()), binding: Binding::Prefix }
    }

    pub fn op(&self, op: &str, right: &Expr) -> Expr {
        let binding = match op {
            "*" | "/" | "%" => Binding::Product,
            "+" | "-" => Binding::Sum,
            "<<" | ">>" => Binding::Shift,
            "<" | "<=" | ">" | ">=" => Binding::Order,
            "==" | "!=" => Binding::Equality,
            "&" => Binding::BitAnd,
            "^" => Binding::BitXor,
            "|" => Binding::BitOr,
            "&&" => Binding::And,
            "||" => Binding::Or,
            // Uppaal's releases bind the others differently.
            _ => return atom(format!("({} {op} {})", self.closed(), right.closed())),
        };
        let is_row = right.binding == binding && binding >= Binding::And;
        let right = if right.binding < binding || is_row { right.to_string() } else { right.closed() };
        Expr { text: format!("{} {op} {right}", self.within(binding)), binding }
    }
}

impl Author<'_> {
    pub fn variable(&mut self) -> Expr {
        atom(self.name_from(|scope| &scope.variables))
    }

    pub fn clock(&mut self) -> Expr {
        atom(self.name_from(|scope| &scope.clocks))
    }

    fn constant(&mut self) -> Expr {
        if self.random.chance(35) { atom("K") } else { atom(self.digit()) }
    }

    /// From 0 to 3.
    pub fn value(&mut self, depth: u32) -> Expr {
        if depth == 0 || self.random.chance(25) {
            return match self.random.below(4) {
                0 => self.constant(),
                1 => atom(self.name_from(|scope| &scope.values)),
                _ => self.variable(),
            };
        }
        let [one, other] = [(); 2].map(|()| self.value(depth - 1));
        // A draw that the features rule out is made again.
        (0..4).find_map(|_| self.calculation(&one, &other)).unwrap_or(one)
    }

    fn calculation(&mut self, one: &Expr, other: &Expr) -> Option<Expr> {
        let wrapped = |sum: Expr| sum.op("%", &atom(4));
        Some(match self.random.below(17) {
            0 | 1 if self.has(Division) => wrapped(one.op(self.one_of(&["+", "+", "*"]), other)),
            2 if self.has(Division) => one.op(self.one_of(&["/", "%"]), &other.op("+", &atom(1))),
            // Both round towards zero.
            3 if self.has(Division) => one.op("-", other).op(self.one_of(&["/", "%"]), &atom(2)).op("+", &atom(1)),
            4 => atom(3).op("-", one),
            5 if self.has(Shorthand) => one.prefixed("-").op("+", &atom(3).prefixed("+")),
            6 | 7 if self.has(BitOperators) => one.op(self.one_of(&["&", "|", "^"]), other),
            8 if self.has(BitOperators) => one.op(self.one_of(&["<<", ">>"]), &atom(1)).op("&", &atom(3)),
            9 if self.has(Shorthand) => one.op(self.one_of(&["<?", ">?"]), other),
            10 if self.has(Shorthand) && self.has(Division) => wrapped(one.op("**", &atom(2))),
            11 if self.has(Functions) => atom(format!("abs({})", one.op("-", other))),
            12 if self.has(ConditionalTerms) => {
                let condition = self.condition(0).within(Binding::Or);
                Expr { text: format!("{condition} ? {} : {other}", one.within(Binding::Or)), binding: Binding::Choice }
            }
            13 if self.has(Quantifiers) && self.has(Division) => {
                wrapped(self.quantified("sum", |author| author.value(0)))
            }
            14.. if !self.scope.functions.is_empty() => {
                atom(format!("{}({one}, {other})", self.name_from(|scope| &scope.functions)))
            }
            _ => return None,
        })
    }

    pub fn quantified(&mut self, word: &str, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        self.nested(|author| {
            let name = author.bind_index();
            atom(format!("({word} ({name} : id_t) {})", body(author).closed()))
        })
    }

    pub fn comparison(&mut self) -> &'static str {
        self.one_of(&["==", "==", "!=", "<", "<=", ">", ">="])
    }

    /// On integers.
    pub fn condition(&mut self, depth: u32) -> Expr {
        match self.random.between(if depth == 0 { 0 } else { 5 }, if depth == 0 { 7 } else { 17 }) {
            0 if !self.scope.flags.is_empty() => atom(self.name_from(|scope| &scope.flags)),
            1 if !self.scope.conditions.is_empty() => atom(self.name_from(|scope| &scope.conditions)),
            2 if self.sometimes(Shorthand, 50) => self.variable(),
            8 if self.has(Booleans) => self.condition(depth - 1).prefixed("!"),
            9 | 10 if self.has(Booleans) => {
                let op = self.one_of(&["||", "||", "&&"]);
                self.condition(depth - 1).op(op, &self.condition(depth - 1))
            }
            11 | 12 | 16 | 17 if self.has(Shorthand) && self.has(Booleans) => {
                let first = self.condition(depth - 1);
                match self.one_of(&["and", "or", "imply", "xor", "not"]) {
                    "not" => atom(format!("(not {})", first.closed())),
                    word => first.op(word, &self.condition(depth - 1)),
                }
            }
            13 | 14 if self.has(Quantifiers) => {
                let word = self.one_of(&["forall", "exists"]);
                self.quantified(word, |author| {
                    let index = atom(author.scope.indices[author.scope.indices.len() - 1].clone());
                    author.value(0).op(author.comparison(), &index.op("+", &atom(author.random.between(0, 1))))
                })
            }
            3..6 | 15 if self.has(Shorthand) => self.value(depth).op(self.comparison(), &self.value(0)),
            _ => self.variable().op(self.comparison(), &self.constant()),
        }
    }

    fn bound(&mut self) -> Expr {
        if self.sometimes(VariableBounds, 20) { self.value(1) } else { self.constant() }
    }

    /// For a guard.
    pub fn clock_test(&mut self) -> Expr {
        if self.has(ClockArrays) && self.sometimes(Quantifiers, 25) {
            return self.quantified("forall", |author| {
                let index = author.scope.indices[author.scope.indices.len() - 1].clone();
                atom(format!("z[{index}]")).op(author.one_of(&[">=", ">"]), &atom(index).op("+", &author.constant()))
            });
        }
        let clock = self.clock();
        let op = self.one_of(&["<", "<=", "==", ">=", ">=", ">"]);
        let other = self.clock();
        if other.text != clock.text && self.sometimes(Diagonals, 25) {
            return clock.op("-", &other).op(op, &self.constant());
        }
        let test =
            if self.sometimes(Shorthand, 20) { self.bound().op(op, &clock) } else { clock.op(op, &self.bound()) };
        if self.has(Shorthand) && self.sometimes(Booleans, 15) { self.condition(0).op("||", &test) } else { test }
    }

    /// For an invariant. It holds while the clock is 0.
    pub fn upper_bound(&mut self, clock: &Expr) -> Expr {
        if self.random.chance(25) {
            clock.op("<", &atom(self.random.between(1, 4)))
        } else if self.random.chance(50) {
            clock.op("<=", &atom(self.random.between(1, 3)))
        } else {
            clock.op("<=", &self.bound())
        }
    }
}
