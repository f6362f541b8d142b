//! The oracle, the engine and the search over regions share no code, and must give the same chances.

use super::generate::{Recipe, generate};
use crate::base::number::Random;
use crate::engine::{self, Resources};
use crate::format::emit::{self, Emission};
use crate::format::reader::{Reader, unnamed};
use crate::format::tchecker::{parse_problem, tck_text};
use crate::format::{Target, is_reserved};
use crate::language::model::Kind;
use crate::network::FINAL;
use crate::question::{Answer, Ask, NamedQuestion, Problem, Question};
use crate::regions;
use crate::rewrite::Feature;
use crate::rewrite::disguise::{Disguises, OF_CHANCES};
use crate::testing::free::with_tosses;

fn by_engine(problem: &Problem) -> Answer {
    engine::answer(problem, &Resources::default()).unwrap().answer
}

fn is_telling(answer: &Answer) -> bool {
    matches!(answer, Answer::Chances(chances) if !chances.min.is_int() || !chances.max.is_int())
}

fn disguises(seed: u64) -> Disguises {
    let worn = (0..).zip(&OF_CHANCES).filter(|(place, _)| seed >> place & 1 == 1);
    Disguises { names: worn.map(|(_, disguise)| disguise.name.to_owned()).collect(), seed }
}

/// Each property of the JANI file that is written, as it reads back.
fn through_jani(emission: &Emission) -> Vec<Answer> {
    let Some(Reader::Properties(read)) = Target::Jani.format().reader else { panic!() };
    let file = read(&unnamed(&emission.model_file("m").text).unwrap(), &[]).unwrap();
    let ask = |question| by_engine(&Problem { network: file.network.clone(), question: Question::Chance(question) });
    file.properties.iter().map(|(_, question)| ask(question.clone().unwrap())).collect()
}

#[test]
fn the_oracle_agrees_with_the_engine_with_regions_and_with_what_is_written() {
    let (mut telling, mut by_regions, mut networks) = (0, 0, 0);
    for seed in 0..250 {
        let recipe = Recipe { kind: Some(Kind::Probabilistic), tiles: Some(1 + seed % 5), ..Recipe::default() };
        let case = generate(&recipe, &mut Random::new(seed)).unwrap();
        let (compiled, text) = (case.compilation.models().next().unwrap(), case.compilation.text());
        let right = &compiled.answer.value;
        let problem = emit::lower(compiled, &Feature::ALL).unwrap();
        assert_eq!(by_engine(&problem), *right, "seed {seed}\n{text}");
        if let Some(answer) = regions::answer(&problem, 3_000) {
            assert_eq!(answer, *right, "seed {seed}\n{text}");
            by_regions += 1;
        }
        let features = Target::Jani.format().allowed();
        let lowered = emit::lower(compiled, &features).unwrap();
        let emission = Emission::new(compiled, lowered, Target::Jani, &features, &[], &disguises(seed)).ok().unwrap();
        let [Answer::Chances(least), Answer::Chances(greatest)] = &through_jani(&emission)[..] else { panic!() };
        let Answer::Chances(both) = right else { panic!() };
        assert_eq!([&least.min, &greatest.max], [&both.min, &both.max], "seed {seed}\n{text}");
        telling += u32::from(is_telling(right));
        networks += u32::from(text.contains("process W"));
    }
    assert!(telling > 200 && by_regions > 100 && networks > 30, "{telling} {by_regions} {networks}");
}

#[test]
fn the_engine_agrees_with_regions_on_free_networks_with_deadlines() {
    let (mut telling, mut by_regions, mut written) = (0, 0, 0);
    for seed in 0..300 {
        let (network, deadline) = with_tosses(&Feature::ALL, &mut Random::new(seed)).unwrap();
        let text = tck_text(&network);
        for ask in [Ask::Pmin, Ask::Pmax] {
            let question = NamedQuestion { deadline, ..NamedQuestion::asking(ask, &[FINAL.to_owned()], &[]) };
            let mut problem = parse_problem(&text, &question).unwrap();
            let right = by_engine(&problem);
            if let Some(answer) = regions::answer(&problem, 3_000) {
                assert_eq!(answer, right, "seed {seed}, {question:?}\n{text}");
                by_regions += 1;
            }
            telling += u32::from(is_telling(&right));
            problem.network.respell(is_reserved);
            disguises(seed).apply(&mut problem, &Feature::ALL);
            if !Feature::Diagonals.is_in(&problem) {
                emit::adapt(&mut problem, Target::Jani).unwrap();
                let emission = Emission::of_conversion(problem, Target::Jani, None);
                assert_eq!(through_jani(&emission), [right], "seed {seed}, {question:?}\n{text}");
                written += 1;
            }
        }
    }
    assert!(telling > 250 && by_regions > 300 && written > 400, "{telling} {by_regions} {written}");
}
