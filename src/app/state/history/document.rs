//! What the scene on screen was opened from, and the figure that is made of it.

use std::path::PathBuf;

use crate::app::state::{Effort, FigureKind};
use crate::error::{Context, Result};
use crate::scene::{Composition, Scene};

/// Undo brings back a scene's document with it, so that an edit never lands in another file or panel.
#[derive(Clone, Debug, Default)]
pub struct Document {
    /// The file that was opened, which can be read again.
    pub file: Option<PathBuf>,
    pub kind: FigureKind,
    /// The page of panels, without the latest edits of the picked one.
    pub composition: Option<Composition>,
    /// The index of the panel that the scene is, if one is picked.
    pub panel: Option<usize>,
    /// This names the document's recovery files.
    pub id: u64,
    /// The scene before the user changed it.
    as_opened: Scene,
    /// What has gone into the page and its other panels.
    earlier_effort: Effort,
}

impl Document {
    /// The document of a figure of any kind, which is this panel if there is a page. Returns its 3D view too.
    pub fn new(file: Option<PathBuf>, page: Option<Composition>, panel: usize, figure: Scene) -> Result<(Self, Scene)> {
        let kind = FigureKind::of(&figure);
        let scene = figure.into_view()?;
        let panel = page.is_some().then_some(panel);
        let (id, as_opened) = (rand::random(), scene.clone());
        Ok((Self { file, kind, composition: page, panel, id, as_opened, earlier_effort: Effort::Opened }, scene))
    }

    /// The document with another panel picked, or none, and the scene that goes with it. `scene` is the one that is left.
    pub fn at_panel(&self, panel: Option<usize>, scene: &Scene) -> Result<(Self, Scene)> {
        let composition = self.composition_with(scene);
        let earlier_effort = self.effort(scene);
        let Some(index) = panel else {
            return Ok((Self { composition, panel, earlier_effort, ..self.clone() }, scene.clone()));
        };
        let figure = composition.as_ref().and_then(|composition| composition.panels.get(index));
        let mut figure = figure.context("that panel is gone")?.clone();
        // The kept views are the user's, whichever panel is picked.
        if figure.views.is_empty() {
            figure.views = scene.views.clone();
        }
        let (document, opened) = Self::new(self.file.clone(), composition, index, figure)?;
        Ok((Self { id: self.id, earlier_effort, ..document }, opened))
    }

    /// A copy that counts as the user's work.
    pub fn as_edited(&self) -> Self {
        Self { earlier_effort: Effort::Edited, ..self.clone() }
    }

    /// What has gone into the document, now that it shows this scene.
    pub fn effort(&self, scene: &Scene) -> Effort {
        Effort::between(&self.as_opened, scene).max(self.earlier_effort)
    }

    /// The page, if there is one, with this scene as the picked panel.
    pub fn composition_with(&self, scene: &Scene) -> Option<Composition> {
        let mut composition = self.composition.clone()?;
        if let Some(index) = self.panel {
            composition.replace(index, self.kind.applied_to(scene.clone()));
        }
        Some(composition)
    }
}
