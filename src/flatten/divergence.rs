//! Divergent time: Zeno runs must not accept.
//!
//! Where no accepting cycle bounds a clock without resetting it, every infinite path already has a divergent run, and
//! nothing is added. Elsewhere an accepting location hands its label to a twin, which can be entered only once in each
//! period of a new clock. Any positive period is right. The largest bound on the cycle is used, so that a checker does
//! not have to count up to it in units.
//!
//! In a tile with several processes, the label moves to an observer. It accepts once in each period, if since the last
//! time the main process has been in an accepting location and some process has taken a step.

use rustc_hash::FxHashMap;

use super::View;
use crate::base::limits;
use crate::base::number::Cmp;
use crate::language::model::{Atom, Bound, ClockSet};
use crate::network::{ACCEPTING, Edge, Location, Network, Statement, Term, Test, Urgency};
use crate::question::Goal;

/// Accepting locations where a run may be Zeno, and the bounds that make up their period.
pub struct Risk {
    locations: Vec<usize>,
    period: Vec<Term>,
}

pub fn risks(network: &Network, view: &View) -> Vec<Risk> {
    let locations = &network.processes[0].locations;
    let accepting: Vec<usize> = (0..locations.len())
        .filter(|index| locations[*index].carries(ACCEPTING) && !locations[*index].is_shared)
        .collect();
    let automaton = view.automaton(network, &accepting);
    let risk = |(edges, blocking): (Vec<usize>, ClockSet)| {
        let edges = || edges.iter().map(|edge| &automaton.edges[*edge]);
        let mut locations: Vec<usize> =
            edges().map(|edge| edge.source).filter(|at| automaton.locations[*at].accepting).collect();
        locations.dedup();
        let atoms = edges()
            .flat_map(|edge| automaton.tests(edge))
            .flatten()
            .filter(|atom| blocking.is_empty() || blocking.contains(atom.clock));
        let meaning = locations.first().and_then(|at| network.meaning_at(&network.processes[0].locations[*at]));
        Risk { locations, period: period(atoms, meaning) }
    };
    automaton.zeno_risks().into_iter().map(risk).collect()
}

/// The largest of the upper bounds, and 1. A period has passed when each of its terms has.
fn period<'a>(atoms: impl Iterator<Item = &'a Atom>, meaning: Option<u32>) -> Vec<Term> {
    let mut largest = 1;
    let mut mu = None;
    for atom in atoms.filter(|atom| atom.op.bounds_above()) {
        match atom.bound {
            Bound::Constant(value) => largest = largest.max(value.min(limits::CONSTANT) as i64),
            Bound::Mu => mu = meaning.map(Term::Mu),
        }
    }
    [Term::Constant(largest)].into_iter().chain(mu).collect()
}

/// The observer's period, if a tile with several processes accepts and could hold time back.
pub fn shared_risk(network: &Network, view: &View) -> Option<Vec<Term>> {
    let goal =
        network.processes[0].locations.iter().find(|location| location.is_shared && location.carries(ACCEPTING))?;
    let mut atoms = Vec::<&Atom>::new();
    let mut has_urgent = false;
    for process in &network.processes {
        for edge in process.edges.iter().filter(|edge| process.locations[edge.target as usize].is_shared) {
            let target = &process.locations[edge.target as usize];
            atoms.extend(view.atoms(edge.guard).iter().chain(view.atoms(target.invariant)));
            has_urgent |= target.urgency != Urgency::Normal;
        }
    }
    let can_hold_time = has_urgent || atoms.iter().any(|atom| atom.op.bounds_above());
    can_hold_time.then(|| period(atoms.into_iter(), network.meaning_at(goal)))
}

pub fn enforce(network: &mut Network, risks: &[Risk], shared_period: Option<Vec<Term>>) {
    if risks.is_empty() && shared_period.is_none() {
        return;
    }
    let clock = network.add_clock("tick");
    add_twins(network, risks, clock);
    if let Some(period) = shared_period {
        add_observer(network, period, clock);
    }
}

fn add_observer(network: &mut Network, period: Vec<Term>, clock: usize) {
    let [inside, seen, stepped] = ["inside", "seen", "stepped"].map(|name| network.add_int(name, 0, 1, 0));
    let followers = network.followers();
    let mut processes = std::mem::take(&mut network.processes);
    let accepts = |location: &Location| location.is_shared && !location.labels.is_empty();
    let one = Term::Constant(1);
    let mut updates = FxHashMap::default();
    for (index, process) in processes.iter_mut().enumerate() {
        for at in 0..process.edges.len() {
            let edge = process.edges[at];
            let change = process.change(&edge, accepts);
            let steps = process.locations[edge.target as usize].is_shared && !followers.contains(&(index, edge.event));
            let notes = [
                steps.then(|| stepped.set(one.clone())),
                inside.add(change),
                (change > 0).then(|| seen.set(one.clone())),
            ];
            if steps || change != 0 {
                process.edges[at].update = *updates
                    .entry((edge.update, steps, change))
                    .or_insert_with(|| network.then(edge.update, notes.into_iter().flatten()));
            }
        }
        for location in process.locations.iter_mut().filter(|location| location.is_shared) {
            location.labels.clear();
        }
    }
    network.processes = processes;

    let elapsed = period.into_iter().map(|bound| Test::Clock { clock: clock.into(), op: Cmp::Ge, bound });
    let guard =
        network.add_condition([seen.is(Cmp::Eq, 1), stepped.is(Cmp::Eq, 1)].into_iter().chain(elapsed).collect());
    let update =
        network.add_update(vec![Statement::reset(clock), stepped.set(Term::Constant(0)), seen.set(inside.read())]);
    let index = network.add_process("Progress");
    let observer = &mut network.processes[index];
    let source = observer.add_location("waiting", Location { initial: true, ..Location::default() });
    let target =
        observer.add_location("tick", Location { urgency: Urgency::Committed, ..Goal::accepting().location() });
    observer.edges.extend([
        Edge { source, target, guard, update, ..Edge::default() },
        Edge { source: target, target: source, ..Edge::default() },
    ]);
}

fn add_twins(network: &mut Network, risks: &[Risk], clock: usize) {
    let mut process = std::mem::take(&mut network.processes[0]);
    let mut twins = FxHashMap::default();
    for (risk, location) in risks.iter().flat_map(|risk| risk.locations.iter().map(move |location| (risk, *location))) {
        let twin = Location { initial: false, ..process.locations[location].clone() };
        process.locations[location].labels.clear();
        twins.insert(location as u32, (process.add_location("tick", twin), &risk.period));
    }
    let mut guards = FxHashMap::default();
    let mut updates = FxHashMap::default();
    for index in 0..process.edges.len() {
        let edge = process.edges[index];
        if let Some(&(source, _)) = twins.get(&edge.source) {
            process.edges.push(Edge { source, ..edge });
        }
        if let Some(&(target, period)) = twins.get(&edge.target) {
            let elapsed =
                period.iter().map(|bound| Test::Clock { clock: clock.into(), op: Cmp::Ge, bound: bound.clone() });
            let guard = *guards.entry((edge.guard, period)).or_insert_with(|| network.and(edge.guard, elapsed));
            let update =
                *updates.entry(edge.update).or_insert_with(|| network.then(edge.update, [Statement::reset(clock)]));
            process.edges.push(Edge { target, guard, update, ..edge });
        }
    }
    network.processes[0] = process;
}
