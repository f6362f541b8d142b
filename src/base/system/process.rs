//! Runs another program in a process group of its own, with a time limit and capped output.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{StatVfs, statvfs};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use tempfile::TempDir;
use wait4::Wait4;

use super::interrupt;
use crate::base::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Exited(ExitStatus),
    TimedOut,
    Interrupted,
}

#[derive(Debug)]
pub struct Finished {
    pub ending: Ending,
    pub stdout: String,
    pub stderr: String,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: u64,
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

/// The start and the end of a stream. A verdict is usually in one of them.
struct Capture {
    pipe: Option<File>,
    head: Vec<u8>,
    tail: VecDeque<u8>,
    dropped: usize,
}

impl Capture {
    fn new(pipe: Option<impl Into<OwnedFd>>) -> Capture {
        Capture { pipe: pipe.map(|pipe| File::from(pipe.into())), head: Vec::new(), tail: VecDeque::new(), dropped: 0 }
    }

    fn read_some(&mut self) {
        const HALF: usize = limits::CAPTURED_BYTES / 2;
        let mut buffer = [0; 1 << 14];
        let Some(count) = self.pipe.as_mut().and_then(|pipe| pipe.read(&mut buffer).ok()).filter(|count| *count > 0)
        else {
            self.pipe = None;
            return;
        };
        let (first, rest) = buffer[..count].split_at(count.min(HALF - self.head.len()));
        self.head.extend(first);
        self.tail.extend(rest);
        self.dropped += self.tail.drain(..self.tail.len().saturating_sub(HALF)).len();
    }

    fn into_text(mut self) -> String {
        if self.dropped > 0 {
            self.head.extend(format!("\n[{} bytes left out]\n", self.dropped).bytes());
        }
        self.head.extend(self.tail);
        String::from_utf8_lossy(&self.head).into_owned()
    }
}

/// Waits up to `patience` for an `event` or a stream's end, reads, and says whether there was anything.
fn read_ready(streams: &mut [Capture; 2], event: PollFlags, patience: Duration) -> bool {
    let mut polled: Vec<PollFd> =
        streams.iter().filter_map(|stream| Some(PollFd::new(stream.pipe.as_ref()?, event))).collect();
    let patience = Timespec { tv_sec: 0, tv_nsec: patience.subsec_nanos().into() };
    let any = poll(&mut polled, Some(&patience)).is_ok_and(|ready| ready > 0);
    let ready: Vec<bool> = polled.iter().map(|pipe| any && !pipe.revents().is_empty()).collect();
    let open = streams.iter_mut().filter(|stream| stream.pipe.is_some());
    for (stream, _) in open.zip(ready).filter(|(_, ready)| *ready) {
        stream.read_some();
    }
    any
}

/// Nothing that the program started outlives this call, unless it left the group.
pub fn run(command: &mut Command, timeout: Duration) -> io::Result<Finished> {
    const LONGEST_PAUSE: Duration = Duration::from_millis(20);
    interrupt::listen();
    let started = Instant::now();
    let mut child =
        command.process_group(0).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let leader = Pid::from_child(&child);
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
        }
        // A program that has closed its streams is most likely about to end.
        let closed = streams.iter().all(|stream| stream.pipe.is_none());
        // Most runs are short, and waking for each line of theirs would cost more than all else that we do.
        let event = if started.elapsed() < LONGEST_PAUSE { PollFlags::empty() } else { PollFlags::IN };
        read_ready(&mut streams, event, if closed { LONGEST_PAUSE.min(started.elapsed() / 16) } else { LONGEST_PAUSE });
    };
    let wall = started.elapsed();
    kill_process_group(leader, Signal::KILL).ok();
    child.kill().ok();
    // A pipe holds far less than this, and a process that left the group may write for ever.
    for _ in 0..256 {
        if streams.iter().all(|stream| stream.pipe.is_none())
            || !read_ready(&mut streams, PollFlags::IN, Duration::ZERO)
        {
            break;
        }
    }
    let used = child.wait4()?;
    let [stdout, stderr] = streams.map(Capture::into_text);
    let (cpu, peak_bytes) = (used.rusage.utime + used.rusage.stime, used.rusage.maxrss);
    Ok(Finished { ending: cut_short.unwrap_or(Ending::Exited(used.status)), stdout, stderr, wall, cpu, peak_bytes })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str, seconds: f64) -> Finished {
        run(Command::new("sh").args(["-c", script]), Duration::from_secs_f64(seconds)).unwrap()
    }

    #[test]
    fn a_flood_keeps_its_start_and_its_end() {
        let finished = shell("echo first; head -c 5000000 /dev/zero; echo last; echo oops >&2; exit 3", 60.0);
        assert!(matches!(finished.ending, Ending::Exited(status) if status.code() == Some(3)));
        assert!(finished.stdout.starts_with("first") && finished.stdout.ends_with("last\n"));
        assert!(finished.stdout.len() < limits::CAPTURED_BYTES + 100);
        assert_eq!(finished.stderr, "oops\n");
    }

    #[test]
    fn a_child_that_holds_the_pipes_does_not_hold_us() {
        let finished = shell("sleep 1000 & echo done", 500.0);
        assert!(matches!(finished.ending, Ending::Exited(status) if status.success()));
        assert_eq!(shell("exec >&- 2>&-; sleep 1000", 0.1).ending, Ending::TimedOut);
    }
}
