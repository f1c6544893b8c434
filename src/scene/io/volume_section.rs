//! The `[volume]` section of a scene. It identifies a volume by its checksum, and may hold its cells or its path.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;

use super::parse::{parse_integer, parse_number, parse_size};
use super::toml_document::{Document, Field, verbatim_text};
use crate::error::{Result, invalid, quoted, require};
use crate::maze::{BitVolume, ImportedVolume, Provenance, ReadOptions, Recipe};

pub const VOLUME_KEY: &str = "volume";
const KEY_NAMES: &str = "name, size, checksum, cells, path, threshold, wall_chars, array, channel, pixels_per_cell";
const MAX_EMBEDDED_CELLS: u64 = 128 * 128 * 128;
const MAX_NAME_LENGTH: usize = 255;

/// What the section says.
#[derive(Default)]
pub struct StoredVolume {
    pub name: Option<String>,
    pub size: Option<[u64; 3]>,
    pub checksum: Option<u64>,
    pub path: Option<String>,
    pub options: ReadOptions,
    /// The version of the scene.
    pub version: u32,
    pub(super) cells: Option<String>,
}

impl StoredVolume {
    pub fn read(document: &Document, section: &Field<'_>) -> Result<Self> {
        let Some(table) = section.value.get_ref().as_table() else {
            return Err(document.error_at(section.start, "write [volume], with a path beneath"));
        };
        let mut stored = Self::default();
        for field in document.fields(table)? {
            verbatim_text(field.value.get_ref())
                .and_then(|text| stored.read_key(&field.key, text))
                .map_err(|error| document.error_at(field.start, error))?;
        }
        if stored.path.is_none() && (stored.size.is_none() || stored.cells.is_none() && stored.checksum.is_none()) {
            return Err(document.error_at(section.start, "[volume] needs a path, or a size and cells"));
        }
        Ok(stored)
    }

    fn read_key(&mut self, key: &str, text: String) -> Result<()> {
        match key {
            "name" => self.name = Some(text.replace(char::is_control, " ").chars().take(MAX_NAME_LENGTH).collect()),
            "size" => self.size = Some(parse_size(&text, &Recipe::default())?),
            "checksum" => {
                let checksum = u64::from_str_radix(&text, 16);
                self.checksum = Some(checksum.map_err(|_| invalid!("{} is not a checksum", quoted(&text)))?);
            }
            "cells" => self.cells = Some(text),
            "path" => self.path = Some(text),
            "threshold" => self.options.threshold = Some(parse_number(&text)?),
            "wall_chars" => self.options.wall_chars = Some(text),
            "array" => self.options.array = Some(text),
            "channel" => self.options.channel = Some(parse_integer(&text)?),
            "pixels_per_cell" => self.options.pixels_per_cell = Some(parse_pixels_per_cell(&text)?),
            unknown => return Err(invalid!("unknown key {}; [volume] has {KEY_NAMES}", quoted(unknown))),
        }
        Ok(())
    }

    /// The cells that the section holds itself, if it does. A path takes precedence over them.
    pub fn embedded_cells(&self) -> Result<Option<BitVolume>> {
        let embedded = self.cells.as_deref().zip(self.size).filter(|_| self.path.is_none());
        embedded.map(|(text, size)| decode_cells(text, size)).transpose()
    }
}

pub fn parse_pixels_per_cell(text: &str) -> Result<usize> {
    let side = parse_integer(text)?;
    require!(side > 0, "a cell has at least one pixel");
    Ok(side)
}

/// Writes the section, with the cells if their provenance says that they are embedded. `quote` makes a TOML string.
pub fn volume_toml(volume: &ImportedVolume, quote: impl Fn(&str) -> String) -> String {
    let origin = &volume.origin;
    let [x, y, z] = volume.size();
    let is_embedded = matches!(origin.provenance, Provenance::Embedded(_));
    let values = [
        ("name", Some(quote(&origin.name))),
        ("size", Some(format!("\"{x}x{y}x{z}\""))),
        ("checksum", Some(format!("\"{:016x}\"", volume.checksum))),
        ("threshold", origin.options.threshold.map(|threshold| format!("{threshold:?}"))),
        ("wall_chars", origin.options.wall_chars.as_deref().map(&quote)),
        ("array", origin.options.array.as_deref().map(&quote)),
        ("channel", origin.options.channel.map(|channel| channel.to_string())),
        ("pixels_per_cell", origin.pixels_per_cell().map(|side| side.to_string())),
        ("path", origin.path.as_deref().map(|path| quote(&portable_path(path)))),
        ("cells", is_embedded.then(|| format!("\"{}\"", encode_cells(&volume.cells)))),
    ];
    let lines = values.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}\n", value?)));
    format!("\n[{VOLUME_KEY}]\n") + &lines.collect::<String>()
}

/// Whether a volume is small enough for a scene to hold its cells.
pub fn can_be_embedded(volume: &ImportedVolume) -> bool {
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
