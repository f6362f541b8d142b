//! Each disguise, and mixtures of them, against the oracle.

use super::{DISGUISES, Disguises};
use crate::base::number::{Random, seeds};
use crate::format::emit;
use crate::format::{Document, Target};
use crate::language::model::{Kind, Property};
use crate::network::Feature;
use crate::network::Network;
use crate::testing::generate::{Recipe, generate};
use crate::verify::{Engine, exact};

fn text(network: &Network) -> String {
    let mut text = Vec::new();
    let target = if network.idioms.is_empty() { Target::Tchecker } else { Target::Xta };
    (target.format().write)(&Document::bare(network, Property::Reach), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Whether the disguises changed the network at all, and whether it accepts.
fn assert_keeps_the_answer(names: &[&str], kind: Kind, seed: u64) -> (bool, bool) {
    let property = [Property::Buchi, Property::Reach][seed as usize % 2].for_kind(kind);
    let case = generate(&Recipe { kind: Some(kind), property, ..Recipe::default() }, &mut Random::new(seed)).unwrap();
    let compiled = case.compilation.model(None).unwrap();
    let mut network = emit::lower(compiled, &Feature::ALL).unwrap();
    network.fix_parameters(&case.pivot).unwrap();
    let before = text(&network);
    Disguises { names: names.iter().map(|name| (*name).to_owned()).collect(), seed }.apply(&mut network, &Feature::ALL);
    let expected = compiled.answer.value.holds_at(&case.pivot);
    if kind == Kind::Priced {
        assert_eq!(exact(&network, kind, property).unwrap(), compiled.answer.value, "{names:?}, seed {seed}");
    } else {
        let verdict = Engine::new(&network, None).unwrap().check(property, None).unwrap();
        assert_eq!(verdict.accepts, expected, "{names:?}, {kind:?}, seed {seed}");
    }
    (text(&network) != before, expected)
}

#[test]
fn each_disguise_changes_the_network_and_keeps_the_answer() {
    for disguise in &DISGUISES {
        let kinds = [Kind::Plain, Kind::Parametric, Kind::Priced];
        for kind in kinds.into_iter().filter(|kind| disguise.suits(&Feature::ALL, *kind == Kind::Priced)) {
            let outcomes: Vec<_> =
                seeds(60).map(|seed| assert_keeps_the_answer(&[disguise.name], kind, seed)).collect();
            assert!(outcomes.contains(&(true, true)) && outcomes.contains(&(true, false)), "{}", disguise.name);
        }
    }
}

#[test]
fn disguises_compose() {
    for seed in seeds(600) {
        let random = &mut Random::stream(seed, 1);
        let percent = *random.pick(&[20, 50, 100]);
        let names: Vec<&str> =
            DISGUISES.iter().map(|disguise| disguise.name).filter(|_| random.chance(percent)).collect();
        assert_keeps_the_answer(&names, *random.pick(&[Kind::Plain, Kind::Parametric]), seed);
    }
}
