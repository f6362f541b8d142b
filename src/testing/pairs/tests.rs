//! Holds the games on zones against regions and against the weights, and replays their witnesses.

use petgraph::graphmap::DiGraphMap;

use super::automata::{INPUTS, deterministic, nondeterministic};
use super::{free_game, twins};
use crate::base::number::{Random, seeds};
use crate::engine::game::{Round, Solved, Witness};
use crate::engine::{self, Concrete, Resources, Semantics};
use crate::format::tchecker::{parse_problem, problem_text};
use crate::language::model::{Kind, Property};
use crate::network::Network;
use crate::question::{Answer, Ask, Consistency, NamedQuestion, Pair, Problem, Question, Relation, Side};
use crate::regions;
use crate::rewrite::Feature;
use crate::rewrite::related::{Keeps, REWRITES};
use crate::testing::generate::{Recipe, generate};

const GAMES: [Ask; 4] = [Ask::Bisimulation, Ask::Simulation, Ask::Refinement, Ask::Consistency];

fn features() -> &'static [Feature] {
    Feature::all_before(Feature::Costs)
}

fn holds(problem: &Problem) -> bool {
    let found = engine::answer(problem, &Resources::default());
    !found.unwrap_or_else(|error| panic!("{error:?}\n{}", problem_text(problem))).answer.is_empty()
}

fn game(seed: u64) -> (Problem, bool) {
    let wanted = (seed / 4).is_multiple_of(2);
    (free_game(GAMES[seed as usize % 4], wanted, features(), &mut Random::new(seed)).unwrap(), wanted)
}

#[test]
fn zones_and_regions_agree_on_each_game() {
    let mut compared = 0;
    for seed in seeds(600) {
        let (problem, wanted) = game(seed);
        if let Some(answer) = regions::answer(&problem, 8_000) {
            assert_eq!(answer, Answer::Truth(wanted), "seed {seed}\n{}", problem_text(&problem));
            compared += 1;
        }
    }
    assert!(compared * 10 > seeds(600).count() * 8, "{compared}");
}

#[test]
fn they_agree_where_a_late_input_counts_too() {
    let mut differing = 0;
    for seed in seeds(600) {
        let network = deterministic(features(), &mut Random::new(seed));
        let answers = [true, false].map(|escapes_late_inputs| {
            let question = Consistency { inputs: INPUTS.map(str::to_owned).to_vec(), escapes_late_inputs };
            let problem = Problem { network: network.clone(), question: Question::Consistency(question) };
            let holds = holds(&problem);
            let second = regions::answer(&problem, 8_000);
            assert!(second.is_none_or(|second| second == Answer::Truth(holds)), "{}", problem_text(&problem));
            holds
        });
        differing += usize::from(answers[0] != answers[1]);
    }
    assert!(differing > 0);
}

#[test]
fn a_loss_comes_round_a_loop() {
    // Time stops at 2. The input at 0 leads there, and no output comes before it.
    let text = "system:S\nevent:i\nevent:o\nclock:1:x\nprocess:P\nlocation:P:a{initial: : invariant:x<=2}\n\
        location:P:b{}\nedge:P:a:a:i{provided:x==0 : do:x=2}\nedge:P:a:b:o{provided:x==1}\n";
    let network = crate::format::tchecker::parse_tck(text).unwrap().network;
    assert!(!holds(&Problem { network, question: Question::Consistency(Consistency::with_inputs(&["i".to_owned()])) }));
}

#[test]
fn each_rewrite_keeps_what_it_says() {
    for (place, rewrite) in REWRITES.iter().enumerate() {
        let mut changed = 0;
        for seed in seeds(60) {
            let random = &mut Random::new(seed);
            let is_deterministic = seed % 2 == 0;
            let original = if is_deterministic { deterministic } else { nondeterministic }(features(), random);
            let inputs = INPUTS.map(str::to_owned);
            let mut result = original.clone();
            rewrite.apply(&mut result, &inputs, features(), random);
            let asks: &[Ask] = match (rewrite.keeps, is_deterministic) {
                (Keeps::Everything, true) => &[Ask::Bisimulation, Ask::Refinement],
                (Keeps::Everything | Keeps::Bisimilarity, _) => &[Ask::Bisimulation],
                (Keeps::Order, true) => &[Ask::Simulation, Ask::Refinement],
                (Keeps::Order, false) => &[Ask::Simulation],
            };
            for ask in asks {
                let question = NamedQuestion::asking(*ask, &[], &inputs);
                let problem = question.about_both(result.clone(), Some(original.clone())).unwrap();
                let text = problem_text(&problem);
                assert!(holds(&parse_problem(&text, &question).unwrap()), "{place} {ask:?}\n{text}");
                changed += usize::from(
                    text != problem_text(&question.about_both(original.clone(), Some(original.clone())).unwrap()),
                );
            }
        }
        assert!(changed > 0, "{place}");
    }
}

