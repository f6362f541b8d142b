//! `ttac gen`, and campaigns: their logs, shards, reports and endings.

use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use crate::mocks::{HONEST, mock, summary};
use crate::support::{Folder, have, piped, root, ttac};

#[test]
fn gen_gives_the_same_text_everywhere() {
    insta::assert_snapshot!(ttac("gen --seed 12 --tiles 6 --kind parametric --shape dag --max-constant 6").ok());
}

#[test]
fn gen_draws_from_a_users_tiles_and_the_model_stands_alone() {
    let folder = Folder::new();
    folder.write(
        "lib/base.tta",
        "const LIMIT = 4;\ntile Gate { clock x; in a reset x; out b guarantee x == 1; a -> b; }",
    );
    let tiles = "use std::Pass;\nuse \"base.tta\";
        tile Pair { let g = Gate; let p = Pass; g -> p; in i = g; out o = p; }
        tile Share(n: int) { clock x; in a reset x; out b guarantee x > 1; a -> b when x == mu && x < LIMIT / n; }
        tile Needy { clock x; in a assume x > 1; out b; a -> b; }";
    folder.write("lib/mine.tta", tiles);
    let models: Vec<String> =
        (0..25).map(|seed| folder.ttac(&format!("gen --from lib/mine.tta --seed {seed} --tiles 9")).ok()).collect();
    for model in models.iter() {
        assert_eq!(piped("check -", model).err, "", "{model}");
    }
    for tile in ["= Pair;", "= Share(", "= Needy;"] {
        assert!(models.iter().any(|model| model.contains(tile)), "{tile}");
    }
    assert_eq!(summary(folder.ttac("test --from lib/mine.tta --count 60 --format json"), 0)["passed"], 60);
}

