//! Passes on a network's tests, statements, terms and constants.

use num_integer::Integer;

use super::sites::{Pass, Sites};
use crate::base::number::Cmp;
use crate::engine::Engine;
use crate::network::{Network, Statement, Term, Test};
use crate::question::Problem;
use crate::rewrite::{Feature, tighten_strict_bounds};

pub const PASSES: [Pass<Problem>; 9] = [
    Pass::several(drop_tests),
    Pass::several(drop_statements),
    Pass::single(unwrap_statement),
    Pass::single(fold_term),
    Pass::single(simplify_term),
    Pass::single(scale_time),
    Pass::single(simplify_clock),
    Pass::single(narrow_int),
    Pass::single(weaken_bounds),
];

fn drop_tests(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    for tests in &mut network.conditions {
        tests.retain(|_| !sites.take());
    }
}

fn drop_statements(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    network.for_each_block(&mut |block| block.retain(|_| !sites.take()));
}

/// Puts a branch or a loop's body in its place.
fn unwrap_statement(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    network.for_each_block(&mut |block| {
        let options = block
            .iter()
            .enumerate()
            .flat_map(|(index, statement)| statement.blocks().into_iter().map(move |inner| (index, inner)));
        if let Some((index, inner)) = sites.one_of(options).map(|(index, inner)| (index, inner.clone())) {
            block.splice(index..=index, inner);
        }
    });
}

/// Replaces a part of an assigned value by the one value that it ever has. Unlike other edits, that
/// keeps a checksum right.
fn fold_term(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    const UNSET: i64 = i32::MIN as i64;
    let mut probed = network.clone();
    let mut counter = 0;
    let mut chosen = None;
    let probe = crate::network::Variable::global(probed.ints.len());
    probed.ints.push(crate::network::IntVariable {
        cells: Vec::new(),
        name: String::new(),
        size: 1,
        min: UNSET,
        max: i32::MAX.into(),
        initial: UNSET,
    });
    probed.for_each_block(&mut |block| {
        let mut found = None;
        for_each_assigned_term(block, &mut |index, term| {
            counter += 1;
            if sites.take() {
                (chosen, found) = (Some(counter), Some((index, term.clone())));
            }
        });
        if let Some((index, term)) = found {
            block.insert(index, probe.set(term));
        }
    });
    let states = chosen.and_then(|_| Engine::new(&probed, Some(20_000)).ok()?.reachable_states().ok());
    let mut values: Vec<i64> = states
        .iter()
        .flatten()
        .filter_map(|state| state.last())
        .map(|value| i64::from(*value))
        .filter(|value| *value != UNSET)
        .collect();
    values.dedup();
    let [value] = values[..] else { return };
    counter = 0;
    network.for_each_block(&mut |block| {
        for_each_assigned_term(block, &mut |_, term| {
            counter += 1;
            if chosen == Some(counter) {
                *term = Term::Constant(value);
            }
        });
    });
}

/// Visits each number that is not yet a constant in the values that a block assigns, with the place of its statement.
fn for_each_assigned_term(block: &mut [Statement], visit: &mut impl FnMut(usize, &mut Term)) {
    for (index, statement) in block.iter_mut().enumerate() {
        if let Statement::SetInt { value, .. } = statement {
            value.walk_mut(&mut |term| {
                if !term.is_condition() && !matches!(term, Term::Constant(_)) {
                    visit(index, term);
                }
            });
        }
    }
}

fn simpler_terms(term: &Term) -> Vec<Term> {
    let mut simpler: Vec<Term> = match term {
        Term::Constant(value) => {
            let mut smaller = vec![value - value.signum(), value / 2, 1, 0];
            smaller.retain(|candidate| {
                candidate.abs() < value.abs() && (value.abs() < 10 || candidate.abs() <= value.abs() / 2)
            });
            return smaller.into_iter().map(Term::Constant).collect();
        }
        Term::Arithmetic(first, rest) if rest.len() > 1 => (0..rest.len())
            .map(|gone| Term::Arithmetic(first.clone(), [&rest[..gone], &rest[gone + 1..]].concat()))
            .collect(),
        _ => Vec::new(),
    };
    simpler.extend(term.parts().into_iter().cloned().chain([1, 0].map(Term::Constant)));
    simpler
}

fn simplify_term(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    network.for_each_term(&mut |term| {
        if let Some(simpler) = sites.one_of(simpler_terms(term)) {
            *term = simpler;
        }
    });
}

fn for_each_time(network: &mut Network, visit: &mut impl FnMut(&mut i64)) {
    for test in network.conditions.iter_mut().flatten() {
        if let Test::Clock { bound: Term::Constant(value), .. } | Test::Diagonal { bound: Term::Constant(value), .. } =
            test
        {
            visit(value);
        }
    }
    network.for_each_statement(&mut |statement| {
        if let Statement::SetClock { value: Term::Constant(value), .. } = statement {
            visit(value);
        }
    });
}

/// Lowers all lengths of time together, since lowering one alone would change how they compare.
fn scale_time(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    let mut times = vec![0];
    for_each_time(network, &mut |value| times.push(value.abs()));
    times.sort_unstable();
    times.dedup();
    let common = times.iter().fold(0, |common, time| time.gcd(&common));
    let rank = |value: i64| times.partition_point(|time| *time < value.abs()) as i64 * value.signum();
    let lowerings: [&dyn Fn(i64) -> i64; 4] =
        [&|value| value - value.signum(), &|value| value / 2, &rank, &|value| value / common.max(1)];
    if let Some(lower) = sites.one_of(&lowerings[usize::from(times[times.len() - 1] > 50)..]) {
        for_each_time(network, &mut |value| *value = lower(*value));
    }
}

/// Does without strict bounds, perhaps on a finer scale, so that they stay only where a failure needs one.
fn weaken_bounds(problem: &mut Problem, sites: &mut Sites) {
    if !Feature::StrictBounds.is_in(problem) {
        return;
    }
    let Some(factor) = sites.one_of([3, 2, 1]) else { return };
    for_each_time(&mut problem.network, &mut |value| *value = value.saturating_mul(factor));
    tighten_strict_bounds(&mut problem.network, 0);
}

/// Fixes a computed index, drops a copy's source, or makes an equality a bound.
fn simplify_clock(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    network.for_each_clock(&mut |clock| {
        if clock.index.is_some()
            && let Some(fixed) = sites.one_of(clock.candidates())
        {
            *clock = fixed.into();
        }
    });
    network.for_each_statement(&mut |statement| {
        if let Statement::SetClock { from, .. } = statement {
            from.take_if(|_| sites.take());
        }
    });
    for test in network.conditions.iter_mut().flatten() {
        if let Test::Clock { op: op @ Cmp::Eq, .. } | Test::Diagonal { op: op @ Cmp::Eq, .. } = test {
            *op = sites.one_of([Cmp::Le, Cmp::Ge]).unwrap_or(Cmp::Eq);
        }
    }
}

/// Makes an array a single integer, or a range plain.
fn narrow_int(Problem { network, .. }: &mut Problem, sites: &mut Sites) {
    if let Some(id) = sites.one_of((0..network.ints.len()).filter(|id| network.ints[*id].size > 1)) {
        network.ints[id].size = 1;
        network.for_each_variable(&mut |variable| {
            variable.index.take_if(|_| !variable.is_local && variable.id == id);
        });
    }
    for int in &mut network.ints {
        if (int.min, int.max, int.initial) != (0, 1, 0) && sites.take() {
            (int.min, int.max, int.initial) = (0, 1, 0);
        }
    }
}
