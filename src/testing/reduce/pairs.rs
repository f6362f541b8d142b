//! Passes on both networks of a pair. Two related networks mostly stay so only if they lose the same things.

use super::sites::{Pass, Sites};
use crate::network::{Network, Term, Test};
use crate::question::{Problem, Question};

pub const PASSES: [Pass<Problem>; 5] = [
    Pass::single(copy_a_side),
    Pass::single(drop_namesakes),
    Pass::single(drop_an_edge_of_each),
    Pass::single(drop_a_test_everywhere),
    Pass::single(lower_a_constant_everywhere),
];

/// Which networks of a pair a pass on one network is applied to.
#[derive(Clone, Copy)]
pub enum Sides {
    /// At the same places in each.
    Both,
    First,
    Second,
}

impl Sides {
    pub fn of(problem: &Problem) -> &'static [Sides] {
        if problem.second().is_some() { &[Sides::Both, Sides::First, Sides::Second] } else { &[Sides::First] }
    }

    pub fn edit(self, pass: &Pass<Problem>, problem: &mut Problem, sites: &mut Sites) {
        let on_the_second = |problem: &mut Problem, sites: &mut Sites| {
            problem.swap();
            (pass.edit)(problem, sites);
            problem.swap();
        };
        match self {
            Sides::First => (pass.edit)(problem, sites),
            Sides::Second => on_the_second(problem, sites),
            Sides::Both => {
                on_the_second(problem, &mut sites.clone());
                (pass.edit)(problem, sites);
            }
        }
    }
}

/// The larger side becomes the smaller one.
fn copy_a_side(Problem { network, question }: &mut Problem, sites: &mut Sites) {
    let Question::Pair(pair) = question else { return };
    if network.size() <= pair.second.size() && sites.take() {
        (*pair.second).clone_from(network);
    } else if pair.second.size() <= network.size() && sites.take() {
        network.clone_from(&pair.second);
    }
}

/// Drops the edges of a location in both, and those of its clones, whose names start with its own.
fn drop_namesakes(problem: &mut Problem, sites: &mut Sites) {
    let Some(name) = sites.one_of(problem.network.locations().map(|location| location.name.clone())) else { return };
    for process in problem.networks_mut().flat_map(|network| &mut network.processes) {
        let is_named = |at: u32| process.locations[at as usize].name.starts_with(&*name);
        process.edges.retain(|edge| !is_named(edge.source) && !is_named(edge.target));
    }
}

/// Each edge with its event's name, as its process and its place there.
fn edges(network: &Network) -> Vec<(&str, [usize; 2])> {
    let processes = network.processes.iter().enumerate();
    let edges = processes
        .flat_map(|(index, process)| process.edges.iter().enumerate().map(move |(place, edge)| (edge, [index, place])));
    edges.map(|(edge, place)| (network.events[edge.event as usize].as_str(), place)).collect()
}

fn drop_an_edge_of_each(problem: &mut Problem, sites: &mut Sites) {
    /// The other passes must get this far first, since there is a place for each two edges.
    const MOST_EDGES: usize = 16;
    let first = edges(&problem.network);
    let second = problem.second().map(edges).unwrap_or_default();
    if first.len().max(second.len()) > MOST_EDGES {
        return;
    }
    let alike = first
        .iter()
        .flat_map(|one| second.iter().filter(move |other| one.0 == other.0).map(move |other| [one.1, other.1]));
    let Some(chosen) = sites.one_of(alike) else { return };
    for (network, [process, edge]) in problem.networks_mut().zip(chosen) {
        network.processes[process].edges.remove(edge);
    }
}

fn distinct_tests(problem: &Problem) -> Vec<Test> {
    let mut tests = Vec::new();
    for test in problem.networks().flat_map(Network::tests) {
        if !tests.contains(test) {
            tests.push(test.clone());
        }
    }
    tests
}

fn drop_a_test_everywhere(problem: &mut Problem, sites: &mut Sites) {
    let Some(gone) = sites.one_of(distinct_tests(problem)) else { return };
    for tests in problem.networks_mut().flat_map(|network| &mut network.conditions) {
        tests.retain(|test| *test != gone);
    }
}

/// All bounds from some value on are lowered alike, by one or by half of that value.
fn lower_a_constant_everywhere(problem: &mut Problem, sites: &mut Sites) {
    let bounds = distinct_tests(problem).into_iter().filter(|test| !test.clocks().is_empty());
    let values =
        bounds.filter_map(|test| if let Term::Constant(value @ 1..) = test.term() { Some(*value) } else { None });
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.dedup();
    let Some((least, by)) = sites.one_of(values.into_iter().flat_map(|value| [(value, 1), (value, value / 2)])) else {
        return;
    };
    for test in problem.networks_mut().flat_map(|network| &mut network.conditions).flatten() {
        if let Test::Clock { bound: Term::Constant(value), .. } = test
            && *value >= least
        {
            *value -= by;
        }
    }
}
