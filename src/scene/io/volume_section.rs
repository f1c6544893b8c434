//! A volume from a file, in a scene: its cells if they are few, and else its path and a checksum.

use std::path::{Component, Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::parse::{parse_number, parse_size};
use super::toml_document::{Document, Field, value_text};
use super::warnings::Warning;
use crate::error::{Result, invalid, quoted, require};
use crate::import::read_volume;
use crate::maze::{BitVolume, ImportedVolume, MazeSource, Recipe, VolumeOrigin};
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::style::ConflictMode;

pub const VOLUME_KEY: &str = "volume";
const MAX_HELD_CELLS: u64 = 128 * 128 * 128;

fn packed(cells: &BitVolume) -> String {
    let mut bytes = vec![0u8; cells.size().iter().product::<usize>().div_ceil(8)];
    cells.cells().enumerate().for_each(|(index, cell)| bytes[index / 8] |= u8::from(cells.get(cell)) << (index % 8));
    STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&bytes, 1))
}

fn unpacked(text: &str, size: [u64; 3]) -> Result<BitVolume> {
    let count = size.iter().fold(1u64, |count, &side| count.saturating_mul(side));
    require!(count <= MAX_HELD_CELLS, "a scene holds at most 128³ cells itself");
    let (mut cells, length) = (BitVolume::within_limits(size)?, count.div_ceil(8) as usize);
    let compressed = STANDARD.decode(text.replace(char::is_whitespace, "")).ok();
    let bytes =
        compressed.and_then(|bytes| miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&bytes, length).ok());
    let bytes = bytes
        .filter(|bytes| bytes.len() == length)
        .ok_or_else(|| invalid!("the cells are damaged, or do not fit the size"))?;
    cells.cells().enumerate().for_each(|(index, cell)| cells.set(cell, bytes[index / 8] >> (index % 8) & 1 != 0));
    Ok(cells)
}

/// The way from a folder to a file, both without links. Across drives there is none.
fn relative(file: &Path, folder: &Path) -> Option<PathBuf> {
    let shared = file.components().zip(folder.components()).take_while(|(first, second)| first == second).count();
    let upward = folder.components().skip(shared).map(|_| Component::ParentDir);
    (shared > 0).then(|| upward.chain(file.components().skip(shared)).collect())
}

/// The folder that the paths in a scene's file start from.
pub fn folder_of(file: &Path) -> Option<PathBuf> {
    let real = file.canonicalize().or_else(|_| std::path::absolute(file)).ok()?;
    real.parent()?.canonicalize().ok()
}

pub fn read_volume_section(
    document: &Document,
    section: &Field<'_>,
    folder: &Path,
    progress: &Progress,
) -> Result<ImportedVolume> {
    const KEYS: [&str; 6] = ["name", "size", "cells", "path", "threshold", "checksum"];
    let table = section
        .value
        .get_ref()
        .as_table()
        .ok_or_else(|| document.error_at(section.start, "write [volume], with a path beneath"))?;
    let mut texts = [const { None }; 6];
    for field in document.fields(table)? {
        let unknown = || {
            document
                .error_at(field.start, format!("unknown key {}; [volume] has {}", quoted(&field.key), KEYS.join(", ")))
        };
        let value = field.value.get_ref();
        let text = value.as_str().map_or_else(|| value_text(value), |text| Ok(text.into()));
        texts[KEYS.iter().position(|&key| key == field.key).ok_or_else(unknown)?] =
            Some(text.map_err(|error| document.error_at(field.start, error))?);
    }
    let read = |[name, size, cells, path, threshold, checksum]: [Option<String>; 6]| {
        let mut given = match (path, cells.zip(size)) {
            (Some(path), _) => {
                let (path, threshold) = (folder.join(path), threshold.map(|text| parse_number(&text)).transpose()?);
                let shown = path.display();
                require!(path.is_file(), "the volume {shown} is gone; put it back, or correct the path");
                let given = read_volume(&path, threshold, progress)
                    .map_err(|error| invalid!("the volume {shown} has changed, and {error:#}"))?;
                let is_same = |given: &ImportedVolume| {
                    checksum.is_none_or(|sum| u64::from_str_radix(&sum, 16) == Ok(given.checksum))
                };
                given.filter(is_same).ok_or_else(|| invalid!("the volume {shown} has changed since the scene was saved; open that file itself, or take out the checksum"))?
            }
            (None, Some((cells, size))) => ImportedVolume::new(
                unpacked(&cells, parse_size(&size, &Recipe::default())?)?,
                VolumeOrigin { name: VOLUME_KEY.into(), ..VolumeOrigin::default() },
            ),
            (None, None) => return Err(invalid!("[volume] needs a path, or a size and cells")),
        };
        given.origin.name =
            name.map_or(given.origin.name, |name| name.replace(char::is_control, " ").chars().take(255).collect());
        Ok(given)
    };
    read(texts).map_err(|error| document.error_at(section.start, error))
}

/// The scene of a volume, and a note if that is plainly not an Entombed maze and so is left unmarked.
pub fn scene_of_volume(given: ImportedVolume) -> (Scene, Option<Warning>) {
    const SAMPLES: usize = 4096;
    let mut scene = Scene { source: MazeSource::of_volume(given.clone()), ..Scene::default() };
    let (table, cells, [width, height, depth]) =
        (scene.source.rules().invariant_table(), &given.cells, given.cells.size());
    let breaks_a_rule = |&sample: &usize| {
        let index = (sample as u64 * 2_654_435_761 % (width * height * depth) as u64) as usize;
        let cell = [index % width, index / width % height, index / width / height].map(|part| part as i32);
        let [context, unknown] = cells.context_within(table.stencil(), cell);
        table.matching_known(context, unknown).any(|term| term.rule.demands_wall != cells.get(cell))
    };
    let percent = 100 * (0..SAMPLES).filter(breaks_a_rule).count() / SAMPLES;
    if percent < 25 {
        return (scene, None);
    }
    scene.style.conflicts = ConflictMode::Off;
    (scene, Some(Warning::VolumeIsNoMaze { percent }))
}

/// This scene as it is saved in `file`, with the path of its volume starting from there.
pub fn with_relative_paths(scene: &Scene, file: &Path) -> Scene {
    let mut scene = scene.clone();
    if let Some(path) = scene.source.volume_mut().and_then(|given| given.origin.path.as_mut()) {
        *path = folder_of(file).and_then(|folder| relative(path, &folder)).unwrap_or(path.clone());
    }
    scene
}

pub fn volume_toml(scene: &Scene, quote: impl Fn(&str) -> String) -> String {
    let Some(ImportedVolume { cells, checksum, origin, .. }) = scene.source.volume() else { return String::new() };
    let [x, y, z] = scene.grid().size;
    let held = match origin.path.as_ref().filter(|_| scene.grid().cell_count() > MAX_HELD_CELLS) {
        Some(path) => {
            let path = path.to_string_lossy();
            let path = if cfg!(windows) && !path.starts_with('\\') { path.replace('\\', "/") } else { path.into() };
            let threshold =
                origin.threshold.map(|threshold| format!("threshold = {threshold:?}\n")).unwrap_or_default();
            format!("path = {}\n{threshold}checksum = \"{checksum:016x}\"", quote(&path))
        }
        None => format!("cells = \"{}\"", packed(cells)),
    };
    format!("\n[{VOLUME_KEY}]\nname = {}\nsize = \"{x}x{y}x{z}\"\n{held}\n", quote(&origin.name))
}
