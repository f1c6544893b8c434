//! Refusing work that will not fit in memory, before it starts.

use crate::error::{Error, Result};

const MIB: u64 = 1 << 20;

/// Fails if `bytes` more cannot be had. `purpose` completes "… needs 100 MiB".
pub fn reserve(bytes: u64, purpose: &str) -> Result<()> {
    // Asking the system costs more than making a small maze.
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
    reserve(bytes, purpose)?;
    bytemuck::try_zeroed_vec(length).map_err(|()| shortage(bytes, purpose, "the system refused that"))
}

fn shortage(bytes: u64, purpose: &str, reason: &str) -> Error {
    let needed = bytes.div_ceil(MIB);
    Error::OutOfMemory(format!("{purpose} needs {needed} MiB of memory, and {reason}; choose a smaller size"))
}

/// The tightest of free memory, the container's cap and the process's own caps.
///
/// Linux grants more than it has and kills the process later, so there it pays to ask. Elsewhere these files do not
/// exist, and a failed allocation tells.
fn free_bytes() -> Option<u64> {
    let number_after = |path: &str, label: &str| -> Option<u64> {
        let text = std::fs::read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
    };
    let left_of =
        |limit: Option<u64>, usage: &str| Some(limit?.saturating_sub(number_after("/proc/self/status", usage)? * 1024));
    [
        number_after("/proc/meminfo", "MemAvailable:").map(|kib| kib * 1024),
        left_of(number_after("/sys/fs/cgroup/memory.max", ""), "VmRSS:"),
        left_of(number_after("/proc/self/limits", "Max address space"), "VmSize:"),
        left_of(number_after("/proc/self/limits", "Max data size"), "VmData:"),
    ]
    .into_iter()
    .flatten()
    .min()
}
