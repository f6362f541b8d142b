//! Narrows each integer's range to the values that it can be set to. States then pack into fewer bits, and a clock
//! that is compared with an integer has a smaller bound. No run changes.

use crate::network::{Network, Range, Statement, Term, Test, Variable};

/// A range that still grows after so many rounds gets its declared end.
const PATIENCE: usize = 4;
/// The ranges stay as they are if they still grow after so many.
const MOST_ROUNDS: usize = 24;

/// A variable, and a term that it gets. `None` is 0.
struct Flow<'a> {
    variable: Variable,
    value: Option<&'a Term>,
    /// A local's first value is not held to its range.
    is_checked: bool,
}

fn flows(network: &Network) -> Vec<Flow<'_>> {
    let mut bodies = Vec::from_iter(network.updates.iter().map(Vec::as_slice));
    for term in network.terms() {
        term.walk(&mut |term| {
            if let Term::Call(body, _) = term {
                bodies.push(body);
            }
        });
    }
    let mut all = Vec::new();
    for statement in bodies.into_iter().flatten() {
        statement.walk(&mut |statement| match statement {
            Statement::SetInt { variable: Variable { id, is_local, .. }, value } => {
                let variable = Variable { id: *id, index: None, is_local: *is_local };
                all.push(Flow { variable, value: Some(value), is_checked: true });
            }
            Statement::Local { id, value } => {
                let variable = Variable { id: *id, index: None, is_local: true };
                all.push(Flow { variable, value: value.as_ref(), is_checked: false });
            }
            _ => {}
        });
    }
    all
}

/// A network that has only the variables, with their ranges.
fn reached(network: &Network) -> Option<Network> {
    let flows = flows(network);
    let mut found =
        Network { ints: network.ints.clone(), locals: network.locals.clone(), ..Network::empty(String::new()) };
    for int in &mut found.ints {
        (int.min, int.max) = (int.initial_values().min()?, int.initial_values().max()?);
    }
    for local in &mut found.locals {
        (local.min, local.max) = (0, 0);
    }
    for round in 0..MOST_ROUNDS {
        let mut has_grown = false;
        for Flow { variable, value, is_checked } in &flows {
            let Range { min, max } = value.map_or(Range::only(0), |value| range_in(&found, value));
            let declared = network.declared(variable);
            let (least, most) =
                if *is_checked { (declared.min, declared.max) } else { (i32::MIN.into(), i32::MAX.into()) };
            let own = &mut if variable.is_local { &mut found.locals } else { &mut found.ints }[variable.id];
            if min.max(least) < own.min {
                (own.min, has_grown) = (if round < PATIENCE { min.max(least) } else { least }, true);
            }
            if max.min(most) > own.max {
                (own.max, has_grown) = (if round < PATIENCE { max.min(most) } else { most }, true);
            }
        }
        if !has_grown {
            return Some(found);
        }
    }
    None
}

/// A call counts by its result alone, since its statements are among the flows.
fn range_in(found: &Network, term: &Term) -> Range {
    match term {
        Term::Call(_, result) => range_in(found, result),
        Term::Mu(_) => Range { min: i64::MIN, max: i64::MAX },
        _ => found.range(term),
    }
}

/// A variable that keeps its value is replaced by it. Says whether any range has changed.
pub fn narrow(network: &mut Network) -> bool {
    let Some(found) = reached(network) else { return false };
    let mut has_changed = false;
    for (own, narrowed) in network.ints.iter_mut().zip(&found.ints) {
        has_changed |= (own.min, own.max) != (narrowed.min, narrowed.max);
        (own.min, own.max) = (narrowed.min, narrowed.max);
    }
    for (own, narrowed) in network.locals.iter_mut().zip(&found.locals) {
        if own.min <= narrowed.min && narrowed.max <= own.max {
            (own.min, own.max) = (narrowed.min, narrowed.max);
        }
    }
    let tested = network.conditions.iter_mut().flatten().flat_map(Test::terms_mut);
    for term in tested.chain(network.updates.iter_mut().flatten().flat_map(Statement::terms_mut)) {
        term.walk_mut(&mut |term| {
            if let Term::Variable(Variable { id, index: None, is_local: false }) = term
                && found.ints[*id].min == found.ints[*id].max
            {
                *term = Term::Constant(found.ints[*id].min);
            }
        });
    }
    has_changed
}
