//! Probabilistic models: the commands, JANI, and campaigns on mocks.

use serde_json::{Value, json};

use crate::mocks::{caught, summary};
use crate::support::cases::models;
use crate::support::{Folder, piped, quoted, root, ttac};

fn example_file(name: &str) -> String {
    quoted(&root().join("examples").join(name))
}

#[test]
fn verify_and_the_written_jani_give_the_confirmed_chances() {
    let folder = Folder::new();
    for case in models().filter(|case| case.is_probabilistic()) {
        let report = ttac(&format!("verify {} --format json", case.file)).json();
        assert_eq!([&report["set"], &report["agrees"]], [&json!(case.wanted["oracle"]), &json!(true)], "{}", case.file);
        folder.ttac(&format!("build {} --target jani -o m.jani --disguise", case.file)).ok();
        let wanted = json!([{"name": "Pmin", "value": report["min"]}, {"name": "Pmax", "value": report["max"]}]);
        assert_eq!(folder.ttac("verify m.jani --format json").json()["queries"], wanted, "{}", case.file);
    }
}

#[test]
fn a_strict_deadline_loses_the_last_moment() {
    let chances =
        |deadline| ttac(&format!("verify {} --deadline '{deadline}' --format json", example_file("retry.tta"))).json();
    assert_eq!(
        [&chances("2")["set"], &chances("<2")["set"], &chances("0")["set"]],
        ["[9/10, 99/100]", "[0, 9/10]", "{0}"]
    );
    assert_eq!(chances("2").get("agrees"), None);
    ttac(&format!("verify {} --deadline 2", example_file("interval.tta"))).fails(2, "only a probabilistic model");
}

#[test]
fn commands_that_know_no_chances_refuse_them() {
    let retry = example_file("retry.tta");
    ttac(&format!("compare {retry} {retry}")).fails(1, "error[kind]");
    ttac(&format!("build {retry} --target tchecker -o -")).fails(2, "cannot express chances");
    ttac(&format!("build {retry} --disguise stretch -o -")).fails(2, "not for a probabilistic model");
    ttac(&format!("test {retry} --count 3")).ok();
    assert!(ttac(&format!("draw {retry} --flat -o -")).ok().contains("chance 9"));
}

#[test]
fn the_witness_says_where_the_best_scheduler_goes() {
    let model = "use std::*; probabilistic model M { let fork = Fork; let poor = Coin(1, 3); let good = Coin(3, 1);
        let won = Accept; let lost = Pass; start -> fork; fork.left -> poor; fork.right -> good;
        poor.heads -> won; poor.tails -> lost; good.heads -> won; good.tails -> lost; }";
    let report = piped("oracle - --format json", model).json();
    assert_eq!([&report["min"], &report["max"]], ["0", "3/4"]);
    let first = &report["witness"]["scheduler"][0];
    assert_eq!([&first["corner"], &first["next"]], [&json!({"right": "1"}), &json!({"right": "good.q0"})]);
}

fn binary(left: impl Into<Value>, op: &str, right: impl Into<Value>) -> Value {
    json!({"op": op, "left": left.into(), "right": right.into()})
}

/// With the chance `p`, one step at time 1 makes these assignments to `a = 1` and `b = 2`.
fn jani(assignments: Value, goal: Value) -> String {
    let int = |name, value| json!({"name": name, "type": "int", "initial-value": value});
    let values = json!({"op": "Pmax", "exp": {"op": "F", "exp": goal}});
    let filter = |values| json!({"op": "filter", "fun": "max", "states": {"op": "initial"}, "values": values});
    let destinations = json!([
        {"location": "end", "probability": {"exp": "p"}, "assignments": assignments},
        {"location": "end", "probability": {"exp": binary(1, "-", "p")}},
    ]);
    json!({
        "jani-version": 1, "name": "m", "type": "pta", "constants": [{"name": "p", "type": "real"}],
        "variables": [int("a", 1), int("b", 2), {"name": "x", "type": "clock", "initial-value": 0}],
        "properties": [
            {"name": "goal", "expression": filter(values)},
            {"name": "time", "expression": filter(json!({"op": "Emax"}))},
        ],
        "automata": [{
            "name": "A", "initial-locations": ["first"],
            "locations": [{"name": "first"}, {"name": "end", "time-progress": {"exp": binary("x", "≤", 0)}}],
            "edges": [{"location": "first", "guard": {"exp": binary(1, "=", "x")}, "destinations": destinations}],
        }],
        "system": {"elements": [{"automaton": "A"}]},
    })
    .to_string()
}

