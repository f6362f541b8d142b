//! Ends the programs that we started if we are killed, when we cannot do so ourselves.
//!
//! A shell waits for our end of a pipe to close, which it does however we end. It then kills the process groups that a
//! nameless file lists. So a run costs two writes to that file, and wakes nobody.

use std::collections::BTreeSet;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustix::process::Pid;

const SCRIPT: &str = r#"trap '' HUP INT QUIT TERM
read -r nothing
read -r groups <&2
for group in $groups; do kill -s KILL -- "-$group"; done"#;

struct Watchdog {
    /// Holds the pipe open.
    _shell: Child,
    list: File,
    groups: BTreeSet<i32>,
}

/// `None` if it could not be started. Programs still run then, and only a kill leaves them behind.
static WATCHDOG: LazyLock<Option<Mutex<Watchdog>>> = LazyLock::new(|| {
    let list = tempfile::tempfile().ok()?;
    let mut command = Command::new("/bin/sh");
    command.args(["-c", SCRIPT]).current_dir("/").process_group(0);
    let shell = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(list.try_clone().ok()?).spawn().ok()?;
    Some(Mutex::new(Watchdog { _shell: shell, list, groups: BTreeSet::new() }))
});

/// Call this before the program starts, so that it is not left unguarded meanwhile.
pub fn start() {
    LazyLock::force(&WATCHDOG);
}

fn update(change: impl FnOnce(&mut BTreeSet<i32>) -> bool) {
    let Some(watchdog) = &*WATCHDOG else { return };
    let mut watchdog = watchdog.lock().unwrap_or_else(PoisonError::into_inner);
    change(&mut watchdog.groups);
    let line: String = watchdog.groups.iter().map(|group| format!("{group} ")).collect();
    if watchdog.list.write_all_at((line + "\n").as_bytes(), 0).is_err() {
        // An outdated list could name somebody else's group.
        watchdog.list.set_len(0).ok();
    }
}

/// A process group that is watched for as long as this lives.
pub struct Guard(i32);

impl Guard {
    pub fn new(group: Pid) -> Guard {
        let group = group.as_raw_nonzero().get();
        update(|groups| groups.insert(group));
        Guard(group)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        update(|groups| groups.remove(&self.0));
    }
}
