//! How Uppaal's operators bind.

use std::collections::VecDeque;

use super::ast::{Binary, Binder, Expr, Kind, Quantifier, too_deep};
use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::reader::Read;
use crate::network::BitOperator;

pub enum Prefix {
    Negate,
    Plus,
    Not,
    Step(i64),
    Quantifier(Quantifier, Box<Binder>),
}

pub enum Infix {
    Binary(Binary),
    Assign(Option<Binary>),
    /// `? middle :`
    Choice(Expr),
}

pub struct Operand {
    pub prefixes: Vec<(Prefix, Span)>,
    pub expr: Expr,
}

/// The level of assignments. A quantifier, and the last operand of `? :`, take all that follows them.
const LOOSEST: u8 = 1;

impl Infix {
    /// As in utap, where `not`, `and` and `or` bind like `!`, `&&` and `||`.
    fn level(&self) -> u8 {
        let Infix::Binary(op) = self else { return LOOSEST + u8::from(matches!(self, Infix::Choice(_))) };
        match op {
            Binary::Or | Binary::Xor | Binary::Imply => 3,
            Binary::And => 4,
            Binary::Bits(BitOperator::Or) => 5,
            Binary::Bits(BitOperator::Xor) => 6,
            Binary::Bits(BitOperator::And) => 7,
            Binary::Compare(Cmp::Eq | Cmp::Ne) => 8,
            Binary::Compare(_) => 9,
            Binary::Select(_) => 10,
            Binary::Bits(BitOperator::Left | BitOperator::Right) => 11,
            Binary::Arithmetic(op) => {
                if op.is_sum() {
                    12
                } else {
                    13
                }
            }
            Binary::Bits(BitOperator::Power) => 14,
        }
    }
}

/// Gives a row of operands and operators its tree.
pub fn bind(first: Operand, rest: Vec<(Infix, Operand)>) -> Read<Expr> {
    climb(first, &mut rest.into(), LOOSEST, 0)
}

/// Takes the operators of this `level` and tighter ones.
fn climb(first: Operand, rest: &mut VecDeque<(Infix, Operand)>, level: u8, depth: usize) -> Read<Expr> {
    if depth + first.prefixes.len() > limits::NESTING {
        return Err(too_deep(first.expr.span));
    }
    let mut left = prefixed(first, rest, depth)?;
    while let Some((infix, operand)) =
        rest.front().is_some_and(|(infix, _)| infix.level() >= level).then(|| rest.pop_front()).flatten()
    {
        let right =
            climb(operand, rest, if let Infix::Binary(_) = infix { infix.level() + 1 } else { LOOSEST }, depth + 1)?;
        let span = left.span.to(right.span);
        left = match infix {
            Infix::Binary(op) => left.joined(op, right)?,
            Infix::Assign(op) => Expr::new(Kind::Assign(op, Box::new([left, right])), span)?,
            Infix::Choice(middle) => Expr::new(Kind::Choice(Box::new([left, middle, right])), span)?,
        };
    }
    Ok(left)
}

fn prefixed(mut operand: Operand, rest: &mut VecDeque<(Infix, Operand)>, depth: usize) -> Read<Expr> {
    if operand.prefixes.is_empty() {
        return Ok(operand.expr);
    }
    let (prefix, start) = operand.prefixes.remove(0);
    let inner = Box::new(if let Prefix::Quantifier(..) = prefix {
        climb(operand, rest, LOOSEST, depth + 1)
    } else {
        prefixed(operand, rest, depth + 1)
    }?);
    let span = start.to(inner.span);
    let kind = match prefix {
        Prefix::Plus => return Ok(*inner),
        Prefix::Negate => Kind::Negate(inner),
        Prefix::Not => Kind::Not(inner),
        Prefix::Step(by) => Kind::Step { target: inner, by, gives_old: false },
        Prefix::Quantifier(quantifier, binder) => Kind::Quantified(quantifier, binder, inner),
    };
    Expr::new(kind, span)
}
