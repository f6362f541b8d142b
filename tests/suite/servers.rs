//! A checker that stays running.

use crate::mocks::{HONEST, mock, summary};
use crate::support::{Folder, wait_until};

/// A checker whose server runs `step` for each request. Both note each start.
fn served(fresh: &str, step: &str) -> Folder {
    let note = |file: &str| format!(r#"echo $$ >> "$(dirname "$0")/{file}""#);
    let folder = mock(&format!("{}; {fresh}", note("fresh")), "[server]\ncommand = ['./server']");
    let start = format!("{}; sleep 1000 & echo $! >> \"$(dirname \"$0\")/children\"; echo ready", note("starts"));
    folder.script("server", &format!("{start}\nwhile read -r id words; do set -- $words; {step}; done"));
    folder.write("fresh", "");
    folder
}

fn honest_step() -> String {
    format!("{HONEST}; echo \"ttac-done $id $?\"")
}

fn count(folder: &Folder, file: &str) -> usize {
    folder.read(file).lines().count()
}

fn assert_nothing_is_left(folder: &Folder) {
    wait_until(|| !folder.shell("ps -o stat= -p $(cat starts children | paste -sd,)").out.contains(['S', 'R']));
}

const TEST: &str = "test --tool mock.toml --count 12 --jobs 1 --tiles 2 --out out --format json";

#[test]
fn one_server_answers_all() {
    let folder = served(HONEST, &honest_step());
    assert_eq!(summary(folder.ttac(TEST), 0)["passed"], 12);
    assert_eq!([count(&folder, "starts"), count(&folder, "fresh")], [1, 0]);
    assert_nothing_is_left(&folder);
}

#[test]
fn a_failure_is_that_of_a_fresh_process_and_replays_without_the_server() {
    let folder = served("echo boom >&2; exit 3", "exit 4");
    let failure = &summary(folder.ttac(TEST), 1)["failures"][0];
    assert!(failure["detail"].as_str().unwrap().contains("3: boom") && failure["count"] == 12, "{failure}");
    assert!(folder.shell("rm server; ttac replay out/failures/*").fails(1, "").out.contains("boom"));
    assert_nothing_is_left(&folder);
}

#[test]
fn a_server_that_goes_wrong_in_time_is_started_again_and_blames_nobody() {
    for fault in ["exit 1", "{ echo garbage; echo \"ttac-done $id 0\"; continue; }"] {
        let folder = served(HONEST, &format!("[ $id = 5 ] && {fault}; {}", honest_step()));
        let tested = folder.ttac(TEST).fails(0, "the server failed 2 times where a fresh process passed");
        assert_eq!(summary(tested, 0)["passed"], 12);
        assert_eq!([count(&folder, "starts"), count(&folder, "fresh")], [3, 2]);
        assert_nothing_is_left(&folder);
    }
}

#[test]
fn a_hang_or_a_limit_counts_and_the_server_is_started_again() {
    let hog = "head -c 400000000 /dev/zero | { tail -c 400000000; sleep 1000; } | sleep 1000";
    for (fault, flags, key) in [("sleep 1000", "--timeout 3", "timeouts"), (hog, "--memory 200M", "out_of_memory")] {
        let folder = served(HONEST, &format!("[ $id = 8 ] && {fault}; {}", honest_step()));
        let summary = summary(folder.ttac(&format!("{TEST} {flags}")), 0);
        assert!(summary[key] == 1 && summary["passed"] == 11 && count(&folder, "starts") == 2, "{summary}");
        assert_nothing_is_left(&folder);
    }
}

#[test]
fn a_broken_server_is_one_error_and_loses_no_finished_test() {
    let later = |fault: &str| format!("[ $id = 4 ] && {{ {fault}; continue; }}; {}", honest_step());
    for (step, message, finished) in [
        (later("echo ttac-done 3 0"), "it printed `ttac-done 3 0`", 3),
        (later("echo ttac-done 4 fine"), "`ttac-done 4 STATUS` was to end the reply", 3),
        (later("printf 'ttac-done 4 0\\nttac-done 5 0\\n'"), "ttac-done 5 0", 3),
        ("exit 1".to_owned(), "3 times in a row", 2),
        ("exec sleep 1000".to_owned(), "it gave no answer", 2),
        ("yes".to_owned(), "it gave no answer", 2),
    ] {
        let folder = served(HONEST, &step);
        let tested = folder.ttac(&format!("{TEST} --timeout 2")).fails(2, "server is broken").fails(2, message);
        assert_eq!(summary(tested, 2)["passed"], finished, "{step}");
        assert_eq!(folder.ttac("report out --partial --format json").json()["passed"], finished);
        assert_nothing_is_left(&folder);
    }
}

#[test]
fn an_adapter_extends_a_preset() {
    let folder = Folder::new();
    folder.script("bin/verifyta", "exit 9");
    let adapter = "extends = 'uppaal'\nname = 'mine'\n[[known]]\npattern = 'status: 9'\n";
    assert_eq!(
        folder.write("a.toml", adapter).ttac("test --tool a.toml --ask reach --count 2 --format json").json()["known"],
        2
    );
    folder.write("a.toml", "extends = 'upal'").ttac("test --tool a.toml").fails(2, "one of the presets");
    let late = "extends = 'uppaal'\n[server]\ncommand = ['verifyta', '{model}']";
    folder.write("a.toml", late).ttac("test --tool a.toml").fails(2, "its only placeholder").fails(2, "a.toml:3:");
}
