//! A saved failure in another place, on another checker, and under `git bisect`.

use serde_json::Value;

use crate::mocks::{HONEST, caught, mock};
use crate::support::Folder;

/// A folder whose `old` holds an adapter, its script and one failure. Returns the failure's path below `old`.
fn checkout() -> (Folder, String) {
    let folder = mock("echo answer: false", "");
    folder.write("mock.toml", folder.read("mock.toml").replace("'./mock'", "'sh', '{dir}/mock'"));
    let (_, saved) = caught(&folder, "--tool mock.toml --tiles 2");
    assert!(!folder.read(&format!("{saved}/failure.json")).contains(folder.path("").to_str().unwrap()));
    folder.shell("mkdir old && mv mock mock.toml ttac-out old").ok();
    (folder, saved)
}

#[test]
fn a_copied_checkout_replays_its_own_checker() {
    let (folder, saved) = checkout();
    folder.shell("cp -r old new").ok();
    folder.script("new/mock", HONEST);
    let replayed = folder.ttac(&format!("replay new/{saved}"));
    assert_eq!((replayed.out.as_str(), replayed.err.as_str()), ("passed\n", ""));
    folder.ttac(&format!("replay old/{saved}")).fails(1, "");
}

#[test]
fn a_missing_script_is_an_error_and_no_fault_of_the_checker() {
    let (folder, saved) = checkout();
    folder.shell(&format!("cp -r old/{saved} alone")).ok();
    assert_eq!(folder.ttac("replay alone").fails(2, "--tool").out, "");
    folder.ttac("replay alone --bisect").fails(125, "there is no");
    folder.ttac("replay alone --tool old/mock.toml").fails(1, "");
    folder.shell("cd old && ttac replay ../alone").fails(1, "is not where the failure says");
}

#[test]
fn an_older_failure_says_whose_checker_it_runs() {
    let (folder, saved) = checkout();
    let mut manifest: Value = serde_json::from_str(&folder.read(&format!("old/{saved}/failure.json"))).unwrap();
    manifest["version"] = 3.into();
    manifest["tool"]["dir"] = folder.path("old").to_str().into();
    folder.shell(&format!("cp -r old/{saved} alone")).ok();
    folder.write("alone/failure.json", manifest.to_string()).ttac("replay alone").fails(1, "runs the checker in");
    folder.shell("rm old/mock; ttac replay alone").fails(2, "there is no");
}

#[test]
fn another_tool_gets_the_same_choices_and_is_saved_by_shrink() {
    let choices = "choose = { order = [[], '-s{name}', ['-s', '{name}']], name = ['bfs', 'dfs'] }";
    let folder = mock(&format!(r#"[ "$4" = -sdfs ] && exit 3; {HONEST}"#), choices);
    folder.write("mock.toml", folder.read("mock.toml").replace("'reach']", "'reach', '{order}']"));
    let (_, saved) = caught(&folder, "--tool mock.toml --tiles 2 --no-shrink");
    folder.shell("mkdir other && mv mock mock.toml other").ok();
    folder.ttac(&format!("shrink {saved} --tool other/mock.toml")).ok();
    assert!(folder.ttac(&format!("replay {saved}")).fails(1, "").out.contains("crash"));
    assert_eq!(folder.ttac(&format!("replay {saved} --tool builtin")).ok(), "passed\n");
}

#[test]
fn a_tool_with_another_format_gets_the_network_in_that() {
    let (folder, saved) = checkout();
    folder.script("bin/verifyta", "shift $(($# - 2)); grep -q '<nta>' \"$1\" && echo ' -- Formula is satisfied.'");
    assert_eq!(folder.ttac(&format!("replay old/{saved} --tool uppaal")).ok(), "passed\n");
    folder.write("old/none.toml", folder.read("old/mock.toml") + "only = ['several-labels']");
    folder.ttac(&format!("replay old/{saved} --tool old/none.toml")).fails(2, "takes this failure");
}

#[test]
fn an_archived_failure_still_finds_its_checker() {
    let folder = mock("exit 3", "");
    let flags = "test --tool mock.toml --count 1 --no-shrink --out out";
    folder.ttac(flags).fails(1, "");
    folder.script("mock", HONEST).ttac(flags).fails(0, "starts again");
    assert_eq!(folder.shell("cd out && ttac replay earlier/1/failures/*").ok(), "passed\n");
}

#[test]
fn git_bisect_finds_the_commit_and_skips_those_that_do_not_run() {
    let (folder, saved) = checkout();
    let wrong = "echo answer: false";
    let history = [
        ("first", HONEST),
        ("second", HONEST),
        ("no script", ""),
        ("does not parse", "if ("),
        ("mended", HONEST),
        ("the bug", wrong),
        ("later", wrong),
    ];
    for (name, script) in history {
        folder.write("old/mock", format!("# {name}\n{script}\n"));
        let remove = if script.is_empty() { "rm mock" } else { ":" };
        let commit = "git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -q";
        folder.shell(&format!("cd old; {remove}; git init -q; git add -A mock mock.toml; {commit} -m '{name}'")).ok();
    }
    let bisect = format!("cd old && git bisect start HEAD HEAD~6 && git bisect run ttac replay --bisect {saved}");
    let log = folder.shell(&format!("{bisect} && git bisect log")).ok();
    assert!(log.contains("# skip: ") && log.trim_end().ends_with("] the bug"), "{log}");
}
