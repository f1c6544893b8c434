//! Adds panels to the page, and picks, moves and removes them.
//!
//! While a panel is picked, the scene is that panel, and every change of the scene is a change of the page.

use std::sync::Arc;

use glam::USizeVec2;

use crate::app::state::{State, Tab};
use crate::error::{Context, Result, ensure};
use crate::scene::{Annotation, Background, Composition, Mosaic, Scene};

/// A change to the page. A `usize` is the index of a panel, unless it is a number of columns.
#[derive(Clone, Debug, PartialEq)]
pub enum PageEdit {
    Swap(usize, usize),
    Span(usize, USizeVec2),
    Remove(usize),
    Columns(usize),
    Layout(String),
    Legend(bool),
    Link(bool),
    SameView(bool),
}

impl State {
    /// The page of panels, if there is one, with the latest edits of the picked panel.
    pub fn page(&self) -> Option<Composition> {
        self.document.composition_with(&self.scene)
    }

    pub fn show_page(&mut self) {
        self.layout.tab = Tab::Export;
        self.layout.shows_page = true;
    }

    /// Adds the figure on screen to the page.
    pub fn add_panel(&mut self) -> Result<()> {
        self.add_panels(vec![self.figure_scene()?])
    }

    /// Adds a panel for each kept view. One that was given a name and no title has that name as its title.
    pub fn add_views_as_panels(&mut self) -> Result<()> {
        let scene = self.scene_to_save()?;
        let panels = scene.views.iter().map(|view| {
            let mut panel = scene.with_view(view);
            // The diagram of a selected cell would crowd a panel.
            panel.figure.inset &= panel.focus_cell().is_some();
            if panel.figure.title.is_empty() && !view.has_default_name() {
                panel.figure.title.clone_from(&view.name);
            }
            panel
        });
        self.add_panels(panels.collect())
    }

    /// No panel is picked afterwards, so that the next change makes the next panel and leaves these alone.
    fn add_panels(&mut self, panels: Vec<Scene>) -> Result<()> {
        let mut page = self.page();
        for mut panel in panels {
            panel.views = Arc::default();
            // A page starts white, whatever the window's own background.
            let background = page.as_ref().map_or(Background::WHITE, |page| page.figure.background);
            if panel.figure.background != background {
                (panel.figure.background, panel.figure.text_color) = (background, None);
            }
            match &mut page {
                Some(page) => page.push(panel)?,
                None => page = Some(Composition::new(vec![panel])?),
            }
        }
        let page = page.context("there is no view to add; B keeps one")?;
        self.show_message(format!("The page now ends with panel {}", Composition::letter(page.panels.len() - 1)));
        self.edit_document(|document| (document.composition, document.panel) = (Some(page), None));
        self.show_page();
        Ok(())
    }

    /// Makes a panel the scene, or else lets go of the picked one.
    pub fn pick_panel(&mut self, panel: Option<usize>) -> Result<()> {
        if panel == self.document.panel {
            return Ok(());
        }
        let (document, scene) = self.document.at_panel(panel, &self.scene)?;
        if scene.source != self.scene.source {
            return self.open(scene, Arc::new(document));
        }
        self.playback = None;
        self.scene = scene;
        self.document = Arc::new(document);
        Ok(())
    }

    pub fn change_page(&mut self, edit: PageEdit) -> Result<()> {
        let picked = self.document.panel;
        let count = self.document.composition.as_ref().map_or(0, |page| page.panels.len());
        let last_named = match edit {
            PageEdit::Swap(first, second) => first.max(second),
            PageEdit::Span(index, _) | PageEdit::Remove(index) => index,
            _ => 0,
        };
        ensure!(last_named < count, "that panel is gone");
        let mut page = self.page().context("there is no page")?;
        let mut now_picked = picked;
        match edit {
            PageEdit::Remove(_) if count == 1 => {
                self.edit_document(|document| (document.composition, document.panel) = (None, None));
                return Ok(());
            }
            PageEdit::Remove(index) => {
                page.remove(index);
                now_picked =
                    picked.filter(|&picked| picked != index).map(|picked| picked - usize::from(picked > index));
            }
            PageEdit::Swap(first, second) => {
                page.panels.swap(first, second);
                let moved = |picked| if [first, second].contains(&picked) { first + second - picked } else { picked };
                now_picked = picked.map(moved);
            }
            PageEdit::Span(index, span) => page.set_span(index, span),
            PageEdit::Columns(columns) => page.set_columns(columns),
            PageEdit::Layout(text) if text.trim().is_empty() => page.mosaic = None,
            PageEdit::Layout(text) => page.mosaic = Some(Mosaic::parse(&text)?),
            PageEdit::Legend(is_on) => page.figure.annotate[Annotation::Legend as usize] = is_on,
            PageEdit::Link(is_linked) => page.is_linked = is_linked,
            PageEdit::SameView(true) => page.start_sharing_view(picked),
            PageEdit::SameView(false) => page.shares_view = false,
        }
        self.set_page(page, now_picked)
    }

    pub(super) fn edit_page(&mut self, edit: impl FnOnce(&mut Composition) -> Result<()>) -> Result<()> {
        let mut page = self.page().context("there is no page")?;
        edit(&mut page)?;
        self.set_page(page, self.document.panel)
    }

    /// Moves a label of any panel.
    pub fn move_label_of(&mut self, panel: usize, label: usize, offset: glam::DVec2) -> Result<()> {
        self.edit_page(|page| {
            let label = page.panels.get_mut(panel).and_then(|panel| panel.labels.get_mut(label));
            label.context("that label is gone")?.offset = Some(offset);
            Ok(())
        })
    }

    /// The scene takes up what the change did to the picked panel.
    fn set_page(&mut self, page: Composition, picked: Option<usize>) -> Result<()> {
        page.check()?;
        if let Some(panel) = picked.map(|index| &page.panels[index]) {
            self.scene.labels.clone_from(&panel.labels);
            self.scene.figure = panel.clone().into_view()?.figure;
        }
        self.edit_document(|document| (document.composition, document.panel) = (Some(page), picked));
        Ok(())
    }
}
