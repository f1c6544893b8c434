//! How scenes of version 1 differ: a scene that needs nothing newer is still written as one.

use crate::scene::Scene;
use crate::scene::figure::{Annotation, Height, Length, Unit};
use crate::scene::settings::{SETTINGS, Setting};
use crate::scene::style::{Rgb, Show, Style};

impl Scene {
    pub fn needs_version_2(&self) -> bool {
        let (mut oldest, figure) = (Self::default(), &self.figure);
        oldest.style.cues = false;
        let is_new_and_used = |setting: &Setting| {
            setting.key.is_from_version_2()
                && (setting.write)(self).is_some_and(|value| Some(value) != (setting.write)(&oldest))
        };
        let is_in_points = |length| matches!(length, Some(Length::Physical(_, Unit::Point)));
        SETTINGS.iter().any(is_new_and_used)
            || !self.views.is_empty()
            || self.slices.at.len() > 1
            || self.recipe.has_wide_context()
            || self.recipe.imported.is_some()
            || figure.has(Annotation::Sections)
            || figure.height == Height::Fit
            || [Some(figure.width), figure.height.fixed()].into_iter().any(is_in_points)
    }

    /// Version 1 has no `auto`: it holds the colour that was used, whether the user chose it or not. One that `auto` would
    /// give is taken as not chosen. Its paths have the colour of its walls.
    pub fn wall_color_of_version_1(&self) -> Option<Rgb> {
        let usual = Style::default_wall_color(&self.recipe);
        let is_slice = self.is_slice();
        let automatic = if is_slice { self.figure.background.foreground() } else { usual };
        // A slice took the usual colour for a choice only if entombed had saved it.
        let is_unchosen = |color: &Rgb| *color == usual && !(is_slice && self.camera.eye.is_some());
        let used = self.style.wall_color.filter(|color| !is_unchosen(color)).unwrap_or(automatic);
        Some(used).filter(|&used| used != automatic || self.style.show == Show::Paths)
    }

    /// This scene with its walls' colour spelt out, if version 1 reads that back as it is now.
    pub fn as_version_1(&self) -> Option<Self> {
        let mut older = self.clone();
        older.style.wall_color = Some(self.solid_color());
        (older.wall_color_of_version_1() == self.style.wall_color).then_some(older)
    }
}
