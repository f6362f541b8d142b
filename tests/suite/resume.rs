//! Logs: resuming them, merging them, and those of earlier releases.

use serde_json::json;

use crate::campaigns::logged;
use crate::mocks::{HONEST, mock, summary};
use crate::support::{Folder, root};

#[test]
fn a_mended_checker_does_not_get_its_old_failures_back() {
    let folder = mock("exit 3", "");
    let flags = "test --tool mock.toml --count 4 --no-shrink --jobs 1 --out out";
    folder.ttac(flags).fails(1, "");
    let mended =
        folder.script("mock", HONEST).ttac(flags).fails(0, "`./mock` has changed, so the campaign starts again");
    assert!(mended.out.contains("4 passed, 0 failed") && !folder.path("out/failures/crash-0").exists());
    assert_eq!(folder.ttac(flags).err, "");
    folder.ttac("report out").ok();
    assert!(folder.ttac("report out/earlier/1").fails(1, "").out.contains("out/earlier/1/failures/crash-0/report.md"));

    folder.write("mock.toml", folder.read("mock.toml").replace("+true", "*true"));
    folder.ttac(flags).fails(0, "the adapter has changed").fails(0, "earlier/2");
}

#[test]
fn a_script_or_a_watched_file_is_part_of_the_checker() {
    let folder = mock(HONEST, "");
    let adapter = folder.read("mock.toml").replace("'./mock'", "'sh', '{dir}/mock'");
    folder.write("mock.toml", format!("watch = ['lib.so']\n{adapter}")).write("lib.so", "1");
    let flags = "test --tool mock.toml --count 2 --out out";
    folder.ttac(flags).ok();
    folder.write("lib.so", "2").ttac(flags).fails(0, "`lib.so` has changed");
    folder.script("mock", &format!("{HONEST} ")).ttac(flags).fails(0, "mock` has changed");
}

#[test]
fn report_fails_on_a_missing_or_unfinished_shard() {
    let folder = Folder::new();
    let shard = |number: u32, flags: &str| folder.ttac(&format!("test --shard {number}/3 --out out {flags}")).ok();
    shard(1, "--count 30");
    shard(3, "--count 30");
    assert_eq!(summary(folder.ttac("report out --format json").fails(1, "shard 2/3 is missing"), 1)["tests"], 20);
    folder.ttac("report out --partial").fails(0, "warning: shard 2/3 is missing");
    shard(2, "--count 30");
    folder.ttac("report out").ok();
    folder.shell("sed -i '$d' out/campaign-2-of-3.jsonl").ok();
    folder.ttac("report out").fails(1, "shard 2/3 is unfinished");
    shard(2, "--count 60");
    folder.ttac("report out").fails(1, "shard 1/3 is unfinished").fails(1, "shard 3/3 is unfinished");
}

#[test]
fn a_campaign_that_its_time_ended_is_whole() {
    let folder = Folder::new();
    folder.ttac("test --time 1 --out out").ok();
    folder.ttac("report out").ok();
    folder.shell("sed -i '$d' out/campaign.jsonl").ok();
    folder.ttac("report out").fails(1, "before its time was up");
}

#[test]
fn shards_of_different_builds_make_no_campaign() {
    let folder = mock(HONEST, "");
    folder.ttac("test --tool mock.toml --count 4 --shard 1/2 --out out").ok();
    folder.script("mock", &format!("{HONEST} ")).ttac("test --tool mock.toml --count 4 --shard 2/2 --out out").ok();
    folder.ttac("report out").fails(1, "another build of the checker");
}

#[test]
fn a_last_line_without_its_end_is_kept() {
    let folder = Folder::new();
    folder.ttac("test --count 3 --out out").ok();
    let log = folder.read("out/campaign.jsonl");
    folder.write("out/campaign.jsonl", log.trim_end()).ttac("test --count 5 --out out").ok();
    assert!(folder.read("out/campaign.jsonl").starts_with(&log));
    assert_eq!(logged(&folder, "out/*.jsonl").len(), 5);
}

