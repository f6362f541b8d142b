//! Conditions and updates, taken apart once. Whatever is rare or may be at fault goes through the evaluator.

use super::expression::{Expression, Slot};
use super::zone::{Constraint, Effects};
use crate::base::number::Cmp;
use crate::network::{Clocks, Evaluated, Evaluator, IntVariable, Range, Statement, Term, Terms, Test};

impl Effects {
    #[inline]
    pub fn clear(&mut self) {
        self.lower.clear();
        self.upper.clear();
        self.assigned.clear();
        self.is_impossible = false;
    }
}

impl Clocks for Effects {
    fn meet(&mut self, clock: usize, _: Option<usize>, op: Cmp, bound: i64) -> bool {
        let column = clock as u32 + 1;
        let closed = i64::from(!op.is_strict());
        self.is_impossible |= bound < 0 && op.bounds_above();
        if bound >= 0 {
            self.upper.extend(op.bounds_above().then_some(Constraint { column, entry: closed + 2 * bound }));
            self.lower.extend(op.bounds_below().then_some(Constraint { column, entry: closed - 2 * bound }));
        }
        true
    }

    fn assign(&mut self, clock: usize, _: Option<usize>, value: i64) -> Option<()> {
        self.assigned.push(Constraint { column: clock as u32 + 1, entry: 2 * value + 1 });
        Some(())
    }
}

fn is_constant(terms: Terms) -> bool {
    terms
        .into_iter()
        .all(|term| !term.contains(&|own| matches!(own, Term::Variable(_) | Term::At { .. } | Term::Call(..))))
}

enum Check<'a> {
    /// Whether it passes if the variable is less than, equal to, or greater than the constant.
    Compare {
        slot: usize,
        constant: i32,
        passes: [bool; 3],
    },
    Evaluate(Option<Expression>, &'a Test),
}

impl<'a> Check<'a> {
    fn of(test: &'a Test, evaluator: &Evaluator) -> Check<'a> {
        let expression = if let Test::Int(term) = test { Expression::of(term, evaluator) } else { None };
        match &expression {
            Some(Expression::Compare(op, parts)) => match **parts {
                [Expression::Read(Slot::Fixed(slot)), Expression::Constant(constant)] => {
                    Check::Compare { slot, constant, passes: [-1, 0, 1].map(|sign: i32| op.accepts(sign.cmp(&0))) }
                }
                _ => Check::Evaluate(expression, test),
            },
            _ => Check::Evaluate(expression, test),
        }
    }
}

pub struct Condition<'a> {
    checks: Vec<Check<'a>>,
    fixed: Effects,
}

impl<'a> Condition<'a> {
    pub fn of(tests: &'a [Test], evaluator: &Evaluator) -> Condition<'a> {
        let mut checks = Vec::new();
        let mut fixed = Effects::default();
        for test in tests {
            let is_fixed = is_constant(test.terms())
                && evaluator.passes(std::slice::from_ref(test), &[], &mut fixed).unwrap_or(false);
            if !is_fixed {
                checks.push(Check::of(test, evaluator));
            }
        }
        Condition { checks, fixed }
    }

    pub fn may_abort(&self) -> bool {
        self.checks.iter().any(|check| matches!(check, Check::Evaluate(..)))
    }

    /// Whether the integers pass. If so, its tests of clocks are noted.
    #[inline(always)]
    pub fn passes(&self, evaluator: &Evaluator, state: &[i32], effects: &mut Effects) -> Evaluated<bool> {
        for check in &self.checks {
            let passes = match check {
                Check::Compare { slot, constant, passes } => passes[(state[*slot].cmp(constant) as isize + 1) as usize],
                Check::Evaluate(expression, test) => {
                    match expression.as_ref().and_then(|compiled| compiled.value(state)) {
                        Some(value) => value != 0,
                        None => evaluator.passes(std::slice::from_ref(*test), state, effects)?,
                    }
                }
            };
            if !passes {
                return Ok(false);
            }
        }
        for constraint in &self.fixed.lower {
            effects.lower.push(*constraint);
        }
        for constraint in &self.fixed.upper {
            effects.upper.push(*constraint);
        }
        effects.is_impossible |= self.fixed.is_impossible;
        Ok(true)
    }
}

enum Assignment {
    Clock(Constraint),
    Int { slot: Slot, value: Expression, range: Range },
}

impl Assignment {
    fn of(statement: &Statement, evaluator: &Evaluator) -> Option<Assignment> {
        match statement {
            Statement::SetClock { .. } if is_constant(statement.terms()) => {
                let mut effects = Effects::default();
                evaluator.run(std::slice::from_ref(statement), &mut [], &mut effects).ok()?;
                effects.assigned.pop().map(Assignment::Clock)
            }
            Statement::SetInt { variable, value } => {
                let IntVariable { min, max, .. } = *evaluator.network.declared(variable);
                let slot = Slot::of(variable, evaluator)?;
                let value = Expression::of(value, evaluator)?;
                Some(Assignment::Int { slot, value, range: Range { min, max } })
            }
            _ => None,
        }
    }

    fn is_safe(&self) -> bool {
        match self {
            Assignment::Clock(_) => true,
            Assignment::Int { slot: Slot::Fixed(_), value: Expression::Constant(value), range } => {
                range.contains((*value).into())
            }
            Assignment::Int { .. } => false,
        }
    }

    #[inline(always)]
    fn run(&self, state: &mut [i32], effects: &mut Effects) -> Option<()> {
        match self {
            Assignment::Clock(own) => effects.assigned.push(*own),
            Assignment::Int { slot, value, range } => {
                state[slot.place(state)?] = value.value(state).filter(|value| range.contains((*value).into()))?;
            }
        }
        Some(())
    }
}

pub struct Update<'a> {
    statements: &'a [Statement],
    /// The first statements, as far as they are plain assignments.
    assignments: Vec<Assignment>,
    pub may_abort: bool,
}

impl<'a> Update<'a> {
    pub fn of(statements: &'a [Statement], evaluator: &Evaluator) -> Update<'a> {
        let assignments = Vec::from_iter(statements.iter().map_while(|statement| Assignment::of(statement, evaluator)));
        let may_abort = assignments.len() < statements.len() || !assignments.iter().all(Assignment::is_safe);
        Update { statements, assignments, may_abort }
    }

    #[inline]
    pub fn run(&self, evaluator: &Evaluator, state: &mut [i32], effects: &mut Effects) -> Evaluated<()> {
        let done = self.assignments.iter().take_while(|assignment| assignment.run(state, effects).is_some()).count();
        if done == self.statements.len() { Ok(()) } else { evaluator.run(&self.statements[done..], state, effects) }
    }
}
