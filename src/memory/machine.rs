//! Finds out how much memory the process may use. Only Linux says so in files. Elsewhere nothing is
//! known, and the budget has a fixed default.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The smallest of the machine's memory, its control groups' limits and the limits of `ulimit`.
/// `root` is the root of the file system.
pub(super) fn usable_bytes(root: &Path) -> Option<u64> {
    let text = |path: &str| read_to_string(root.join(path)).unwrap_or_default();
    let installed =
        number_after(&text("proc/meminfo"), "MemTotal:").map(|kilobytes| kilobytes << 10);
    let limits = text("proc/self/limits");
    let ulimits = ["Max address space", "Max data size"].map(|name| number_after(&limits, name));
    let groups = text("proc/self/cgroup");
    let files = groups.lines().flat_map(|line| limit_files(root, line));
    let group_limits = files.map(|file| read_to_string(file).ok()?.trim().parse().ok());
    [installed].into_iter().chain(ulimits).chain(group_limits).flatten().min()
}

fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The files that may limit the group in one line of `/proc/self/cgroup`. The limits of the groups
/// above it apply too.
fn limit_files(root: &Path, line: &str) -> Vec<PathBuf> {
    let (mount, names, group): (_, &[_], _) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => ("sys/fs/cgroup", &["memory.max", "memory.high"], group),
        [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
            ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"], group)
        }
        _ => return Vec::new(),
    };
    let groups = Path::new(group.trim_start_matches('/')).ancestors();
    let folders = groups.map(|group| root.join(mount).join(group));
    folders.flat_map(|folder| names.iter().map(move |name| folder.join(name))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_counts() {
        let root = tempfile::tempdir().unwrap();
        let after_writing = |path: &str, text: &str| {
            let path = root.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
            usable_bytes(root.path())
        };
        assert_eq!(after_writing("proc/self/cgroup", "4:cpu,memory:/old\n0::/slice/job\n"), None);
        assert_eq!(after_writing("proc/meminfo", "MemTotal:  8000 kB\n"), Some(8_192_000));
        assert_eq!(after_writing("sys/fs/cgroup/slice/job/memory.max", "max\n"), Some(8_192_000));
        assert_eq!(after_writing("sys/fs/cgroup/slice/memory.max", "7000\n"), Some(7000));
        assert_eq!(after_writing("sys/fs/cgroup/memory.high", "6000\n"), Some(6000));
        let old = "sys/fs/cgroup/memory/old/memory.limit_in_bytes";
        assert_eq!(after_writing(old, "5000\n"), Some(5000));
        let limits =
            "Max data size  unlimited  unlimited  bytes\nMax address space  4000  9000  bytes";
        assert_eq!(after_writing("proc/self/limits", limits), Some(4000));
    }
}
