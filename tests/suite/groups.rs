//! One group for one bug, on mocks with planted bugs.

use serde_json::{Value, json};

use crate::failures::{groups, saved};
use crate::mocks::{HONEST, mock, summary, wrong_on};

/// A second run, whose script gets `other` as `$4`.
const OTHER_RUN: &str =
    "[[run]]\nname = 'other'\nproperty = 'reach'\ncommand = ['./mock', '{model}', '{labels}', 'reach', 'other']";

/// Answers for the file as `sed` changes it.
fn misreading(edit: &str) -> String {
    format!(r#"sed '{edit}' "$1" | ttac verify - --labels "$2" --property reach"#)
}

fn sorted(groups: &[Value], key: &str) -> Vec<String> {
    let mut values = Vec::from_iter(groups.iter().map(|group| group[key].as_str().unwrap_or("none").to_owned()));
    values.sort();
    values
}

#[test]
fn unlike_crashes_are_each_saved() {
    let script = r#"size=$(wc -l < "$1")
case $((size % 5)) in
0) kill -SEGV $$;; 1) kill -ABRT $$;; 2) echo "no zone $size" >&2; exit 3;;
3) echo "no zone $size" >&2; exit 4;; 4) echo "no clock $size" >&2; exit 4;;
esac"#;
    let folder = mock(script, "");
    let groups = groups(&folder, "--count 60 --no-shrink");
    assert_eq!(groups.len(), 5, "{groups:#?}");
    assert!(groups.iter().all(|group| saved(&folder, group, "report.md").contains(group["detail"].as_str().unwrap())));
}

#[test]
fn bugs_with_one_symptom_are_told_apart_by_what_is_left() {
    let folder = mock(&format!("grep -q -e '^int:' -e 'urgent:' \"$1\" && exit 7; {HONEST}"), "");
    let groups = groups(&folder, "--count 40 --tiles 2 --out out");
    let inputs: Vec<String> = groups.iter().map(|group| saved(&folder, group, "model.tck")).collect();
    let has_only = |one: &str, other: &str| inputs.iter().any(|input| input.contains(one) && !input.contains(other));
    assert!(has_only("\nint:", "urgent:") && has_only("urgent:", "\nint:"), "{groups:#?}");
    assert_eq!(std::fs::read_dir(folder.path("out/failures")).unwrap().count(), groups.len());
}

#[test]
fn one_crash_is_one_group_whatever_its_run_and_the_names_in_its_message() {
    let crash = r#"name=$(sed -n 's/^int:.*://p' "$1" | head -n 1)
        [ -n "$name" ] && [ "$5" = 1 ] && { echo "a bad $name" >&2; exit 3; }"#;
    let folder = mock(&format!("{crash}; {HONEST}"), OTHER_RUN);
    let adapter =
        folder.read("mock.toml").replace("'reach']", "'reach', '', '{coin}']").replace("'other']", "'other', '1']");
    folder.write("mock.toml", adapter + "\n[options]\ncoin = ['1', '0']");
    let groups = groups(&folder, "--count 30 --free 100");
    assert_eq!(groups.len(), 1, "{groups:#?}");
    assert_eq!(groups[0]["runs"], json!(["other", "reach"]));
}

#[test]
fn one_cause_is_one_group_whatever_its_symptom_and_its_wrong_verdict_is_shown() {
    let crash = r#"[ -n "$4" ] && grep -q urgent: "$1" && exit 3"#;
    let folder = mock(&format!("{crash}; {}", wrong_on("'initial:.*urgent:'")), OTHER_RUN);
    let groups = groups(&folder, "--count 40 --free 100 --disguise none --out out");
    assert_eq!(groups.len(), 1, "{groups:#?}");
    assert_eq!(groups[0]["kinds"], json!(["wrong-verdict", "crash"]));
    assert_eq!(groups[0]["kind"], "wrong-verdict");
    assert_eq!(std::fs::read_dir(folder.path("out/failures")).unwrap().count(), 1);
}

#[test]
fn two_wrong_verdicts_come_apart_and_before_a_crash() {
    let crash = r#"grep -q '^sync' "$1" && exit 3"#;
    let folder = mock(&format!("{crash}; {}", wrong_on("-e urgent: -e 'x == '")), "");
    let groups = groups(&folder, "--count 40 --tiles 2 --disguise none");
    assert_eq!(groups.last().unwrap()["kind"], "crash", "{groups:#?}");
    assert_eq!(sorted(&groups[..groups.len() - 1], "cause"), ["clock-equalities", "urgency"], "{groups:#?}");
}

#[test]
fn one_misreading_is_one_group_wherever_reduction_leaves_it() {
    for (edit, cause) in [("s/invariant:/ignored:/", "invariants"), ("s/ > / >= /g", "strict-bounds")] {
        let groups = groups(&mock(&misreading(edit), ""), "--count 60 --tiles 2 --disguise none");
        assert_eq!(sorted(&groups, "cause"), [cause], "{groups:#?}");
    }
}

#[test]
fn crashes_that_need_other_flags_come_apart() {
    let flags = "choose = { one = [[], [], '-a'], two = [[], [], '-b'] }";
    let folder = mock(&format!(r#"[ -n "$4" ] && exit 3; {HONEST}"#), flags);
    folder.write("mock.toml", folder.read("mock.toml").replace("'reach']", "'reach', '{one}', '{two}']"));
    let groups = groups(&folder, "--count 30 --tiles 1");
    let mut flags =
        Vec::from_iter(groups.iter().map(|group| saved(&folder, group, "report.md").contains(" reach -a\n")));
    flags.sort_unstable();
    assert_eq!(flags, [false, true], "{groups:#?}");
}

#[test]
fn two_runs_that_each_get_the_others_input_right_have_a_bug_each() {
    let [one, other] = ["'x > '", "'x < '"].map(wrong_on);
    let folder = mock(&format!(r#"if [ -z "$4" ]; then {one}; else {other}; fi"#), OTHER_RUN);
    let groups = groups(&folder, "--count 30 --tiles 2 --disguise none");
    assert_eq!(sorted(&groups, "run"), ["other", "reach"], "{groups:#?}");
}

#[test]
fn shards_and_a_resumed_campaign_agree_on_the_groups() {
    let folder = mock(&format!("grep -q urgent: \"$1\" && exit 3; {HONEST}"), "");
    for flags in ["--shard 1/2 --count 10", "--shard 1/2 --count 30", "--shard 2/2 --count 30"] {
        folder.ttac(&format!("test --tool mock.toml --tiles 2 --out out {flags}"));
    }
    let merged = summary(folder.ttac("report out --format json"), 1);
    assert_eq!(merged["failures"].as_array().unwrap().len(), 1, "{merged:#}");
    assert!(
        merged["failed"].as_u64() > Some(3) && saved(&folder, &merged["failures"][0], "model.tck").contains("urgent")
    );
    assert_eq!(std::fs::read_dir(folder.path("out/failures")).unwrap().count(), 2);
}
