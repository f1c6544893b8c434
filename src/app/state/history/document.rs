//! What the scene on screen was opened from.

use std::path::PathBuf;

use crate::app::state::Effort;
use crate::error::{Context, Result};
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
    /// This names the document's recovery files.
    pub id: u64,
    /// The scene before the user changed it.
    as_opened: Scene,
    effort_on_other_panels: Effort,
}

impl Document {
    pub fn new(file: Option<PathBuf>, composition: Option<Composition>, panel: usize, scene: &Scene) -> Self {
        let as_opened = scene.clone();
        Self { file, composition, panel, id: rand::random(), as_opened, effort_on_other_panels: Effort::Opened }
    }

    /// The document at another panel, and the scene of that panel. `scene` is the one that is left.
    pub fn at_panel(&self, panel: usize, scene: &Scene) -> Result<(Self, Scene)> {
        let composition = self.composition_with(scene);
        let opened = composition.as_ref().and_then(|composition| composition.panels.get(panel));
        let opened = opened.context("that panel is gone")?.clone().into_view()?;
        let document = Self::new(self.file.clone(), composition, panel, &opened);
        Ok((Self { id: self.id, effort_on_other_panels: self.effort(scene), ..document }, opened))
    }

    /// What has gone into the document, now that it shows this scene.
    pub fn effort(&self, scene: &Scene) -> Effort {
        Effort::between(&self.as_opened, scene).max(self.effort_on_other_panels)
    }

    /// The composed figure, if there is one, with this scene as the open panel.
    pub fn composition_with(&self, scene: &Scene) -> Option<Composition> {
        self.composition.as_ref().map(|composition| composition.with_edited_panel(self.panel, scene))
    }
}
