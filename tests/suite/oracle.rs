//! `ttac oracle`, and what all commands share.

use std::process::Stdio;

use serde_json::json;

use crate::support::{Folder, command, files, piped, quoted, ttac};

#[test]
fn the_json_report_has_the_promised_fields() {
    let report = ttac("oracle examples/interval.tta --format json").json();
    let promised = json!({
        "model": "Interval", "kind": "parametric", "property": "buchi", "empty": false, "set": "(2, 4]",
        "intervals": [{"low": "2", "low_closed": false, "high": "4", "high_closed": true}], "max_constant": 8,
        "witness": {"mu": "3", "path": ["Elementary#1", "Elementary#2", "Accept#1"]},
    });
    for (key, value) in promised.as_object().unwrap().iter() {
        assert_eq!(report[key], *value, "{key}");
    }
    let report = ttac("oracle examples/priced.tta --format json").json();
    assert_eq!([&report["cost"], &report["attained"], &report["set"]], [&json!(12), &json!(false), &json!(null)]);
    assert_eq!(report["witness"], json!({"path": ["depot", "motorway", "home"]}));
}

#[test]
fn an_empty_language_is_an_answer_and_says_where_paths_die() {
    let out = piped("oracle -", "use std::*; parametric model M { start -> Above(5) -> Below(2) -> Accept; }").ok();
    assert!(out.contains("paths die at Below#1.q0: they bring (5, inf), and Below(2) admits (0, 2)"), "{out}");
}

#[test]
fn every_example_checks_silently_and_states_its_answer() {
    for path in files("examples", "tta") {
        let text = std::fs::read_to_string(&path).unwrap();
        assert_eq!(text.contains("expect "), text.contains("model "), "{path:?}");
        let run = ttac(&format!("check {}", quoted(&path)));
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
}

#[test]
fn a_file_with_several_models_needs_a_choice() {
    let text = "use std::*; model Yes { start -> Accept; } model No { start -> Reject; }";
    piped("oracle -", text).fails(2, "--model: Yes, No");
    assert_eq!(piped("oracle - --model No --format json", text).json()["empty"], true);
    assert_eq!(piped("oracle - --model No --property reach --format json", text).json()["empty"], false);
}

#[test]
fn wrong_usage_and_unreadable_files_have_status_two() {
    ttac("oracle nowhere.tta").fails(2, "cannot read `nowhere.tta`");
    ttac("oracle examples/interval.tta --property often").fails(2, "invalid value");
    ttac("check examples").fails(2, "cannot read");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new();
    folder.write("ring.tta", "use std::*; model M { start -> Ring(20000); }");
    let mut build = command(&format!("build {} -o -", quoted(&folder.path("ring.tta"))));
    let mut child = build.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
