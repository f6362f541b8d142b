//! Divergent time: Zeno runs must not accept.
//!
//! Where no accepting cycle bounds a clock without resetting it, every infinite path already has a divergent run, and
//! nothing is added. Elsewhere an accepting location hands its label to a twin, which can be entered only once in each
//! period of a new clock. Any positive period is right. The largest bound on the cycle is used, so that a checker does
//! not have to count up to it in units.

use rustc_hash::FxHashMap;

use super::{Edge, Location, Network, Statement, Term, Test, View};
use crate::base::number::Cmp;
use crate::language::model::Bound;

/// Accepting locations where a run may be Zeno, and the bounds that make up their period.
pub struct Risk {
    locations: Vec<usize>,
    period: Vec<Term>,
}

pub fn risks(network: &Network, view: &View) -> Vec<Risk> {
    let locations = &network.processes[0].locations;
    let accepting: Vec<usize> = (0..locations.len()).filter(|index| network.is_goal(&locations[*index])).collect();
    let automaton = view.automaton(network, &accepting);
    let risk = |(edges, blocking): (Vec<usize>, crate::language::model::ClockSet)| {
        let edges = || edges.iter().map(|edge| &automaton.edges[*edge]);
        let mut locations: Vec<usize> =
            edges().map(|edge| edge.source).filter(|at| automaton.locations[*at].accepting).collect();
        locations.dedup();
        let atoms = edges().flat_map(|edge| automaton.tests(edge)).flatten();
        let (mut largest, mut mu) = (1, None);
        for atom in atoms.filter(|atom| blocking.contains(atom.clock) && atom.op.bounds_above()) {
            match atom.bound {
                Bound::Constant(value) => largest = largest.max(value as i64),
                Bound::Mu => mu = Some(Term::Mu),
            }
        }
        Risk { locations, period: [Term::Constant(largest)].into_iter().chain(mu).collect() }
    };
    automaton.zeno_risks().into_iter().map(risk).collect()
}

pub fn enforce(network: &mut Network, risks: &[Risk]) {
    if risks.is_empty() {
        return;
    }
    let clock = network.add_clock("tick");
    let mut process = std::mem::take(&mut network.processes[0]);
    let mut twins = FxHashMap::default();
    for (risk, location) in risks.iter().flat_map(|risk| risk.locations.iter().map(move |location| (risk, *location))) {
        let twin = Location { initial: false, ..process.locations[location].clone() };
        process.locations[location].labels.clear();
        twins.insert(location as u32, (process.add_location("tick", twin), &risk.period));
    }
    let (mut guards, mut updates) = (FxHashMap::default(), FxHashMap::default());
    for index in 0..process.edges.len() {
        let edge = process.edges[index];
        if let Some(&(source, _)) = twins.get(&edge.source) {
            process.edges.push(Edge { source, ..edge });
        }
        if let Some(&(target, period)) = twins.get(&edge.target) {
            let elapsed = period.iter().map(|bound| Test::Clock { clock, op: Cmp::Ge, bound: bound.clone() });
            let guard = *guards.entry((edge.guard, period)).or_insert_with(|| network.and(edge.guard, elapsed));
            let update =
                *updates.entry(edge.update).or_insert_with(|| network.then(edge.update, [Statement::reset(clock)]));
            process.edges.push(Edge { target, guard, update, ..edge });
        }
    }
    network.processes[0] = process;
}
