//! Opens any file that gives a scene: a scene file, a figure or a volume.

use std::path::Path;

use super::composition_file::composition_from_toml;
use super::embedded::{is_animated, scene_text};
use super::finder::{Finder, OpenOptions};
use super::scene_file::from_toml_in;
use super::volume_scene::{is_foreign, scene_of_volume};
use super::warnings::{Warning, file_warnings};
use crate::error::Result;
use crate::import::Input;
use crate::progress::Progress;
use crate::scene::content::Content;
use crate::scene::style::{ConflictMode, Style};
use crate::scene::{Composition, Scene};

/// The scene of a file, with any warnings about it.
pub struct OpenedFile {
    /// The scene, or one panel of a composed figure.
    pub scene: Scene,
    pub composition: Option<Composition>,
    /// The index of the scene among the composed figure's panels.
    pub panel: usize,
    pub content: Content,
    pub warnings: Vec<Warning>,
}

impl OpenedFile {
    /// Whether the file had only cells, so that every setting has its default.
    pub fn is_volume(&self) -> bool {
        self.content == Content::Data
    }

    /// Leaves someone else's volume unmarked, since it was never meant to keep the rules.
    pub fn unmarked_if_foreign(mut self) -> Self {
        if self.is_volume() && is_foreign(&self.scene.source) {
            self.scene.style.conflicts = ConflictMode::Off;
            self.warnings.clear();
        }
        self
    }

    /// Marks the conflicts of a volume even if it is plainly no maze.
    pub fn mark_anyway(&mut self) {
        if self.is_volume() {
            self.scene.style.conflicts = Style::default().conflicts;
            self.warnings.retain(|warning| !matches!(warning, Warning::VolumeIsNoMaze { .. }));
        }
    }
}

/// Reads a scene, a figure with a scene inside, or a volume. The contents decide which, not the name.
pub fn open_file(path: &Path, options: &OpenOptions, progress: &Progress) -> Result<OpenedFile> {
    read_input(Input::open(path, progress)?, options, progress).map_err(|error| error.in_file(path))
}

fn read_input(mut input: Input, options: &OpenOptions, progress: &Progress) -> Result<OpenedFile> {
    if let Some(text) = scene_text(&mut input)? {
        let finder = &Finder::new(input.path.clone(), options, progress);
        if let Some(composition) = composition_from_toml(&text, finder)? {
            let warnings = composition.figure.font.problem().cloned().map(Warning::FontReplaced).into_iter().collect();
            let scene = composition.panels[0].clone();
            return Ok(OpenedFile {
                scene,
                composition: Some(composition),
                panel: 0,
                content: Content::Composition,
                warnings,
            });
        }
        let scene = from_toml_in(&text, finder)?;
        let warnings = file_warnings(&scene, &text);
        let content = if is_animated(&mut input)? { Content::Animation } else { Content::of(&scene) };
        return Ok(OpenedFile { scene, composition: None, panel: 0, content, warnings });
    }
    let (scene, unmarked) =
        scene_of_volume(input.volume(&options.reading, super::migrate::CURRENT_READING, None, progress)?);
    let warnings = unmarked.into_iter().collect();
    Ok(OpenedFile { scene, composition: None, panel: 0, content: Content::Data, warnings })
}

#[cfg(test)]
pub fn load_scene(path: &Path) -> Result<Scene> {
    open_file(path, &OpenOptions::default(), &Progress::default()).map(|opened| opened.scene)
}
