//! JANI's assignments. Those of one `index` all read the same values, and lower ones come first.

use std::collections::BTreeMap;

use super::ast::{self, cannot_read};
use super::expression::{Names, Scope, Value, wrong};
use crate::format::reader::Read;
use crate::network::{IntVariable, Network, Statement, Term, Variable};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cell {
    Clock(usize),
    Int(usize),
}

/// One assignment. Its value is in terms of the state before the step.
#[derive(Clone, PartialEq)]
pub struct Effect {
    index: i64,
    cell: Cell,
    value: Term,
}

fn reads(term: &Term, cell: Cell) -> bool {
    term.contains(&|part| matches!(part, Term::Variable(read) if !read.is_local && Cell::Int(read.id) == cell))
}

impl Effect {
    /// Whether the two could not be run apart, each on the state before the step.
    pub fn meets(&self, other: &Effect) -> bool {
        let feeds = |early: &Effect, late: &Effect| early.index < late.index && reads(&late.value, early.cell);
        (self.cell == other.cell && self != other) || feeds(self, other) || feeds(other, self)
    }
}

/// In their order. Assignments to `transients` only give rewards, and are left out.
pub fn effects(scope: Scope, transients: &[&str], all: &[ast::Assignment]) -> Read<Vec<Effect>> {
    let mut levels = BTreeMap::<i64, Vec<&ast::Assignment>>::new();
    for assignment in all {
        let index = assignment.index.as_ref().map_or(Ok(0), |index| scope.value(index)?.whole())?;
        levels.entry(index).or_default().push(assignment);
    }
    // Within a step, a transient variable has not the value that the locations give it.
    let unreadable = |name: &&str| ((*name).to_owned(), Err(cannot_read("a transient variable in an assignment")));
    let mut assigned = Names::from_iter(transients.iter().map(unreadable));
    let mut effects = Vec::<Effect>::new();
    for (index, level) in levels {
        let names = [&[&assigned], scope.names].concat();
        let mut values = Vec::new();
        for ast::Assignment { target, value, .. } in level.into_iter().filter(|one| !transients.contains(&&*one.target))
        {
            let value = Scope { names: &names, ..scope }.value(value)?;
            let (cell, term) = match scope.value(&target.as_str().into())? {
                Value::Clock(clock, None) => (Cell::Clock(clock), value.clone().integer()?),
                Value::Integer(Term::Variable(variable)) => (Cell::Int(variable.id), value.clone().integer()?),
                truth => match truth.condition() {
                    Ok(Term::Variable(variable)) => (Cell::Int(variable.id), value.clone().condition()?),
                    _ => return Err(wrong(format!("`{target}` is no variable"))),
                },
            };
            if effects.iter().any(|earlier| (earlier.index, earlier.cell) == (index, cell)) {
                return Err(wrong(format!("`{target}` gets two values at once")));
            }
            effects.push(Effect { index, cell, value: term });
            values.push((target.clone(), Ok(value)));
        }
        assigned.extend(values);
    }
    Ok(effects)
}

/// A sequence with these effects. A value waits in a local if what it reads is set before it.
pub fn statements(network: &mut Network, effects: &[Effect]) -> Vec<Statement> {
    let last = BTreeMap::from_iter(effects.iter().map(|effect| (effect.cell, &effect.value)));
    let (mut locals, mut assignments) = (Vec::new(), Vec::new());
    for (&cell, &value) in &last {
        let mut value = value.clone();
        if last.range(..cell).any(|(earlier, _)| reads(&value, *earlier)) {
            let (id, name) = (network.locals.len(), network.namespace.fresh("new"));
            let [min, max] = [i32::MIN, i32::MAX].map(i64::from);
            network.locals.push(IntVariable { name, size: 1, min, max, initial: 0, cells: Vec::new() });
            let local = Variable { id, index: None, is_local: true };
            locals.push(Statement::Local { id, value: Some(std::mem::replace(&mut value, local.read())) });
        }
        assignments.push(match cell {
            Cell::Clock(clock) => Statement::SetClock { clock: clock.into(), from: None, value },
            Cell::Int(id) => Variable::global(id).set(value),
        });
    }
    [locals, assignments].concat()
}
