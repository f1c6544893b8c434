//! Rejects work that will not fit in memory, before it starts.

use std::path::Path;

use crate::error::{Cause, Failure, Result};

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

/// Fails if fewer than `bytes` are free. It allocates nothing. `purpose` completes "… needs 100 MiB".
pub fn check_available(bytes: u64, purpose: &str) -> Result<()> {
    // Asking the system costs more than generating a small maze.
    if bytes < 32 * MIB {
        return Ok(());
    }
    match free_bytes() {
        Some(free) if free < bytes => Err(shortage(bytes, purpose, &format!("only {} MiB are free", free / MIB))),
        _ => Ok(()),
    }
}

/// A vector of zeros, or an error where `vec!` would abort.
pub fn zeroed<T: bytemuck::Zeroable>(length: usize, purpose: &str) -> Result<Vec<T>> {
    check_available((length as u64).saturating_mul(size_of::<T>() as u64), purpose)?;
    reserve_zeroed(length, purpose)
}

/// As [`zeroed`], for a caller that has checked the part that it will write. The system backs only that with memory.
pub fn reserve_zeroed<T: bytemuck::Zeroable>(length: usize, purpose: &str) -> Result<Vec<T>> {
    let bytes = (length as u64).saturating_mul(size_of::<T>() as u64);
    bytemuck::try_zeroed_vec(length).map_err(|()| shortage(bytes, purpose, "the system refused that"))
}

fn shortage(bytes: u64, purpose: &str, reason: &str) -> Failure {
    let needed = bytes.div_ceil(MIB);
    Failure::new(
        Cause::OutOfMemory,
        format!("{purpose} needs {needed} MiB of memory, and {reason}; choose a smaller size"),
    )
}

/// The tightest of free memory, the caps of the process's control groups, and its own caps.
///
/// Linux grants more than it has and kills the process later, so there it pays to ask. Elsewhere these files do not
/// exist, and an allocation that is too large fails.
fn free_bytes() -> Option<u64> {
    let available = number_after("/proc/meminfo", "MemAvailable:").map(|kib| kib * KIB);
    let memberships = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let in_groups = free_in_control_groups(Path::new("/sys/fs/cgroup"), &memberships);
    let address_space = headroom(number_after("/proc/self/limits", "Max address space"), "VmSize:");
    let data_segment = headroom(number_after("/proc/self/limits", "Max data size"), "VmData:");
    [available, in_groups, address_space, data_segment].into_iter().flatten().min()
}

/// The names that one version of Linux's control groups gives to what limits memory.
struct MemoryController {
    /// Its name in `/proc/self/cgroup`, which is also the folder that it is mounted in.
    name: &'static str,
    limit_file: &'static str,
    usage_file: &'static str,
    /// The lines of `memory.stat` that count cached files, which the kernel drops before it kills.
    cache_labels: [&'static str; 2],
}

const CONTROLLERS: [MemoryController; 2] = [
    MemoryController {
        name: "",
        limit_file: "memory.max",
        usage_file: "memory.current",
        cache_labels: ["active_file ", "inactive_file "],
    },
    MemoryController {
        name: "memory",
        limit_file: "memory.limit_in_bytes",
        usage_file: "memory.usage_in_bytes",
        cache_labels: ["total_active_file ", "total_inactive_file "],
    },
];

impl MemoryController {
    fn free_in(&self, group: &Path) -> Option<u64> {
        let limit = number_after(group.join(self.limit_file), "")?;
        let used = number_after(group.join(self.usage_file), "").unwrap_or(0);
        let cached = self.cache_labels.iter().filter_map(|label| number_after(group.join("memory.stat"), label)).sum();
        Some(limit.saturating_sub(used.saturating_sub(cached)))
    }
}

/// The least that is left in the process's groups and in those above them, where containers, Slurm and systemd set
/// their limits. Each line of `memberships` is `number:controllers:path`.
fn free_in_control_groups(root: &Path, memberships: &str) -> Option<u64> {
    let free_by_line = memberships.lines().filter_map(|line| {
        let (_, rest) = line.split_once(':')?;
        let (names, path) = rest.split_once(':')?;
        let controller = CONTROLLERS.iter().find(|controller| names.split(',').any(|name| name == controller.name))?;
        let groups = Path::new(path.trim_start_matches('/')).ancestors();
        groups.filter_map(|group| controller.free_in(&root.join(names).join(group))).min()
    });
    free_by_line.min()
}

/// The bytes left under a limit, if there is one. `usage_label` names the line of the process's status that it caps.
fn headroom(limit: Option<u64>, usage_label: &str) -> Option<u64> {
    let limit = limit?;
    let used = number_after("/proc/self/status", usage_label)? * KIB;
    Some(limit.saturating_sub(used))
}

/// The number that follows `label` on the first line of a file that starts with it.
fn number_after(path: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(feature = "explorer")]
#[test]
fn the_tightest_group_above_the_process_counts_and_cached_files_are_free() {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("memory.max", "9000"),
        ("slurm/job/memory.max", "1000"),
        ("slurm/job/memory.current", "700"),
        ("slurm/job/memory.stat", "anon 400\ninactive_file 200\nactive_file 100"),
        ("slurm/job/step/memory.max", "max"),
        ("memory/job/memory.limit_in_bytes", "500"),
        ("memory/job/memory.usage_in_bytes", "100"),
    ] {
        let path = root.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    for (memberships, free) in [
        ("0::/slurm/job/step", Some(600)),
        ("0::/", Some(9000)),
        ("5:cpu,cpuacct:/other\n4:memory:/job/step\n0::/", Some(400)),
        ("4:memory:/other", None),
    ] {
        assert_eq!(free_in_control_groups(root.path(), memberships), free, "{memberships}");
    }
}
