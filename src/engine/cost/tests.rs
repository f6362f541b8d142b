//! Least costs against the oracle, and on networks against a search in whole units of time.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use crate::base::number::{Cost, Random, Rational, seeds};
use crate::engine::tests::{asking, network_of};
use crate::engine::{Resources, Semantics, answer, random_network};
use crate::format::emit::lower;
use crate::language::model::{Kind, Property};
use crate::network::Network;
use crate::question::LeastCost;
use crate::question::{Answer, Goal, Problem, Question};
use crate::rewrite::Feature;
use crate::testing::generate::{Recipe, generate};

#[test]
fn priced_models_cost_what_their_weights_say() {
    let mut unreachable = 0;
    let mut attained = 0;
    let mut approached = 0;
    for seed in seeds(400) {
        let recipe = Recipe { kind: Some(Kind::Priced), tiles: Some(1 + seed % 12), ..Recipe::default() };
        let compilation = generate(&recipe, &mut Random::new(seed)).unwrap().compilation;
        let compiled = compilation.model(None).unwrap();
        let found = answer(&lower(compiled, &Feature::ALL).unwrap(), &Resources::states(100_000));
        let cost = found.unwrap_or_else(|error| panic!("{error:?}\n{}", compilation.text())).answer;
        assert_eq!(cost, compiled.answer.value, "seed {seed}\n{}", compilation.text());
        match cost {
            Answer::Cost(Cost::Infinite) => unreachable += 1,
            Answer::Cost(cost) if cost.is_attained() => attained += 1,
            _ => approached += 1,
        }
    }
    assert!(unreachable > 20 && attained > 20 && approached > 20, "{unreachable}, {attained}, {approached}");
}

/// Without strict bounds, some cheapest run waits only whole units (Behrmann and others, 2001).
fn in_whole_units(network: &Network, goal: &Goal) -> Cost {
    const MU: Rational = Rational::ZERO;
    let semantics = Semantics::new(network);
    let beyond_all_bounds = Rational::whole(5);
    let mut waiting = BinaryHeap::new();
    for state in semantics.initial_states().unwrap() {
        waiting.push((Reverse(0), state, vec![Rational::ZERO; network.clocks.len()]));
    }
    let mut seen = BTreeSet::new();
    while let Some((Reverse(cost), state, mut clocks)) = waiting.pop() {
        if !semantics.settle(MU, &state, &mut clocks).unwrap() || !seen.insert((state.clone(), clocks.clone())) {
            continue;
        } else if semantics.is_goal(goal, &state) {
            return Cost::exactly(cost);
        }
        if semantics.may_delay(&state) {
            let later = clocks.iter().map(|value| value.checked_add(Rational::ONE).unwrap().min(beyond_all_bounds));
            let rate: u64 = semantics.locations(&state).map(|location| location.rate).sum();
            waiting.push((Reverse(cost + rate), state.clone(), later.collect()));
        }
        let mut moves = Vec::new();
        semantics.moves(&state, &mut moves).unwrap();
        for step in moves {
            let mut next = state.clone();
            let mut values = clocks.clone();
            if semantics.fire(MU, &mut next, &mut values, &step).unwrap() {
                let price: u64 = step.iter().map(|edge| semantics.edge(*edge).cost).sum();
                let values = values.into_iter().map(|value| value.min(beyond_all_bounds)).collect();
                waiting.push((Reverse(cost + price), next, values));
            }
        }
    }
    Cost::Infinite
}

#[test]
fn closed_networks_cost_what_their_runs_in_whole_units_do() {
    let mut amounts = BTreeSet::new();
    for seed in seeds(1500) {
        let text = random_network(seed).replace("x - y", "x").replace(" < ", " <= ").replace(" > ", " >= ");
        let mut network = network_of(&text);
        let mut random = Random::stream(seed, 1);
        for process in &mut network.processes {
            for location in &mut process.locations {
                location.rate = random.between(0, 6);
            }
            for edge in &mut process.edges {
                edge.cost = random.between(0, 2);
            }
        }
        let acceptance = asking(&network, Property::Reach);
        let right = in_whole_units(&network, &acceptance.goal);
        let problem = Problem { network, question: Question::Cost(LeastCost(acceptance)) };
        let said = answer(&problem, &Resources::states(100_000)).unwrap().answer;
        assert_eq!(said, Answer::Cost(right), "seed {seed}\n{text}");
        amounts.insert(right);
    }
    assert!(amounts.len() > 20, "{amounts:?}");
}
