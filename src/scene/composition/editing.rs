//! The changes that flags and the window make to a composed figure.

use glam::USizeVec2;

use super::{Composition, Mosaic, check_panel_count, default_columns};
use crate::error::Result;
use crate::scene::apply::SettingError;
use crate::scene::io::Content;
use crate::scene::{Annotation, Figure, Key, Scene};

impl Composition {
    /// Changes settings of the whole figure. A background and annotations go to each panel as well.
    pub fn apply(&mut self, changes: &[(Key, &str)]) -> Result<(), SettingError> {
        self.figure = Scene { figure: self.figure.clone(), ..Scene::default() }.apply(changes)?.figure;
        let is_changed = |key| changes.iter().any(|&(changed, _)| changed == key);
        for panel in &mut self.panels {
            if is_changed(Key::Background) {
                panel.figure.background = self.figure.background;
            }
            if is_changed(Key::TextColor) {
                panel.figure.text_color = self.figure.text_color;
            }
            if is_changed(Key::Annotate) {
                panel.figure.annotate = self.figure.annotate;
            }
        }
        self.figure.annotate =
            std::array::from_fn(|index| index == Annotation::Legend as usize && self.figure.annotate[index]);
        self.share_text_and_palette();
        Ok(())
    }

    /// Replaces a panel. A change of its font or its palette goes to all, and so does one of a shared view.
    pub fn replace(&mut self, index: usize, panel: Scene) {
        let shared = |figure: &Figure| (figure.font.clone(), figure.text, figure.palette);
        if shared(&panel.figure) != shared(&self.panels[index].figure) {
            (self.figure.font, self.figure.text, self.figure.palette) = shared(&panel.figure);
        }
        self.panels[index] = panel;
        self.share_text_and_palette();
        self.share_view_of(index);
    }

    /// Adds a panel at the end.
    pub fn push(&mut self, panel: Scene) -> Result<()> {
        check_panel_count(self.panels.len() + 1)?;
        self.rearrange(|panels, spans| {
            panels.push(panel);
            spans.push(USizeVec2::ONE);
        });
        self.share_text_and_palette();
        self.share_view_of(self.panels.len() - 1);
        Ok(())
    }

    /// Removes a panel, which must not be the only one.
    pub fn remove(&mut self, index: usize) {
        self.rearrange(|panels, spans| {
            panels.remove(index);
            spans.remove(index);
        });
    }

    /// The columns and the rows that a panel spans.
    pub fn span(&self, index: usize) -> USizeVec2 {
        self.mosaic.as_ref().map_or(USizeVec2::ONE, |mosaic| mosaic.places[index].span)
    }

    pub fn set_span(&mut self, index: usize, span: USizeVec2) {
        self.rearrange(|_, spans| spans[index] = span);
    }

    pub fn set_columns(&mut self, columns: usize) {
        let spans: Vec<_> = self.spans().into_iter().map(|span| span.with_x(span.x.min(columns))).collect();
        self.flow(&spans, columns);
    }

    /// Changes the panels or their spans, and lays them out again. Columns that were automatic stay so.
    fn rearrange(&mut self, change: impl FnOnce(&mut Vec<Scene>, &mut Vec<USizeVec2>)) {
        let is_automatic = self.mosaic.is_none() && self.columns == default_columns(&self.panels);
        let columns = self.mosaic.as_ref().map_or(self.columns, |mosaic| mosaic.size.x);
        let mut spans = self.spans();
        change(&mut self.panels, &mut spans);
        self.flow(&spans, if is_automatic { default_columns(&self.panels) } else { columns });
    }

    fn spans(&self) -> Vec<USizeVec2> {
        (0..self.panels.len()).map(|index| self.span(index)).collect()
    }

    fn flow(&mut self, spans: &[USizeVec2], columns: usize) {
        self.columns = columns;
        self.mosaic = spans.iter().any(|&span| span != USizeVec2::ONE).then(|| Mosaic::flow(spans, columns));
    }

    /// Makes the 3D views share the camera and the cuts of the `leader`, or else those of the first.
    pub fn start_sharing_view(&mut self, leader: Option<usize>) {
        self.shares_view = true;
        let mut candidates = leader.into_iter().chain(0..self.panels.len());
        if let Some(index) = candidates.find(|&index| can_share_view(&self.panels[index])) {
            self.share_view_of(index);
        }
    }

    fn share_view_of(&mut self, index: usize) {
        let leader = self.panels[index].clone();
        if !self.shares_view || !can_share_view(&leader) {
            return;
        }
        for panel in self.panels.iter_mut().filter(|panel| can_share_view(panel)) {
            let fitted = leader.showing(panel.source.clone());
            (panel.camera, panel.cut) = (fitted.camera, fitted.cut);
        }
    }
}

/// The camera of an isolated cell belongs to that cell.
fn can_share_view(panel: &Scene) -> bool {
    Content::of(panel) == Content::View && panel.focus_cell().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::scene;

    #[test]
    fn the_layout_follows_its_panels() {
        let mut figure = Composition::new(vec![Scene::default()]).unwrap();
        let columns = [(); 4].map(|()| figure.push(Scene::default()).map(|()| figure.columns).unwrap());
        assert_eq!(columns, [2, 3, 2, 3]);
        let layout = |figure: &Composition| figure.mosaic.as_ref().map(Mosaic::to_string);
        figure.set_span(0, USizeVec2::new(2, 2));
        assert_eq!(layout(&figure).unwrap(), "aab/aac/de.");
        figure.remove(1);
        assert_eq!(layout(&figure).unwrap(), "aab/aac/d..");
        figure.remove(0);
        assert_eq!((layout(&figure), figure.columns), (None, 3));
    }

    #[test]
    fn a_shared_view_reaches_the_other_3d_views_and_no_section() {
        let panels = [&[("seed", "1")][..], &[("seed", "2")], &[("at", "z=3")]].map(scene);
        let mut figure = Composition::new(panels.to_vec()).unwrap();
        figure.start_sharing_view(None);
        figure.replace(1, panels[1].apply_named(&[("clip", "z=5:"), ("camera", "side")]).unwrap());
        assert_eq!(figure.panels[0], panels[0].apply_named(&[("clip", "z=5:"), ("camera", "side")]).unwrap());
        assert_eq!(figure.panels[2], panels[2]);
    }
}
