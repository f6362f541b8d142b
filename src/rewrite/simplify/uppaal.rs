//! Rewrites that take a network from Uppaal's language to the others', or back. Each keeps the locations that can be
//! reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::places::Places;
use crate::base::number::{Cmp, Rational};
use crate::network::{
    Edge, Evaluator, IntVariable, Location, Network, Statement, SyncPart, Term, Test, Urgency, Variable,
};
use crate::rewrite::variable_bounds::make_total;

/// Time may pass while an urgent channel is ready, but then no step follows.
pub fn without_urgent_channels(network: &mut Network) {
    let urgent =
        FxHashSet::from_iter(network.channels.iter().filter(|channel| channel.is_urgent).map(|channel| channel.send));
    for channel in &mut network.channels {
        channel.is_urgent = false;
    }
    let mut places = Places::default();
    let mut ready = Vec::new();
    for sync in network.syncs.clone().into_iter().filter(|sync| urgent.contains(&sync[0].event)) {
        let mut parts = Vec::new();
        for part in sync.iter().filter(|part| !part.weak) {
            let place = places.of(network, part.process);
            let enabled = |edge: &Edge| {
                let is_there = place.is(Cmp::Eq, edge.source.into());
                let tests = [&is_there].into_iter().chain(&network[edge.guard]);
                Term::all(tests.filter(|test| test.clocks().is_empty()).map(|test| test.term().clone()).collect())
            };
            let edges = network.processes[part.process].edges.iter().filter(|edge| edge.event == part.event);
            parts.push(Term::any(edges.map(enabled).collect()));
        }
        ready.push(Term::all(parts));
    }
    if ready.is_empty() {
        return;
    }
    let clock = network.add_clock("waited");
    let followers = network.followers();
    let may_wait = Test::Int(Term::any(ready).negated());
    for process in 0..network.processes.len() {
        for edge in std::mem::take(&mut network.processes[process].edges) {
            if followers.contains(&(process, edge.event)) {
                network.processes[process].edges.push(edge);
                continue;
            }
            let update = network.then(edge.update, [Statement::reset(clock)]);
            let copies = [Test::clock(clock, Cmp::Le, 0), may_wait.clone()].map(|test| Edge {
                guard: network.and(edge.guard, [test]),
                update,
                ..edge
            });
            network.processes[process].edges.extend(copies);
        }
    }
    places.keep_up(network);
}

/// Makes each call in a guard or an invariant an integer, which each update that could change it brings up to date.
pub fn without_calls(network: &mut Network) {
    let mut conditions = std::mem::take(&mut network.conditions);
    let mut mirrors = FxHashMap::default();
    let mut refreshes = Vec::new();
    for term in conditions.iter_mut().flatten().flat_map(Test::terms_mut) {
        term.walk_mut(&mut |part| {
            if let Term::Call(..) = part {
                *part =
                    mirrors.entry(part.clone()).or_insert_with(|| mirror(network, part.clone(), &mut refreshes)).read();
            }
        });
    }
    network.conditions = conditions;
    for statements in network.updates.iter_mut().skip(1) {
        let mut written = FxHashSet::default();
        for statement in statements.iter() {
            statement.walk(&mut |inner| {
                if let Statement::SetInt { variable: Variable { id, is_local: false, .. }, .. } = inner {
                    written.insert(*id);
                }
            });
        }
        for (mirror, refresh) in &refreshes {
            let is_written =
                |term: &Term| matches!(term, Term::Variable(read) if !read.is_local && written.contains(&read.id));
            if refresh.terms().iter().any(|term| term.contains(&is_written)) {
                written.insert(*mirror);
                statements.push(refresh.clone());
            }
        }
    }
}

