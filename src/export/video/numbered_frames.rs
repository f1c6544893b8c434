//! Names the files of numbered frames, from a pattern such as `frame-%04d.png`.

use std::path::{Path, PathBuf};

use crate::error::{Result, invalid};
use crate::export::paths::folder_of;

/// The path of a frame, if the pattern's file name has a placeholder such as `%d` or `%04d`.
pub fn frame_path(pattern: &Path, frame: u32) -> Option<PathBuf> {
    let name = pattern.file_name()?.to_str()?;
    name.match_indices('%').find_map(|(percent, _)| {
        let prefix = &name[..percent];
        let (digits, suffix) = name[percent + 1..].split_once('d')?;
        // A `d` that starts a word, as in `50%done`, is no placeholder.
        if suffix.starts_with(char::is_alphabetic) {
            return None;
        }
        let width = if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()?.into() };
        Some(pattern.with_file_name(format!("{prefix}{frame:0width$}{suffix}")))
    })
}

/// Fails if frames of a longer animation would follow the last of this one, since a player would include them.
pub fn check_no_older_frames(pattern: &Path, frame_count: u32) -> Result<()> {
    let entries = folder_of(pattern).read_dir().into_iter().flatten().flatten();
    let numbers = entries.filter_map(|entry| frame_number(pattern, entry.file_name().to_str()?));
    let mut older: Vec<u32> = numbers.filter(|&number| number >= frame_count).collect();
    older.sort_unstable();
    let name = |number| frame_path(pattern, number).unwrap_or_default().display().to_string();
    let files = match older[..] {
        [] => return Ok(()),
        [only] => format!("the older frame {}", name(only)),
        [first, .., last] => format!("{} older frames, {} to {},", older.len(), name(first), name(last)),
    };
    Err(invalid!("{files} would be played as part of this animation; remove those files, or choose another name"))
}

/// The inverse of [`frame_path`]. The pattern may have digits of its own, so every run of digits is tried.
fn frame_number(pattern: &Path, name: &str) -> Option<u32> {
    let path = pattern.with_file_name(name);
    for (start, _) in name.match_indices(|character: char| character.is_ascii_digit()) {
        for end in start + 1..=name.len() {
            let Some(Ok(number)) = name.get(start..end).map(str::parse) else { break };
            if frame_path(pattern, number).as_ref() == Some(&path) {
                return Some(number);
            }
        }
    }
    None
}
