//! Opening any file that gives a scene.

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

pub struct OpenedFile {
    pub scene: Scene,
    /// Whether the file had only cells, so that all else is as by default.
    pub is_volume: bool,
    pub warnings: Vec<Warning>,
}

impl OpenedFile {
    /// Marks the conflicts of a volume even if it is plainly no maze.
    pub fn mark_anyway(&mut self) {
        if self.is_volume {
            (self.scene.style.conflicts, self.warnings) = (Style::default().conflicts, Vec::new());
        }
    }
}

/// Reads a scene, a figure with a scene inside, or a volume. The contents tell which, not the name.
pub fn open_file(path: &Path, threshold: Option<f64>, progress: &Progress) -> anyhow::Result<OpenedFile> {
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    match read_volume(path, threshold, progress) {
        Ok(Some(given)) => {
            let (scene, note) = scene_of_volume(given);
            return Ok(OpenedFile { scene, is_volume: true, warnings: note.into_iter().collect() });
        }
        // A scene of nothing but comments can look like rows of walls.
        Err(error) if !is_toml => return Err(in_file(path, error)),
        _ => {}
    }
    let read = |text: String| {
        let scene = from_toml_in(&text, &folder_of(path).unwrap_or_default(), progress)?;
        Ok(OpenedFile { warnings: file_warnings(&scene, &text), scene, is_volume: false })
    };
    scene_text(toml_document::open(path)?, path).and_then(read).map_err(|error| in_file(path, error))
}

#[cfg(test)]
pub fn load_scene(path: &Path) -> anyhow::Result<Scene> {
    open_file(path, None, &Progress::default()).map(|opened| opened.scene)
}
