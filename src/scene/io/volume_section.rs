//! The `[volume]` section of a scene file, and the scene that an imported volume starts with.
//!
//! A small volume is embedded in the section. A large one is referred to by its path and a checksum.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;

use super::parse::{parse_number, parse_size};
use super::toml_document::{Document, Field, verbatim_text};
use super::warnings::Warning;
use crate::actionable::in_file;
use crate::error::{Result, invalid, quoted, require};
use crate::import::Input;
use crate::maze::{BitVolume, ImportedVolume, MazeSource, ReadOptions, Recipe, VolumeOrigin};
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::style::ConflictMode;

pub const VOLUME_KEY: &str = "volume";
const MAX_EMBEDDED_CELLS: u64 = 128 * 128 * 128;
const MAX_NAME_LENGTH: usize = 255;

/// Where the files that a scene names are, and whether its volume is read from there.
#[derive(Clone, Copy)]
pub struct SceneFolder<'a> {
    pub folder: &'a Path,
    pub volume_files: VolumeFiles,
}

#[derive(Clone, Copy, PartialEq)]
pub enum VolumeFiles {
    Read,
    /// An empty volume of the same size stands in.
    Skip,
}

impl<'a> From<&'a Path> for SceneFolder<'a> {
    fn from(folder: &'a Path) -> Self {
        Self { folder, volume_files: VolumeFiles::Read }
    }
}

/// Reads the section, and loads its volume.
pub fn read_volume_section(
    document: &Document,
    section: &Field<'_>,
    folder: SceneFolder<'_>,
    progress: &Progress,
) -> Result<ImportedVolume> {
    let keys = VolumeKeys::read(document, section)?;
    keys.load(folder, progress).map_err(|error| document.error_at(section.start, error))
}

/// The text of each key that the section has.
#[derive(Default)]
struct VolumeKeys {
    name: Option<String>,
    size: Option<String>,
    cells: Option<String>,
    path: Option<String>,
    threshold: Option<String>,
    wall_chars: Option<String>,
    array: Option<String>,
    checksum: Option<String>,
}

impl VolumeKeys {
    const NAMES: &str = "name, size, cells, path, threshold, wall_chars, array, checksum";

    fn read(document: &Document, section: &Field<'_>) -> Result<Self> {
        let Some(table) = section.value.get_ref().as_table() else {
            return Err(document.error_at(section.start, "write [volume], with a path beneath"));
        };
        let mut keys = Self::default();
        for field in document.fields(table)? {
            let text = verbatim_text(field.value.get_ref()).map_err(|error| document.error_at(field.start, error))?;
            match field.key.as_str() {
                "name" => keys.name = Some(text),
                "size" => keys.size = Some(text),
                "cells" => keys.cells = Some(text),
                "path" => keys.path = Some(text),
                "threshold" => keys.threshold = Some(text),
                "wall_chars" => keys.wall_chars = Some(text),
                "array" => keys.array = Some(text),
                "checksum" => keys.checksum = Some(text),
                unknown => {
                    let cause = format!("unknown key {}; [volume] has {}", quoted(unknown), Self::NAMES);
                    return Err(document.error_at(field.start, cause));
                }
            }
        }
        Ok(keys)
    }

    fn load(
        &self,
        SceneFolder { folder, volume_files }: SceneFolder<'_>,
        progress: &Progress,
    ) -> Result<ImportedVolume> {
        let mut volume = if let (VolumeFiles::Skip, Some(size)) = (volume_files, &self.size) {
            ImportedVolume::new(
                BitVolume::within_limits(parse_size(size, &Recipe::default())?)?,
                VolumeOrigin::default(),
            )
        } else if let Some(path) = &self.path {
            self.load_file(&folder.join(path), progress)?
        } else if let (Some(cells), Some(size)) = (&self.cells, &self.size) {
            let cells = decode_cells(cells, parse_size(size, &Recipe::default())?)?;
            ImportedVolume::new(cells, VolumeOrigin { name: VOLUME_KEY.into(), ..VolumeOrigin::default() })
        } else if self.checksum.is_some() {
            return Err(invalid!(
                "its volume came through a pipe, and was too large to be held here; add its path to [volume]"
            ));
        } else {
            return Err(invalid!("[volume] needs a path, or a size and cells"));
        };
        if let Some(name) = &self.name {
            volume.origin.name = name.replace(char::is_control, " ").chars().take(MAX_NAME_LENGTH).collect();
        }
        Ok(volume)
    }

