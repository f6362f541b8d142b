//! Conditions and assignments in the narrow forms that small checkers read.

use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::base::number::{Cmp, Rational};
use crate::network::IntVariable;
use crate::network::{Arithmetic, ConditionId, Edge, Evaluator, Network, Statement, Term, Test, Variable};

/// A disjunction of conjunctions.
type Alternatives = Vec<Vec<Term>>;

fn too_many() -> Diagnostic {
    Diagnostic::limit("spelling a guard out", limits::REWRITTEN_EDGES, "edges")
}

fn both(left: &Alternatives, right: &Alternatives) -> Result<Alternatives, Diagnostic> {
    if left.len().saturating_mul(right.len()) > limits::REWRITTEN_EDGES {
        return Err(too_many());
    }
    Ok(left.iter().flat_map(|one| right.iter().map(move |other| [&one[..], other].concat())).collect())
}

/// Gives each edge a copy for each alternative of its tests on integers.
fn split_guards(
    network: &mut Network,
    alternatives: impl Fn(&Network, &Term) -> Result<Alternatives, Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut split = FxHashMap::<ConditionId, Vec<ConditionId>>::default();
    for process in 0..network.processes.len() {
        for edge in std::mem::take(&mut network.processes[process].edges) {
            if let Entry::Vacant(new) = split.entry(edge.guard) {
                let (on_integers, on_clocks): (Vec<Test>, Vec<Test>) =
                    network[edge.guard].iter().cloned().partition(|test| matches!(test, Test::Int(_)));
                let all = on_integers
                    .iter()
                    .try_fold(vec![Vec::new()], |all, test| both(&all, &alternatives(network, test.term())?))?;
                let guard = |terms: Vec<Term>| {
                    network.add_condition(terms.into_iter().map(Test::Int).chain(on_clocks.clone()).collect())
                };
                new.insert(all.into_iter().map(guard).collect());
            }
            network.processes[process]
                .edges
                .extend(split[&edge.guard].iter().map(|guard| Edge { guard: *guard, ..edge }));
        }
    }
    network.unshare();
    Ok(())
}

fn comparisons(term: &Term, holds: bool, has_differs: bool) -> Result<Alternatives, Diagnostic> {
    match term {
        Term::Not(inner) => comparisons(inner, !holds, has_differs),
        Term::All(parts) => {
            let mut all = vec![Vec::new()];
            let mut failing = Vec::new();
            for part in parts {
                failing.extend(both(&all, &comparisons(part, false, has_differs)?)?);
                all = both(&all, &comparisons(part, true, has_differs)?)?;
            }
            Ok(if holds { all } else { failing })
        }
        Term::Compare(left, op, right) => {
            let op = if holds { *op } else { op.negated() };
            let ops = if op == Cmp::Ne && !has_differs { vec![Cmp::Lt, Cmp::Gt] } else { vec![op] };
            Ok(ops.into_iter().map(|op| vec![Term::Compare(left.clone(), op, right.clone())]).collect())
        }
        number => comparisons(&number.clone().compare(Cmp::Ne, Term::Constant(0)), holds, has_differs),
    }
}

/// Makes each guard a conjunction of comparisons on variables. Without `has_differs`, none of them is `!=`.
pub fn plain_conditions(network: &mut Network, has_differs: bool) -> Result<(), Diagnostic> {
    split_guards(network, |network, term| {
        let mut all = comparisons(term, true, has_differs)?;
        all.retain(|terms| terms.iter().all(|term| network.constant_value(term) != Some(0)));
        Ok(all.into_iter().map(|terms| terms.into_iter().filter(Term::has_variable).collect()).collect())
    })
}

/// Makes each guard compare single integers with constants, by trying all their values. The network has no arrays.
pub fn tabulate_conditions(network: &mut Network) -> Result<(), Diagnostic> {
    split_guards(network, |network, term| {
        if let Term::Compare(left, _, right) = term
            && matches!((&**left, &**right), (Term::Variable(_), Term::Constant(_)))
        {
            return comparisons(term, true, false);
        }
        let mut ints = Vec::new();
        term.walk(&mut |part| ints.extend(if let Term::Variable(variable) = part { Some(variable.id) } else { None }));
        ints.sort_unstable();
        ints.dedup();
        let values = |id: &usize| network.ints[*id].max.abs_diff(network.ints[*id].min).saturating_add(1);
        if ints.iter().map(values).fold(1, u64::saturating_mul) > limits::REWRITTEN_EDGES as u64 {
            return Err(too_many());
        }
        let offsets = network.offsets();
        let mut state = network.starting_at(network.processes.iter().map(|_| 0));
        Ok(table(Evaluator { network, offsets: &offsets, mu: Rational::ZERO }, term, &ints, &mut state))
    })
}

