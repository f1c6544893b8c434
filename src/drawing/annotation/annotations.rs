//! All that a figure has beside and upon its 3D view: axes, sections, the inset, the legend and the caption.

use super::axes::draw_axes;
use super::footer::draw_footer;
use super::in_place::{draw_context_key, is_lettered};
use super::labels::draw_labels_in_view;
use super::legend_filter::visible_legend;
use super::section_panels::SectionPanels;
use super::selection::draw_inset;
use crate::analysis::Explanation;
use crate::drawing::Drawing;
use crate::maze::{Cell, Maze};
use crate::scene::layout::{LegendEntry, ViewTransform};
use crate::scene::{Annotation, Scene};

/// The annotations that take a pass over the maze's cells, and so are worth caching while only the camera moves.
#[derive(Default)]
pub struct Annotations {
    legend: Vec<LegendEntry>,
    panels: Option<SectionPanels>,
    /// Whether the view is itself a panel of a composed figure.
    pub is_nested: bool,
}

impl Annotations {
    /// A section of more than `max_outlined` cells is drawn as an image, `image_side` pixels across.
    pub fn new(scene: &Scene, maze: &Maze, route: &[Cell], max_outlined: i32, image_side: f64) -> Self {
        let mut annotations = Self::default();
        if scene.figure.has(Annotation::Legend) {
            annotations.legend = visible_legend(scene, maze, route);
        }
        if scene.figure.has(Annotation::Sections) {
            annotations.panels = Some(SectionPanels::new(scene, maze, route, max_outlined, image_side));
        }
        annotations
    }

    /// Draws every annotation that the figure has. Without a maze, the inset and the labels are left out.
    pub fn draw(
        &self,
        drawing: &mut Drawing,
        scene: &Scene,
        maze: Option<&Maze>,
        explanation: Option<&Explanation>,
        view: &ViewTransform,
    ) {
        // The inset is painted over the axes, but laid out first, so that their labels can avoid it.
        let mut inset = Drawing::default();
        let maze_of_inset = maze.filter(|_| scene.figure.inset);
        let inset_rect = maze_of_inset
            .filter(|_| !is_lettered(scene, view))
            .and_then(|maze| draw_inset(&mut inset, scene, maze, view));
        let focus = maze_of_inset.zip(explanation).filter(|_| scene.focus_cell().is_some());
        let key_rect = focus.map(|(maze, explanation)| draw_context_key(&mut inset, scene, maze, explanation, view));
        if scene.figure.has(Annotation::Axes) {
            draw_axes(drawing, scene, view, inset_rect);
        }
        if let Some(panels) = &self.panels {
            panels.draw(drawing, scene, view, self.is_nested);
        }
        drawing.shapes.append(&mut inset.shapes);
        if let Some(maze) = maze {
            draw_labels_in_view(drawing, scene, maze, view, inset_rect.into_iter().chain(key_rect).collect());
        }
        let bottom_left = view.viewport.min.with_y(view.viewport.max.y);
        draw_footer(drawing, scene, &self.legend, bottom_left, view.figure_rect.size().x, view.text_size);
    }
}
