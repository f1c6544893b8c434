//! What scenes of earlier versions need in order to open as they were saved.

use super::volume_section::StoredVolume;
use crate::scene::Scene;
use crate::scene::color::Rgb;
use crate::scene::style::{Show, Style};

/// The style that holds where a file of this version is silent. Version 1 has no cues.
pub fn default_style(version: u32) -> Style {
    Style { cues: version > 1, ..Style::default() }
}

/// A volume is read as the file's version read it. With a checksum, whichever way gives that is found by trying.
pub fn keep_reading(volume: &mut StoredVolume, version: u32) {
    let has_newer_key = volume.options.channel.is_some() || volume.options.pixels_per_cell.is_some();
    if matches!(version, 2 | 3) && volume.path.is_some() && volume.checksum.is_none() && !has_newer_key {
        volume.options.earlier_version = Some(3);
    }
}

/// Brings up to date a scene that was read from a file of this version.
pub fn upgrade(scene: &mut Scene, version: u32) {
    if version == 1 {
        scene.style.wall_color = wall_color_of_version_1(scene);
    }
}

/// Version 1 has no `auto`: it holds the colour that was used, whether the user chose it or not. A colour that `auto`
/// would give is taken as not chosen. The exception is for paths, to which version 1 gives the colour of walls.
fn wall_color_of_version_1(scene: &Scene) -> Option<Rgb> {
    let default_color = Style::default_wall_color(scene.grid());
    let auto_color = if scene.is_slice() { scene.figure.background.foreground() } else { default_color };
    // A slice took the default colour for a choice only if entombed had saved it, and so had placed its camera.
    let is_saved_slice = scene.is_slice() && scene.camera.eye.is_some();
    let used = match scene.style.wall_color {
        Some(color) if color != default_color || is_saved_slice => color,
        _ => auto_color,
    };
    (used != auto_color || scene.style.show == Show::Paths).then_some(used)
}
