//! Interprets the paths that users give for output files.

use std::path::{Path, PathBuf};

use crate::error::{Result, invalid};
use crate::named::Named;

/// The format that a path's extension names, in any letter case.
pub fn format_of<Format: Named>(path: &Path) -> Result<Format> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    Format::from_name(&extension)
        .map_err(|_| invalid!("cannot write {}: its name must end in .{}", path.display(), Format::NAMES.join(" or .")))
}

/// Replaces a leading `~` with the home folder, for paths that no shell has expanded. A file or folder that is really
/// named `~` takes precedence.
pub fn expand_home(typed: PathBuf) -> PathBuf {
    if let Ok(within_home) = typed.strip_prefix("~")
        && !Path::new("~").exists()
        && let Some(home) = std::env::home_dir()
    {
        return home.join(within_home);
    }
    typed
}

/// The folder that holds a file, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}
