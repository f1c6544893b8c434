//! Compatibility with version 1 of the scene file. A scene that needs nothing newer is still written in that version.

use crate::scene::Scene;
use crate::scene::color::Rgb;
use crate::scene::figure::{Annotation, Height, Length, Unit};
use crate::scene::settings::{SETTINGS, Setting};
use crate::scene::style::{Show, Style};

/// Whether the scene uses a setting or a value that version 1 does not have.
pub fn needs_version_2(scene: &Scene) -> bool {
    let figure = &scene.figure;
    let mut version_1_defaults = Scene::default();
    version_1_defaults.style.cues = false;
    let is_new_and_used = |setting: &Setting| {
        setting.key.first_version() == 2
            && (setting.write)(scene).is_some_and(|value| Some(value) != (setting.write)(&version_1_defaults))
    };
    let is_in_points = |length| matches!(length, Some(Length::Physical(_, Unit::Point)));
    SETTINGS.iter().any(is_new_and_used)
        || !scene.views.is_empty()
        || scene.slices.at.len() > 1
        || scene.source.has_wide_context()
        || scene.source.is_imported()
        || figure.has(Annotation::Sections)
        || figure.height == Height::Fit
        || [Some(figure.width), figure.height.fixed()].into_iter().any(is_in_points)
}

/// What [`Style::wall_color`] should be for a scene that was read from a file of version 1.
///
/// Version 1 has no `auto`: it holds the colour that was used, whether the user chose it or not. A colour that `auto`
/// would give is taken as not chosen. The exception is for paths, to which version 1 gives the colour of walls.
pub fn wall_color_of_version_1(scene: &Scene) -> Option<Rgb> {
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

/// This scene with an explicit wall colour, provided that version 1 reads that back as the same scene.
pub fn as_version_1(scene: &Scene) -> Option<Scene> {
    let mut older = scene.clone();
    older.style.wall_color = Some(scene.solid_color());
    (wall_color_of_version_1(&older) == scene.style.wall_color).then_some(older)
}
