//! Rejects work that will not fit in memory, before it starts.

use crate::error::{Error, Result};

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
    let bytes = (length as u64).saturating_mul(size_of::<T>() as u64);
    check_available(bytes, purpose)?;
    bytemuck::try_zeroed_vec(length).map_err(|()| shortage(bytes, purpose, "the system refused that"))
}

fn shortage(bytes: u64, purpose: &str, reason: &str) -> Error {
    let needed = bytes.div_ceil(MIB);
    Error::OutOfMemory(format!("{purpose} needs {needed} MiB of memory, and {reason}; choose a smaller size"))
}

/// The tightest of free memory, the container's cap and the process's own caps.
///
/// Linux grants more than it has and kills the process later, so there it pays to ask. Elsewhere these files do not
/// exist, and an allocation that is too large fails.
fn free_bytes() -> Option<u64> {
    let available = number_after("/proc/meminfo", "MemAvailable:").map(|kib| kib * KIB);
    let in_container = headroom(number_after("/sys/fs/cgroup/memory.max", ""), "VmRSS:");
    let address_space = headroom(number_after("/proc/self/limits", "Max address space"), "VmSize:");
    let data_segment = headroom(number_after("/proc/self/limits", "Max data size"), "VmData:");
    [available, in_container, address_space, data_segment].into_iter().flatten().min()
}

/// The bytes left under a limit, if there is one. `usage_label` names the line of the process's status that it caps.
fn headroom(limit: Option<u64>, usage_label: &str) -> Option<u64> {
    let limit = limit?;
    let used = number_after("/proc/self/status", usage_label)? * KIB;
    Some(limit.saturating_sub(used))
}

/// The number that follows `label` on the first line of a file that starts with it.
fn number_after(path: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}
