//! Opens any file that gives a scene: a scene file, a figure or a volume.

use std::fs::File;
use std::path::Path;

use super::embedded::scene_text;
use super::scene_file::from_toml_in;
use super::toml_document;
use super::volume_section::{folder_of, scene_of_volume};
use super::warnings::{Warning, file_warnings};
use crate::actionable::in_file;
use crate::import::read_volume;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::scene::style::Style;

/// The scene of a file, with any warnings about it.
pub struct OpenedFile {
    pub scene: Scene,
    /// Whether the file had only cells, so that every setting has its default.
    pub is_volume: bool,
    pub warnings: Vec<Warning>,
}

impl OpenedFile {
    /// Marks the conflicts of a volume even if it is plainly no maze.
    pub fn mark_anyway(&mut self) {
        if self.is_volume {
            self.scene.style.conflicts = Style::default().conflicts;
            self.warnings.clear();
        }
    }
}

/// Reads a scene, a figure with a scene inside, or a volume. The contents decide which, not the name.
pub fn open_file(path: &Path, threshold: Option<f64>, progress: &Progress) -> anyhow::Result<OpenedFile> {
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    match read_volume(path, threshold, progress) {
        Ok(Some(volume)) => {
            let (scene, warning) = scene_of_volume(volume);
            return Ok(OpenedFile { scene, is_volume: true, warnings: warning.into_iter().collect() });
        }
        // A scene of nothing but comments can look like rows of walls.
        Err(error) if !is_toml => return Err(in_file(path, error)),
        _ => {}
    }
    let file = toml_document::open(path)?;
    read_scene(file, path, progress).map_err(|error| in_file(path, error))
}

fn read_scene(file: File, path: &Path, progress: &Progress) -> anyhow::Result<OpenedFile> {
    let text = scene_text(file, path)?;
    let folder = folder_of(path).unwrap_or_default();
    let scene = from_toml_in(&text, &folder, progress)?;
    let warnings = file_warnings(&scene, &text);
    Ok(OpenedFile { scene, is_volume: false, warnings })
}

#[cfg(test)]
pub fn load_scene(path: &Path) -> anyhow::Result<Scene> {
    open_file(path, None, &Progress::default()).map(|opened| opened.scene)
}
