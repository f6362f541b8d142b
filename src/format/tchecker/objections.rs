//! What we read and tChecker does not. Such a file is answered as it was meant, with a warning.

use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::format::infix::{Expr, Tree};

pub fn refused(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Tchecker, format!("tChecker refuses {what}")).at(span, "")
}

/// For a file that is right in tChecker's language, and fails in its program.
pub fn shortcoming(what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::TcheckerFails, format!("tChecker 0.8 {what}")).at(span, "")
}

pub fn bracketed_clock(span: Span) -> Diagnostic {
    shortcoming("fails on brackets around a clock", span).hint("remove them")
}

pub fn idle_step(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Tchecker, "tChecker takes this `sync` even where none of its parts can move")
        .at(span, "only weak parts")
        .note("its manual wants one part to move, and so does ttac. The two may differ on cycles")
}

/// The first part of a guard or a condition that tChecker's grammar or its type checker lacks.
pub fn in_formula(formula: &Expr) -> Option<Diagnostic> {
    let Tree::All(parts) = &formula.tree else { return in_conjunct(formula) };
    let (last, others) = parts.split_last()?;
    others.iter().find_map(in_conjunct).or_else(|| in_formula(last))
}

fn in_conjunct(conjunct: &Expr) -> Option<Diagnostic> {
    let span = conjunct.span;
    match &conjunct.tree {
        Tree::All(_) => Some(refused("brackets around a conjunction, unless it comes last", span).hint("remove them")),
        Tree::Not(_) if conjunct.is_bracketed => Some(refused("brackets around a negation", span).hint("remove them")),
        Tree::Not(inner) => match &inner.tree {
            Tree::All(_) => Some(negated_conjunction(span)),
            Tree::Comparison(_, rest) if rest.len() > 1 => Some(negated_conjunction(span)),
            _ => in_conjunct(inner),
        },
        Tree::Comparison(first, rest) => {
            let is_ascending = rest.iter().all(|(op, _)| matches!(op, Cmp::Lt | Cmp::Le));
            if rest.len() > 2 || (rest.len() == 2 && !is_ascending) {
                return Some(
                    refused("a chain of comparisons, other than two of `<` and `<=`", span)
                        .hint("join single comparisons with `&&`"),
                );
            }
            in_term(first).or_else(|| rest.iter().find_map(|(_, operand)| in_term(operand)))
        }
        _ => in_term(conjunct),
    }
}

fn negated_conjunction(span: Span) -> Diagnostic {
    refused("the negation of a conjunction", span).hint("write `(if a && b then 0 else 1)`")
}

pub fn in_term(term: &Expr) -> Option<Diagnostic> {
    match &term.tree {
        Tree::Number(_) => None,
        Tree::Name(name, _)
            if name.contains('.') || ["if", "then", "else", "end", "while", "do", "local", "nop"].contains(name) =>
        {
            Some(refused("a keyword or a dot in the name of a variable that is used", term.span).hint("rename it"))
        }
        Tree::Name(_, index) => index.as_deref().and_then(in_term),
        Tree::Negate(inner) => in_term(inner),
        Tree::Arithmetic(first, rest) => {
            in_term(first).or_else(|| rest.iter().find_map(|(_, operand)| in_term(operand)))
        }
        Tree::Choice(parts) => in_formula(&parts[0]).or_else(|| parts[1..].iter().find_map(in_term)),
        Tree::Not(_) | Tree::Comparison(..) | Tree::All(_) | Tree::Any(_) => Some(
            refused("a condition in the place of a number", term.span).hint("write `(if condition then 1 else 0)`"),
        ),
    }
}
