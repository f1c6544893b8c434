//! A file, a pipe or standard input that has been opened, and the choice of the reader for its volume.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::detect::{Format, SNIFFED_BYTES};
use super::encoding::decode;
use super::{ImportWarning, image, npy, npz, text, vox};
use crate::actionable::in_file;
use crate::maze::{ImportedVolume, Provenance, ReadOptions, VolumeOrigin};
use crate::memory;
use crate::progress::Progress;

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";
const BUFFER_BYTES: usize = 1 << 18;
/// The limit on the length of what is loaded into memory whole.
const MAX_LOADED_BYTES: u64 = 1 << 31;
/// Decoding a text and normalising its line ends make copies, so reading it takes this many times its length.
const TEXT_MEMORY_FACTOR: u64 = 5;

pub trait Source: BufRead + Seek {}

impl<T: BufRead + Seek> Source for T {}

pub struct Input {
    pub format: Format,
    source: Box<dyn Source>,
    length: u64,
    name: String,
    /// The real path. A pipe has none, since it cannot be read again.
    pub path: Option<PathBuf>,
}

/// Opens a file for reading, with an error that names it.
pub fn open_for_reading(path: &Path) -> Result<File> {
    ensure!(!path.is_dir(), "cannot read {}: it is a folder", path.display());
    File::open(path).with_context(|| format!("cannot read {}", path.display()))
}

impl Input {
    /// Opens a path, which may be `-`, and detects its format. Every error names the path.
    pub fn open(path: &Path, progress: &Progress) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, " ");
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let opened = if path == Path::new(STANDARD_INPUT) {
            Self::from_pipe(std::io::stdin().lock(), "standard input".into(), "", progress)
        } else {
            let file = open_for_reading(path)?;
            if file.metadata().is_ok_and(|metadata| metadata.is_file()) {
                Self::from_file(file, name, &extension, path.canonicalize().ok())
            } else {
                Self::from_pipe(file, name, &extension, progress)
            }
        };
        opened.map_err(|error| in_file(path, error))
    }

    fn from_file(file: File, name: String, extension: &str, path: Option<PathBuf>) -> Result<Self> {
        let length = file.metadata()?.len();
        let mut source = BufReader::with_capacity(BUFFER_BYTES, file);
        let mut start = Vec::new();
        (&mut source).take(SNIFFED_BYTES).read_to_end(&mut start)?;
        source.rewind()?;
        Ok(Self { format: Format::detect(&start, extension)?, source: Box::new(source), length, name, path })
    }

    /// Most readers go back and forth, so what comes through a pipe is held in memory.
    pub(super) fn from_pipe(mut pipe: impl Read, name: String, extension: &str, progress: &Progress) -> Result<Self> {
        const CHUNK_BYTES: u64 = 1 << 24;
        let mut bytes = Vec::new();
        (&mut pipe).take(SNIFFED_BYTES).read_to_end(&mut bytes)?;
        // What is of no known format is refused before more is read, since a pipe may never end.
        let format = Format::detect(&bytes, extension)?;
        progress.begin("Reading", 0);
        let mut has_more = bytes.len() as u64 == SNIFFED_BYTES;
        while has_more {
            progress.check()?;
            ensure!(
                bytes.len() as u64 <= MAX_LOADED_BYTES,
                "it is past the limit of 2 GiB for a pipe; save it as a file"
            );
            memory::check_available(bytes.len() as u64, "reading it")?;
            bytes.try_reserve(CHUNK_BYTES as usize).map_err(|_| anyhow!("there is not enough memory to read it"))?;
            let count = (&mut pipe).take(CHUNK_BYTES).read_to_end(&mut bytes)?;
            // One chunk is past the limit for a scene, as its reader will say.
            has_more = count as u64 == CHUNK_BYTES && format != Format::Toml;
        }
        Ok(Self { format, length: bytes.len() as u64, source: Box::new(Cursor::new(bytes)), name, path: None })
    }

    /// The contents, from their start.
    pub fn contents(&mut self) -> Result<&mut dyn Source> {
        self.source.rewind()?;
        Ok(&mut *self.source)
    }

    /// Reads the contents as a volume. What the user should know of that is added to `warnings`.
    pub fn read_volume(
        &mut self,
        options: &ReadOptions,
        warnings: &mut Vec<ImportWarning>,
        progress: &Progress,
    ) -> Result<ImportedVolume> {
        let options = applicable_options(options, self.format, warnings);
        let origin =
            VolumeOrigin { name: self.name.clone(), path: self.path.clone(), options, provenance: Provenance::Opened };
        let threshold = origin.options.threshold;
        let length = self.length;
        let cells = match self.format {
            Format::Npy => npy::read(self.contents()?, length, &origin.options, warnings, progress)?,
            Format::Npz => npz::read(self.contents()?, &origin.options, warnings, progress)?,
            Format::Png => image::read_png(self.contents()?, threshold, warnings, progress)?,
            Format::Tiff => image::read_tiff(self.contents()?, threshold, warnings, progress)?,
            Format::Vox => vox::read(&self.load(1)?, origin.options.as_version_2, warnings, progress)?,
            Format::Text => {
                let text = decode(&self.load(TEXT_MEMORY_FACTOR)?)?;
                if origin.options.as_version_2 {
                    text::read_literally(&text, progress)?
                } else {
                    text::read(&text, origin.options.wall_chars.as_deref(), warnings, progress)?
                }
            }
            Format::Pdf | Format::Svg | Format::Toml => bail!("it is a scene or a figure, and not a volume"),
        };
        Ok(ImportedVolume::new(cells, origin))
    }

    /// Reads all of the contents, after checking that `memory_factor` times their length is free.
    fn load(&mut self, memory_factor: u64) -> Result<Vec<u8>> {
        ensure!(self.length <= MAX_LOADED_BYTES, "it is past the limit of 2 GiB for a .vox or a text; use an .npy");
        memory::check_available(memory_factor * self.length, "reading it")?;
        let mut bytes = Vec::new();
        self.contents()?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// Drops the options that a format has no use for, with a warning for each.
fn applicable_options(options: &ReadOptions, format: Format, warnings: &mut Vec<ImportWarning>) -> ReadOptions {
    let mut options = options.clone();
    if matches!(format, Format::Vox | Format::Text) && options.threshold.take().is_some() {
        warnings.push(ImportWarning::UnusedThreshold);
    }
    if format != Format::Text && options.wall_chars.take().is_some() {
        warnings.push(ImportWarning::UnusedWallCharacters);
    }
    if format != Format::Npz && options.array.take().is_some() {
        warnings.push(ImportWarning::UnusedArrayName);
    }
    options
}