    fn load_file(&self, path: &Path, progress: &Progress) -> Result<ImportedVolume> {
        let options = ReadOptions {
            threshold: self.threshold.as_deref().map(parse_number).transpose()?,
            wall_chars: self.wall_chars.clone(),
            array: self.array.clone(),
            as_version_2: false,
        };
        let shown = path.display();
        match path.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(invalid!("the volume {shown} is gone; put it back, or correct the path"));
            }
            Err(error) => return Err(invalid!("cannot read the volume {shown}: {error}")),
            // Opening a pipe could wait for ever.
            Ok(metadata) => {
                require!(metadata.is_file(), "the volume {shown} is not a file; correct the path");
            }
        }
        let read = |options: &ReadOptions| {
            Input::open(path, progress)?
                .read_volume(options, &mut Vec::new(), progress)
                .map_err(|error| in_file(path, error))
        };

        let outcome = match read(&options) {
            Ok(volume) if self.accepts_checksum(volume.checksum) => return Ok(volume),
            outcome => outcome,
        };
        progress.check()?;
        // The scene may be from a release that read this file differently, in which case its checksum shows that.
        if self.checksum.is_some()
            && let Ok(volume) = read(&ReadOptions { as_version_2: true, ..options })
            && self.accepts_checksum(volume.checksum)
        {
            return Ok(volume);
        }
        Err(match outcome {
            Ok(_) => invalid!(
                "the volume {shown} has changed since the scene was saved; open that file itself, or take out the checksum"
            ),
            Err(error) => invalid!("its volume is unusable: {error:#}"),
        })
    }

    fn accepts_checksum(&self, actual: u64) -> bool {
        self.checksum.as_ref().is_none_or(|expected| u64::from_str_radix(expected, 16) == Ok(actual))
    }
}

/// Writes the section, or nothing if the scene has no imported volume. `quote` makes a TOML string of a name or a path.
pub fn volume_toml(scene: &Scene, quote: impl Fn(&str) -> String) -> String {
    let Some(volume) = scene.source.volume() else { return String::new() };
    let origin = &volume.origin;
    let [x, y, z] = scene.grid().size;
    let mut text = format!("\n[{VOLUME_KEY}]\nname = {}\nsize = \"{x}x{y}x{z}\"\n", quote(&origin.name));
    if is_embedded(volume) {
        return text + &format!("cells = \"{}\"\n", encode_cells(&volume.cells));
    }
    if let Some(path) = &origin.path {
        text += &format!("path = {}\n", quote(&portable_path(path)));
    }
    if let Some(threshold) = origin.options.threshold {
        text += &format!("threshold = {threshold:?}\n");
    }
    if let Some(wall_chars) = &origin.options.wall_chars {
        text += &format!("wall_chars = {}\n", quote(wall_chars));
    }
    if let Some(array) = &origin.options.array {
        text += &format!("array = {}\n", quote(array));
    }
    text + &format!("checksum = \"{:016x}\"\n", volume.checksum)
}

/// Whether a scene holds the volume's cells, rather than its path.
pub fn is_embedded(volume: &ImportedVolume) -> bool {
    volume.size().iter().product::<u64>() <= MAX_EMBEDDED_CELLS
}

/// A path with forward slashes, which every system reads. A Windows path that starts with a backslash stays as it is.
fn portable_path(path: &Path) -> String {
    let path = path.to_string_lossy();
    if cfg!(windows) && !path.starts_with('\\') { path.replace('\\', "/") } else { path.into() }
}

/// Packs the cells eight to a byte, lowest bit first, and encodes the bytes with zlib and then Base64.
fn encode_cells(cells: &BitVolume) -> String {
    const COMPRESSION_LEVEL: u8 = 1;
    let mut bytes = vec![0u8; cells.size().iter().product::<usize>().div_ceil(8)];
    for (index, cell) in cells.cells().enumerate() {
        bytes[index / 8] |= u8::from(cells.get(cell)) << (index % 8);
    }
    STANDARD.encode(compress_to_vec_zlib(&bytes, COMPRESSION_LEVEL))
}

