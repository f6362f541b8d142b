//! Guards and updates on the values of a tile's variables.

use crate::base::limits;
use crate::base::number::Cmp;
use crate::base::source::Span;
use crate::language::model::{Assignment, Atom, Bound, Dnf, Element, Guard, IntOp, IntTerm, Literal, Variable};

#[derive(Clone, Copy, Debug)]
pub enum Violation {
    Value { variable: usize, value: i64, span: Span },
    Index { variable: usize, index: i64, span: Span },
    ZeroDivisor(Span),
    TooLarge(Span),
}

pub struct Evaluator<'a> {
    variables: &'a [Variable],
    /// Where each variable starts among the values.
    offsets: Vec<usize>,
}

impl<'a> Evaluator<'a> {
    pub fn new(variables: &'a [Variable]) -> Evaluator<'a> {
        let ends = variables.iter().scan(0, |end, variable| Some(std::mem::replace(end, *end + variable.cells())));
        Evaluator { variables, offsets: ends.collect() }
    }

    pub fn initial_values(&self) -> impl Iterator<Item = i32> {
        self.variables.iter().flat_map(|variable| std::iter::repeat_n(variable.initial as i32, variable.cells()))
    }

    fn slot(&self, element: &Element, values: &[i32]) -> Result<usize, Violation> {
        let Element { variable, span, .. } = *element;
        let index = element.index.as_ref().map_or(Ok(0), |index| self.term(index, values))?;
        let inside = usize::try_from(index).ok().filter(|index| *index < self.variables[variable].cells());
        inside.map(|index| self.offsets[variable] + index).ok_or(Violation::Index { variable, index, span })
    }

    pub fn term(&self, term: &IntTerm, values: &[i32]) -> Result<i64, Violation> {
        let operation = match term {
            IntTerm::Constant(value) => return Ok(*value),
            IntTerm::Element(element) => return Ok(values[self.slot(element, values)?].into()),
            IntTerm::Operation(operation) => operation,
        };
        let left = self.term(&operation.left, values)?;
        let right = self.term(&operation.right, values)?;
        let result = match operation.op {
            IntOp::Add => left.checked_add(right),
            IntOp::Subtract => left.checked_sub(right),
            IntOp::Multiply => left.checked_mul(right),
            IntOp::Remainder if right == 0 => return Err(Violation::ZeroDivisor(operation.span)),
            IntOp::Remainder => {
                left.checked_rem_euclid(right).map(|rest| if right < 0 && rest > 0 { rest + right } else { rest })
            }
            IntOp::Min => Some(left.min(right)),
            IntOp::Max => Some(left.max(right)),
        };
        result.ok_or(Violation::TooLarge(operation.span))
    }

    /// What is left of a guard for the clocks. It has no alternative only if the variables rule it out.
    pub fn guard(&self, guard: &Guard, values: &[i32]) -> Result<Dnf, Violation> {
        let Some(formula) = &guard.formula else { return Ok(guard.dnf.clone()) };
        for operand in &formula.operands {
            self.term(operand, values)?;
        }
        let mut left = Dnf::constant(false);
        for literals in &formula.alternatives {
            left.0.extend(self.conjunction(literals, values, guard.span)?);
        }
        Ok(left.tidied())
    }

    fn conjunction(&self, literals: &[Literal], values: &[i32], span: Span) -> Result<Option<Vec<Atom>>, Violation> {
        let mut atoms = Vec::new();
        for literal in literals {
            match *literal {
                Literal::Clock(atom) => atoms.push(atom),
                Literal::Int { ref left, op, ref right } => {
                    if !op.accepts(self.term(left, values)?.cmp(&self.term(right, values)?)) {
                        return Ok(None);
                    }
                }
                Literal::Bounded { clock, op, ref bound } => match u64::try_from(self.term(bound, values)?) {
                    Ok(bound) if bound > limits::CONSTANT => return Err(Violation::TooLarge(span)),
                    Ok(bound) => atoms.push(Atom { clock, op, bound: Bound::Constant(bound) }),
                    // Every value of a clock is above a negative bound.
                    Err(_) => atoms.extend(op.bounds_above().then_some(Atom {
                        clock,
                        op: Cmp::Lt,
                        bound: Bound::Constant(0),
                    })),
                },
            }
        }
        Ok(Some(atoms))
    }

    pub fn run(&self, assignment: &Assignment, values: &mut [i32]) -> Result<(), Violation> {
        let slot = self.slot(&assignment.target, values)?;
        let value = self.term(&assignment.value, values)?;
        let variable = assignment.target.variable;
        if !(self.variables[variable].min..=self.variables[variable].max).contains(&value) {
            return Err(Violation::Value { variable, value, span: assignment.span });
        }
        values[slot] = value as i32;
        Ok(())
    }
}
