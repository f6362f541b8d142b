use petgraph::algo::is_cyclic_directed;
use petgraph::graph::DiGraph;

use super::*;
use crate::base::number::seeds;
use crate::language::model::Kind;

const KINDS: [Kind; 3] = [Kind::Parametric, Kind::Plain, Kind::Priced];

#[test]
fn every_model_compiles_silently_and_is_what_was_asked_for() {
    let mut shaped = 0;
    for seed in seeds(450) {
        let random = &mut Random::new(seed);
        let tiles = *random.pick(&[1, 2, 3, 7, 30]);
        let largest = *random.pick(&[0, 1, 4, 10, 1_000_000]);
        let kind = *random.pick(&KINDS);
        let shape = *random.pick(&[Shape::Tree, Shape::Dag, Shape::Cyclic]);
        let recipe = Recipe {
            tiles: Some(tiles),
            kind: Some(kind),
            shape: Some(shape),
            max_constant: Some(largest),
            ..Recipe::default()
        };
        let text = with_expectation(&generate(&recipe, random).unwrap().compilation);
        let compilation = Compilation::new(Path::new("-"), text.clone(), Property::Reach);
        assert!(compilation.diagnostics.is_empty(), "{text}\n{:?}", compilation.diagnostics);
        let compiled = compilation.model(None).unwrap();
        assert_eq!((compiled.model.kind, u64::from(compiled.model.graph.instances)), (kind, tiles), "{text}");
        assert!(compiled.answer.max_constant <= largest && compiled.model.expectations.len() == 1, "{text}");
        let links = &compiled.model.graph.links;
        let cyclic = is_cyclic_directed(&DiGraph::<(), ()>::from_edges(
            links.iter().map(|link| (link.from.at.instance, link.to.at.instance)),
        ));
        let found = if cyclic {
            Shape::Cyclic
        } else if links.len() as u64 >= tiles {
            Shape::Dag
        } else {
            Shape::Tree
        };
        assert!(found == shape || (found == Shape::Tree && tiles < 7), "{shape:?}\n{text}");
        shaped += u32::from(found != Shape::Tree);
    }
    assert!(shaped > 100);
}

#[test]
fn verdicts_are_about_half_and_half_at_every_size() {
    for (kind, tiles) in KINDS.into_iter().flat_map(|kind| [1, 2, 10, 300].map(|tiles| (kind, tiles))) {
        let recipe = Recipe { tiles: Some(tiles), kind: Some(kind), ..Recipe::default() };
        let is_empty = |seed| {
            generate(&recipe, &mut Random::new(seed)).unwrap().compilation.model(None).unwrap().answer.value.is_empty()
        };
        let empty = (0..60).filter(|seed| is_empty(*seed)).count();
        assert!((18..=42).contains(&empty), "{empty} of 60 {kind:?} models of {tiles} tiles are empty");
    }
}