/// The inverse of [`encode_cells`].
fn decode_cells(text: &str, size: [u64; 3]) -> Result<BitVolume> {
    let cell_count = size.iter().fold(1u64, |count, &side| count.saturating_mul(side));
    require!(cell_count <= MAX_EMBEDDED_CELLS, "a scene holds at most 128³ cells itself");
    let mut cells = BitVolume::within_limits(size)?;

    let byte_count = cell_count.div_ceil(8) as usize;
    let damaged = || invalid!("the cells are damaged, or do not fit the size");
    let compressed = STANDARD.decode(text.replace(char::is_whitespace, "")).map_err(|_| damaged())?;
    let bytes = decompress_to_vec_zlib_with_limit(&compressed, byte_count).map_err(|_| damaged())?;
    if bytes.len() != byte_count {
        return Err(damaged());
    }
    for (index, cell) in cells.cells().enumerate() {
        cells.set(cell, ((bytes[index / 8] >> (index % 8)) & 1) != 0);
    }
    Ok(cells)
}

/// The scene of a volume, and a warning if that is plainly not an Entombed maze and so is left unmarked.
pub fn scene_of_volume(volume: ImportedVolume) -> (Scene, Option<Warning>) {
    /// A volume is taken for a maze if a smaller percentage of its cells break an invariant.
    const NO_MAZE_PERCENT: usize = 25;
    let mut scene = Scene { source: MazeSource::of_volume(volume.clone()), ..Scene::default() };
    let percent = estimate_violation_percent(&scene.source, &volume.cells);
    if percent < NO_MAZE_PERCENT {
        return (scene, None);
    }
    scene.style.conflicts = ConflictMode::Off;
    (scene, Some(Warning::VolumeIsNoMaze { percent }))
}

/// The percentage of a fixed sample of the cells that break an invariant of the source's rules.
fn estimate_violation_percent(source: &MazeSource, cells: &BitVolume) -> usize {
    const SAMPLES: usize = 4096;
    /// The prime of Knuth's multiplicative hash, which spreads the samples over the volume.
    const STRIDE: u64 = 2_654_435_761;
    let table = source.rules().invariant_table();
    let [width, height, depth] = cells.size();
    let is_violation = |&sample: &usize| {
        let index = (sample as u64 * STRIDE % (width * height * depth) as u64) as usize;
        let cell = [index % width, index / width % height, index / width / height].map(|coordinate| coordinate as i32);
        let [context, unknown] = cells.context_within(table.stencil(), cell);
        table.matching_known(context, unknown).any(|term| term.rule.demands_wall != cells.get(cell))
    };
    100 * (0..SAMPLES).filter(is_violation).count() / SAMPLES
}

/// This scene as it is saved in `file`, with the paths of its volume and its font relative to that file's folder.
pub fn with_relative_paths(scene: &Scene, file: &Path) -> Scene {
    let mut scene = scene.clone();
    let volume_path = scene.source.volume_mut().and_then(|volume| volume.origin.path.as_mut());
    for path in [volume_path, scene.figure.font.path_mut()].into_iter().flatten() {
        if let Some(folder) = folder_of(file)
            && let Some(relative) = relative_path(path, &folder)
        {
            *path = relative;
        }
    }
    scene
}

/// The folder that the paths in a scene's file start from.
pub fn folder_of(file: &Path) -> Option<PathBuf> {
    let real = file.canonicalize().or_else(|_| std::path::absolute(file)).ok()?;
    real.parent()?.canonicalize().ok()
}

/// The path from a folder to a file, both of which must be canonical. Across drives there is none.
fn relative_path(file: &Path, folder: &Path) -> Option<PathBuf> {
    let shared = file.components().zip(folder.components()).take_while(|(first, second)| first == second).count();
    let upward = folder.components().skip(shared).map(|_| Component::ParentDir);
    (shared > 0).then(|| upward.chain(file.components().skip(shared)).collect())
}
