//! Small terms with their variables looked up. They give no value where anything is amiss, and the
//! evaluator then decides.

use crate::base::number::Cmp;
use crate::network::{Arithmetic, Evaluator, Term, Variable};

/// A longer sum would make too deep a tree.
const LONGEST_SUM: usize = 16;

/// The place of an integer in a state.
pub enum Slot {
    Fixed(usize),
    Element { first: usize, size: usize, index: Box<Expression> },
}

pub enum Expression {
    Constant(i32),
    Read(Slot),
    Arithmetic(Arithmetic, Box<[Expression; 2]>),
    Compare(Cmp, Box<[Expression; 2]>),
    Not(Box<Expression>),
    All(Vec<Expression>),
}

impl Slot {
    pub fn of(variable: &Variable, evaluator: &Evaluator) -> Option<Slot> {
        if variable.is_local {
            return None;
        }
        let first = *evaluator.offsets.get(variable.id)?;
        let size = evaluator.network.declared(variable).size;
        Some(
            match variable
                .index
                .as_deref()
                .map_or(Some(Expression::Constant(0)), |index| Expression::of(index, evaluator))?
            {
                Expression::Constant(index) => {
                    Slot::Fixed(first + usize::try_from(index).ok().filter(|offset| *offset < size)?)
                }
                index => Slot::Element { first, size, index: Box::new(index) },
            },
        )
    }

    #[inline(always)]
    pub fn place(&self, state: &[i32]) -> Option<usize> {
        match self {
            Slot::Fixed(place) => Some(*place),
            Slot::Element { first, size, index } => {
                usize::try_from(index.value(state)?).ok().filter(|offset| offset < size).map(|offset| first + offset)
            }
        }
    }
}

impl Expression {
    pub fn of(term: &Term, evaluator: &Evaluator) -> Option<Expression> {
        let of = |term: &Term| Expression::of(term, evaluator);
        Some(match term {
            Term::Constant(value) => Expression::Constant(i32::try_from(*value).ok()?),
            Term::Variable(variable) => Expression::Read(Slot::of(variable, evaluator)?),
            Term::Arithmetic(first, rest) if rest.len() <= LONGEST_SUM => {
                rest.iter().try_fold(of(first)?, |left, (op, right)| {
                    Some(Expression::Arithmetic(*op, Box::new([left, of(right)?])))
                })?
            }
            Term::Negate(inner) => {
                Expression::Arithmetic(Arithmetic::Subtract, Box::new([Expression::Constant(0), of(inner)?]))
            }
            Term::Compare(left, op, right) => Expression::Compare(*op, Box::new([of(left)?, of(right)?])),
            Term::Not(inner) => Expression::Not(Box::new(of(inner)?)),
            Term::All(parts) => Expression::All(parts.iter().map(of).collect::<Option<_>>()?),
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn value(&self, state: &[i32]) -> Option<i32> {
        match self {
            Expression::Constant(value) => Some(*value),
            Expression::Read(Slot::Fixed(place)) => Some(state[*place]),
            _ => self.calculate(state),
        }
    }

    fn calculate(&self, state: &[i32]) -> Option<i32> {
        match self {
            Expression::Constant(value) => Some(*value),
            Expression::Read(slot) => Some(state[slot.place(state)?]),
            Expression::Arithmetic(op, parts) => {
                let left = parts[0].value(state)?;
                let right = parts[1].value(state)?;
                match op {
                    Arithmetic::Add => left.checked_add(right),
                    Arithmetic::Subtract => left.checked_sub(right),
                    Arithmetic::Multiply => left.checked_mul(right),
                    Arithmetic::Divide => left.checked_div(right),
                    Arithmetic::Remainder => left.checked_rem(right),
                }
            }
            Expression::Compare(op, parts) => {
                Some(op.accepts(parts[0].value(state)?.cmp(&parts[1].value(state)?)).into())
            }
            Expression::Not(inner) => Some((inner.value(state)? == 0).into()),
            Expression::All(parts) => {
                parts.iter().try_fold(true, |all, part| Some(all && part.value(state)? != 0)).map(i32::from)
            }
        }
    }
}
