//! However a campaign ends, its checker ends too and its results are kept.

use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::mocks::{HONEST, mock};
use crate::support::{Folder, TTAC, wait_until};

/// Starts a child that would outlive it, and notes that child's id.
const HANG: &str = r#"sleep 1000 & echo $! >> "$(dirname "$0")/children"; wait"#;

const FLAGS: &str = "test --tool mock.toml --count 5 --jobs 1 --timeout 900 --out out --format json";

fn third_call_hangs() -> Folder {
    let count = r#"echo >> "$(dirname "$0")/calls"; calls=$(wc -l < "$(dirname "$0")/calls")"#;
    mock(&format!("{count}; [ $calls = 3 ] && {{ {HANG}; }}; {HONEST}"), "")
}

fn start_and_wait_for_the_hang(folder: &Folder, command: &mut Command) -> Child {
    let child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| folder.path("children").metadata().is_ok_and(|file| file.len() > 0));
    child
}

fn wait_until_the_children_are_gone(folder: &Folder) {
    // A zombie has ended, whether or not anyone has collected it.
    wait_until(|| !folder.shell("ps -o stat= -p $(paste -sd, children)").out.contains('S'));
}

#[test]
fn a_time_out_ends_the_whole_process_group() {
    let folder = mock(HANG, "");
    assert!(folder.ttac("test --tool mock.toml --count 2 --timeout 1").out.contains("2 timed out"));
    wait_until_the_children_are_gone(&folder);
}

#[test]
fn each_signal_ends_the_checker_and_keeps_the_results() {
    for signal in [Signal::INT, Signal::QUIT, Signal::TERM, Signal::KILL] {
        let folder = third_call_hangs();
        let mut child = start_and_wait_for_the_hang(&folder, &mut folder.command(FLAGS));
        folder.ttac(FLAGS).fails(2, "another campaign is writing");
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().code(), (signal != Signal::KILL).then_some(130));
        wait_until_the_children_are_gone(&folder);
        assert!(folder.ttac("report out").fails(1, "unfinished").out.contains("2 passed"));
        assert_eq!(folder.ttac(FLAGS).json()["passed"], 5);
        assert_eq!(folder.read("calls").len(), 6);
    }
}

#[test]
fn under_nohup_a_hang_up_changes_nothing() {
    let folder = third_call_hangs();
    let plain = folder.command(FLAGS);
    let mut command = Command::new("nohup");
    command.arg(TTAC).args(plain.get_args()).current_dir(folder.path(""));
    command.envs(plain.get_envs().map(|(key, value)| (key, value.unwrap())));
    let mut child = start_and_wait_for_the_hang(&folder, &mut command);
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    folder.shell("kill $(cat children)").ok();
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(folder.read("calls").len(), 5);
}
