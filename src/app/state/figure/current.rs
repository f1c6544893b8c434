//! The figure that is on screen, and so is saved: the scene as one kind of figure, or the page of panels.

use std::sync::Arc;

use crate::app::state::{Arrangement, Document, FigureKind, State, Tab};
use crate::error::{Result, ensure};
use crate::export::AnyFigure;
use crate::scene::{Annotation, Figure, Key, SETTINGS, Scene, Section};

impl State {
    /// Whether the page of panels takes the place of the 3D view.
    pub fn shows_page(&self) -> bool {
        self.layout.tab == Tab::Export && self.layout.shows_page && self.document.composition.is_some()
    }

    /// Whether a picture of the figure takes the place of the 3D view.
    pub fn shows_picture(&self) -> bool {
        self.shows_page() || (self.layout.tab == Tab::Export && self.figure_kind() != FigureKind::View)
    }

    fn has_chosen_kind(&self) -> bool {
        self.layout.tab == Tab::Export && self.document.kind != FigureKind::View
    }

    /// The kind that the Export tab has chosen, or else that of what is on screen.
    pub fn figure_kind(&self) -> FigureKind {
        if self.has_chosen_kind() {
            self.document.kind.clone()
        } else if self.layout.hides_view() {
            self.whole_section(self.layout.section, 1)
        } else {
            FigureKind::View
        }
    }

    /// The scene of the figure on screen, or of the one behind the page.
    pub fn figure_scene(&self) -> Result<Scene> {
        let kind = self.figure_kind();
        ensure!(kind != FigureKind::Explanation || self.scene.style.select.is_some(), "select a cell to explain");
        if self.has_chosen_kind() { Ok(kind.applied_to(self.scene_to_save()?)) } else { self.scene_as(&kind) }
    }

    /// The scene as a kind of figure that it has not been set up for.
    pub fn scene_as(&self, kind: &FigureKind) -> Result<Scene> {
        let mut scene = self.scene_to_save()?;
        set_up(&mut scene, kind);
        Ok(kind.applied_to(scene))
    }

    pub fn current_figure(&self) -> Result<AnyFigure> {
        Ok(match self.page().filter(|_| self.shows_page()) {
            Some(page) => AnyFigure::Composed(page.into()),
            None => AnyFigure::Single(self.figure_scene()?.into()),
        })
    }

    /// Chooses the kind of figure, and shows it in place of the page.
    pub fn set_figure_kind(&mut self, kind: FigureKind) -> Result<()> {
        kind.applied_to(self.scene.clone()).check()?;
        self.layout.shows_page = false;
        if kind == FigureKind::View && self.layout.hides_view() {
            self.layout.arrangement = Arrangement::Beside;
        }
        if kind == FigureKind::Explanation {
            self.scene.style.select.get_or_insert(self.crosshair.cell);
        }
        if std::mem::discriminant(&kind) != std::mem::discriminant(&self.document.kind) {
            set_up(&mut self.scene, &kind);
        }
        if kind != self.document.kind {
            self.edit_document(|document| document.kind = kind);
        }
        Ok(())
    }

    /// Changes the layers, the crop or the plane of the sections, as a flag of `slice` would.
    pub fn set_section_setting(&mut self, key: Key, text: &str) -> Result<()> {
        let scene = self.figure_kind().applied_to(self.scene.clone());
        let changes = if key == Key::Clip { vec![(key, "none"), (key, text)] } else { vec![(key, text)] };
        let scene = scene.apply(&changes).map_err(|invalid| invalid.error)?;
        let shows_page = self.layout.shows_page;
        self.set_figure_kind(FigureKind::of(&scene))?;
        self.layout.shows_page = shows_page;
        Ok(())
    }

    /// A document never changes, so that undo can share it. An edit replaces it.
    pub(super) fn edit_document(&mut self, edit: impl FnOnce(&mut Document)) {
        let mut document = self.document.as_edited();
        edit(&mut document);
        self.document = Arc::new(document);
    }

    /// The size, the colours and the font of the figure on screen.
    pub fn page_settings(&self) -> Figure {
        self.page().filter(|_| self.shows_page()).map_or_else(|| self.scene.figure.clone(), |page| page.figure)
    }

    /// Whether a setting now stands for that of the page of panels.
    pub fn is_of_page(&self, key: Key) -> bool {
        self.shows_page() && key.setting().section == Section::Figure && key != Key::Title
    }

    /// The text of a setting, as its control shows it.
    pub fn setting_text(&self, key: Key) -> String {
        if key.affects_maze() {
            // It has its new value while that maze is still being generated.
            self.pending_scene().setting_text(key)
        } else if self.is_of_page(key) {
            Scene { figure: self.page_settings(), ..Scene::default() }.setting_text(key)
        } else {
            self.scene.setting_text(key)
        }
    }

    /// Changes the settings that [`Self::page_settings`] gives.
    pub fn set_page_settings(&mut self, figure: Figure) -> Result<()> {
        if !self.shows_page() {
            self.scene.figure = figure;
            return Ok(());
        }
        let [old, new] = [self.page_settings(), figure].map(|figure| Scene { figure, ..Scene::default() });
        let changed = SETTINGS.iter().filter(|setting| setting.text(&old) != setting.text(&new));
        let texts: Vec<_> = changed.map(|setting| (setting.key, new.setting_text(setting.key))).collect();
        let changes: Vec<_> = texts.iter().map(|(key, text)| (*key, text.as_str())).collect();
        self.edit_page(|page| page.apply(&changes).map_err(|invalid| invalid.error))
    }
}

/// Drops what suits only a 3D view, and has a section say which it is.
fn set_up(scene: &mut Scene, kind: &FigureKind) {
    if *kind != FigureKind::View {
        scene.reset_figure_for_2d();
    }
    scene.figure.annotate[Annotation::Layer as usize] =
        matches!(kind, FigureKind::Sections(..)) && !scene.grid().is_2d();
}
