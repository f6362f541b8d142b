//! Faults of speed: too many states, a hang on a small network, too many time-outs, and a slower build.

use serde_json::json;

use crate::failures::{groups, saved};
use crate::mocks::{HONEST, mock, summary, with_output};
use crate::support::Folder;

/// Answers rightly, and prints `$n` as its count. Before `more`, that is the built-in engine's own.
fn counting(more: &str) -> String {
    let count = r#"n=$(sed -n 's/.*"visited":\([0-9]*\).*/\1/p' said)"#;
    format!("{HONEST} && {HONEST} --stats --jobs 1 --format json > said; {count}; {more}; echo \"states $n\"")
}

fn counted(script: &str, more: &str) -> Folder {
    with_output(mock(script, more), r"states = 'states (\d+)'")
}

#[test]
fn a_count_is_held_to_what_its_run_promises() {
    let promises = "promises = ['sharing', 'inclusion', 'lu-bounds', 'local-bounds', 'early-stop']";
    let families = "--built diamonds,nested-zones,one-sided,one-sided-points,dead-clock,behind-the-goal --count 30";
    let sound = counted(&counting(":"), promises).ttac(&format!("test --tool mock.toml {families} --format json"));
    assert_eq!(summary(sound, 0)["passed"], 30);

    let wasteful = counting("n=$((n * n))");
    let folder = counted(&wasteful, "promises = ['inclusion']");
    let found = groups(&folder, "--count 100");
    assert_eq!((found.len(), &found[0]["kind"]), (1, &json!("slowdown")), "{found:#?}");
    assert!(saved(&folder, &found[0], "report.md").contains("with inclusion") && found[0]["lines"].as_u64() < Some(30));
    assert_eq!(summary(counted(&wasteful, "").ttac("test --tool mock.toml --count 60 --format json"), 0)["built"], 0);
}

fn hanging_on_urgency(speed: &str) -> Folder {
    mock(&format!("grep -q urgent: \"$1\" && sleep 1000; {HONEST}"), &format!("[speed]\n{speed}"))
}

#[test]
fn a_hang_on_a_small_network_fails_after_a_second_try() {
    let network = "system:S\nprocess:P\nlocation:P:l{initial: : urgent: : labels:final}\n";
    let test = "test m.tck --tool mock.toml --timeout 0.3 --disguise none --no-shrink --format json";
    let folder = hanging_on_urgency("small = 100");
    let failure = &summary(folder.write("m.tck", network).ttac(test), 1)["failures"][0];
    assert_eq!([&failure["kind"], &failure["detail"]], ["timeout", "it gave no answer within 2 s"]);
    assert_eq!(summary(folder.ttac(&format!("{test} --timeouts count")), 1)["timeouts"], 1);

    // It is slow only once, as on a busy machine.
    folder.script("mock", &format!("mkdir \"$(dirname \"$0\")/once\" 2>/dev/null && sleep 1000; {HONEST}"));
    assert_eq!(summary(folder.ttac(test), 0)["passed"], 1);
}

#[test]
fn a_rate_of_time_outs_far_above_the_adapters_own_fails_the_campaign() {
    let test = "test --tool mock.toml --count 45 --timeout 2 --jobs 8 --out out";
    let folder = hanging_on_urgency("timeouts = 0.1");
    folder.ttac(test).fails(1, "a sound build does so on about 0.1%");
    folder.ttac("report out").fails(1, "a sound build");
    hanging_on_urgency("timeouts = 60").ttac(test).fails(0, "ordinary tests timed out; `--timeouts fail`");
}

/// `mock.toml` runs `script`, and the folder `old` has a sound build.
fn two_builds(script: &str, sound: &str) -> Folder {
    let folder = counted(script, "");
    folder.script("old/mock", sound);
    folder
}

#[test]
fn a_baseline_is_compared_by_counts_and_the_ratio_survives_reduction() {
    let sound = format!("{HONEST}; echo states 10");
    let folder = two_builds(&format!("{HONEST}; echo states $((10 + 90 * $(grep -c -m 1 urgent: \"$1\")))"), &sound);
    let found = groups(&folder, "--baseline old --count 20 --tiles 2");
    assert_eq!(found.len(), 1, "{found:#?}");
    assert_eq!(found[0]["detail"], "it visits 100 states, 10.0 times the 10 of the baseline");
    assert!(found[0]["lines"].as_u64() <= Some(5), "{found:#?}");

    folder.shell("mkdir moved && mv old mock mock.toml ttac-out moved").ok();
    assert!(folder.shell("ttac replay moved/ttac-out/failures/*").fails(1, "").out.contains("slowdown"));
    assert_eq!(folder.script("moved/mock", &sound).shell("ttac replay moved/ttac-out/failures/*").ok(), "passed\n");
    folder.ttac("test --tool moved/mock.toml --baseline moved/old --count 20").ok();
    folder.ttac("test --tool moved/mock.toml --baseline builtin").fails(2, "two programs");
}

#[test]
fn without_counts_a_baseline_is_compared_by_repeated_times() {
    let test = "--baseline old --count 1 --tiles 1 --no-shrink";
    let found = groups(&two_builds(&format!("sleep 1; {HONEST}"), HONEST), test);
    assert!(found[0]["detail"].as_str().unwrap().starts_with("it takes"), "{found:#?}");
    let once = format!("mkdir \"$(dirname \"$0\")/once\" 2>/dev/null && sleep 1; {HONEST}");
    two_builds(&once, HONEST).ttac(&format!("test --tool mock.toml {test}")).ok();
}

#[test]
fn a_hang_from_one_size_on_is_a_failure_and_a_time_that_only_grows_is_none() {
    let test = "test --tool mock.toml --built events:30:1 --count 1 --timeout 1.5 --no-shrink --format json";
    let events = r#"n=$(grep -c ^event "$1")"#;
    let sudden = mock(&format!("{events}; [ $n -gt 28 ] && sleep 1000; {HONEST}"), "[speed]\nsmall = 100");
    let failure = &summary(sudden.ttac(test), 1)["failures"][0];
    assert!(failure["kind"] == "timeout" && saved(&sudden, failure, "report.md").contains("events:28:1"), "{failure}");

    let gradual = format!("{events}; [ $n -gt 28 ] && sleep 1000; [ $n = 28 ] && sleep 1; {HONEST}");
    let tested = summary(mock(&gradual, "").ttac(&format!("{test} --timeouts fail")), 1);
    assert_eq!([&tested["failed"], &tested["timeouts"]], [0, 1]);
}
