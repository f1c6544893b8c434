//! A file, a pipe or standard input that has been opened, and the choice of the reader for its volume.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use tiff_reader::TiffFile;

use super::detect::{Format, SNIFFED_BYTES};
use super::encoding::decode;
use super::reading::{Conventions, Reading};
use super::{npy, npz, picture, text, tiff, vox};
use crate::error::{Context, Result, bail, ensure, failed};
use crate::maze::{BitVolume, ImportedVolume, Provenance, ReadOptions, Reduction, VolumeOrigin};
use crate::progress::Progress;
use crate::{memory, panics};

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";
const BUFFER_BYTES: usize = 1 << 18;
/// The limit on the length of what is loaded into memory whole.
const MAX_LOADED_BYTES: u64 = 1 << 31;
/// Decoding a text and splitting it into cells make copies, so reading it takes this many times its length.
const TEXT_MEMORY_FACTOR: u64 = 8;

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
        opened.map_err(|error| error.in_file(path))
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
            bytes.try_reserve(CHUNK_BYTES as usize).map_err(|_| failed!("there is not enough memory to read it"))?;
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

    /// The description in a TIFF's first directory.
    pub fn tiff_description(&mut self) -> Option<String> {
        let file = panics::catch(|| self.tiff()).ok()?.ok()?;
        tiff::description(file.ifds().first()?).map(String::from)
    }

    fn tiff(&mut self) -> Result<TiffFile> {
        let file = match &self.path {
            Some(path) => TiffFile::open_with_options(path, tiff::open_options()),
            None => TiffFile::from_bytes_with_options(self.load(1)?, tiff::open_options()),
        };
        file.map_err(tiff::broken)
    }

    /// Reads the contents as a volume. With `wanted_size`, one of another size may be refused before it is read.
    pub fn volume(
        &mut self,
        options: &ReadOptions,
        conventions: Conventions,
        wanted_size: Option<[u64; 3]>,
        progress: &Progress,
    ) -> Result<ImportedVolume> {
        self.read_volume(&mut Reading { conventions, wanted_size, ..Reading::new(options.clone(), progress) })
    }

    pub(super) fn read_volume(&mut self, reading: &mut Reading<'_>) -> Result<ImportedVolume> {
        let options = &mut reading.options;
        options.threshold.take_if(|_| self.format == Format::Vox);
        options.wall_chars.take_if(|_| self.format != Format::Text);
        options.array.take_if(|_| self.format != Format::Npz);
        ensure!(
            self.format == Format::Tiff || options.channel.take().is_none_or(|channel| channel == 0),
            "only a TIFF has channels to choose from"
        );
        // A library that panics on a file must not end the program.
        let cells = panics::catch(|| self.read_cells(reading)).context("its reader failed")??;
        let reduction = reading.reduction.get();
        ensure!(
            reading.options.pixels_per_cell.is_none_or(|side| side == 1 || reduction == Some(Reduction::Squares(side))),
            "only a single picture can have several pixels to a cell"
        );
        let origin = VolumeOrigin {
            name: self.name.clone(),
            path: self.path.clone(),
            options: reading.options.clone(),
            needs_its_scene: reading.conventions.is_literal,
            reduction,
            provenance: Provenance::Opened,
        };
        Ok(ImportedVolume::new(cells, origin))
    }

    fn read_cells(&mut self, reading: &mut Reading<'_>) -> Result<BitVolume> {
        let length = self.length;
        match self.format {
            Format::Npy => npy::read(self.contents()?, length, reading),
            Format::Npz => npz::read(self.contents()?, reading),
            Format::Png => picture::read_png(self.contents()?, reading),
            Format::Tiff => tiff::read(&self.tiff()?, reading),
            Format::Vox => vox::read(&self.load(1)?, reading),
            Format::Text => text::read(&decode(&self.load(TEXT_MEMORY_FACTOR)?)?, reading),
            Format::Pdf | Format::Svg | Format::Toml => bail!("it is a scene or a figure, and not a volume"),
        }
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
