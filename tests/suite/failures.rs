//! How failures are shrunk, saved and reported.

use serde_json::{Value, json};

use crate::mocks::{HONEST, caught, mock, summary};
use crate::support::Folder;

pub fn groups(folder: &Folder, flags: &str) -> Vec<Value> {
    let summary = summary(folder.ttac(&format!("test --tool mock.toml --format json {flags}")), 1);
    summary["failures"].as_array().unwrap().clone()
}

pub fn saved(folder: &Folder, group: &Value, file: &str) -> String {
    folder.read(&format!("{}/{file}", group["folder"].as_str().unwrap()))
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

#[test]
fn padding_goes_in_a_few_runs() {
    let script = format!(r#"wc -l < "$1" >> "$(dirname "$0")/sizes"; grep -q urgent "$1" && exit 3; {HONEST}"#);
    let folder = mock(&script, "");
    let padding = (0..150).map(|index| format!("clock:1:c{index}\nint:1:0:1:0:v{index}\nevent:e{index}\n"));
    let text = "process:P\nlocation:P:l{initial: : urgent: : labels:final}\n";
    folder.write("padded.tck", format!("system:S\n{}{text}", String::from_iter(padding)));
    folder.ttac("reduce padded.tck -o small.tck --tool mock.toml").ok();
    assert_eq!(folder.read("small.tck").lines().count(), 3);
    let large_runs = folder.read("sizes").lines().filter(|size| size.trim().parse::<u32>().unwrap() > 10).count();
    assert!(large_runs <= 4, "{large_runs}");
}

#[test]
fn a_report_says_when_time_ran_out() {
    let folder = mock("sleep 0.05; exit 3", "");
    let (_, saved) = caught(&folder, "--tool mock.toml --tiles 30 --no-shrink");
    assert!(folder.ttac(&format!("shrink {saved} --time 0.01")).ok().contains("time ran out"));
    assert!(folder.read(&format!("{saved}/report.md")).contains(&format!("`ttac shrink {saved}` goes on")));
    folder.script("mock", "exit 3").ttac(&format!("shrink {saved}")).ok();
    assert!(!folder.read(&format!("{saved}/report.md")).contains("ttac shrink"));
}

#[test]
fn a_reduced_report_gives_the_answer_in_plain_words_and_no_parameters() {
    let folder = mock("echo answer: false", "");
    let (_, saved) = caught(&folder, "--tool mock.toml --parameters 2 --tiles 2");
    let report = folder.read(&format!("{saved}/report.md"));
    assert!(report.contains("some run gets to a state with the label"), "{report}");
    assert!(!report.contains("REACHABLE") && !report.to_lowercase().contains("parameter"), "{report}");
}

#[test]
fn the_page_opens_with_each_failure_and_its_links_lead_to_its_files() {
    let folder = mock("echo answer: false", "");
    let groups = groups(&folder, "--count 6 --tiles 2 --out 'our out'");
    folder.ttac("report 'our out' --out merged").fails(1, "");
    for place in ["our out", "merged"] {
        let page = folder.read(&format!("{place}/report.html"));
        let opening = page.split("<table").next().unwrap();
        let input = saved(&folder, &groups[0], "model.tck");
        assert!(input.lines().all(|line| opening.contains(line)) && opening.contains("./mock model.tck"), "{page}");
        assert!(opening.contains("src=\"data:image/svg+xml,") && !page.contains("Accuracy"));
        let links = Vec::from_iter(opening.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()));
        assert!(links.iter().any(|link| link.ends_with("report.md")));
        for link in links.iter().filter(|link| !link.starts_with('#')) {
            assert!(folder.path(place).join(link.replace("%20", " ")).is_file(), "{link}");
        }
    }
}
