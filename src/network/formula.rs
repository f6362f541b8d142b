//! Properties of one state, as Uppaal's guards and queries have them.

use super::term::{Term, Test};
use crate::base::number::Cmp;

/// A property of one state. Whatever speaks only of integers and locations is one [`Test::Int`].
#[derive(Clone, Debug)]
pub enum Formula {
    Test(Test),
    /// Whether no step can be taken, now or after any delay, is to be this.
    Deadlock(bool),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Term {
    pub fn negated(self) -> Term {
        match self {
            Term::Constant(value) => Term::Constant((value == 0).into()),
            Term::Compare(left, op, right) => Term::Compare(left, op.negated(), right),
            Term::Not(inner) if inner.is_condition() => *inner,
            other => Term::Not(Box::new(other)),
        }
    }

    pub fn any(parts: Vec<Term>) -> Term {
        Term::all(parts.into_iter().map(Term::negated).collect()).negated()
    }

    pub fn all(parts: Vec<Term>) -> Term {
        let mut parts = Vec::from_iter(
            parts.into_iter().flat_map(|part| if let Term::All(inner) = part { inner } else { vec![part] }),
        );
        parts.retain(|part| !matches!(part, Term::Constant(value) if *value != 0));
        match parts.pop() {
            None => Term::Constant(1),
            Some(only) if parts.is_empty() => only.into_condition(),
            Some(last) => Term::All(parts.into_iter().chain([last]).collect()),
        }
    }

    /// 1 where it is not 0.
    pub fn into_condition(self) -> Term {
        match self {
            Term::Constant(value) => Term::Constant((value != 0).into()),
            own if own.is_condition() || matches!(own, Term::At { .. }) => own,
            number => number.compare(Cmp::Ne, Term::Constant(0)),
        }
    }
}

impl Test {
    pub fn with_comparison(mut self, new: Cmp) -> Test {
        if let Test::Clock { op, .. } | Test::Diagonal { op, .. } = &mut self {
            *op = new;
        }
        self
    }
}

impl Formula {
    pub fn of(term: Term) -> Formula {
        Formula::Test(Test::Int(term))
    }

    /// Spells a `!=` of clocks out.
    pub fn of_test(test: Test) -> Formula {
        match test {
            Test::Clock { op: Cmp::Ne, .. } | Test::Diagonal { op: Cmp::Ne, .. } => {
                Formula::Any([Cmp::Lt, Cmp::Gt].map(|op| Formula::Test(test.clone().with_comparison(op))).to_vec())
            }
            _ => Formula::Test(test),
        }
    }

    pub fn as_term(&self) -> Option<&Term> {
        if let Formula::Test(Test::Int(term)) = self { Some(term) } else { None }
    }

    pub fn all(parts: Vec<Formula>) -> Formula {
        Formula::into_terms(parts).map_or_else(Formula::All, |terms| Formula::of(Term::all(terms)))
    }

    pub fn any(parts: Vec<Formula>) -> Formula {
        Formula::into_terms(parts).map_or_else(Formula::Any, |terms| Formula::of(Term::any(terms)))
    }

    /// Gives the parts back if one of them is no term.
    fn into_terms(parts: Vec<Formula>) -> Result<Vec<Term>, Vec<Formula>> {
        if parts.iter().any(|part| part.as_term().is_none()) {
            return Err(parts);
        }
        let term = |part| if let Formula::Test(Test::Int(term)) = part { Some(term) } else { None };
        Ok(parts.into_iter().filter_map(term).collect())
    }

    pub fn negated(self) -> Formula {
        match self {
            Formula::Test(Test::Int(term)) => Formula::of(term.negated()),
            Formula::Test(test @ (Test::Clock { op, .. } | Test::Diagonal { op, .. })) => {
                Formula::of_test(test.with_comparison(op.negated()))
            }
            Formula::Deadlock(holds) => Formula::Deadlock(!holds),
            Formula::All(parts) => Formula::Any(parts.into_iter().map(Formula::negated).collect()),
            Formula::Any(parts) => Formula::All(parts.into_iter().map(Formula::negated).collect()),
        }
    }

    pub fn tests(&self) -> Vec<&Test> {
        match self {
            Formula::Test(test) => vec![test],
            Formula::Deadlock(_) => Vec::new(),
            Formula::All(parts) | Formula::Any(parts) => parts.iter().flat_map(Formula::tests).collect(),
        }
    }

    pub fn has_deadlock(&self) -> bool {
        match self {
            Formula::Test(_) => false,
            Formula::Deadlock(_) => true,
            Formula::All(parts) | Formula::Any(parts) => parts.iter().any(Formula::has_deadlock),
        }
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Formula::Test(test) => test.terms_mut(),
            Formula::Deadlock(_) => Vec::new(),
            Formula::All(parts) | Formula::Any(parts) => parts.iter_mut().flat_map(Formula::terms_mut).collect(),
        }
    }
}
