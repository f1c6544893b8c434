//! Tells from its contents whether a file is a volume, and reads it if so.

use std::io::{BufReader, Read, Seek};
use std::path::Path;

use anyhow::{Result, ensure};

use super::encoding::{decode, with_plain_line_ends};
use super::{npy, text, vox};
use crate::maze::{ImportedVolume, VolumeOrigin};
use crate::memory;
use crate::progress::Progress;

/// Enough for two of the longest rows, in any encoding.
const SNIFFED_BYTES: u64 = 1 << 18;
/// Of a file that is held whole while it is read.
const MAX_HELD_BYTES: u64 = 1 << 31;

/// `None` if the source holds something else.
pub fn read_cells(
    mut source: impl Read + Seek,
    length: u64,
    mut origin: VolumeOrigin,
    progress: &Progress,
) -> Result<Option<ImportedVolume>> {
    let mut start = Vec::new();
    (&mut source).take(SNIFFED_BYTES).read_to_end(&mut start)?;
    source.rewind()?;
    let mut whole = |room: u64| {
        ensure!(length <= MAX_HELD_BYTES, "it is past the limit of 2 GiB for a .vox or a text; use an .npy");
        memory::reserve(room * length, "reading it")?;
        let mut bytes = Vec::new();
        source.read_to_end(&mut bytes).map(|_| bytes).map_err(anyhow::Error::from)
    };
    let cells = if start.starts_with(npy::MAGIC) {
        npy::read(BufReader::with_capacity(1 << 18, source), length, origin.threshold, progress)?
    } else if start.starts_with(vox::MAGIC) {
        let cells;
        (cells, origin.note) = vox::read(&whole(1)?, progress)?;
        cells
    } else if text::looks_like_rows(&with_plain_line_ends(&decode(&start))) {
        text::read(&with_plain_line_ends(&decode(&whole(5)?)))?
    } else {
        return Ok(None);
    };
    if origin.threshold.is_some() && !start.starts_with(npy::MAGIC) {
        origin.note = Some("a threshold applies only to the numbers of an .npy".into());
    }
    Ok(Some(ImportedVolume::new(cells, origin)))
}

/// `None` if the file is something else, such as a scene or a pipe.
pub fn read_volume(path: &Path, threshold: Option<f64>, progress: &Progress) -> Result<Option<ImportedVolume>> {
    let Some(file) = path.is_file().then(|| std::fs::File::open(path).ok()).flatten() else { return Ok(None) };
    let name = path.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, " ");
    let origin = VolumeOrigin { name, path: path.canonicalize().ok(), threshold, note: None };
    read_cells(&file, file.metadata()?.len(), origin, progress)
}
