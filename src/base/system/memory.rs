//! The memory that a process group has in use.
//!
//! It is watched, and not capped by `setrlimit`. A cap on addresses stops a virtual machine from starting, and makes a
//! program crash in ways that cannot be told from its own faults.

use std::fs;
use std::time::{Duration, Instant};

use rustix::process::Pid;

/// Resident bytes. `None` on a system without Linux's `/proc`.
pub fn of_group(group: Pid) -> Option<u64> {
    // Among the fields that follow the program's name.
    const GROUP: usize = 2;
    const RESIDENT_PAGES: usize = 21;
    fs::metadata("/proc/self/stat").ok()?;
    let pages = |process: fs::DirEntry| -> Option<u64> {
        process.file_name().to_str()?.parse::<u32>().ok()?;
        let stat = fs::read(process.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        let fields: Vec<&str> = stat.rsplit_once(')')?.1.split_whitespace().collect();
        let is_member = fields.get(GROUP)?.parse() == Ok(group.as_raw_nonzero().get());
        fields.get(RESIDENT_PAGES).filter(|_| is_member)?.parse().ok()
    };
    let total: u64 = fs::read_dir("/proc").ok()?.flatten().filter_map(pages).sum();
    Some(total.saturating_mul(rustix::param::page_size() as u64))
}

pub struct Watch {
    group: Pid,
    limit: u64,
    due: Instant,
}

impl Watch {
    const PAUSE: Duration = Duration::from_millis(15);

    pub fn new(group: Pid, limit: u64) -> Watch {
        Watch { group, limit, due: Instant::now() + Watch::PAUSE }
    }

    pub fn is_over_limit(&mut self) -> bool {
        let started = Instant::now();
        if started < self.due {
            return false;
        }
        let used = of_group(self.group).unwrap_or(0);
        // Looking is slow on a machine with many processes, and must not take a core.
        self.due = started + Watch::PAUSE.max(started.elapsed() * 10);
        used > self.limit
    }
}
