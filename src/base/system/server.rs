//! A program that stays running, and answers one request after another. `docs/adapters.md` has the protocol.

use std::io::{self, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use rustix::event::PollFlags;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use tempfile::TempDir;

use super::capture::{CHUNK, Capture, drain, read_ready};
use super::process::{Ending, Finished, scratch_folder};
use super::{interrupt, memory, signals, watchdog};

/// Starts the line that ends a reply.
const DONE: &str = "ttac-done ";

/// It runs in a process group and a folder of its own, and both end with it.
pub struct Server {
    child: Child,
    /// `None` once the group has been killed.
    guard: Option<watchdog::Guard>,
    streams: [Capture; 2],
    folder: TempDir,
    answered: u64,
}

/// What a server printed that was no reply to the request at hand.
pub struct OutOfTurn(pub String);

impl Server {
    pub fn start(command: &mut Command) -> io::Result<Server> {
        signals::listen();
        watchdog::start();
        let folder = scratch_folder()?;
        command.current_dir(folder.path()).process_group(0);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let guard = Some(watchdog::Guard::new(Pid::from_child(&child)));
        let streams = [Capture::new(child.stdout.take()), Capture::new(child.stderr.take())];
        let server = Server { child, guard, streams, folder, answered: 0 };
        // One that never reads must not hold us up.
        server.child.stdin.iter().try_for_each(|input| rustix::io::ioctl_fionbio(input, true))?;
        Ok(server)
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn is_running(&self) -> bool {
        self.guard.is_some()
    }

    pub fn has_answered(&self) -> bool {
        self.answered > 0
    }

    /// Sends one request, whose words have no tab or line end. Without a whole reply, the server is ended.
    pub fn ask(
        &mut self,
        words: &[String],
        timeout: Duration,
        memory_bytes: Option<u64>,
    ) -> Result<Finished, OutOfTurn> {
        let started = Instant::now();
        let id = self.answered + 1;
        let request = words.iter().fold(id.to_string(), |line, word| format!("{line}\t{word}")) + "\n";
        // A server that does not get it ends or times out.
        self.child.stdin.as_mut().map(|input| input.write_all(request.as_bytes()));
        let ending = self.await_reply(started, timeout, memory_bytes);
        let wall = started.elapsed();
        if ending.is_some() {
            self.kill();
        }
        drain(&mut self.streams);
        let [mut stdout, stderr] = self.streams.each_mut().map(Capture::take);
        let ending = match ending {
            Some(ending) => ending,
            None => Ending::Exited(cut_last_line(&mut stdout.text, id)?),
        };
        self.answered += u64::from(self.is_running());
        Ok(Finished { ending, stdout, stderr, wall, cpu: Duration::ZERO, peak_bytes: None })
    }

    /// `None` once the line that ends a reply has come.
    fn await_reply(&mut self, started: Instant, timeout: Duration, memory_bytes: Option<u64>) -> Option<Ending> {
        const PAUSE: Duration = Duration::from_millis(20);
        let leader = Pid::from_child(&self.child);
        let mut watch = memory_bytes.map(|limit| memory::Watch::new(leader, limit));
        // The leader is left unreaped, so that its id still names its group and no other.
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        loop {
            let has_ended = !matches!(waitid(WaitId::Pid(leader), peek), Ok(None));
            if has_ended {
                drain(&mut self.streams);
            } else {
                read_ready(&mut self.streams, PollFlags::IN, PAUSE);
            }
            let latest = self.streams[0].latest(2 * CHUNK);
            if String::from_utf8_lossy(&latest).split_once(DONE).is_some_and(|(_, rest)| rest.contains('\n')) {
                return None;
            } else if has_ended {
                return Some(Ending::Exited(self.kill()));
            } else if interrupt::requested() {
                return Some(Ending::Interrupted);
            } else if started.elapsed() > timeout {
                return Some(Ending::TimedOut);
            } else if watch.as_mut().is_some_and(memory::Watch::is_over_limit) {
                return Some(Ending::OutOfMemory);
            }
        }
    }

    fn kill(&mut self) -> ExitStatus {
        if let Some(guard) = self.guard.take() {
            kill_process_group(Pid::from_child(&self.child), Signal::KILL).ok();
            self.child.kill().ok();
            drop(guard);
        }
        self.child.wait().unwrap_or_default()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.kill();
    }
}

/// Takes `ttac-done ID STATUS` off the end of a reply, and returns the status.
fn cut_last_line(reply: &mut String, id: u64) -> Result<ExitStatus, OutOfTurn> {
    let ending = reply.split_off(reply.find(DONE).unwrap_or(0));
    let status = match Vec::from_iter(ending.split_whitespace())[..] {
        [_, said, status] if said.parse() == Ok(id) => status.parse::<u8>().ok(),
        _ => None,
    };
    // This is how the system packs the status of a program that exited.
    status.map(|status| ExitStatus::from_raw(i32::from(status) << 8)).ok_or_else(|| {
        OutOfTurn(format!("`{DONE}{id} STATUS` was to end the reply, and it printed `{}`", ending.trim_end()))
    })
}
