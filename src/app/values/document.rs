//! What the scene on screen was opened from.

use std::path::PathBuf;

use crate::scene::{Composition, Scene};

/// Undo brings back a scene's document with it, so that an edit never lands in another file or panel.
#[derive(Clone, Debug, Default)]
pub struct Document {
    /// The file that was opened, which can be read again.
    pub file: Option<PathBuf>,
    /// The composed figure that the scene is a panel of, with any edits of the other panels.
    pub composition: Option<Composition>,
    /// The index of that panel.
    pub panel: usize,
}

impl Document {
    /// The composed figure, if there is one, with this scene as the open panel.
    pub fn composition_with(&self, scene: &Scene) -> Option<Composition> {
        self.composition.as_ref().map(|composition| composition.with_edited_panel(self.panel, scene))
    }
}