#[test]
fn jani_assigns_at_once_within_an_index_and_enters_where_time_cannot_pass() {
    let swap = |index| json!([{"ref": "a", "value": "b"}, {"ref": "b", "value": "a", "index": index}]);
    let is_swapped = || binary(binary("a", "=", 2), "∧", binary("b", "=", 1));
    let value = |text: String| {
        piped("verify - --set p=0.1 --query goal --format json", &text).json()["queries"][0]["value"].clone()
    };
    assert_eq!([value(jani(swap(0), is_swapped())), value(jani(swap(1), is_swapped()))], ["1/10", "0"]);
}

#[test]
fn jani_is_read_exactly_and_refused_by_name() {
    let text = jani(json!([{"ref": "a", "value": 5}]), binary("a", "=", 5));
    let fixed = text.replace(r#""type":"real""#, r#""type":"real","value":0.123456789012345678"#);
    let queries = piped("verify - --format json", &fixed).json()["queries"].clone();
    assert_eq!(queries[0]["value"], "61728394506172839/500000000000000000");
    assert_eq!(queries[1], json!({"name": "time", "value": null, "reason": "a property of `Emax` cannot be read"}));
    piped("verify - --query time", &fixed).fails(1, "error[unsupported]");
    piped("verify -", &text).fails(1, "--set p=VALUE");
    piped("verify - --set p=2", &text).fails(1, "must not be negative");
    piped("verify - --set q=1", &text).fails(1, "no open constant `q`");
    piped("verify - --set p=1", &text.replace('≤', "sin")).fails(1, "the operator `sin`");
}

/// A checker of JANI that is `ttac verify` after this edit of its input, and adds this to its answer.
fn mock(edit: &str, remark: &str) -> Folder {
    let folder = Folder::new();
    let run = |end| format!("[[run]]\nname = '{end}'\nproperty = '{end}'\ncommand = ['./mock', '{{model}}']\n");
    let output = "[output]\nchance = 'answer: +([0-9/]+)'\ntolerance = 0.01\nerror_bound = 'within (\\S+)'\n";
    folder.write(
        "mock.toml",
        format!("version = 1\nname = 'mock'\ntarget = 'jani'\n{output}{}{}", run("pmin"), run("pmax")),
    );
    folder.script("mock", &format!("sed '{edit}' \"$1\" | ttac verify - {remark}"));
    folder
}

#[test]
fn a_campaign_passes_an_honest_checker_of_chances() {
    let passed = summary(mock("", "").ttac("test --tool mock.toml --count 40 --format json"), 0);
    assert_eq!(passed["passed"], 40);
}

#[test]
fn a_checker_that_takes_a_deadline_for_strict_is_caught_with_a_small_network() {
    let folder = mock(r#"s/"upper-exclusive": false/"upper-exclusive": true/"#, "");
    let (kind, saved) = caught(&folder, "--tool mock.toml --free 100");
    assert_eq!(kind, "wrong-chance");
    let network = folder.read(&format!("{saved}/network.tck"));
    assert!(network.lines().count() <= 16, "{network}");
    folder.ttac(&format!("replay {saved}")).fails(1, "");
}

#[test]
fn a_claimed_error_bound_replaces_the_tolerance() {
    let verdict = |claim: &str| {
        let folder = mock("", &format!("> /dev/null; echo 'answer: 995/1000 {claim}'"));
        folder.ttac(&format!("test {} --tool mock.toml --ask pmax --no-shrink", example_file("retry.tta"))).status
    };
    assert_eq!([verdict(""), verdict("within 0.005"), verdict("within 0.003")], [0, 0, 1]);
}
