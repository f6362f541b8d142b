//! Tests without a verdict: hangs, refusals, shrugs, and too much memory or output.

use serde_json::json;

use crate::mocks::{HONEST, caught, mock, summary, with_output};

#[test]
fn a_checker_that_always_hangs_does_not_pass() {
    let folder = mock("sleep 1000", "");
    let run = folder.ttac("test --tool mock.toml --count 2 --timeout 0.2 --out out --junit j.xml --format json");
    let summary = summary(run.fails(1, "no test got a verdict"), 1);
    assert_eq!([&summary["timeouts"], &summary["failed"], &summary["passed"]], [&json!(2), &json!(0), &json!(0)]);
    assert!(folder.read("j.xml").contains(r#"errors="1" skipped="2""#));
    folder.ttac("report out --partial").fails(1, "no test got a verdict");

    // What met a limit runs again under another.
    let stricter = "test --tool mock.toml --count 2 --timeout 0.05 --timeouts fail --no-shrink --out out";
    assert!(folder.ttac(stricter).fails(1, "limits have changed").out.contains("0 passed, 2 failed, 0 timed out"));
}

#[test]
fn a_shard_with_nothing_to_do_passes_and_an_empty_campaign_does_not() {
    let folder = mock(HONEST, "");
    folder.ttac("test --count 2 --shard 3/3").ok();
    folder.ttac("test --count 0").fails(1, "no test got a verdict");
}

#[test]
fn a_hang_can_be_a_failure_which_is_shrunk_and_replayed() {
    let folder = mock("grep -q '^location' \"$1\" && sleep 1000", "");
    let (kind, saved) = caught(&folder, "--tool mock.toml --timeouts fail --timeout 0.1 --tiles 4");
    assert_eq!(kind, "timeout");
    assert!(folder.read(&format!("{saved}/model.tck")).matches("\nlocation").count() <= 2);
    assert_eq!(
        folder.ttac(&format!("replay {saved}")).fails(1, "").out,
        "failed: timeout in reach: it gave no answer within 0.4 s\n"
    );
}

#[test]
fn a_known_hang_is_not_waited_for() {
    let known = "[[known]]\nname = 'hang'\npattern = '^timeout in reach'\nonly = ['integers']\nstop_after = 0.05";
    let folder = mock(&format!("grep -q '^ *int *:' \"$1\" && sleep 1000; {HONEST}"), known);
    let campaign = "test --tool mock.toml --count 12 --disguise control --format json --timeout";
    let found = summary(folder.ttac(&format!("{campaign} 1000 --timeouts fail")), 0);
    assert!(found["known_faults"][0]["count"] != 0 && found["timeouts"] == 0 && found["passed"] == 12, "{found}");
    let run = folder.ttac(&format!("{campaign} 0.05 --report-known"));
    assert_ne!(serde_json::from_str::<serde_json::Value>(&run.out).unwrap()["timeouts"], 0);

    for (right, wrong, message) in [
        ("0.05", "-1", "above 0"),
        ("only = ['integers']", "cause = 'urgency'", "use `only`"),
        ("in reach", "in x", "must match"),
    ] {
        mock(HONEST, &known.replace(right, wrong)).ttac("test --tool mock.toml").fails(2, message);
    }
}

#[test]
fn a_checker_that_was_held_up_once_is_not_said_to_hang() {
    let folder = mock(&format!("mkdir \"$(dirname \"$0\")/once\" 2>/dev/null && sleep 1000; {HONEST}"), "");
    let summary = summary(folder.ttac("test --tool mock.toml --count 2 --timeout 2 --timeouts fail --format json"), 0);
    assert_eq!(summary["passed"], 2);
}

#[test]
fn a_checker_can_say_why_it_has_no_answer() {
    for key in ["refused", "inconclusive", "out_of_memory"] {
        let script = format!("grep -q '^int:' \"$1\" && {{ echo sorry >&2; exit 4; }}; {HONEST}");
        let folder = with_output(mock(&script, ""), &format!("{key} = 'sorry'"));
        let run = folder.ttac("test --tool mock.toml --count 60 --out out --format json");
        assert_eq!(run.err.contains("tests were refused; they all have: integers"), key == "refused", "{}", run.err);
        let summary = summary(run, 0);
        let excused = summary[key].as_u64().unwrap();
        let passed = summary["passed"].as_u64().unwrap();
        assert!(excused > 0 && passed > 0 && excused + passed == 60, "{summary}");
        assert_eq!(folder.ttac("report out --format json").json()[key], excused);
    }
}

#[test]
fn a_test_that_no_run_takes_is_refused() {
    let run = mock(HONEST, "only = ['several-labels']")
        .ttac("test --tool mock.toml --count 2 --tiles 1 --disguise none --format json");
    assert_eq!(summary(run, 1)["refused"], 2);
}

#[test]
fn memory_is_capped_for_the_whole_process_group() {
    let folder = mock("head -c 400000000 /dev/zero | { tail -c 400000000; sleep 1000; } | sleep 1000", "");
    let run = folder.ttac("test --tool mock.toml --count 1 --memory 50M --timeout 600 --format json");
    assert_eq!(summary(run, 1)["out_of_memory"], 1);
    folder.script("mock", HONEST);
    assert_eq!(folder.ttac("test --tool mock.toml --count 3 --memory 2G --format json").json()["passed"], 3);
    folder.ttac("test --memory lots").fails(2, "such as 300M");
}

#[test]
fn a_witness_that_we_cut_is_not_judged() {
    let flood = format!("{HONEST}; echo 'digraph S {{'; yes '// filler' | head -c 3000000; echo '}}'");
    let run = mock(&flood, "witness = 'symbolic'").ttac("test --tool mock.toml --count 6 --format json");
    let summary = summary(run.fails(0, "witnesses were not judged"), 0);
    assert!(summary["cut_witnesses"] == summary["nonempty"] && summary["cut_witnesses"] != 0, "{summary}");
}

/// Its constants give the search over regions far too much to do, and its goal is out of reach.
const MANY_REGIONS: &str = "system:S\nevent:a\nclock:1:x\nclock:1:y\nprocess:P\nlocation:P:l{initial:}\n\
    location:P:g{labels:final}\nedge:P:l:l:a{provided:x<=900 : do:x=0}\nedge:P:l:g:a{provided:x>901&&y<900}\n";

#[test]
fn a_failure_that_the_second_opinion_gives_up_on_blames_nobody() {
    let folder = mock("echo answer: true", "");
    folder.write("wide.tck", MANY_REGIONS);
    let campaign = "test wide.tck --tool mock.toml --count 2 --disguise none --no-shrink --out out";
    let run = folder.ttac(&format!("{campaign} --junit j.xml --format json")).fails(1, "2 tests are unconfirmed");
    let found = summary(run, 1);
    assert_eq!([&found["unconfirmed"], &found["failed"], &found["passed"]], [&json!(2), &json!(0), &json!(0)]);
    assert!(folder.read("j.xml").contains(r#"<skipped message="unconfirmed">wrong-verdict"#));
    assert!(!folder.path("out/failures").exists());
    assert!(folder.ttac("report out").out.contains("0 failed, 0 timed out, 2 unconfirmed"));
}

#[test]
fn an_unconfirmed_failure_is_shrunk_until_it_is_confirmed() {
    let folder = mock("echo answer: true", "");
    folder.write("wide.tck", MANY_REGIONS);
    let found = summary(folder.ttac("test wide.tck --tool mock.toml --count 2 --disguise none --format json"), 1);
    assert_eq!([&found["unconfirmed"], &found["failed"]], [&json!(0), &json!(2)]);
    let replayed = folder.ttac(&format!("replay {}", found["failures"][0]["folder"].as_str().unwrap())).out;
    assert!(replayed.starts_with("failed: wrong-verdict") && !replayed.contains("not confirmed"), "{replayed}");
}

#[test]
fn a_failure_that_needs_its_size_stays_unconfirmed() {
    let has_all = "grep -q 'x *<= *900' \"$1\" && grep -q 'y *< *900' \"$1\" && grep -q 'x *> *901' \"$1\" && grep \
        -q 'x *= *0' \"$1\"";
    let folder = mock(&format!("{has_all} && exec echo answer: true; {HONEST}"), "");
    folder.write("wide.tck", MANY_REGIONS);
    let reduced = folder.ttac("reduce wide.tck --tool mock.toml -o small.tck").ok();
    assert!(reduced.contains("not confirmed"), "{reduced}");
}

#[test]
fn a_generated_test_that_no_run_takes_is_drawn_again() {
    let folder = mock(&format!("grep -q -e urgent: -e committed: \"$1\" && exit 3; {HONEST}"), "");
    folder.write("mock.toml", format!("without = ['urgency', 'several-starts']\n{}", folder.read("mock.toml")));
    assert_eq!(summary(folder.ttac("test --tool mock.toml --count 100 --seed 1 --format json"), 0)["passed"], 100);
}

#[test]
fn an_adapter_gets_only_what_it_takes() {
    let lacking = "-e '^int' -e '^sync' -e ' < ' -e ' == ' -e committed: -e invariant:";
    let note = r#"grep -c urgent: "$1" >> "$(dirname "$0")/urgent""#;
    let script = format!(r#"grep -q {lacking} "$1" || [ $(grep -c ^clock "$1") -gt 1 ] && exit 3; {note}; {HONEST}"#);
    let folder = mock(&script, "");
    let adapter = folder.read("mock.toml");
    folder.write("mock.toml", format!("takes = ['urgency']\n{adapter}"));
    assert_eq!(summary(folder.ttac("test --tool mock.toml --count 40 --format json"), 0)["passed"], 40);
    assert!(folder.read("urgent").lines().any(|count| count != "0"));
    folder.write("mock.toml", format!("takes = ['select']\n{adapter}"));
    folder.ttac("test --tool mock.toml").fails(2, "cannot express");
}
