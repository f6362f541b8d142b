//! Free games. The second network of a pair is the first, rewritten so that the relation holds, and then perhaps
//! changed a little. The built-in engine says whether that broke it.

use super::automata::{INPUTS, deterministic, nondeterministic};
use crate::base::number::Random;
use crate::engine::{self, Engine, Resources};
use crate::language::model::Property;
use crate::network::Network;
use crate::question::{Ask, NamedQuestion, Problem, Relation};
use crate::rewrite::Feature;
use crate::rewrite::related::{Keeps, REWRITES};
use crate::testing::{free, mutate};

/// A larger game would slow a campaign more than it tests a checker.
const MOST_STATES: u64 = 3_000;

/// `None` if it is too large, a run aborts, or it is no question that can be asked.
fn holds(problem: &Problem) -> Option<bool> {
    for network in problem.networks() {
        Engine::new(network, Some(MOST_STATES)).ok()?.reachable_states().ok()?;
    }
    engine::answer(problem, &Resources::states(MOST_STATES)).ok().map(|found| !found.answer.is_empty())
}

/// One that keeps within these features, and has the `wanted` answer.
pub fn free_game(ask: Ask, wanted: bool, features: &[Feature], random: &mut Random) -> Option<Problem> {
    const ATTEMPTS: usize = 100;
    let inputs = INPUTS.map(str::to_owned);
    let question = NamedQuestion::asking(ask, &[], &inputs);
    let consistency = NamedQuestion::asking(Ask::Consistency, &[], &inputs);
    (0..ATTEMPTS).find_map(|_| {
        let network = if ask.has_inputs() {
            deterministic(features, random)
        } else if random.chance(12) {
            free::generate(features, Property::Buchi, true, random)?.network
        } else {
            nondeterministic(features, random)
        };
        // Checkers of refinement may refuse anything else.
        if ask == Ask::Refinement && !holds(&consistency.about(network.clone()).ok()?)? {
            return None;
        }
        game_on(network, &question, wanted, features, random)
    })
}

/// A game on this network or one like it, with the `wanted` answer, if a few small changes find one.
pub fn game_on(
    network: Network,
    question: &NamedQuestion,
    wanted: bool,
    features: &[Feature],
    random: &mut Random,
) -> Option<Problem> {
    const CHANGES: usize = 6;
    let problem = match question.ask.relation() {
        Some(relation) => related(network, relation, question, features, random),
        None => question.about(network).ok(),
    }?;
    let is_wanted = |problem: &Problem| Feature::beyond(features, problem).is_empty() && holds(problem) == Some(wanted);
    // A change that happens to keep the answer makes a harder test than none.
    let changes = if wanted && random.chance(50) { 0 } else { CHANGES };
    let changed = (0..changes).map(|_| changed(problem.clone(), random)).find(is_wanted);
    changed.or_else(|| Some(problem).filter(is_wanted))
}

fn related(
    network: Network,
    relation: Relation,
    question: &NamedQuestion,
    features: &[Feature],
    random: &mut Random,
) -> Option<Problem> {
    let mut sides = [network.clone(), network];
    let suitable = Vec::from_iter(REWRITES.iter().filter(|rewrite| match rewrite.keeps {
        Keeps::Everything => true,
        Keeps::Bisimilarity => relation != Relation::Refinement,
        Keeps::Order => relation != Relation::Bisimulation,
    }));
    for _ in 0..random.between(1, 6) {
        let rewrite = random.pick(&suitable);
        let side = if rewrite.keeps == Keeps::Order { 0 } else { usize::from(random.chance(75)) };
        rewrite.apply(&mut sides[side], &question.inputs, features, random);
    }
    let [first, second] = sides;
    question.about_both(first, Some(second)).ok()
}

fn changed(mut problem: Problem, random: &mut Random) -> Problem {
    let side = random.below(problem.networks().count());
    if let Some(network) = problem.networks_mut().nth(side) {
        network.unshare();
        if random.chance(75) { mutate::change(network, random) } else { change_an_edge(network, random) }
    }
    problem
}

/// An edge goes, or leads elsewhere.
fn change_an_edge(network: &mut Network, random: &mut Random) {
    let place = random.below(network.processes.len());
    let Some(process) = network.processes.get_mut(place).filter(|process| !process.edges.is_empty()) else { return };
    let edge = random.below(process.edges.len());
    if random.chance(50) {
        process.edges.remove(edge);
    } else {
        process.edges[edge].target = random.below(process.locations.len()) as u32;
    }
}