#[test]
fn twins_differ_exactly_where_the_weights_say() {
    let mut answers = [0; 2];
    for seed in seeds(250) {
        let random = &mut Random::new(seed);
        let kind = *random.pick(&[Kind::Plain, Kind::Parametric]);
        let recipe = Recipe {
            tiles: Some(random.between(1, 6)),
            kind: Some(kind),
            property: Property::Reach,
            ..Recipe::default()
        };
        let case = generate(&recipe, random).unwrap();
        let compiled = case.compilation.model(None).unwrap();
        let point = if kind == Kind::Parametric { &case.pivot[..] } else { &[] };
        let relation = *random.pick(&[Relation::Bisimulation, Relation::Simulation]);
        let Some((problem, expected)) = twins(compiled, point, relation, features(), random) else { continue };
        let text = problem_text(&problem);
        assert_eq!(
            holds(&parse_problem(&text, &NamedQuestion::of(&problem)).unwrap()),
            expected,
            "seed {seed}\n{text}"
        );
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|count| *count > 60), "{answers:?}");
}

#[test]
fn constants_a_million_times_as_large_change_no_count() {
    for seed in seeds(120) {
        let (mut problem, wanted) = game(seed);
        let usage = |problem: &Problem| {
            let meter = std::sync::Arc::new(engine::Meter::default());
            let found = engine::answer(problem, &Resources { meter: Some(meter.clone()), ..Resources::default() });
            assert_eq!(found.unwrap().answer, Answer::Truth(wanted), "seed {seed}");
            meter.read()
        };
        if problem
            .networks()
            .any(|network| network.has_diagonals() || network.max_constant() > 100 || network.has_variable_bounds())
        {
            continue;
        }
        let small = usage(&problem);
        for network in problem.networks_mut() {
            network.follows_tchecker = false;
            network.stretch(1_000_000).unwrap();
        }
        assert!(usage(&problem).visited <= 2 * small.visited, "seed {seed}");
    }
}

fn concrete(round: &Round, side: Side, first_clocks: usize) -> Concrete {
    let (first, second) = round.clocks.split_at(first_clocks);
    Concrete { state: round.states[side.index()].clone(), clocks: [first, second][side.index()].to_vec() }
}

fn replay(first: &Network, pair: &Pair, witness: &Witness) {
    let semantics = [Semantics::new(first), Semantics::new(&pair.second)];
    let at = |round: usize, side: Side| concrete(&witness.rounds[round], side, first.clocks.len());
    let starter = witness.side;
    assert!(pair.relation.challenges_with_time(starter));
    let starts = Concrete::starts(&semantics[starter.index()]);
    let start = starts.iter().find(|start| start.state == witness.start).unwrap();
    let answers = Vec::from_iter(witness.openings.iter().map(|round| at(*round, starter.other())));
    assert_eq!(answers, Concrete::starts(&semantics[starter.other().index()]));
    assert!(witness.openings.iter().all(|round| at(*round, starter) == *start));
    let mut order = DiGraphMap::<usize, (), rustc_hash::FxBuildHasher>::default();
    for (number, round) in witness.rounds.iter().enumerate() {
        let [own, other] = [round.side, round.side.other()];
        let waited = at(number, own).after(&semantics[own.index()], round.delay).unwrap();
        let other_waited = at(number, other).after(&semantics[other.index()], round.delay);
        let Some(step) = &round.step else {
            assert!(other_waited.is_none() && pair.relation.challenges_with_time(own));
            continue;
        };
        let is_input = pair.inputs.iter().any(|input| round.events == [input.clone()]);
        assert!(pair.relation.challenges_with_step(own, is_input));
        let steps = waited.steps(&semantics[own.index()], &round.events, &pair.inputs);
        let (_, moved) = steps.iter().find(|(edges, _)| edges == step).unwrap();
        let answers = other_waited.unwrap().steps(&semantics[other.index()], &round.events, &pair.inputs);
        assert_eq!(answers.len(), round.replies.len());
        for ((edges, answered), reply) in answers.iter().zip(&round.replies) {
            assert_eq!((edges, answered), (&reply.edges, &at(reply.next, other)));
            // Two syncs may have the same edges.
            assert!(at(reply.next, own) == *moved || steps.contains(&(step.clone(), at(reply.next, own))));
            order.add_edge(number, reply.next, ());
        }
    }
    assert!(!petgraph::algo::is_cyclic_directed(&order));
}

#[test]
fn each_witness_replays_and_answers_every_reply() {
    let mut branching = 0;
    for seed in seeds(500) {
        let ask = GAMES[seed as usize % 3];
        let problem = free_game(ask, false, features(), &mut Random::new(seed)).unwrap();
        let Question::Pair(pair) = &problem.question else { unreachable!() };
        let both = problem.network.beside(&pair.second);
        let witness = Solved::play(&both, pair, &Resources::default()).unwrap().witness().unwrap().unwrap();
        replay(&problem.network, pair, &witness);
        branching += usize::from(witness.rounds.iter().any(|round| round.replies.len() > 1));
    }
    assert!(branching > 10, "{branching}");
}
