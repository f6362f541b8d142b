//! Rewrites that take a network from Uppaal's language to the others', or back. Each keeps the locations that can be reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::places::Places;
use super::syncs::{add_helper, without_committed_locations};
use crate::base::number::{Cmp, Rational};
use crate::network::{
    ACCEPTING, Edge, Evaluator, Formula, IntVariable, Location, Network, Statement, SyncPart, Term, Test, Urgency,
    Variable,
};
use crate::question::Goal;
use crate::rewrite::variable_bounds::make_total;

/// The locations of which a condition asks for any one.
fn any_location(term: &Term) -> Option<Vec<(u32, u32)>> {
    match term {
        Term::Constant(0) => Some(Vec::new()),
        Term::At { process, location } => Some(vec![(*process, *location)]),
        Term::Not(inner) => match &**inner {
            Term::All(parts) => Some(
                parts.iter().map(|part| any_location(&part.clone().negated())).collect::<Option<Vec<_>>>()?.concat(),
            ),
            Term::Not(inner) => any_location(inner),
            _ => None,
        },
        _ => None,
    }
}

/// Labels the locations that a goal names, or else adds an observer that moves to the label where one of its `alternatives` holds.
pub fn label_goal(network: &mut Network, goal: &Formula, mut alternatives: Vec<Vec<Test>>) {
    if let Some(locations) = goal.as_term().and_then(any_location).filter(|all| !all.is_empty()) {
        for (process, location) in locations {
            network.processes[process as usize].locations[location as usize].labels.push(ACCEPTING);
        }
        return;
    }
    // A committed location must not keep the observer from looking, so it is counted before the observer is there.
    if !alternatives.is_empty() && network.has_committed_locations() {
        without_priority(network);
    }
    let mut places = Places::default();
    for term in alternatives.iter_mut().flatten().flat_map(Test::terms_mut) {
        term.walk_mut(&mut |own| {
            if let Term::At { process, location } = *own {
                *own = places.of(network, process as usize).read().compare(Cmp::Eq, Term::Constant(location.into()));
            }
        });
    }
    places.keep_up(network);
    let observer = add_helper(network, "Observer");
    let event = network.free_event();
    let target = network.processes[observer].add_location("goal", Goal::accepting().location());
    for tests in alternatives {
        let guard = network.add_condition(tests);
        network.processes[observer].edges.push(Edge { target, event, guard, ..Edge::default() });
    }
}

/// Where no location is committed, which is when time might pass, the syncs of an urgent channel are ready as before.
fn without_priority(network: &mut Network) {
    let urgent = Vec::from_iter(network.channels.iter().filter(|own| own.is_urgent).cloned());
    super::syncs::without_weak_parts(network, false);
    without_committed_locations(network);
    network.channels = urgent;
}

/// Time may pass while an urgent channel is ready, but then no step follows.
pub fn without_urgent_channels(network: &mut Network) {
    let urgent = FxHashSet::from_iter(network.channels.iter().filter(|own| own.is_urgent).map(|own| own.send));
    for channel in &mut network.channels {
        channel.is_urgent = false;
    }
    let (mut places, mut ready) = (Places::default(), Vec::new());
    for sync in network.syncs.clone().into_iter().filter(|sync| urgent.contains(&sync[0].event)) {
        let mut parts = Vec::new();
        for part in sync.iter().filter(|part| !part.weak) {
            let place = places.of(network, part.process);
            let enabled = |edge: &Edge| {
                Term::junction(
                    true,
                    [place.is(Cmp::Eq, edge.source.into())]
                        .iter()
                        .chain(&network[edge.guard])
                        .filter(|test| test.clocks().is_empty())
                        .map(|test| test.term().clone())
                        .collect(),
                )
            };
            parts.push(Term::junction(
                false,
                network.processes[part.process]
                    .edges
                    .iter()
                    .filter(|edge| edge.event == part.event)
                    .map(enabled)
                    .collect(),
            ));
        }
        ready.push(Term::junction(true, parts));
    }
    if ready.is_empty() {
        return;
    }
    let (clock, followers, may_wait) =
        (network.add_clock("waited"), network.followers(), Test::Int(Term::junction(false, ready).negated()));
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
    let (mut conditions, mut mirrors, mut refreshes) =
        (std::mem::take(&mut network.conditions), FxHashMap::default(), Vec::new());
    for term in conditions.iter_mut().flatten().flat_map(Test::terms_mut) {
        term.walk_mut(&mut |own| {
            if let Term::Call(..) = own {
                *own =
                    mirrors.entry(own.clone()).or_insert_with(|| mirror(network, own.clone(), &mut refreshes)).read();
            }
        });
    }
    network.conditions = conditions;
    for statements in network.updates.iter_mut().skip(1) {
        let mut written = FxHashSet::default();
        for statement in statements.iter() {
            statement.walk(&mut |own| {
                written.extend(if let Statement::SetInt { variable: Variable { id, is_local: false, .. }, .. } = own {
                    Some(*id)
                } else {
                    None
                })
            });
        }
        for (mirror, refresh) in &refreshes {
            if refresh.terms().iter().any(|term| {
                term.contains(
                    &|own| matches!(own, Term::Variable(read) if !read.is_local && written.contains(&read.id)),
                )
            }) {
                written.insert(*mirror);
                statements.push(refresh.clone());
            }
        }
    }
}

fn mirror(network: &mut Network, mut call: Term, refreshes: &mut Vec<(usize, Statement)>) -> Variable {
    // It is also run in states in which no guard would have called it.
    make_total(&mut call, network);
    let (range, state) = (network.range(&call), network.starting_at(network.processes.iter().map(|_| 0)));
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

/// For a format in which all elements of an array start alike. A first step sets the others, before anything else moves.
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
    let (event, mut update) = (network.add_event("start"), network.add_update(statements));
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
        Term::All(parts) => *term = Term::junction(true, std::mem::take(parts)),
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
