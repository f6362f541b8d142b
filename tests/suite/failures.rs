//! How failures are grouped, shrunk, saved and reported.

use serde_json::{Value, json};

use crate::mocks::{HONEST, caught, mock, summary};
use crate::support::Folder;

fn groups(folder: &Folder, flags: &str) -> Vec<Value> {
    let summary = summary(folder.ttac(&format!("test --tool mock.toml --format json {flags}")), 1);
    summary["failures"].as_array().unwrap().clone()
}

fn saved(folder: &Folder, group: &Value, file: &str) -> String {
    folder.read(&format!("{}/{file}", group["folder"].as_str().unwrap()))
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
fn shrinking_keeps_the_same_crash() {
    let script = r#"[ $(grep -c ^edge "$1") -ge 5 ] && { echo big >&2; exit 3; }; echo small >&2; exit 3"#;
    let folder = mock(script, "");
    let (_, saved) = caught(&folder, "--tool mock.toml --tiles 12 --disguise none");
    assert_eq!(folder.read(&format!("{saved}/stderr.txt")), "big\n");
    assert!((5..10).contains(&folder.read(&format!("{saved}/model.tck")).matches("\nedge").count()));
}

#[test]
fn shrinking_leaves_no_witness_of_the_larger_model() {
    let folder = mock(r#"[ $(grep -c ^edge "$1") -ge 5 ] && echo large > "$2"; exit 3"#, "witness = 'symbolic'");
    folder.write("mock.toml", folder.read("mock.toml").replace("{labels}", "{witness}"));
    let (_, saved) = caught(&folder, "--tool mock.toml --tiles 12 --disguise none --no-shrink");
    assert_eq!(folder.read(&format!("{saved}/witness.dot")), "large\n");
    folder.ttac(&format!("shrink {saved}")).ok();
    assert!(!folder.path(&format!("{saved}/witness.dot")).exists());
}

#[test]
fn a_failure_that_does_not_come_back_is_saved_as_flaky() {
    let folder = mock(&format!("mkdir \"$(dirname \"$0\")/once\" 2>/dev/null && exit 5; {HONEST}"), "");
    let groups = groups(&folder, "--count 3");
    assert_eq!((groups.len(), &groups[0]["flaky"]), (1, &json!(true)));
    assert!(saved(&folder, &groups[0], "report.md").contains("flaky"));
    assert!(saved(&folder, &groups[0], "failure.json").contains(r#""flaky": true"#));
}

#[test]
fn replay_and_shrink_take_several_folders() {
    let folder = mock("exit $((3 + $(grep -c ^edge \"$1\") % 2))", "");
    assert_eq!(groups(&folder, "--count 12 --no-shrink --tiles 2").len(), 2);
    assert_eq!(folder.shell("ttac shrink ttac-out/failures/*").ok().matches(": tiles: ").count(), 2);
    let replayed = folder.shell("ttac replay nowhere ttac-out/failures/*").fails(2, "nowhere").out;
    assert_eq!(replayed.matches(": failed: crash").count(), 2);
    folder.script("mock", HONEST);
    assert_eq!(
        folder.shell("ttac replay ttac-out/failures/* --format json").ok().matches(r#""result":"passed""#).count(),
        2
    );
}

#[test]
fn each_known_fault_is_counted_and_one_that_never_matched_is_named() {
    let known = "[[known]]\npattern = 'status: 9'\n[[known]]\nname = 'old overflow'\npattern = 'overflow'";
    let folder = mock("exit 9", known);
    let text = folder.ttac("test --tool mock.toml --count 4 --out out").fails(0, "every run met a known fault").out;
    assert!(text.contains("4 x status: 9\n") && text.contains("0 x old overflow (never matched"), "{text}");
    let counts = json!([{"name": "old overflow", "count": 0}, {"name": "status: 9", "count": 4}]);
    assert_eq!(folder.ttac("report out --format json").json()["known_faults"], counts);
}

#[test]
fn a_report_has_the_whole_input_and_none_of_the_users_paths() {
    let folder = mock("echo \"$0: error in $PWD/$1\" >&2; yes | head -c 9000; exit 3", "");
    let out = folder.path("deep/out");
    let (_, saved) = caught(&folder, &format!("--tool mock.toml --tiles 90 --no-shrink --out {}", out.display()));
    let report = folder.read(&format!("{saved}/report.md"));
    let input = folder.read(&format!("{saved}/model.tck"));
    assert!(input.len() > 6000 && report.contains(&input) && report.contains("This output is cut short"));
    assert!(report.contains("\n./mock model.tck") && report.contains("./mock: error in ./model.tck"), "{report}");
    assert!(!report.contains(folder.path("").to_str().unwrap().trim_end_matches('/')), "{report}");
}

#[test]
fn two_campaigns_do_not_overwrite_each_others_failures() {
    let folder = mock("exit 3", "");
    let folders = [1, 2, 1].map(|seed| caught(&folder, &format!("--tool mock.toml --no-shrink --seed {seed}")).1);
    assert_eq!(folders.map(|saved| saved.replace("ttac-out/failures/", "")), ["crash-0", "crash-0-2", "crash-0"]);
}