/// Neighbouring values that leave the same rest become one interval.
fn table(evaluator: Evaluator, term: &Term, ints: &[usize], state: &mut [i32]) -> Alternatives {
    let Some((id, rest)) = ints.split_first() else {
        return Vec::from_iter(evaluator.term(term, state).is_ok_and(|value| value != 0).then(Vec::new));
    };
    let declared = &evaluator.network.ints[*id];
    let mut rows = Vec::new();
    for value in declared.min..=declared.max {
        state[evaluator.offsets[*id]] = value as i32;
        rows.push((value, table(evaluator, term, rest, state)));
    }
    let mut all = Vec::new();
    for run in rows.chunk_by(|one, other| one.1 == other.1) {
        let ((low, rests), (high, _)) = (&run[0], &run[run.len() - 1]);
        let bounds = [(Cmp::Ge, *low, declared.min), (Cmp::Le, *high, declared.max)]
            .into_iter()
            .filter(|(_, end, limit)| end != limit);
        let bounds: Vec<Term> =
            bounds.map(|(op, end, _)| Variable::global(*id).read().compare(op, Term::Constant(end))).collect();
        all.extend(rests.iter().map(|rest| [&bounds[..], rest].concat()));
    }
    all
}

/// Stores each integer as its distance from an origin.
pub fn shift_integers(network: &mut Network, origin: fn(&IntVariable) -> i64) {
    let origins: Vec<i64> = network.ints.iter().map(origin).collect();
    let moved = |term: &mut Term, by: i64| {
        if by != 0 {
            *term = term
                .clone()
                .calculate(if by < 0 { Arithmetic::Subtract } else { Arithmetic::Add }, Term::Constant(by.abs()));
        }
    };
    network.for_each_term(&mut |term| {
        if let Term::Variable(Variable { id, is_local: false, .. }) = *term {
            moved(term, origins[id]);
        }
    });
    network.for_each_statement(&mut |statement| {
        if let Statement::SetInt { variable: Variable { id, is_local: false, .. }, value } = statement {
            moved(value, -origins[*id]);
        }
    });
    for (int, origin) in network.ints.iter_mut().zip(origins) {
        (int.min, int.max, int.initial) = (int.min - origin, int.max - origin, int.initial - origin);
    }
}

pub fn without_unary_minus(network: &mut Network) {
    network.for_each_term(&mut |term| {
        if let Term::Negate(inner) = term {
            *term = Term::Constant(0).calculate(Arithmetic::Subtract, (**inner).clone());
        }
    });
}

/// The same effect as a sequence of assignments without arrays, for a format in which all read the old values.
pub fn simultaneous(statements: &[Statement]) -> Vec<Statement> {
    let mut all: Vec<Statement> = Vec::new();
    for statement in statements {
        let mut statement = statement.clone();
        for term in statement.own_terms_mut() {
            term.walk_mut(&mut |part| {
                let assigned = all.iter().find_map(|earlier| match earlier {
                    Statement::SetInt { variable, value } if variable.read() == *part => Some(value),
                    _ => None,
                });
                if let Some(value) = assigned {
                    *part = value.clone();
                }
            });
        }
        all.retain(|earlier| match (earlier, &statement) {
            (Statement::SetInt { variable: one, .. }, Statement::SetInt { variable: other, .. }) => one != other,
            (Statement::SetClock { clock: one, .. }, Statement::SetClock { clock: other, .. }) => one != other,
            _ => true,
        });
        all.push(statement);
    }
    all
}

/// For a format in which a clock meets only plain numbers that are not negative.
pub fn fold_clock_constants(network: &mut Network) {
    let constants = Network::empty(String::new());
    let fold = |term: &mut Term| {
        if let Some(value) = constants.constant_value(term) {
            *term = Term::Constant(value);
        }
    };
    for tests in &mut network.conditions {
        tests.retain_mut(|test| {
            if let Test::Clock { bound, .. } | Test::Diagonal { bound, .. } = test {
                fold(bound);
            }
            let Test::Clock { op, bound: Term::Constant(bound @ ..0), .. } = test else { return true };
            let is_always_true = !op.bounds_above();
            (*op, *bound) = (Cmp::Lt, 0);
            !is_always_true
        });
    }
    network.for_each_statement(&mut |statement| {
        if let Statement::SetClock { value, .. } = statement {
            fold(value);
        }
    });
}
