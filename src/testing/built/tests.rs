use super::*;
use crate::base::number::seeds;
use crate::engine::{self, Engine, Resources};
use crate::format::tchecker::parse_problem;
use crate::question::Answer;

fn each_built(sizes: impl Fn(&Family, &mut Random) -> u64, rounds: u64, check: impl Fn(&Family, &Built, &str)) {
    for family in families() {
        for seed in seeds(rounds) {
            let random = &mut Random::new(seed);
            let property = family.property.unwrap_or(*random.pick(&[Property::Reach, Property::Buchi]));
            let blueprint = Blueprint { family: family.name.to_owned(), size: sizes(family, random), seed };
            check(family, &blueprint.build(property).unwrap(), &blueprint.to_string());
        }
    }
}

#[test]
fn the_engine_gives_each_the_answer_that_it_was_built_for_and_finds_each_flaw() {
    let size = |_: &Family, random: &mut Random| *random.pick(&[2, 3, 4, 8, 9, 17, 33, 70]);
    each_built(size, 200, |_, built, name| {
        let found = parse_problem(&built.text, &built.question).map_err(|error| error.message).and_then(|problem| {
            let unable = |error: engine::SearchError| error.diagnostic.message;
            Engine::new(&problem.network, None).and_then(|engine| engine.reachable_states()).map_err(unable)?;
            Ok(engine::answer(&problem, &Resources::default()).map_err(unable)?.answer)
        });
        match built.demand {
            Demand::Answer { accepts } | Demand::Economy { accepts, .. } => {
                assert_eq!(found, Ok(Answer::Truth(accepts)), "{name}\n{}", built.text);
            }
            Demand::Error => assert!(found.is_err(), "{name}\n{}", built.text),
        }
    });
}

#[test]
fn the_largest_of_each_family_is_within_what_we_read() {
    each_built(
        |family, _| *family.sizes.end(),
        8,
        |_, built, name| {
            let problem = parse_problem(&built.text, &built.question).map(drop).map_err(|error| error.message);
            assert!(built.demand == Demand::Error || problem.is_ok(), "{name}: {problem:?}");
        },
    );
}

#[test]
fn a_near_miss_differs_from_its_twin_in_a_few_lines() {
    for family in families() {
        for seed in seeds(20) {
            let [twin, miss] = [2 * seed, 2 * seed + 1].map(|seed| {
                Blueprint { family: family.name.to_owned(), size: 20, seed }.build(Property::Buchi).unwrap().text
            });
            let differing =
                |one: &str, other: &str| one.lines().filter(|line| !other.lines().any(|same| same == *line)).count();
            assert!(twin != miss && differing(&twin, &miss).max(differing(&miss, &twin)) <= 3, "{twin}\n{miss}");
        }
    }
}
