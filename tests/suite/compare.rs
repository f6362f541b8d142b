//! `ttac compare`, and `ttac verify --consistency`.

use serde_json::{Value, json};

use crate::support::{Folder, root, ttac};

fn automaton(rest: &str) -> String {
    format!("system:S\nevent:a\nevent:b\nclock:1:x\nprocess:P\nlocation:P:l{{initial:}}\nlocation:P:m{{}}\n{rest}")
}

fn pair(first: &str, second: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.tck", first).write("b.tck", second);
    folder
}

fn holds(folder: &Folder, arguments: &str) -> bool {
    folder.ttac(&format!("compare {arguments} --format json")).json()["holds"].as_bool().unwrap()
}

#[test]
fn the_conformance_pairs_have_their_confirmed_answers() {
    let cases = std::fs::read_to_string(root().join("tests/conformance/pairs/cases.jsonl")).unwrap();
    assert!(cases.lines().count() > 100);
    for line in cases.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| case[key].as_str();
        let inputs = text("inputs").map_or(String::new(), |inputs| format!("--inputs {inputs}"));
        let arguments = format!("a.tck b.tck --relation {} {inputs}", text("relation").unwrap());
        assert_eq!(holds(&pair(text("first").unwrap(), text("second").unwrap()), &arguments), case["holds"], "{line}");
    }
}

#[test]
fn a_model_is_bisimilar_to_what_it_is_converted_to() {
    let folder = Folder::new();
    folder.write("a.tck", automaton("edge:P:l:m:a{provided:x>1 : do:x=0}\nedge:P:m:l:a{provided:x<=2}\n"));
    folder.write("late.tck", folder.read("a.tck").replace("x>1", "x>=1"));
    for (target, file) in [("uppaal", "b.xml"), ("xta", "b.xta")] {
        folder.shell("sed -i 's/:m{}/:m{labels:final}/' a.tck").ok();
        folder.ttac(&format!("build a.tck --target {target} --property reach -o {file}")).ok();
        assert!(holds(&folder, &format!("a.tck {file}")) && !holds(&folder, &format!("late.tck {file}")), "{file}");
    }
    assert_eq!(
        ttac("compare examples/interval.tta examples/interval.tta --mu 7/2 --format json").json()["holds"],
        true
    );
}

#[test]
fn a_joint_step_shows_the_set_of_its_events() {
    let joint = |partner: &str| {
        let process = format!("process:Q\nlocation:Q:q{{initial:}}\nedge:Q:q:q:{partner}\nsync:P@a:Q@{partner}\n");
        automaton(&format!("edge:P:l:m:a\n{process}"))
    };
    let alone = automaton("edge:P:l:m:a\n");
    assert!(holds(&pair(&joint("a"), &alone), "a.tck b.tck"));
    assert!(pair(&joint("b"), &alone).ttac("compare a.tck b.tck").ok().contains("takes a+b"));
}

#[test]
fn each_start_must_be_answered_by_a_start() {
    let one = automaton("edge:P:l:l:a\n");
    let folder = pair(&one, &one.replace("m{}", "m{initial:}"));
    assert!(!holds(&folder, "a.tck b.tck"));
    assert!(holds(&folder, "a.tck b.tck --relation simulation") && holds(&folder, "b.tck a.tck --relation simulation"));
}

#[test]
fn what_cannot_be_compared_is_a_clear_error() {
    let forking = automaton("edge:P:l:m:a{provided:x<2}\nedge:P:l:l:a{provided:x>1}\n");
    let folder = pair(&forking, &automaton("int:1:0:1:0:i\nedge:P:l:l:a{do:i=1/i}\n"));
    folder.ttac("compare a.tck a.tck --relation refinement").fails(1, "deterministic");
    folder.ttac("compare a.tck b.tck").fails(1, "b.tck");
    folder.ttac("compare a.tck a.tck --max-states 1").fails(1, "error[limit]");
    folder.ttac("compare a.tck a.tck --relation refinement --inputs c").fails(2, "no such event");
    folder.ttac("compare a.tck none.tck").fails(2, "none.tck");
}

#[test]
fn an_input_cannot_be_relied_on_to_avoid_a_timelock() {
    let report =
        |inputs: &str| ttac(&format!("verify examples/pairs/lamp.tck --consistency --inputs {inputs} --format json"));
    assert_eq!([&report("on").json()["holds"], &report("on,off").json()["holds"]], [&json!(true), &json!(false)]);
}