#[test]
fn a_full_disk_corrupts_no_log() {
    let folder = Folder::new();
    // A limit on the size of files fails a write in the middle, as a full disk does.
    folder.shell("trap '' XFSZ; ulimit -f 3; ttac test --count 60 --out out").fails(2, "cannot write the log");
    let kept = logged(&folder, "out/*.jsonl").len();
    assert!((1..60).contains(&kept) && folder.read("out/campaign.jsonl").ends_with("}\n"));
    folder.ttac("report out").fails(1, "unfinished");
    assert_eq!(folder.ttac("test --count 60 --out out --format json").json()["passed"], 60);
    assert_eq!(logged(&folder, "out/*.jsonl").len(), 60);
}

#[test]
fn the_slurm_example_keeps_its_split_when_some_tasks_run_again() {
    let folder = Folder::new();
    let array = |tasks: &[u32], out: &str| {
        let script = root().join("examples/cluster/slurm.sh");
        let each = tasks.iter().map(|id| {
            let values =
                [("ID", *id), ("MIN", tasks[0]), ("MAX", tasks[tasks.len() - 1]), ("COUNT", tasks.len() as u32)];
            let variables = values.map(|(name, value)| format!("SLURM_ARRAY_TASK_{name}={value}")).join(" ");
            format!("{variables} '{}' {out} --count 24", script.display())
        });
        folder.shell(&each.collect::<Vec<_>>().join(" && "))
    };
    array(&[1, 2, 3, 4], "out").ok();
    folder.shell("rm out/campaign-[24]-of-4.jsonl").ok();
    array(&[2, 4], "out").ok();
    assert_eq!(folder.ttac("report out --format json").json()["tests"], 24);
    assert_eq!(logged(&folder, "out/*.jsonl").len(), 24);
    array(&[7], "out").fails(2, "tasks are 1-4");
    array(&[3, 7], "fresh").fails(2, "no gaps");
}

#[test]
fn what_each_release_stored_still_opens_resumes_and_replays() {
    for (version, failed) in [("v1", 3), ("v2", 3), ("v2-picture", 1), ("v3", 1)] {
        let folder = Folder::new();
        folder.shell(&format!("cp -r '{}/tests/stored/{version}' stored", root().display())).ok();
        let stored = summary(folder.ttac("report stored --format json"), 1);
        assert_eq!(
            [&stored["tests"], &stored["failed"], &stored["incomplete"]],
            [&json!(4), &json!(failed), &json!([])]
        );
        let saved = stored["failures"][0]["folder"].as_str().unwrap();
        assert!(folder.ttac(&format!("replay {saved}")).fails(1, "").out.contains("wrong-verdict"));
        folder.ttac(&format!("shrink {saved}")).ok();

        // Version 2 knows its program, which is another on each machine, so it starts again.
        let log = folder.read("stored/campaign.jsonl");
        let resumed =
            folder.ttac("test --tool stored/adapter.toml --seed 2 --count 6 --no-shrink --out stored --format json");
        assert_eq!(summary(resumed, 1)["tests"], 6);
        let kept = if folder.path("stored/earlier").exists() { "stored/earlier/1" } else { "stored" };
        assert!(
            folder.read(&format!("{kept}/campaign.jsonl")).starts_with(&log)
                && (version, kept) != ("v1", "stored/earlier/1")
        );
    }
}

#[test]
fn the_failures_of_a_version_one_log_run_again_on_a_newer_checker() {
    let folder = mock("exit 3", "");
    let flags = "test --tool mock.toml --count 3 --no-shrink --out out";
    folder.ttac(flags).fails(1, "");
    folder.shell(r#"sed -i '1s/"version":2/"version":1/; 1s/,"programs".*/}/' out/campaign.jsonl"#).ok();
    folder.shell("touch -d 2020-01-01 out/campaign.jsonl").ok();
    assert!(folder.script("mock", HONEST).ttac(flags).fails(0, "newer than the log").out.contains("3 passed"));
    folder.ttac("report out").ok();
}
