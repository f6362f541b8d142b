//! `ttac::random`. `examples/zone_checker.rs` holds its plain data to a checker of its own.

use std::time::Duration;

use ttac::Property;
use ttac::random::{Case, Generator, Statement, Urgency};

use crate::support::Folder;

#[test]
fn a_seed_gives_one_case_whose_text_has_its_answer() {
    let folder = Folder::new();
    let features = ["weak-synchronisation", "shared-variables", "division", "loops", "locals", "clock-copies"];
    for (property, name) in [(Property::Reach, "reach"), (Property::Buchi, "buchi")] {
        let generator = Generator::new(&features).unwrap().property(property);
        let cases = Vec::from_iter((0..20).map(|seed| generator.case(seed).unwrap()));
        assert_eq!(cases[3].network(), generator.case(3).unwrap().network());
        assert!((4..=16).contains(&cases.iter().filter(|case| case.answer()).count()));
        assert!(cases.iter().any(|case| !case.network().syncs.is_empty() && !case.network().integers.is_empty()));
        for case in cases {
            let labels = case.question().labels.join(",");
            folder.write("m.tck", case.to_string());
            let found = folder.ttac(&format!("verify m.tck --property {name} --labels {labels} --format json")).json();
            assert_eq!(found["empty"], !case.answer(), "{case}");
        }
    }
}

#[test]
fn reduction_keeps_to_the_features_and_ends_small() {
    let generator = Generator::new(&["urgency", "several-processes"]).unwrap();
    let fails = |case: &Case| {
        let processes = &case.network().processes;
        let mut statements = processes.iter().flat_map(|process| &process.edges).flat_map(|edge| &edge.update);
        assert!(statements.all(|statement| matches!(statement, Statement::SetClock(..))));
        assert!(case.network().clocks.len() <= 1 && case.network().syncs.is_empty());
        processes.iter().flat_map(|process| &process.locations).any(|location| location.urgency == Urgency::Urgent)
    };
    let first = (0..).map(|seed| generator.case(seed).unwrap()).find(fails).unwrap();
    let small = first.reduce(Duration::MAX, fails);
    assert!(fails(&small) && small.to_string().lines().count() <= 6, "{small}");
    assert_eq!(first.reduce(Duration::MAX, |_| false).network(), first.network());
}

#[test]
fn a_name_that_is_no_feature_is_an_error() {
    for name in ["invariant", "templates"] {
        assert!(Generator::new(&[name]).unwrap_err().to_string().contains("strict-bounds"));
    }
}
