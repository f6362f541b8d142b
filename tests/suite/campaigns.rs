//! `ttac gen`, and campaigns: their logs, shards, reports and endings.

use serde_json::{Value, json};

use crate::mocks::{mock, summary};
use crate::support::{Folder, piped, ttac};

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

/// Each logged test, without what was measured.
pub fn logged(folder: &Folder, logs: &str) -> Vec<String> {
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

#[test]
fn duplicates_are_grouped_and_a_checkers_words_stay_text() {
    let folder = mock(r"printf '```\n</pre><script>\033[31m]]>&\n' >&2; exit 1", "");
    let summary =
        summary(folder.ttac("test --tool mock.toml --count 9 --no-shrink --out out --junit j.xml --format json"), 1);
    assert_eq!((summary["failures"].as_array().unwrap().len(), &summary["failures"][0]["count"]), (1, &json!(9)));
    let page = folder.read("out/report.html");
    let xml = folder.read("j.xml");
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
