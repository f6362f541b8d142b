//! Conversions that are easy to get wrong. `format::convert` has the property tests.

use crate::support::{Folder, answers, root, ttac};

/// A folder in which `tests/inputs/NAME` has been built into `file`.
fn built(name: &str, flags: &str, file: &str) -> Folder {
    let folder = Folder::new();
    folder.ttac(&format!("build '{}/tests/inputs/{name}' {flags} -o {file}", root().display())).ok();
    folder
}

#[test]
fn uppaals_models_keep_their_answers_in_uppaals_formats() {
    for (name, holds) in [
        ("commit_urgent.xta", false),
        ("array_of_one.xta", true),
        ("many_locals.xta", true),
        ("conditional_invariant.xta", true),
        ("receiver_clock.xta", true),
        ("dead_edge_abort.xta", false),
    ] {
        for (target, file) in [("xta", "m.xta"), ("uppaal", "m.xml")] {
            assert_eq!(answers(&built(name, &format!("--target {target}"), file), file, &[]), [holds], "{name}");
        }
    }
}

#[test]
fn an_array_of_one_is_not_indexed_as_a_scalar() {
    let text = built("array_of_one.xta", "--target imitator", "m.imi").read("m.imi");
    assert!(text.contains("v = 0") && !text.contains("v[") && !text.contains("x["), "{text}");
}

#[test]
fn many_locals_are_not_nested() {
    let text = built("many_locals.xta", "--target xta", "m.xta").read("m.xta");
    let depths = text.chars().scan(0, |depth, c| {
        *depth += i32::from(c == '{') - i32::from(c == '}');
        Some(*depth)
    });
    assert!(depths.max() < Some(5), "{text}");
}

#[test]
fn a_receiver_that_tests_a_clock_is_rewritten_for_those_that_refuse_it() {
    let folder = built("receiver_clock.xta", "--target theta", "m.xta");
    assert!(!folder.read("m.xta").contains("broadcast"));
    assert_eq!(answers(&folder, "m.xta", &["E<> Q.Q__b___GOAL", "E<> S.S__b && Q.Q__a"]), [true, true]);
    let text = built("receiver_clock.xta", "--target munta", "m.muntax").read("m.muntax");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&text).unwrap()["broadcast"], serde_json::json!([]));
}

#[test]
fn munta_gets_the_first_update_on_the_receiving_side() {
    let text = built("sender_first.xta", "--target munta --query 'E<> R.goal'", "m.muntax").read("m.muntax");
    let model: serde_json::Value = serde_json::from_str(&text).unwrap();
    let edges = model["automata"][0]["edges"].as_array().unwrap();
    let sets_one = edges.iter().find(|edge| edge["update"] == "n_ := 1").unwrap();
    assert!(sets_one["label"].as_str().unwrap().ends_with('?'), "{sets_one}");
}

#[test]
fn a_negative_bound_is_folded_away() {
    for target in ["reveaal", "munta"] {
        let text = built("negative_bound.tck", &format!("--target {target}"), "m.out").read("m.out");
        assert!(!text.contains("-1"), "{text}");
    }
}

#[test]
fn an_update_that_the_clocks_rule_out_does_not_abort() {
    let folder = built("dead_edge_abort.xta", "--target tchecker", "m.tck");
    assert_eq!(folder.ttac("verify m.tck --property reach --format json").json()["empty"], true);
}

#[test]
fn our_own_file_is_not_taken_for_tabecs() {
    assert_eq!(answers(&built("one_process.tck", "--property reach", "o.xml"), "o.xml", &[]), [true]);
}

#[test]
fn a_sync_of_weak_parts_alone_is_no_step() {
    let run = ttac("verify tests/inputs/idle_sync.tck --labels spin").fails(0, "warning[tchecker]");
    assert!(run.out.contains("answer:   false"), "{run:?}");
}

/// PRISM refuses an assignment that could leave its range in any state at all.
#[test]
fn an_assignment_for_prism_is_guarded_by_its_range() {
    let model = "system:S\nevent:a\nint:1:0:1:0:i\nprocess:P\nlocation:P:l{initial:}\nlocation:P:g{labels:final}\n\
                 edge:P:l:g:a{do:i=i+1}\n";
    let folder = Folder::new();
    folder.write("m.tck", model);
    folder.ttac("build m.tck --target prism -o m.prism").ok();
    assert!(folder.read("m.prism").contains("& (i_ + 1) <= 1 ->"), "{}", folder.read("m.prism"));
}
