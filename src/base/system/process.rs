//! Runs another program in a process group of its own, with limits on its time, its memory and its output.

use std::io;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::event::PollFlags;
use rustix::fs::{StatVfs, statvfs};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use tempfile::TempDir;
use wait4::Wait4;

use super::capture::{Capture, drain, read_ready};
use super::{interrupt, memory, signals, watchdog};

pub use super::capture::Captured;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(ExitStatus),
    TimedOut,
    OutOfMemory,
    Interrupted,
}

#[derive(Debug)]
pub struct Finished {
    pub ending: Ending,
    pub stdout: Captured,
    pub stderr: Captured,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: Option<u64>,
}

/// Where a program is: at its path, or else on `PATH`. The result is absolute, so it works from any folder.
pub fn locate(program: &Path) -> Option<PathBuf> {
    let runnable =
        |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0);
    let folders = if program.components().count() > 1 {
        vec![PathBuf::new()]
    } else {
        std::env::split_paths(&std::env::var_os("PATH")?).collect()
    };
    std::path::absolute(folders.into_iter().map(|folder| folder.join(program)).find(runnable)?).ok()
}

/// A folder for a program to work in. It is in memory where there is plenty and the user has named no other place,
/// since creating and removing files on a disk is an eighth of our own work in a campaign.
pub fn scratch_folder() -> io::Result<TempDir> {
    const MEMORY: &str = "/dev/shm";
    const PLENTY: u64 = 4 << 30;
    let is_roomy = |found: StatVfs| found.f_bavail.saturating_mul(found.f_frsize) > PLENTY;
    let in_memory = std::env::var_os("TMPDIR").is_none() && statvfs(MEMORY).is_ok_and(is_roomy);
    in_memory.then(|| tempfile::tempdir_in(MEMORY).ok()).flatten().map_or_else(tempfile::tempdir, Ok)
}

/// Whether a program that works in this folder may have failed for want of room.
pub fn is_full(folder: &Path) -> bool {
    statvfs(folder).is_ok_and(|found| found.f_blocks > 0 && found.f_bavail == 0)
}

pub fn can_limit_memory() -> bool {
    memory::of_group(rustix::process::getpgrp()).is_some()
}

/// Nothing that the program started outlives this call, unless it left the group.
pub fn run(command: &mut Command, input: Stdio, timeout: Duration, memory_bytes: Option<u64>) -> io::Result<Finished> {
    const LONGEST_PAUSE: Duration = Duration::from_millis(20);
    signals::listen();
    watchdog::start();
    let started = Instant::now();
    let mut child = command.process_group(0).stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let leader = Pid::from_child(&child);
    let guard = watchdog::Guard::new(leader);
    let mut watch = memory_bytes.map(|limit| memory::Watch::new(leader, limit));
    let mut streams = [Capture::new(child.stdout.take()), Capture::new(child.stderr.take())];
    // The leader is left unreaped, so that its id still names its group and no other.
    let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    let cut_short = loop {
        if !matches!(waitid(WaitId::Pid(leader), peek), Ok(None)) {
            break None;
        } else if interrupt::requested() {
            break Some(Ending::Interrupted);
        } else if started.elapsed() > timeout {
            break Some(Ending::TimedOut);
        } else if watch.as_mut().is_some_and(memory::Watch::is_over_limit) {
            break Some(Ending::OutOfMemory);
        }
        // A program that has closed its streams is most likely about to end.
        let closed = streams.iter().all(Capture::is_closed);
        // Most runs are short, and waking for each line of theirs would cost more than all else that we do.
        let event = if started.elapsed() < LONGEST_PAUSE { PollFlags::empty() } else { PollFlags::IN };
        read_ready(&mut streams, event, if closed { LONGEST_PAUSE.min(started.elapsed() / 16) } else { LONGEST_PAUSE });
    };
    let wall = started.elapsed();
    kill_process_group(leader, Signal::KILL).ok();
    child.kill().ok();
    drop(guard);
    drain(&mut streams);
    let used = child.wait4()?;
    let [stdout, stderr] = streams.map(Capture::finish);
    let cpu = used.rusage.utime + used.rusage.stime;
    let peak_bytes = Some(used.rusage.maxrss);
    Ok(Finished { ending: cut_short.unwrap_or(Ending::Exited(used.status)), stdout, stderr, wall, cpu, peak_bytes })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str, seconds: f64) -> Finished {
        run(Command::new("sh").args(["-c", script]), Stdio::null(), Duration::from_secs_f64(seconds), None).unwrap()
    }

    #[test]
    fn a_flood_keeps_its_start_and_its_end() {
        let finished = shell("echo first; head -c 5000000 /dev/zero; echo last; echo oops >&2; exit 3", 60.0);
        assert!(matches!(finished.ending, Ending::Exited(status) if status.code() == Some(3)));
        let Captured { text, is_cut } = finished.stdout;
        assert!(is_cut && text.starts_with("first") && text.ends_with("last\n"));
        assert!(text.len() < crate::base::limits::CAPTURED_BYTES + 100);
        assert_eq!((finished.stderr.text.as_str(), finished.stderr.is_cut), ("oops\n", false));
    }

    #[test]
    fn a_child_that_holds_the_pipes_does_not_hold_us() {
        let finished = shell("sleep 1000 & echo done", 500.0);
        assert!(matches!(finished.ending, Ending::Exited(status) if status.success()));
        assert_eq!(shell("exec >&- 2>&-; sleep 1000", 0.1).ending, Ending::TimedOut);
    }
}
