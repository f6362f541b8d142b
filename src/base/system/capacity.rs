//! How much memory this process may have.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

/// What a search may store unless the user says otherwise. `None` on a system without Linux's `/proc`.
pub fn usual_search_bytes() -> Option<u64> {
    static BYTES: LazyLock<Option<u64>> = LazyLock::new(|| share_of(&|path| fs::read_to_string(path).ok()));
    *BYTES
}

/// Half of the machine's memory or the container's. A vector that grows takes twice its addresses for a moment, so
/// a cap on those leaves less.
fn share_of(read: &dyn Fn(&Path) -> Option<String>) -> Option<u64> {
    let number_after = |path: &str, key: &str| {
        read(Path::new(path))?
            .lines()
            .find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse::<u64>().ok())
    };
    let machine = number_after("/proc/meminfo", "MemTotal:")?.saturating_mul(1024);
    let addresses = number_after("/proc/self/limits", "Max address space");
    let memory = container_limits(read).into_iter().fold(machine, u64::min);
    Some((memory / 2).min(addresses.map_or(u64::MAX, |cap| cap / 3)))
}

/// Those of its control group and of each above it, in either version of Linux's files.
fn container_limits(read: &dyn Fn(&Path) -> Option<String>) -> Vec<u64> {
    let mut limits = Vec::new();
    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let (root, file, group) = match Vec::from_iter(line.splitn(3, ':'))[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let files =
            Path::new(group.trim_start_matches('/')).ancestors().map(|group| Path::new(root).join(group).join(file));
        limits.extend(files.filter_map(|file| read(&file)?.trim().parse::<u64>().ok()));
    }
    limits
}

#[cfg(test)]
mod tests {
    use super::*;

    fn share(files: &[(&str, &str)]) -> Option<u64> {
        share_of(&|path| files.iter().find(|(name, _)| Path::new(name) == path).map(|(_, text)| text.to_string()))
    }

    #[test]
    fn the_smallest_limit_decides() {
        let machine = ("/proc/meminfo", "MemTotal:    8000 kB\nMemFree:    10 kB\n");
        let unlimited = ("/proc/self/limits", "Max address space   unlimited   unlimited   bytes\n");
        assert_eq!(share(&[]), None);
        assert_eq!(share(&[machine, unlimited]), Some(4_096_000));
        assert_eq!(
            share(&[machine, ("/proc/self/limits", "Max address space   900   unlimited   bytes\n")]),
            Some(300)
        );
        let group = ("/proc/self/cgroup", "0::/jobs/one\n");
        let own = ("/sys/fs/cgroup/jobs/one/memory.max", "max\n");
        assert_eq!(share(&[machine, group, own, ("/sys/fs/cgroup/jobs/memory.max", "1000\n")]), Some(500));
        let old = [
            ("/proc/self/cgroup", "3:cpu:/\n2:memory:/one\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "600\n"),
        ];
        assert_eq!(share(&[machine, old[0], old[1]]), Some(300));
    }
}
