//! Big tests and faulty models, each on a mock with a planted fault and on its sound twin.

use serde_json::json;

use crate::failures::{groups, saved};
use crate::mocks::{HONEST, mock, summary, with_keys, with_output, wrong_if};
use crate::support::Folder;

#[test]
fn a_sound_checker_passes_big_tests_within_its_time() {
    let tested = mock(HONEST, "").ttac("test --tool mock.toml --big 100 --count 30 --timeout 2 --format json");
    let summary = summary(tested, 0);
    assert!(summary["passed"].as_u64() >= Some(29) && summary["built"].as_u64() > Some(20), "{summary}");
}

#[test]
fn a_limit_is_found_and_its_threshold_is_named() {
    let folder = mock(&wrong_if(r#"[ $(grep -c ^event "$1") -gt 40 ]"#), "");
    let groups = groups(&folder, "--built events,value --count 12");
    assert_eq!(groups.len(), 1, "{groups:#?}");
    assert_eq!(groups[0]["threshold"], json!({"family": "events", "size": 40, "unit": "events"}));
    let report = saved(&folder, &groups[0], "report.md");
    assert!(report.contains("fails with 40 events, and passes with 39"), "{report}");

    let again = report.split("Built by: `ttac ").nth(1).unwrap().split('`').next().unwrap();
    folder.ttac(&format!("{again} --tool mock.toml --count 1 --no-shrink --out again")).fails(1, "");
    assert_eq!(folder.read("again/failures/wrong-verdict-0/model.tck"), saved(&folder, &groups[0], "model.tck"));
    let replay = format!("replay {}", groups[0]["folder"].as_str().unwrap());
    assert!(folder.ttac(&replay).fails(1, "").out.contains("wrong-verdict"));
    assert_eq!(folder.script("mock", HONEST).ttac(&replay).ok(), "passed\n");
}

#[test]
fn a_campaign_has_big_tests_only_after_its_first_hundred() {
    let folder = mock(r#"grep -q ^system:Built "$1" && exit 3; echo unknown"#, "");
    let folder = with_output(folder, "inconclusive = 'unknown'");
    folder.ttac("test --tool mock.toml --count 160 --no-shrink --out out").fails(1, "");
    let log = folder.read("out/campaign.jsonl");
    let records = log.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let built =
        Vec::from_iter(records.filter(|record| record["built"].is_string()).map(|record| record["test"].as_u64()));
    assert!(!built.is_empty() && built.iter().all(|test| *test >= Some(100)), "{built:?}");
}

#[test]
fn a_failure_that_is_no_matter_of_size_is_reduced_like_any() {
    let folder = mock(&format!(r#"grep -q ^sync "$1" && exit 3; {HONEST}"#), "");
    let groups = groups(&folder, "--built events:50 --count 2");
    assert_eq!([&groups[0]["threshold"], &groups[0]["cause"]], [&json!(null), &json!("synchronisation")]);
    assert!(groups[0]["lines"].as_u64() <= Some(7), "{groups:#?}");
}

const FLAWS: &str = "range,index,division,negative-clock,typing,declaration,synchronisation";

fn noticing(script: &str) -> Folder {
    let notices = format!("notices = {:?}", Vec::from_iter(FLAWS.split(',')));
    with_keys(with_output(mock(script, ""), r"error = 'error\['"), &notices)
}

#[test]
fn a_checker_that_notices_each_flaw_passes() {
    let tested = noticing(HONEST).ttac(&format!("test --tool mock.toml --built {FLAWS} --count 25 --format json"));
    let summary = summary(tested, 0);
    assert_eq!([&summary["passed"], &summary["runs"]], [25, 300]);
}

#[test]
fn an_answer_to_a_faulty_model_fails_and_so_does_an_error_on_its_twin() {
    let lenient = format!(
        "{HONEST} > said 2>&1 && exec cat said; grep -q 'no element' said && exec echo answer: false; cat said; exit 1"
    );
    let folder = noticing(&lenient);
    let found = groups(&folder, "--built index,range --count 6");
    assert!(!found.is_empty() && found.iter().all(|group| group["kind"] == "missed-error"), "{found:#?}");
    assert!(saved(&folder, &found[0], "report.md").contains("an error, since the model is faulty"));
    let replay = format!("replay {}", found[0]["folder"].as_str().unwrap());
    assert!(folder.ttac(&replay).fails(1, "").out.contains("missed-error"));
    assert_eq!(folder.script("mock", HONEST).ttac(&replay).ok(), "passed\n");

    let fussy = noticing(&format!(r#"grep -q '/' "$1" && {{ echo 'error[division]'; exit 1; }}; {HONEST}"#));
    assert_eq!(groups(&fussy, "--built division --count 2 --no-shrink")[0]["kind"], "crash");
}

#[test]
fn a_flaw_that_is_not_promised_is_not_asked_and_an_order_must_name_a_family() {
    let folder = mock(&format!(r#"grep -q ^system:Built "$1" && exit 3; {HONEST}"#), "");
    assert_eq!(summary(folder.ttac("test --tool mock.toml --count 60 --format json"), 0)["built"], 0);
    folder.ttac("test --tool mock.toml --built paht").fails(2, "none of the families path");
    with_keys(folder, "notices = ['range']").ttac("test --tool mock.toml").fails(2, "how an `error` reads");
}

#[test]
fn a_graph_needs_an_edge_for_each_parallel_step_and_no_zone_inside_another() {
    let network = "system:S\nevent:a\nclock:1:x\nint:1:0:1:0:i\nprocess:P\nlocation:P:l{initial:}\nlocation:P:m{}\n\
        location:P:g{labels:final}\nedge:P:l:m:a{}\nedge:P:l:m:a{provided:i==0}\n";
    // Names change on the way to the checker, so the mock reads them.
    let script = r#"set -- $(sed -n 's/^location:P:\([^{]*\).*/\1/p' "$1"); echo answer: false
        sed "s/<l>/<$1>/; s/<m>/<$2>/" "$(dirname "$0")/graph.dot""#;
    let node = |id: &str, more: &str| format!("{id} [{more}, intval=\"i=0\", labels=\"\"]\n");
    let start = node("0", r#"initial="true", vloc="<l>", zone="(0<=x)""#) + &node("1", r#"vloc="<m>", zone="(0<=x)""#);
    let edge = "0 -> 1 [vedge=\"<P@a>\"]\n";
    let inner = node("2", r#"vloc="<m>", zone="(1<=x)""#);
    for (promises, body, result) in [
        ("['all-edges', 'inclusion']", edge.repeat(2), "1 passed"),
        ("['all-edges']", edge.to_owned(), "wrong-witness in reach: a step from the node 0 has no edge"),
        ("['inclusion']", inner.clone() + edge, "slowdown in reach: it keeps both of the nodes 1 and 2"),
        ("[]", inner + edge, "1 passed"),
    ] {
        let folder = mock(script, &format!("witness = 'graph'\ngraph = 'inclusion'\npromises = {promises}"));
        folder.write("m.tck", network).write("graph.dot", format!("digraph S {{\n{start}{body}}}\n"));
        let tested = folder.ttac("test m.tck --tool mock.toml --disguise none --no-shrink");
        assert!(tested.out.contains(result), "{promises}: {tested:?}");
    }
}
