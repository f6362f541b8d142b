//! Free networks against the second search, and in each spelling.

use super::generate;
use crate::base::diagnostic::Code;
use crate::base::number::{Random, seeds};
use crate::engine::{self, Engine, Resources};
use crate::format::tchecker::{parse_tck, tck_text};
use crate::language::model::Property;
use crate::network::Network;
use crate::question::NamedQuestion;
use crate::regions;
use crate::rewrite::Feature;

#[test]
fn the_engine_and_the_search_over_regions_agree() {
    let mut answers = [[0; 2]; 2];
    for seed in seeds(400) {
        let property = [Property::Reach, Property::Buchi][seed as usize % 2];
        let free = generate(&Feature::ALL, property, true, &mut Random::new(seed)).unwrap();
        for (goal, apart) in free.goals.iter().zip([false, false, true]) {
            let question = NamedQuestion { is_apart: apart, ..NamedQuestion::new(property, goal) };
            let problem = question.about(free.network.clone()).unwrap();
            let answer = engine::answer(&problem, &Resources::default()).unwrap().answer;
            if let Some(second) = regions::answer(&problem, 4_000) {
                assert_eq!(answer, second, "seed {seed}, {goal:?}, {property:?}\n{}", tck_text(&free.network));
                answers[usize::from(apart)][usize::from(!answer.is_empty())] += 1;
            }
        }
    }
    assert!(answers.as_flattened().iter().all(|count| *count > 30), "{answers:?}");
}

#[test]
fn every_spelling_reads_back_with_the_same_states() {
    let states = |network: &Network| {
        let engine = Engine::new(network, None).unwrap();
        let describe = |state: &Vec<i32>| {
            let names: Vec<_> = engine.semantics.locations(state).map(|location| location.name.to_string()).collect();
            let values = network.ints.iter().flat_map(|int| int.cell_names()).zip(&state[names.len()..]);
            (values.map(|(name, value)| (name, *value)).collect::<std::collections::BTreeSet<_>>(), names)
        };
        engine.reachable_states().unwrap().iter().map(describe).collect::<std::collections::BTreeSet<_>>()
    };
    for seed in seeds(400) {
        let network = generate(Feature::all_before(Feature::Diagonals), Property::Reach, true, &mut Random::new(seed))
            .unwrap()
            .network;
        for spelling in [None, Some(seed)] {
            let text = tck_text(&Network { spelling, ..network.clone() });
            let file = parse_tck(&text).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
            let may_idle = network.syncs.iter().any(|sync| network.may_idle(sync));
            assert!(
                may_idle || file.warnings.iter().all(|warning| warning.code != Code::Tchecker),
                "{:?}\n{text}",
                file.warnings
            );
            assert!(states(&file.network) == states(&network), "seed {seed}\n{text}");
        }
    }
}

/// Below -2^15, negative, zero, positive, or from 2^15 on.
fn class(value: i64) -> usize {
    [-32_767, 0, 1, 32_768].partition_point(|end| *end <= value)
}

#[test]
fn each_operator_meets_each_sign_and_size_of_operand() {
    use crate::network::{IgnoredClocks, Statement, Term};
    let mut met = std::collections::BTreeSet::new();
    // Half of a campaign's first 1,000 tests are free networks.
    for seed in 0..490 {
        let network = generate(&Feature::ALL, Property::Reach, true, &mut Random::new(seed)).unwrap().network;
        let engine = Engine::new(&network, None).unwrap();
        let evaluator = engine.semantics.evaluator(crate::base::number::Rational::ZERO);
        let mut note = |term: &Term, state: &[i32]| {
            term.walk(&mut |term| {
                let (left, symbol, right) = match term {
                    Term::Arithmetic(left, rest) => (&**left, rest[0].0.symbol(), &rest[0].1),
                    Term::Compare(left, op, right) => (&**left, op.symbol(), &**right),
                    Term::Negate(inner) => (&**inner, "negate", &**inner),
                    Term::Not(inner) => (&**inner, "!", &**inner),
                    _ => return,
                };
                if let [Ok(left), Ok(right), Ok(_)] = [left, right, term].map(|part| evaluator.term(part, state)) {
                    met.insert((symbol, class(left), class(right)));
                }
            })
        };
        for state in engine.reachable_states().unwrap() {
            for edge in network
                .processes
                .iter()
                .zip(&state)
                .flat_map(|(process, at)| process.edges.iter().filter(|edge| edge.source as i32 == *at))
            {
                for test in &network[edge.guard] {
                    note(test.term(), &state);
                }
                for (index, statement) in network[edge.update].iter().enumerate() {
                    let mut state = state.clone();
                    evaluator.run(&network[edge.update][..index], &mut state, &mut IgnoredClocks).unwrap();
                    if let Statement::SetInt { value: term, .. } | Statement::If { condition: term, .. } = statement {
                        note(term, &state);
                    }
                }
            }
        }
    }
    let binary = ["+", "-", "*", "/", "%", "<", "<=", "==", "!=", ">=", ">"].into_iter();
    let rows = binary.flat_map(|symbol| (0..25).map(move |cell| (symbol, cell / 5, cell % 5)));
    let rows =
        rows.chain(["negate", "!"].into_iter().flat_map(|symbol| (0..5).map(move |class| (symbol, class, class))));
    let missing: Vec<_> = rows.filter(|row| !matches!(row, ("/" | "%", _, 2)) && !met.contains(row)).collect();
    assert_eq!(missing, []);
}
