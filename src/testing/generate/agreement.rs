//! The oracle of tiles with variables, processes and named parameters, against the built-in engine on what each target
//! is given. The engine runs the processes themselves, and shares no code with the unfolding or the polyhedra.

use crate::base::number::{Random, Rational, seeds};
use crate::engine::{self, Resources};
use crate::format::{Target, emit};
use crate::language::model::{Kind, Property};
use crate::oracle::compile::Compiled;
use crate::rewrite::Feature;
use crate::testing::generate::{Recipe, generate};
use crate::verify::{Subject, exact};

fn assert_the_engine_agrees(compiled: Compiled, target: Target, features: &[Feature], point: &[Rational]) -> bool {
    let mut problem = emit::lower(compiled, features).unwrap();
    problem.fix_parameters(point).unwrap();
    emit::adapt(&mut problem, target).unwrap();
    let accepts = !engine::answer(&problem, &Resources::default()).unwrap().answer.is_empty();
    assert_eq!(accepts, compiled.answer.value.holds_at(point), "{target:?} at {point:?}");
    accepts
}

/// Runs `check` on generated models, and says which one failed.
fn for_models(rounds: u64, kind: Kind, parameters: usize, mut check: impl FnMut(Compiled)) {
    for seed in seeds(rounds) {
        let property = [Property::Buchi, Property::Reach][seed as usize % 2];
        let tiles = Some(1 + seed % 5);
        let recipe = Recipe { kind: Some(kind), parameters: Some(parameters), property, tiles, ..Recipe::default() };
        let compilation = generate(&recipe, &mut Random::new(seed)).unwrap().compilation;
        let run = std::panic::AssertUnwindSafe(|| check(compilation.model(None).unwrap()));
        assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed}, {property:?}\n{}", compilation.text());
    }
}

#[test]
fn each_target_gets_a_network_with_the_oracles_verdict() {
    let mut verdicts = [0; 2];
    for_models(1200, Kind::Plain, 0, |compiled| {
        let has_structure =
            compiled.expansion().tiles.iter().any(|id| compiled.program().basic(*id).structure.is_some());
        if has_structure {
            let property = compiled.oracle.property;
            for target in Target::ALL.iter().filter(|target| target.format().property(property) == property) {
                assert_the_engine_agrees(compiled, *target, target.format().features, &[]);
            }
            verdicts[usize::from(assert_the_engine_agrees(compiled, Target::OF_THE_ENGINE, &[], &[]))] += 1;
        }
    });
    assert!(verdicts.iter().all(|count| *count > 80), "{verdicts:?}");
}

#[test]
fn a_set_is_right_inside_on_its_faces_and_beyond_them() {
    let mut verdicts = [0; 2];
    for parameters in 1..=3 {
        for_models(150, Kind::Parametric, parameters, |compiled| {
            for point in compiled.answer.value.telling_points().unwrap() {
                verdicts
                    [usize::from(assert_the_engine_agrees(compiled, Target::OF_THE_ENGINE, &Feature::ALL, &point))] +=
                    1;
            }
        });
    }
    assert!(verdicts.iter().all(|count| *count > 300), "{verdicts:?}");
}

#[test]
fn the_exact_method_finds_the_same_cost_or_set() {
    let mut compared = 0;
    for (kind, parameters) in [(Kind::Priced, 0), (Kind::Plain, 0), (Kind::Parametric, 2)] {
        for_models(150, kind, parameters, |compiled| {
            let subject = Subject::of_model(compiled.program(), compiled.model, compiled.oracle.property).unwrap();
            if let Ok(value) = exact(&subject.problem) {
                assert_eq!(value.difference(&compiled.answer.value).unwrap(), None);
                compared += 1;
            }
        });
    }
    assert!(compared > 430, "{compared}");
}
