//! How scenes of version 1 differ: a scene that needs nothing newer is still written as one.

use crate::scene::Scene;
use crate::scene::color::Rgb;
use crate::scene::figure::{Annotation, Height, Length, Unit};
use crate::scene::settings::{SETTINGS, Setting};
use crate::scene::style::{Show, Style};

pub fn needs_version_2(scene: &Scene) -> bool {
    let (mut oldest, figure) = (Scene::default(), &scene.figure);
    oldest.style.cues = false;
    let is_new_and_used = |setting: &Setting| {
        setting.key.is_from_version_2()
            && (setting.write)(scene).is_some_and(|value| Some(value) != (setting.write)(&oldest))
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

/// Version 1 has no `auto`: it holds the colour that was used, whether the user chose it or not. One that `auto` would
/// give is taken as not chosen. Its paths have the colour of its walls.
pub fn wall_color_of_version_1(scene: &Scene) -> Option<Rgb> {
    let usual = Style::default_wall_color(scene.grid());
    let is_slice = scene.is_slice();
    let automatic = if is_slice { scene.figure.background.foreground() } else { usual };
    // A slice took the usual colour for a choice only if entombed had saved it.
    let is_unchosen = |color: &Rgb| *color == usual && !(is_slice && scene.camera.eye.is_some());
    let used = scene.style.wall_color.filter(|color| !is_unchosen(color)).unwrap_or(automatic);
    Some(used).filter(|&used| used != automatic || scene.style.show == Show::Paths)
}

/// This scene with its walls' colour spelt out, if version 1 reads that back as it is now.
pub fn as_version_1(scene: &Scene) -> Option<Scene> {
    let mut older = scene.clone();
    older.style.wall_color = Some(scene.solid_color());
    (wall_color_of_version_1(&older) == scene.style.wall_color).then_some(older)
}
