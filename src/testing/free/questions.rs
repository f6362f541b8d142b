//! What to ask about a network: the labels on which a slightly wrong semantics would answer otherwise.

use std::collections::BTreeSet;

use crate::base::number::{Cmp, Random, Rational};
use crate::engine::Engine;
use crate::language::model::Property;
use crate::network::{Network, Statement, Test};
use crate::question::{Acceptance, Goal, Problem, Question};
use crate::rewrite::Feature;

/// A larger zone graph would slow a checker more than it tests it.
const MOST_STATES: u64 = 700;

/// Two labels that one state carries. One label is a pair with itself.
type Pair = [u32; 2];

pub struct FreeNetwork {
    pub network: Network,
    /// The labels of each goal to ask about.
    pub goals: Vec<Vec<String>>,
}

pub struct Survey {
    network: Network,
    reached: BTreeSet<Pair>,
    /// The labels of the state that is found last.
    farthest: Vec<u32>,
    /// For each misreading that makes a difference, the pairs that it gains or loses.
    differences: Vec<Vec<Pair>>,
}

/// The labels of each state that a run gets to, the nearer ones first.
fn explore(engine: &Engine) -> Option<Vec<Vec<u32>>> {
    let labels = |state: &Vec<i32>| {
        engine.semantics.locations(state).flat_map(|location| location.labels.iter().copied()).collect()
    };
    Some(engine.reachable_states().ok()?.iter().map(labels).collect())
}

fn pairs(states: &[Vec<u32>]) -> BTreeSet<Pair> {
    let distinct: BTreeSet<&Vec<u32>> = states.iter().collect();
    distinct
        .into_iter()
        .flat_map(|labels| labels.iter().flat_map(|a| labels.iter().filter(move |b| a <= *b).map(move |b| [*a, *b])))
        .collect()
}

/// A network whose goal is still to be chosen, so that its features can be told.
pub fn unasked(network: Network) -> Problem {
    let acceptance = Acceptance { property: Property::Reach, goal: Goal::default() };
    Problem { network, question: Question::Acceptance(acceptance) }
}

/// The network as a checker with one small fault would see it.
fn misread(network: &Network, random: &mut Random) -> Network {
    let mut network = network.clone();
    match random.below(7) {
        0 | 1 => {
            let (from, to) = *random.pick(&[
                (Cmp::Lt, Cmp::Le),
                (Cmp::Le, Cmp::Lt),
                (Cmp::Gt, Cmp::Ge),
                (Cmp::Ge, Cmp::Gt),
                (Cmp::Eq, Cmp::Ge),
            ]);
            for test in network.conditions.iter_mut().flatten() {
                if let Test::Clock { op, .. } | Test::Diagonal { op, .. } = test
                    && *op == from
                {
                    *op = to;
                }
            }
        }
        2 => {
            for sync in &mut network.syncs {
                sync.reverse();
                sync[0].weak &= random.chance(50);
            }
        }
        3 => network.for_each_block(&mut |block| {
            block.retain(|statement| !matches!(statement, Statement::SetClock { .. }) || random.chance(70))
        }),
        _ => {
            let problem = unasked(network);
            let present = Vec::from_iter(Feature::REMOVABLE.into_iter().filter(|feature| feature.is_in(&problem)));
            network = problem.network;
            if let Some(feature) = present.get(random.below(present.len())) {
                feature.remove_from(&mut network);
            }
        }
    }
    network
}

impl Survey {
    /// `None` if the network has hardly a state, or too many.
    pub fn of(network: Network, random: &mut Random) -> Option<Survey> {
        const MISREADINGS: usize = 4;
        let engine = Engine::new(&network, Some(MOST_STATES)).ok()?;
        let states = explore(&engine).filter(|states| states.len() >= 4 && engine.zone_graph_size().is_ok())?;
        let reached = pairs(&states);
        let differences = (0..MISREADINGS).filter_map(|_| {
            let other = pairs(&explore(&Engine::new(&misread(&network, random), Some(MOST_STATES)).ok()?)?);
            Some(reached.symmetric_difference(&other).copied().collect::<Vec<_>>()).filter(|pairs| !pairs.is_empty())
        });
        Some(Survey { differences: differences.collect(), farthest: states.last()?.clone(), reached, network })
    }

    pub fn merit(&self) -> (usize, usize) {
        (self.differences.len(), self.reached.len())
    }

    /// Sets of labels, the more telling ones first.
    fn candidates(&self, several: bool, random: &mut Random) -> Vec<Vec<u32>> {
        let mut goals: Vec<Vec<u32>> = self.differences.iter().map(|pairs| random.pick(pairs).to_vec()).collect();
        let labels = self.network.labels.len();
        let mut others = vec![self.farthest.clone(), vec![*random.pick(&self.farthest)]];
        others.extend((0..8).map(|count| (0..1 + count % 2).map(|_| random.below(labels) as u32).collect()));
        random.shuffle(&mut others);
        goals.extend(others);
        for goal in &mut goals {
            random.shuffle(goal);
            goal.dedup();
            goal.truncate(if several { usize::MAX } else { 1 });
        }
        goals
    }

    /// One goal with each answer, where there is one, and a third. For cycles, the third is met only in
    /// different states.
    pub fn ask(self, property: Property, accepting: bool, several: bool, random: &mut Random) -> FreeNetwork {
        let mut chosen: [Option<Vec<u32>>; 3] = Default::default();
        let engine = Engine::new(&self.network, None);
        for goal in self.candidates(several, random) {
            let accepts = |is_apart: bool| {
                let acceptance = Acceptance { property, goal: Goal { labels: goal.clone(), is_apart } };
                engine
                    .iter()
                    .flat_map(|engine| engine.check(&acceptance, Rational::ZERO))
                    .any(|found| found.run.is_some())
            };
            let answer = accepts(false);
            let is_ambiguous = property == Property::Buchi && !answer && goal.len() > 1 && accepts(true);
            let is_third = is_ambiguous
                || (property == Property::Reach
                    && chosen[usize::from(answer != accepting)].as_ref().is_some_and(|known| *known != goal));
            chosen[if is_third { 2 } else { usize::from(answer != accepting) }].get_or_insert(goal);
            if chosen.iter().all(Option::is_some) {
                break;
            }
        }
        let names = |goal: Vec<u32>| goal.iter().map(|label| self.network.labels[*label as usize].clone()).collect();
        FreeNetwork { goals: chosen.into_iter().flatten().map(names).collect(), network: self.network }
    }
}
