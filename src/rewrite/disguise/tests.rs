//! Each disguise, and mixtures of them, against the oracle.

use super::{DISGUISES, Disguises};
use crate::base::number::{Random, seeds};
use crate::engine::Engine;
use crate::format::tchecker::parse_tck;
use crate::format::{Document, Target, emit};
use crate::language::model::{Kind, Property};
use crate::network::Network;
use crate::rewrite::Feature;
use crate::testing::generate::{Recipe, generate};
use crate::verify::exact;

fn text(network: &Network) -> String {
    let mut text = Vec::new();
    let target = if network.idioms.is_empty() { Target::Tchecker } else { Target::Xta };
    (target.format().write)(&Document::bare(network, Property::Reach), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Whether the disguises changed the network at all, and whether it accepts. `None` if the search fills its memory.
fn assert_keeps_the_answer(names: &[&str], kind: Kind, seed: u64) -> Option<(bool, bool)> {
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
        let verdict = match Engine::new(&network, None).unwrap().check(property, None) {
            Err(error) if error.is_out_of_room => return None,
            found => found.unwrap(),
        };
        assert_eq!(verdict.accepts, expected, "{names:?}, {kind:?}, seed {seed}");
    }
    Some((text(&network) != before, expected))
}

#[test]
fn each_disguise_changes_the_network_and_keeps_the_answer() {
    for disguise in &DISGUISES {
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
    let original = parse_tck(text, &[]).unwrap().network;
    for seed in seeds(40) {
        let mut network = original.clone();
        Disguises { names: vec!["narrow".to_owned()], seed }.apply(&mut network, &Feature::ALL);
        assert_eq!(network.processes[0].edges.len(), 2);
        assert!(Engine::new(&network, Some(100)).unwrap().zone_graph_size().is_ok(), "seed {seed}");
    }
}
