//! Detects from its contents whether a file is a volume, and reads it if so.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use anyhow::{Result, ensure};

use super::encoding::{decode, with_plain_line_ends};
use super::{npy, text, vox};
use crate::maze::{ImportedVolume, VolumeOrigin};
use crate::memory;
use crate::progress::Progress;

/// The format is detected from this many bytes, which is enough for two of the longest rows in any encoding.
const SNIFFED_BYTES: u64 = 1 << 18;
const NPY_BUFFER_BYTES: usize = 1 << 18;
/// The limit on the length of a file that is loaded into memory whole.
const MAX_LOADED_BYTES: u64 = 1 << 31;
/// Decoding a text and normalising its line ends make copies, so reading it takes this many times its length.
const TEXT_MEMORY_FACTOR: u64 = 5;

/// Reads the volume in a file. Returns `None` if the file is something else, such as a scene or a pipe.
pub fn read_volume(path: &Path, threshold: Option<f64>, progress: &Progress) -> Result<Option<ImportedVolume>> {
    if !path.is_file() {
        return Ok(None);
    }
    let Ok(file) = File::open(path) else { return Ok(None) };
    let name = path.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, " ");
    let origin = VolumeOrigin { name, path: path.canonicalize().ok(), threshold, note: None };
    read_cells(&file, file.metadata()?.len(), origin, progress)
}

/// Reads the volume in a source of `length` bytes. Returns `None` if the source holds something else.
pub fn read_cells(
    mut source: impl Read + Seek,
    length: u64,
    mut origin: VolumeOrigin,
    progress: &Progress,
) -> Result<Option<ImportedVolume>> {
    let mut start = Vec::new();
    (&mut source).take(SNIFFED_BYTES).read_to_end(&mut start)?;
    source.rewind()?;
    let is_npy = start.starts_with(npy::MAGIC);
    let cells = if is_npy {
        npy::read(BufReader::with_capacity(NPY_BUFFER_BYTES, source), length, origin.threshold, progress)?
    } else if start.starts_with(vox::MAGIC) {
        let bytes = load_whole(source, length, 1)?;
        let (cells, note) = vox::read(&bytes, progress)?;
        origin.note = note;
        cells
    } else if text::looks_like_rows(&with_plain_line_ends(&decode(&start))) {
        let bytes = load_whole(source, length, TEXT_MEMORY_FACTOR)?;
        text::read(&with_plain_line_ends(&decode(&bytes)))?
    } else {
        return Ok(None);
    };
    if origin.threshold.is_some() && !is_npy {
        origin.note = Some("a threshold applies only to the numbers of an .npy".into());
    }
    Ok(Some(ImportedVolume::new(cells, origin)))
}

/// Reads a source to its end, after checking that `memory_factor` times its length is free.
fn load_whole(mut source: impl Read, length: u64, memory_factor: u64) -> Result<Vec<u8>> {
    ensure!(length <= MAX_LOADED_BYTES, "it is past the limit of 2 GiB for a .vox or a text; use an .npy");
    memory::reserve(memory_factor * length, "reading it")?;
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(bytes)
}