#[test]
fn with_no_flags_the_builtin_engine_passes_and_nothing_is_written() {
    let folder = Folder::new();
    assert!(folder.ttac("test").ok().ends_with("result:   200 passed, 0 failed, 0 timed out\n"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
    let summary = summary(folder.ttac("test --count 3000 --seed 5 --format json"), 0);
    assert!((1300..1700).contains(&summary["empty"].as_u64().unwrap()), "{summary}");
}

#[test]
fn given_files_are_tested_instead() {
    let summary = summary(ttac("test examples/interval.tta examples/priced.tta --format json"), 0);
    assert_eq!([&summary["tests"], &summary["nonempty"], &summary["runs"]], [&json!(2), &json!(2), &json!(15)]);
}

#[test]
fn a_real_tchecker_raises_no_alarm() {
    if have("tck-reach") {
        assert_eq!(
            summary(Folder::new().ttac("test --tool tchecker --count 300 --timeout 2 --format json"), 0)["failed"],
            0
        );
    }
}

/// Each logged test, without what was measured.
fn logged(folder: &Folder, logs: &str) -> Vec<String> {
    let lines = folder.shell(&format!("cat {logs}")).ok();
    let records =
        lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).filter(|line| line["test"].is_u64());
    let mut tests: Vec<String> =
        records.map(|line| format!("{} {} {} {}", line["test"], line["kind"], line["size"], line["empty"])).collect();
    tests.sort();
    tests
}

#[test]
fn shards_split_a_campaign_exactly_and_report_merges_them() {
    let folder = Folder::new();
    let whole = folder.ttac("test --count 50 --seed 3 --out whole --format json").json();
    for shard in 1..=3 {
        folder.ttac(&format!("test --count 50 --seed 3 --shard {shard}/3 --jobs {shard} --out part{shard}")).ok();
    }
    assert_eq!(logged(&folder, "part*/*.jsonl"), logged(&folder, "whole/campaign.jsonl"));
    assert_eq!(folder.ttac("report part1 part2 part3 part1 --format json").json(), whole);
    folder.ttac("test --shard 0/3").fails(2, "K from 1 to N");
}

#[test]
fn the_gnu_parallel_example_runs_the_whole_campaign() {
    if have("parallel") {
        let folder = Folder::new();
        let merged = folder
            .shell(&format!("HOME=. '{}/examples/cluster/parallel.sh' 4 'our lab' --count 41", root().display()))
            .ok();
        assert!(merged.starts_with(&folder.ttac("test --count 41").ok()), "{merged}");
    }
}

#[test]
fn a_log_with_a_torn_line_resumes() {
    let folder = Folder::new();
    folder.ttac("test --count 30 --out whole").ok();
    let log = folder.read("whole/campaign.jsonl");
    folder.write("torn/campaign.jsonl", &log[..log.len() / 2]);
    assert_eq!(folder.ttac("test --count 30 --out torn --format json").json()["tests"], 30);
    assert_eq!(logged(&folder, "torn/*.jsonl"), logged(&folder, "whole/*.jsonl"));
    assert!(folder.read("torn/campaign.jsonl").starts_with(&log[..log.len() / 3]));
    folder.ttac("test --count 30 --seed 1 --out torn").fails(2, "other settings");
}

/// Starts a child that would outlive it, and notes that child's id.
const HANG: &str = r#"sleep 1000 & echo $! >> "$(dirname "$0")/children"; wait"#;

fn wait_until(condition: impl Fn() -> bool) {
    for _ in 0..6000 {
        if condition() {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("it never happened");
}

fn wait_until_the_children_are_gone(folder: &Folder) {
    // A zombie has ended, whether or not anyone has collected it.
    wait_until(|| !folder.shell("ps -o stat= -p $(paste -sd, children)").out.contains('S'));
}

#[test]
fn a_time_out_is_counted_and_ends_the_whole_process_group() {
    let folder = mock(HANG, "");
    let summary = summary(folder.ttac("test --tool mock.toml --count 2 --timeout 1 --format json"), 0);
    assert_eq!([&summary["timeouts"], &summary["failed"], &summary["passed"]], [&json!(2), &json!(0), &json!(0)]);
    wait_until_the_children_are_gone(&folder);
}

#[test]
fn ctrl_c_ends_the_checker_and_keeps_the_results() {
    let third_hangs = format!(
        "cd \"$(dirname \"$0\")\"; echo >> calls; [ $(wc -l < calls) = 3 ] && {{ {HANG}; }}; cd \"$OLDPWD\"; {HONEST}"
    );
    let folder = mock(&third_hangs, "");
    let flags = "test --tool mock.toml --count 5 --jobs 1 --timeout 900 --out out --format json";
    let child = folder.command(flags).stdout(Stdio::piped()).spawn().unwrap();
    wait_until(|| folder.path("children").metadata().is_ok_and(|file| file.len() > 0));
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &serde_json::from_slice::<Value>(&output.stdout).unwrap()["passed"]),
        (Some(130), &json!(2))
    );
    wait_until_the_children_are_gone(&folder);
    assert_eq!(folder.ttac(flags).json()["passed"], 5);
    assert_eq!(folder.read("calls").len(), 6);
}

#[test]
fn duplicates_are_grouped_and_a_checkers_words_stay_text() {
    let folder = mock(r"printf '```\n</pre><script>\033[31m]]>&\n' >&2; exit 1", "");
    let summary =
        summary(folder.ttac("test --tool mock.toml --count 9 --no-shrink --out out --junit j.xml --format json"), 1);
    assert_eq!((summary["failures"].as_array().unwrap().len(), &summary["failures"][0]["count"]), (1, &json!(9)));
    let (page, xml) = (folder.read("out/report.html"), folder.read("j.xml"));
    assert!(page.contains("&lt;script&gt;") && page.contains("mock &lt;&amp;&gt;") && !page.contains("<script"));
    let document = roxmltree::Document::parse(&xml).unwrap();
    let messages: Vec<&str> = document.descendants().filter_map(|node| node.attribute("message")).collect();
    assert!(messages.len() == 9 && messages[0].contains("</pre><script>"), "{xml}");
    let report = folder.read(&format!("{}/report.md", summary["failures"][0]["folder"].as_str().unwrap()));
    assert!(
        report.contains("\n````\n```\n</pre>") && report.contains("`` mock <&> `tool` ``") && !report.contains('\x1b'),
        "{report}"
    );
}

#[test]
fn what_version_one_stored_still_opens() {
    let folder = Folder::new();
    folder.shell(&format!("cp -r '{}/tests/stored/v1' stored", root().display())).ok();
    let summary = summary(folder.ttac("report stored --format json"), 1);
    assert_eq!([&summary["tests"], &summary["failed"]], [&json!(4), &json!(3)]);
    let saved = summary["failures"][0]["folder"].as_str().unwrap();
    assert!(folder.ttac(&format!("replay {saved}")).fails(1, "").out.contains("wrong-verdict"));
    folder.ttac("test --tool stored/adapter.toml --count 4 --no-shrink").fails(1, "");
}
