//! The start and the end of a program's output.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Read;
use std::os::fd::OwnedFd;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::base::limits;

/// The most that is read from a stream at once.
pub const CHUNK: usize = 1 << 14;

#[derive(Debug, Default)]
pub struct Captured {
    pub text: String,
    /// Whether the middle is left out.
    pub is_cut: bool,
}

/// The start and the end of a stream. A verdict is usually in one of them.
pub struct Capture {
    pipe: Option<File>,
    head: Vec<u8>,
    tail: VecDeque<u8>,
    dropped: usize,
}

impl Capture {
    pub fn new(pipe: Option<impl Into<OwnedFd>>) -> Capture {
        Capture { pipe: pipe.map(|pipe| File::from(pipe.into())), head: Vec::new(), tail: VecDeque::new(), dropped: 0 }
    }

    fn read_some(&mut self) {
        const HALF: usize = limits::CAPTURED_BYTES / 2;
        let mut buffer = [0; CHUNK];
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

    pub fn is_closed(&self) -> bool {
        self.pipe.is_none()
    }

    /// The last bytes that were read, up to this many.
    pub fn latest(&self, count: usize) -> Vec<u8> {
        let from_tail = count.min(self.tail.len());
        let from_head = (count - from_tail).min(self.head.len());
        let head = &self.head[self.head.len() - from_head..];
        head.iter().chain(self.tail.range(self.tail.len() - from_tail..)).copied().collect()
    }

    /// All that was read so far. The stream stays open.
    pub fn take(&mut self) -> Captured {
        let pipe = self.pipe.take();
        std::mem::replace(self, Capture::new(pipe)).finish()
    }

    pub fn finish(mut self) -> Captured {
        let is_cut = self.dropped > 0;
        if is_cut {
            // Half a line could read as something that the program never said.
            let kept = self.head.iter().rposition(|byte| *byte == b'\n').map_or(self.head.len(), |end| end + 1);
            let torn = self.tail.iter().position(|byte| *byte == b'\n').filter(|end| end + 1 < self.tail.len());
            self.dropped += self.head.drain(kept..).len() + self.tail.drain(..torn.unwrap_or(0)).len();
            self.head.extend(format!("\n[{} bytes left out]\n", self.dropped).bytes());
        }
        self.head.extend(self.tail);
        Captured { text: String::from_utf8_lossy(&self.head).into_owned(), is_cut }
    }
}

/// Waits up to `patience` for an `event` or a stream's end, reads, and says whether there was anything.
pub fn read_ready(streams: &mut [Capture; 2], event: PollFlags, patience: Duration) -> bool {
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

/// Reads what is waiting in the pipes.
pub fn drain(streams: &mut [Capture; 2]) {
    // A pipe holds far less than this, and a process may write for ever.
    for _ in 0..256 {
        if streams.iter().all(Capture::is_closed) || !read_ready(streams, PollFlags::IN, Duration::ZERO) {
            break;
        }
    }
}