fn mirror(network: &mut Network, mut call: Term, refreshes: &mut Vec<(usize, Statement)>) -> Variable {
    // It is also run in states in which no guard would have called it.
    make_total(&mut call, network);
    let range = network.range(&call);
    let state = network.starting_at(network.processes.iter().map(|_| 0));
    let initial =
        Evaluator { network, offsets: &network.offsets(), mu: Rational::ZERO }.term(&call, &state).unwrap_or(0);
    let [min, max] =
        [range.min.min(initial), range.max.max(initial)].map(|end| end.clamp(i32::MIN.into(), i32::MAX.into()));
    let mirror = network.add_int("called", min, max, initial);
    if let Term::Call(body, result) = call {
        let then = body.into_iter().chain([mirror.set(*result)]).collect();
        refreshes.push((mirror.id, Statement::If { condition: Term::Constant(1), then, otherwise: Vec::new() }));
    }
    mirror
}

/// For a format in which all elements of an array start alike. A first step sets the others, before
/// anything else moves.
pub fn with_plain_starts(network: &mut Network) {
    let mut statements = Vec::new();
    for (id, int) in network.ints.iter_mut().enumerate() {
        let IntVariable { cells, initial, .. } = int;
        let differing = (0..).zip(std::mem::take(cells)).filter(|(_, value)| value != initial);
        statements.extend(
            differing
                .map(|(index, value)| Variable::global(id).at(Some(Term::Constant(index))).set(Term::Constant(value))),
        );
    }
    if !statements.is_empty() {
        first_step(network, statements);
    }
}

/// Leaves one initial state, whose invariants hold.
pub fn start_together(network: &mut Network) {
    if !network.has_one_sound_start() {
        first_step(network, Vec::new());
    }
}

fn first_step(network: &mut Network, statements: Vec<Statement>) {
    let event = network.add_event("start");
    let mut update = network.add_update(statements);
    for process in &mut network.processes {
        let step = Edge { event, update: std::mem::take(&mut update), ..Edge::default() };
        process.start_from("start", Location { urgency: Urgency::Urgent, ..Location::default() }, step);
    }
    network.syncs.push((0..network.processes.len()).map(|process| SyncPart { process, event, weak: false }).collect());
}

/// For a format in which a condition is no number, and only a comparison or a number can be negated.
pub fn numbers_apart_from_conditions(network: &mut Network) {
    fn as_number(term: &mut Term) {
        if term.is_condition() {
            *term = Term::choice(term.clone(), Term::Constant(1), Term::Constant(0));
        }
    }
    network.for_each_term(&mut |term| match term {
        Term::Checked { index, .. } => *term = (**index).clone(),
        Term::Not(inner) => {
            as_number(inner);
            *term = (**inner).clone().compare(Cmp::Eq, Term::Constant(0));
        }
        Term::All(parts) => *term = Term::all(std::mem::take(parts)),
        Term::Choice(parts) => {
            as_number(&mut parts[1]);
            as_number(&mut parts[2]);
        }
        _ => {
            for part in term.parts_mut() {
                as_number(part);
            }
        }
    });
    network.for_each_statement(&mut |statement| {
        if statement.blocks().is_empty() {
            for term in statement.own_terms_mut() {
                as_number(term);
            }
        }
    });
    for tests in &mut network.conditions {
        for term in tests.iter_mut().filter(|test| !test.clocks().is_empty()).flat_map(Test::terms_mut) {
            as_number(term);
        }
    }
}

/// An array of one element is declared as a plain variable, so it must not be indexed.
pub fn without_arrays_of_one(network: &mut Network) {
    let is_single = |ints: &[IntVariable]| Vec::from_iter(ints.iter().map(|int| int.size == 1));
    let [globals, locals] = [is_single(&network.ints), is_single(&network.locals)];
    network.for_each_variable(&mut |variable| {
        let are_single = if variable.is_local { &locals } else { &globals };
        if are_single[variable.id] {
            variable.index = None;
        }
    });
    network.for_each_clock(&mut |clock| {
        if clock.size == 1 {
            clock.index = None;
        }
    });
}
