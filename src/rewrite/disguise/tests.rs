//! Each disguise, and mixtures of them, against the oracle.

use super::{DISGUISES, Disguises};
use crate::base::number::{Random, seeds};
use crate::engine::{self, Engine, Resources};
use crate::format::Target;
use crate::format::emit::{self, Emission};
use crate::format::tchecker::parse_problem;
use crate::language::model::{Kind, Property};
use crate::question::{Answer, NamedQuestion, Problem};
use crate::rewrite::Feature;
use crate::testing::generate::{Recipe, generate};
use crate::verify::exact;

fn text(problem: &Problem) -> String {
    let target = if problem.network.idioms.is_empty() { Target::Tchecker } else { Target::Xta };
    Emission::of_conversion(problem.clone(), target, None).model_file("model").text
}

/// Whether the disguises changed the network at all, and whether it accepts. `None` if the search fills its memory.
fn assert_keeps_the_answer(names: &[&str], kind: Kind, seed: u64) -> Option<(bool, bool)> {
    let property = [Property::Buchi, Property::Reach][seed as usize % 2].for_kind(kind);
    let case = generate(&Recipe { kind: Some(kind), property, ..Recipe::default() }, &mut Random::new(seed)).unwrap();
    let compiled = case.compilation.model(None).unwrap();
    let mut problem = emit::lower(compiled, &Feature::ALL).unwrap();
    problem.fix_parameters(&case.pivot).unwrap();
    let before = text(&problem);
    Disguises { names: names.iter().map(|name| (*name).to_owned()).collect(), seed }.apply(&mut problem, &Feature::ALL);
    let expected = compiled.answer.value.holds_at(&case.pivot);
    if kind == Kind::Priced {
        assert_eq!(exact(&problem).unwrap(), compiled.answer.value, "{names:?}, seed {seed}");
    } else {
        let verdict = match engine::answer(&problem, &Resources::default()) {
            Err(error) if error.is_out_of_room => return None,
            found => found.unwrap(),
        };
        assert_eq!(verdict.answer, Answer::Truth(expected), "{names:?}, {kind:?}, seed {seed}");
    }
    Some((text(&problem) != before, expected))
}

#[test]
fn each_disguise_changes_the_network_and_keeps_the_answer() {
    // A flattening has no locals, so `scopes` has a test of its own.
    for disguise in DISGUISES.iter().filter(|disguise| disguise.name != "scopes") {
        let kinds = [Kind::Plain, Kind::Parametric, Kind::Priced];
        for kind in kinds.into_iter().filter(|kind| disguise.suits(&Feature::ALL, *kind == Kind::Priced)) {
            let outcomes: Vec<_> =
                seeds(60).map(|seed| assert_keeps_the_answer(&[disguise.name], kind, seed).unwrap()).collect();
            assert!(outcomes.contains(&(true, true)) && outcomes.contains(&(true, false)), "{}", disguise.name);
        }
    }
}

#[test]
fn disguises_compose() {
    let mut unfinished = 0;
    for seed in seeds(600) {
        let random = &mut Random::stream(seed, 1);
        let percent = *random.pick(&[20, 50, 100]);
        let names: Vec<&str> =
            DISGUISES.iter().map(|disguise| disguise.name).filter(|_| random.chance(percent)).collect();
        let kind = *random.pick(&[Kind::Plain, Kind::Parametric]);
        unfinished += u64::from(assert_keeps_the_answer(&names, kind, seed).is_none());
    }
    assert!(unfinished <= seeds(600).end / 1_000, "{unfinished} searches filled their memory");
}

#[test]
fn narrowing_a_loop_with_large_constants_does_not_make_it_count() {
    let text = "system:S\nevent:a\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:l{initial: : labels:final}\n\
                edge:P:l:l:a{provided:x>0 && x<=400000 && y<400000 : do:x=0}";
    let original = parse_problem(text, &NamedQuestion::accepting(Property::Reach)).unwrap();
    for seed in seeds(40) {
        let mut problem = original.clone();
        Disguises { names: vec!["narrow".to_owned()], seed }.apply(&mut problem, &Feature::ALL);
        assert_eq!(problem.network.processes[0].edges.len(), 2);
        assert!(Engine::new(&problem.network, Some(100)).unwrap().zone_graph_size().is_ok(), "seed {seed}");
    }
}

#[test]
fn locals_that_share_a_name_read_back_with_the_same_answer() {
    let mut shared = 0;
    for seed in seeds(60) {
        let recipe = Recipe { kind: Some(Kind::Plain), property: Property::Reach, tiles: Some(2), ..Recipe::default() };
        let case = generate(&recipe, &mut Random::new(seed)).unwrap();
        let compiled = case.compilation.model(None).unwrap();
        let mut problem = emit::lower(compiled, &Feature::ALL).unwrap();
        Disguises { names: vec!["checksum".to_owned(), "scopes".to_owned()], seed }.apply(&mut problem, &Feature::ALL);
        let locals = &problem.network.locals;
        shared += usize::from(locals.iter().skip(1).any(|local| local.name == locals[0].name));
        emit::adapt(&mut problem, Target::Tchecker).unwrap();
        let read = parse_problem(&text(&problem), &NamedQuestion::of(&problem)).unwrap();
        assert_eq!(engine::answer(&read, &Resources::default()).unwrap().answer, compiled.answer.value, "seed {seed}");
    }
    assert!(shared > 3, "{shared}");
}
